// Calls drawn from every geometry and option, each checked against every promise. The definition
// itself is checked where each geometry has its reference.
#include <cweno/by_name.hpp>

#include "tests/promises/guards.hpp"

namespace test {
namespace {

using Numbers = std::vector<double>;

enum class Form { line, masked, columns, remap, transform, shift, flux, box, count };

struct Array {
  Extents extents;
  Numbers numbers{};
};
using Arrays = std::map<std::string, Array>;

// The averages are (field, line, axis), and a box's axes are the last two or three.
struct Draw {
  std::mt19937 random;
  Form form;
  SchemeInfo scheme{};
  Options o;
  Extents extents;
  int axis = 2;
  Arrays inputs, outputs;

  int pick(int count) { return static_cast<int>(random() % count); }
  bool chance(int one_in) { return pick(one_in) == 0; }
  double share() { return static_cast<double>(random() % 1024) / 1024; }
  [[nodiscard]] bool is(std::initializer_list<Form> forms) const {
    return std::ranges::count(forms, form) > 0;
  }

  explicit Draw(unsigned seed)
      : random(seed), form(static_cast<Form>(seed % static_cast<unsigned>(Form::count))) {
    do {
      scheme = all_schemes()[pick(static_cast<int>(all_schemes().size()))];
    } while (!scheme.every_feature &&
             !(is({Form::line, Form::flux}) || (form == Form::shift && scheme.has_polynomial)));
    extents = {1 + pick(3), 1 + pick(11), 12 + (chance(8) ? pick(300) : pick(30))};
    if (form == Form::box) {
      o.dimensions = 2 + pick(2);
      extents = o.dimensions == 2 ? Extents{extents[0], 7 + pick(9), 9 + pick(20)}
                                  : Extents{extents[0], 7, 7 + pick(2), 9 + pick(3)};
      axis = 1;
    }
    draw_options();
    draw_inputs();
    draw_outputs();
  }

  void draw_options() {
    using enum Boundary;
    o.boundary = std::array{periodic, extend, mirror, one_sided,
                            ghost}[pick(form == Form::shift                       ? 3
                                        : is({Form::line, Form::flux, Form::box}) ? 5
                                                                                  : 4)];
    if (chance(4)) {
      o.gas = {.primitive = chance(2),
               .characteristic = !chance(4),
               .scalars = chance(5) ? 7 : pick(4),
               .everywhere = chance(4)};
      extents[0] = 3 + pick(3) + o.gas->scalars;
    }
    o.shared = scheme.every_feature && !(o.gas && o.gas->characteristic) && chance(4);
    if (o.boundary == mirror && o.gas) o.odd = {1};
    if (form == Form::flux) return;
    if (form == Form::box && o.boundary == ghost) o.boundary = extend;
    if (chance(4)) o.floor = -*(o.ceiling = 0.75 + (o.gas ? 99 : 0));
    o.monotone = chance(6);
    if (chance(3)) o.bounded = chance(2);
    if (!is({Form::remap, Form::transform, Form::shift}) && scheme.has_polynomial)
      o.samples = chance(2) ? Samples::gauss(2) : Samples::parts(2);
    for (Index i = 0;
         form == Form::line && scheme.stretches && extents[2] % 3 == 0 && i <= extents[2]; ++i)
      o.edges.push_back(static_cast<double>(i) + share() / 2);
  }

  void draw_inputs() {
    Numbers u = mixed_data<double>(size_of(extents), random());
    const Index each = size_of(extents) / extents[0];
    for (Index k = 0; k < std::ssize(u) && o.gas; ++k)
      u[k] += k < each ? 2 : k / each == extents[0] - o.gas->scalars - 1 ? 9 : 0;
    inputs["averages"] = {extents, u};
    const auto add = [&](const char* name, Index count, const auto& entry) {
      Array& array = inputs[name] = {{extents.begin() + 1, extents.end()}};
      array.extents.back() = count;
      for (Index k = 0; k < size_of(array.extents); ++k)
        array.numbers.push_back(entry(static_cast<double>(k % count)));
    };
    const Index n = extents.back();
    if (form == Form::masked ||
        (is({Form::columns, Form::remap, Form::transform, Form::box}) && chance(3)))
      add("mask", n, [&](double) { return !chance(12); });
    if (is({Form::columns, Form::remap, Form::transform})) {
      if (chance(2))
        add("edges", n + 1, [&](double i) { return i + share() / 2; });
      else
        add("widths", n, [&](double) { return chance(12) ? 0 : 0.5 + share(); });
    }
    if (is({Form::remap, Form::transform}))
      add("new_edges", 2 + pick(40), [&](double j) { return 2 * j + share(); });
    if (form == Form::transform)
      add("coordinate", n, [&](double i) { return 0.5 * i + 3 * share(); });
    if (form == Form::shift) add("shift", 1, [&](double) { return 6 * share() - 3; });
    if (form == Form::flux && !o.gas) {
      inputs["flux"] = inputs["averages"];
      add("speed", n, [&](double) { return 1 + share(); });
    }
  }

