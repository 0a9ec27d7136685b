// How each option is drawn. A rule's conditions are those of the manual, so the library must take
// every call that results.
#include "tests/promises/draw.hpp"

namespace test {
namespace {

using cweno::Boundary;
using cweno::Geometry;
using cweno::Input;
using reference::Index;
using List = std::vector<double>;

List list_of(Index count, const auto& entry) {
  List list;
  while (std::ssize(list) < count) list.push_back(entry());
  return list;
}

std::string draw_rule(Drawing& d, bool may_wrap) {
  std::vector<std::string> rules{"extend", "mirror"};
  if (may_wrap && !d.is_radial()) rules.emplace_back("periodic");
  // A gas with no density has no speed, so nothing is asked of a cell beyond such an end.
  if (!(d.o.gas && (d.is({Form::flux, Form::shift}) || d.by_face))) rules.emplace_back("zero");
  if (d.is({Form::shift})) return d.one_of(rules);
  rules.insert(rules.end(), 2, "ghost");
  // A scheme that borrows another's polynomials at its ends has no shares there.
  if (!d.by_face && (d.scheme.every_feature || !d.has_given_weights))
    rules.insert(rules.end(), 2, "one-sided");
  return d.one_of(rules);
}

// The fewest cells that the axis can have.
Index least_cells(const Drawing& d) {
  const Index ghosts = d.ghosts(d.o.boundary, d.o.upper_boundary.value_or(d.o.boundary));
  const Index stencil = std::max(d.scheme.order, 5);
  const bool is_one_sided = d.has_rule(Boundary::one_sided);
  if (d.is({Form::flux})) return is_one_sided ? stencil + 1 : std::max<Index>(ghosts, 1);
  const bool takes_short_runs = d.o.input == Input::averages && !d.has_vectors &&
                                !(d.is_stretched && (d.is_paper || d.is_radial()));
  if (is_one_sided && !takes_short_runs) return stencil;
  return std::max<Index>(ghosts, d.by_face || d.is_stretched);
}

// Most calls are small, so that the reference is quick. A few have long lines, or many, or none.
void draw_extents(Drawing& d) {
  const Index fields =
      d.o.gas ? (d.o.gas->magnetic ? 5 : 2) + d.momenta + d.o.gas->scalars : 1 + d.pick(3);
  d.extents = {fields};
  for (int axis = 0; axis < d.o.dimensions && d.is({Form::box}); ++axis) {
    const auto [lower, upper] =
        d.o.axis_boundaries.empty()
            ? cweno::AxisRules{d.o.boundary, d.o.upper_boundary.value_or(d.o.boundary)}
            : d.o.axis_boundaries[axis];
    const bool is_long = axis == d.o.dimensions - 1 && d.chance(20);
    d.extents.push_back(d.ghosts(lower, upper) + int{!d.chance(30)} +
                        d.pick(is_long                              ? 40
                               : d.o.dimensions == 2 && d.chance(3) ? 9
                                                                    : 3));
  }
  if (d.is({Form::box})) return;
  const Index lines = d.chance(60) ? 0 : d.chance(8) ? 3 + d.pick(15) : 1 + d.pick(2);
  const Index more = d.chance(8)                  ? d.pick(2)
                     : lines == 1 && d.chance(25) ? d.pick(320)
                                                  : d.pick(lines > 2 ? 10 : 22);
  d.extents.insert(d.extents.end(), {lines, least_cells(d) + more});
}

// The extents, once they are known. Some rules need them.
const reference::Extents& extents_of(Drawing& d) {
  if (d.extents.empty()) draw_extents(d);
  return d.extents;
}

bool takes_limits(const Drawing& d) {
  return !d.is({Form::flux});
}

bool has_limit(const Drawing& d) {
  return takes_limits(d) && reference::asks_for_limits(d.o);
}

bool takes_samples(const Drawing& d) {
  return d.scheme.has_polynomial && d.is({Form::line, Form::masked, Form::columns, Form::box}) &&
         d.o.samples.size() == 0 && d.o.axis_parts.empty() && d.o.positions.empty();
}

// Most of the data lie between these, but some do not.
double draw_floor(Drawing& d) {
  return d.one_of<double>({0, 0.0625, -0.5});
}
double draw_ceiling(Drawing& d) {
  return d.one_of<double>({0.75, 2.5});
}

// clang-format off
const Rules grid_and_fields{
    {"dimensions", [](Drawing& d) {
       if (d.is({Form::box})) d.set(d.chance(4) ? 3.0 : 2.0);
     }},
    {"input", [](Drawing& d) {
       if (!d.is({Form::line})) return;
       if (d.scheme.every_feature && !d.is_stretched && d.chance(8)) d.set("points");
       else if (!d.has_guide && d.chance(8)) d.set("nodes");
     }},
    {"geometry", [](Drawing& d) {
       const bool has_radii = d.is({Form::remap, Form::transform}) ||
                              (d.is({Form::line}) && d.is_stretched && d.o.input == Input::averages);
       if (has_radii && d.chance(4)) d.set(d.chance(2) ? "cylindrical" : "spherical");
     }},
    {"gamma", [](Drawing& d) {
       if (d.has_vectors || d.o.input == Input::nodes || !d.chance(3)) return;
       d.set(d.between(1.1, 2));
       d.momenta = 1 + d.pick(3);
     }},
    {"normal", [](Drawing& d) { if (d.o.gas) d.set(1.0 * d.pick(d.momenta)); }},
    {"primitive", [](Drawing& d) { if (d.o.gas && d.chance(2)) d.set(1.0); }},
    {"magnetic", [](Drawing& d) {
       if (!d.o.gas || !d.o.gas->primitive || d.is({Form::flux}) || !d.chance(3)) return;
       d.set(1.0);
       d.momenta = 3;
     }},
    {"characteristic", [](Drawing& d) {
       if (d.o.gas && (d.has_guide || d.has_given_weights || d.chance(5))) d.set(0.0);
     }},
    {"scalars", [](Drawing& d) {
       if (d.o.gas && d.chance(3)) d.set(d.chance(30) ? 14.0 : 1.0 + d.pick(2));
     }},
    {"positive", [](Drawing& d) {
       if (d.o.gas && d.chance(2)) d.set(d.chance(3) ? 0 : d.between(0.1, 0.8));
     }},
    {"everywhere", [](Drawing& d) { if ((d.o.gas || d.has_vectors) && d.chance(4)) d.set(1.0); }},
    {"shared", [](Drawing& d) {
       if (d.scheme.every_feature && !d.projects_a_gas() && !d.has_vectors &&
           !d.has_given_weights && d.chance(6))
         d.set(1.0);
     }},
    {"boundary", [](Drawing& d) { d.set(draw_rule(d, true)); }},
    {"upper_boundary", [](Drawing& d) {
       if (d.o.boundary != Boundary::periodic && d.chance(3)) d.set(draw_rule(d, false));
     }},
    {"axis_boundaries", [](Drawing& d) {
       if (!d.is({Form::box}) || d.chance(2)) return;
       std::string rules;
       for (int axis = 0; axis < d.o.dimensions; ++axis) {
         const std::string lower = draw_rule(d, true);
         rules += (axis > 0 ? "," : "") + lower;
         if (lower != "periodic" && d.chance(2)) rules += "/" + draw_rule(d, false);
       }
       d.set(rules);
     }},
    {"odd", [](Drawing& d) {
       if (d.has_rule(Boundary::mirror) && d.chance(2))
         d.set(List{1.0 * (d.o.gas ? 1 + d.pick(d.momenta) : d.pick(extents_of(d)[0]))});
     }},
    {"axis_odd", [](Drawing& d) {
       if (!d.is({Form::box}) || !d.has_rule(Boundary::mirror) || !(d.o.gas || d.chance(2))) return;
       d.set(List{1.0 * d.pick(d.o.dimensions),
                  1.0 * (d.o.gas ? 1 + d.pick(d.momenta) : d.pick(extents_of(d)[0]))});
     }},
    {"edges", [](Drawing& d) {
       const Index cells = extents_of(d).back();
       if (!d.is_stretched) return;
       double edge = d.chance(2) ? 0 : d.between(0, 1);
       d.set(list_of(cells + 1, [&] { return std::exchange(edge, edge + d.between(1, 3) / 32); }));
     }},
    {"spacing", [](Drawing& d) {
       if (d.o.input == Input::nodes && !d.is_stretched) d.set(d.between(0.1, 2));
     }},
    {"thin", [](Drawing& d) {
       if (d.is({Form::columns, Form::remap, Form::transform}) && d.chance(6))
         d.set(d.between(0.3, 0.6));
     }},
    {"totals", [](Drawing& d) {
       if (d.is({Form::remap, Form::transform}) && d.chance(5)) d.set(1.0);
     }},
    {"isa", [](Drawing& d) {
       // The same seed gives the same call, whichever paths there are.
       const std::vector<cweno::Isa> paths = cweno::available_isas();
       d.set(std::string(cweno::name(paths[d.pick(60) % paths.size()])));
     }},
};

const Rules weights{
    {"weights", [](Drawing& d) { if (d.is_paper) d.set("paper"); }},
    {"dx", [](Drawing& d) { if (d.is_paper && !d.is_stretched) d.set(d.between(0.005, 0.2)); }},
    {"length_scale", [](Drawing& d) { if (d.is_paper && d.chance(3)) d.set(d.between(0.5, 9)); }},
    {"value_scale", [](Drawing& d) { if (d.is_paper && d.chance(3)) d.set(d.between(0.1, 3)); }},
    {"m", [](Drawing& d) { if (d.is_paper && d.chance(3)) d.set(d.between(1, 6)); }},
    {"r", [](Drawing& d) { if (d.is_paper && d.chance(3)) d.set(d.between(1, 2)); }},
    {"l", [](Drawing& d) { if (d.scheme.has_weights && d.chance(8)) d.set(1.0 + d.pick(4)); }},
    {"epsilon", [](Drawing& d) {
       if (d.scheme.has_weights && d.chance(8)) d.set(std::pow(10, d.between(-9, -1)));
     }},
    {"linear", [](Drawing& d) {
       const int candidates = d.scheme.name.starts_with("wao")
                                  ? 3
                                  : d.scheme.polynomials - int{d.scheme.has_polynomial};
       if (d.scheme.has_weights && d.chance(6))
         d.set(list_of(candidates, [&] { return d.between(0.005, 0.15); }));
     }},
    {"peaks", [](Drawing& d) { if (!d.scheme.has_weights && d.chance(2)) d.set(d.pick(5) / 4.0); }},
    {"keep_sign", [](Drawing& d) { if (!d.scheme.has_weights && d.chance(2)) d.set(1.0 * d.pick(2)); }},
};

const Rules samples_and_limits{
    {"at", [](Drawing& d) {
       if (takes_samples(d) && d.chance(5))
         d.set(list_of(1 + d.pick(3), [&] { return d.pick(9) / 8.0 - 0.5; }));
     }},
    {"gauss", [](Drawing& d) { if (takes_samples(d) && d.chance(5)) d.set(1.0 + d.pick(3)); }},
    {"parts", [](Drawing& d) {
       if (takes_samples(d) && d.o.input != Input::points && d.chance(3)) d.set(1.0 + d.pick(3));
     }},
    {"axis_parts", [](Drawing& d) {
       if (takes_samples(d) && d.is({Form::box}) && d.chance(3))
         d.set(list_of(d.chance(4) ? 1 : d.o.dimensions, [&] { return 1.0 + d.pick(3); }));
     }},
    {"positions", [](Drawing& d) {
       // A gas's factor depends on how many samples are limited at once, which is up to 32.
       const int count = d.o.gas || !d.chance(5) ? 1 + d.pick(3) : 40;
       if (takes_samples(d) && d.is({Form::box}) && d.chance(3))
         d.set(list_of(count * d.o.dimensions, [&] { return d.between(-0.5, 0.5); }));
     }},
    {"face_gauss", [](Drawing& d) {
       if (takes_samples(d) && d.is({Form::box}) && d.chance(2)) d.set(1.0 + d.pick(2));
     }},
    {"floor", [](Drawing& d) { if (takes_limits(d) && d.chance(8)) d.set(draw_floor(d)); }},
    {"ceiling", [](Drawing& d) { if (takes_limits(d) && d.chance(10)) d.set(draw_ceiling(d)); }},
    {"floors", [](Drawing& d) {
       if (takes_limits(d) && !d.o.floor && d.chance(10))
         d.set(list_of(d.extents[0], [&] { return d.chance(2) ? draw_floor(d) : -INFINITY; }));
     }},
    {"ceilings", [](Drawing& d) {
       if (takes_limits(d) && !d.o.ceiling && d.chance(14))
         d.set(list_of(d.extents[0], [&] { return d.chance(2) ? draw_ceiling(d) : INFINITY; }));
     }},
    {"monotone", [](Drawing& d) { if (takes_limits(d) && d.chance(10)) d.set(1.0); }},
    {"bounded", [](Drawing& d) { if (takes_limits(d) && d.chance(4)) d.set(1.0 * d.pick(2)); }},
    {"courant", [](Drawing& d) {
       if (d.o.gas && d.chance(6))
         d.set(0.0);
       else if (d.is({Form::flux}) && d.o.gas && d.o.gas->positive > 0 && d.chance(3))
         d.set(d.chance(4) ? 0.5 : d.between(0.2, 0.5));
       else if (has_limit(d) && d.is({Form::line, Form::masked, Form::columns}) && !d.is_radial() &&
           d.o.input != Input::points && d.chance(4))
         d.set(d.between(0.05, 0.4));
     }},
    {"whole_cell", [](Drawing& d) {
       if (has_limit(d) && d.scheme.has_polynomial && !d.is({Form::box}) && d.chance(5)) d.set(1.0);
     }},
};
// clang-format on

}  // namespace

const Rules& option_rules() {
  static const Rules all = [] {
    Rules rules = grid_and_fields;
    for (const Rules* more : {&weights, &samples_and_limits})
      rules.insert(rules.end(), more->begin(), more->end());
    return rules;
  }();
  return all;
}

}  // namespace test
