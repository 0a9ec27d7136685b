#include "tests/promises/draw.hpp"

#include <algorithm>
#include <sstream>

namespace test {

using cweno::Boundary;

Draw::Draw(unsigned seed, bool is_single) {
  // Lines have the most options, and boxes take the reference the longest.
  using enum Form;
  constexpr Form forms[] = {line,  masked, line, columns, remap, line, transform, flux,
                            shift, line,   box,  remap,   flux,  line, columns};
  form = forms[seed % std::size(forms)];
  single = is_single;
  Drawing drawing(*this, seed);
  for (const Rules* rules : {&option_rules(), &array_rules()}) {
    for (const auto& [name, apply] : *rules) {
      drawing.rule = name;
      apply(drawing);
    }
  }
}

bool Draw::is(std::initializer_list<Form> forms) const {
  return std::ranges::count(forms, form) > 0;
}

std::string Draw::description() const {
  std::ostringstream text;
  text << cweno::info(scheme).name << (single ? " in float" : " in double");
  for (const auto& [name, value] : named_options) {
    text << ", " << name << " =";
    if (const auto* words = std::get_if<std::string>(&value)) text << ' ' << *words;
    if (const auto* number = std::get_if<double>(&value)) text << ' ' << *number;
    if (const auto* list = std::get_if<std::vector<double>>(&value)) {
      for (const double x : std::span(*list).first(std::min<std::size_t>(list->size(), 6)))
        text << ' ' << x;
    }
  }
  for (const auto& [name, array] : inputs) {
    text << "; " << name;
    for (const reference::Index extent : array.extents) text << ' ' << extent;
  }
  for (const std::string& name : outputs) text << "; gives " << name;
  return text.str();
}

Drawing::Drawing(Draw& own, unsigned seed) : draw(own), o(own.options), random_(seed) {
  const bool prefers_every_feature = chance(2);
  const auto serves = [&] {
    return scheme.every_feature ||
           (!prefers_every_feature &&
            (is({Form::line, Form::flux}) || (is({Form::shift}) && scheme.has_polynomial)));
  };
  while (scheme.name.empty() || !serves())
    scheme = cweno::all_schemes()[pick(std::ssize(cweno::all_schemes()))];
  // clamp7 has loops of its own, so it gets more than its share.
  if (is({Form::line, Form::flux}) && chance(5)) scheme = cweno::info(cweno::Scheme::clamp7);
  draw.scheme = scheme.scheme;
  has_float_grids = chance(3);
  by_face = is({Form::line}) && chance(4);
  has_vectors = is({Form::line, Form::flux}) && chance(7);
  has_guide = !has_vectors && !is({Form::flux}) && scheme.every_feature && chance(8);
  has_given_weights = !has_guide && is({Form::line, Form::masked, Form::columns}) &&
                      scheme.has_polynomial && chance(8);
  is_stretched = is({Form::line, Form::masked}) && scheme.stretches && chance(4);
  is_paper = scheme.has_weights && !(is_stretched && is({Form::masked})) && chance(4);
}

double Drawing::between(double low, double high) {
  return low + (high - low) * static_cast<double>(random_()) / std::mt19937::max();
}

void Drawing::set(const OptionValue& value) {
  std::visit([&](const auto& own) { named_.set(rule, own); }, value);
  draw.options = named_.options();
  draw.named_options.emplace_back(rule, value);
}

void Drawing::give(const reference::Extents& shape,
                   const std::function<double(reference::Index)>& entry, bool is_grid) {
  reference::Array& array = draw.inputs[rule] = {shape};
  if (is_grid && has_float_grids) draw.in_float.insert(rule);
  for (reference::Index k = 0; k < std::ssize(array.numbers); ++k) {
    const double x = entry(k);
    array.numbers[k] = (is_grid ? has_float_grids : draw.single) ? static_cast<float>(x) : x;
  }
}

void Drawing::want() {
  draw.outputs.insert(rule);
}

bool Drawing::has_rule(Boundary wanted) const {
  if (o.axis_boundaries.empty()) return o.boundary == wanted || o.upper_boundary == wanted;
  return std::ranges::any_of(o.axis_boundaries, [&](const cweno::AxisRules& ends) {
    return std::ranges::count(ends, wanted) > 0;
  });
}

int Drawing::ghosts(Boundary lower, Boundary upper) const {
  if (is({Form::remap, Form::transform})) return 0;
  return (int{lower == Boundary::ghost} + int{upper == Boundary::ghost}) *
         (scheme.radius + int{by_face || is({Form::flux})});
}

bool Drawing::projects_a_gas() const {
  return o.gas && o.gas->characteristic && !is({Form::remap, Form::transform, Form::box});
}

}  // namespace test