  void draw_outputs() {
    const Reconstructor<double> r(scheme.scheme, o);
    Extents cells = extents;
    cells.back() -= 2 * r.ghosts();
    const auto add = [&](const char* name, Index count) {
      Extents own = cells;
      own.back() = count;
      if (r.rows(name) > 0) own.insert(own.begin(), r.rows(name));
      outputs[name] = {own};
    };
    if (form == Form::flux) return add("fluxes", cells.back() + (r.ghosts() > 0 ? -1 : 1));
    if (form == Form::shift) return add("remapped", cells.back());
    if (inputs.contains("new_edges"))
      return add("remapped", inputs["new_edges"].extents.back() - 1);
    if (form == Form::box && o.samples.are_parts()) {
      for (std::size_t d = 1; d < cells.size(); ++d) cells[d] *= 2;
      return add("remapped", cells.back());
    }
    if (form != Form::box) add(chance(2) ? "lower" : "upper", cells.back());
    if (form == Form::box || (scheme.has_polynomial && chance(2))) add("values", cells.back());
  }
};

struct Way {
  Isa isa = available_isas()[0];
  bool turned = false;
  ThreadPool* pool = nullptr;
};

// Returns all the outputs, which start as 7. A refusal's message goes to `refusal`.
template <class T>
Numbers results_of(const Draw& draw, const Way& way = {}, std::string* refusal = nullptr) {
  Options options = draw.o;
  options.isa = way.isa;
  const Reconstructor<T> r(draw.scheme.scheme, options);
  NamedBlocks<T> blocks;
  std::map<std::string, Guarded> memory;
  for (const Arrays* arrays : {&draw.inputs, &draw.outputs}) {
    for (const auto& entry : *arrays) {
      const Array& array = entry.second;
      const auto place = [&]<class Element>(Element) {
        const Guarded& own =
            memory.try_emplace(entry.first, array.extents, sizeof(Element), way.turned)
                .first->second;
        for (Index k = 0; k < size_of(array.extents); ++k)
          own.at<Element>(k) = static_cast<Element>(array.numbers.empty() ? 7 : array.numbers[k]);
        return own.block<Element>();
      };
      blocks.set(entry.first, [&]<class Held>(Held& block) {
        if constexpr (std::is_same_v<Held, GridBlock>)
          block = place(T{});
        else
          block = place(std::remove_cvref_t<decltype(*block.data)>{});
      });
    }
  }
  on_a_small_stack([&] {
    try {
      blocks.run(r, draw.axis, way.pool);
    } catch (const std::invalid_argument& error) {
      std::feclearexcept(FE_ALL_EXCEPT);  // of the message's numbers
      ASSERT_NE(refusal, nullptr) << error.what();
      *refusal = error.what();
    }
  });
  Numbers all;
  for (const auto& [name, array] : draw.outputs) {
    for (Index k = 0; k < size_of(array.extents); ++k)
      all.push_back(memory.at(name).template at<T>(k));
  }
  return all;
}

testing::AssertionResult all_hold(const Numbers& a, const Numbers& b, const auto& holds) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (!(std::isnan(a[k]) && std::isnan(b[k])) && !holds(a[k], b[k]))
      return testing::AssertionFailure() << "entry " << k << ": " << a[k] << " and " << b[k];
  }
  return testing::AssertionSuccess();
}

// Changes the averages, and the flux that is a copy of them.
Draw with_averages(Draw draw, const std::function<double(double)>& change) {
  for (auto& [name, array] : draw.inputs) {
    if (name == "averages" || name == "flux")
      std::ranges::transform(array.numbers, array.numbers.begin(), change);
  }
  return draw;
}

template <class T>
void check_promises(const Draw& draw, ThreadPool& pool) {
  const auto has_fma = [](Isa isa) {
    return isa == Isa::avx512 || isa == Isa::avx2 || isa == Isa::neon;
  };
  std::map<bool, Numbers> by_kind;
  for (const Isa isa : available_isas()) {
    const Numbers& plain =
        by_kind.try_emplace(has_fma(isa), results_of<T>(draw, {isa})).first->second;
    ASSERT_TRUE(all_hold(plain, results_of<T>(draw, {isa, true, &pool}), std::equal_to()))
        << "promise 3, " << name(isa);
  }
  const Numbers& plain = by_kind[has_fma(Way().isa)];
  const bool has_gaps = draw.inputs.contains("mask") || draw.inputs.contains("new_edges");
  ASSERT_TRUE(std::ranges::all_of(plain, [&](double x) {
    return x != 7 && (std::isfinite(x) || (has_gaps && std::isnan(x)));
  })) << "promise 4";

  if (!draw.o.gas) {
    const Numbers level = results_of<T>(with_averages(draw, [](double) { return 0.3125; }));
    ASSERT_TRUE(all_hold(level, plain, [&](double x, double) {
      return draw.form == Form::flux
                 ? std::abs(x - 0.3125) < 1e-6 || draw.o.boundary == Boundary::mirror
                 : x == 0.3125;
    })) << "promise 1";
    ASSERT_TRUE(all_hold(plain, results_of<T>(with_averages(draw, std::negate())),
                         [](double x, double y) { return x == -y; }))
        << "promise 2";
    for (const double scale :
         sizeof(T) == 8 ? std::array{0x1p1012, 0x1p-950} : std::array{0x1p116, 0x1p-90}) {
      Draw scaled = with_averages(draw, [=](double x) { return x * scale; });
      if (draw.o.floor) scaled.o.floor = -*(scaled.o.ceiling = *draw.o.ceiling * scale);
      ASSERT_TRUE(all_hold(plain, results_of<T>(scaled),
                           [=](double x, double y) {
                             return std::abs(x - y / scale) < (sizeof(T) == 8 ? 1e-9 : 1e-3);
                           }))
          << "promise 4, at " << scale;
    }
  }

  // A result either holds the NaN's cell in its stencil, or keeps its bits.
  Draw spoiled = draw;
  // At a coast, the bounds read cells that the stencil may lack.
  if (draw.form == Form::box)
    std::tie(spoiled.o.bounded, spoiled.o.monotone) = std::pair{false, false};
  const Numbers clean = results_of<T>(spoiled);
  Numbers& u = spoiled.inputs["averages"].numbers;
  const Index cell = draw.extents.back() / 2;
  for (Index f = 0; f < (draw.o.gas ? draw.extents[0] : 1); ++f)
    u[f * std::ssize(u) / draw.extents[0] + cell] = NAN;
  const Numbers found = results_of<T>(spoiled);
  ASSERT_TRUE(all_hold(clean, found, [](double x, double y) { return x == y || std::isnan(y); }))
      << "promise 5";
  const auto nans = [](const Numbers& all) {
    return std::ranges::count_if(all, [](double x) { return std::isnan(x); });
  };
  ASSERT_TRUE(has_gaps || nans(found) > 0) << "promise 5";
  ASSERT_TRUE(draw.extents[1] < 3 || draw.form == Form::box ||
              (nans(found) - nans(plain)) * draw.extents[1] <= std::ssize(found))
      << "promise 5";

  Draw wrong = draw;
  ++wrong.outputs.rbegin()->second.extents.front();
  std::string refusal;
  ASSERT_TRUE(std::ranges::all_of(results_of<T>(wrong, {}, &refusal), [](double x) {
    return x == 7;
  })) << "promise 7";
  ASSERT_TRUE(refusal.starts_with(wrong.outputs.rbegin()->first + " has extents")) << refusal;
}

}  // namespace

PRECISION_SUITE(AnyCall);

TYPED_TEST(AnyCall, KeepsEveryPromise) {
  ThreadPool pool(2);
  for (unsigned seed = 0; seed < 400 && !testing::Test::HasFailure(); ++seed) {
    const Draw draw(seed);
    SCOPED_TRACE(testing::Message()
                 << "seed " << seed << ", form " << static_cast<int>(draw.form) << ", "
                 << draw.scheme.name << ", rule " << static_cast<int>(draw.o.boundary)
                 << (draw.o.gas ? ", gas" : "") << (draw.o.shared ? ", shared" : "")
                 << (draw.inputs.contains("mask") ? ", mask" : ""));
    check_promises<TypeParam>(draw, pool);
  }
}

}  // namespace test
