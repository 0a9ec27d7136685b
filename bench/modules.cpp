// Other inputs, columns and boxes, each beside the work that it is measured against.
#include <cmath>

#include "bench/workloads.hpp"

namespace cweno::bench {
namespace {

using In = Inputs<double>;
using Out = Outputs<double>;

struct Step {
  Step(const Reconstructor<double>& r, const Block<const double>& u, int along, const In& in,
       const Out& out)
      : call([=] { r.run(u, along, in, out); }) {}
  std::function<void()> call;
};

// Owns arrays for as long as a Work does.
class Store {
 public:
  template <class T = double>
  Block<T> make(const Shape& extents) {
    Index size = 1;
    for (int d = 0; d < extents.rank(); ++d) size *= extents[d];
    auto array = std::make_shared<std::vector<T>>(size);
    if constexpr (std::is_same_v<T, double>) *array = sample_data(Data::smooth, size);
    arrays_.push_back(array);
    return {array->data(), extents};
  }

  [[nodiscard]] Work work(Index values, const std::vector<Step>& steps) const {
    return {static_cast<double>(values), [steps, keep = arrays_] {
              for (const Step& s : steps) s.call();
            }};
  }

 private:
  std::vector<std::shared_ptr<void>> arrays_;
};

Reconstructor<double> lean7(Isa isa, Options options) {
  options.isa = isa;
  return Reconstructor<double>(Scheme::lean7, options);
}

void add_inputs(Isa isa, std::map<std::string, Work>& works) {
  constexpr Index n = l1_cells;
  Store s;
  const Block<double> u = s.make({n + 6}), a = s.make({n}), b = s.make({n});
  works["input-averages"] = s.work(n, {{lean7(isa, {}), u, 0, {}, {.lower = a, .upper = b}}});
  works["input-points"] =
      s.work(n, {{lean7(isa, {.input = Input::points}), u, 0, {}, {.lower = a, .upper = b}}});
  works["input-nodes"] = s.work(n, {{lean7(isa, {.input = Input::nodes, .spacing = 0.1}),
                                     s.make({n + 8}),
                                     0,
                                     {},
                                     {.below = a, .above = b}}});
}

void add_columns(Isa isa, std::map<std::string, Work>& works) {
  const Index columns = getenv("C") ? atoi(getenv("C")) : 10000;
  constexpr Index n = 75;
  Store s;
  const Block<double> from = s.make({columns, n + 1}), to = s.make({columns, n + 1}),
                      distance = s.make({columns, 1});
  const Block<std::uint8_t> wet = s.make<std::uint8_t>({columns, n});
  for (Index c = 0; c < columns; ++c) {
    const double phase = std::sin(static_cast<double>(c));
    for (Index k = 0; k <= n; ++k) {
      const double x = static_cast<double>(k) / n;
      from.data[c * (n + 1) + k] = x + 0.05 * phase * std::sin(2 * M_PI * x);
      to.data[c * (n + 1) + k] = x + 0.03 * std::sin(4 * M_PI * x);
      if (k < n) wet.data[c * n + k] = x < 0.6 + 0.45 * phase;
    }
  }
  const Block<double> u = s.make({columns, n}), a = s.make({columns, n}), b = s.make({columns, n});
  const Reconstructor<double> r = lean7(isa, {.boundary = Boundary::one_sided});
  works["columns-remap"] =
      s.work(columns * n, {{r, u, 1, {.edges = from, .new_edges = to}, {.remapped = a}}});
  works["columns-mask"] = s.work(columns * n, {{r, u, 1, {.mask = wet}, {.lower = a, .upper = b}}});
  works["columns-shift"] = s.work(
      columns * n,
      {{lean7(isa, {.boundary = Boundary::periodic}), u, 1, {.shift = distance}, {.remapped = a}}});
  const Block<double> fields = s.make({8, columns, n}), results = s.make({8, columns, n});
  works["columns-fields"] = s.work(
      8 * columns * n, {{r, fields, 2, {.edges = from, .new_edges = to}, {.remapped = results}}});
  works["columns-line"] = faces_work(isa, {.cells = columns * n, .paper = false});
}

// `rows` results a cell on each axis in turn, as a host would get them by sweeps.
void add_boxes(Isa isa, int dimensions, bool refine, std::map<std::string, Work>& works) {
  const Index n = dimensions == 2 ? 64 : 16;
  const Index rows = refine ? 2 : 7;
  Options options{.boundary = Boundary::periodic};
  if (refine) options.samples = Samples::parts(2);
  const Index cells = dimensions == 2 ? n * n : n * n * n;
  const Shape cube = dimensions == 2 ? Shape{n, n} : Shape{n, n, n};
  const std::string name =
      (refine ? "box-refine-" : "box-coefficients-") + std::to_string(dimensions);
  Store s;
  std::vector<Step> sweeps;
  Block<double> u = s.make(dimensions == 2 ? Shape{1, n, n} : Shape{1, n, n, n});
  const Block<const double> averages(u.data, cube);
  for (int axis = 1; axis <= dimensions; ++axis) {
    Shape extents{rows};
    for (int d = 0; d <= dimensions; ++d) extents.push_back(u.extents[d]);
    const Block<double> out = s.make(extents);
    Out outputs;
    (refine ? outputs.values : outputs.coefficients) = out;
    sweeps.emplace_back(lean7(isa, options), u, axis, In{}, outputs);
    extents = u.extents;
    extents[0] *= rows;
    u = {out.data, extents};
  }
  works[name + "-sweeps"] = s.work(cells, sweeps);
  Options whole = options;
  whole.dimensions = dimensions;
  const Reconstructor<double> r = lean7(isa, whole);
  Shape extents = refine ? Shape{} : Shape{r.coefficient_count()};
  for (int d = 0; d < dimensions; ++d) extents.push_back(refine ? 2 * n : n);
  Out outputs;
  (refine ? outputs.remapped : outputs.coefficients) = s.make(extents);
  works[name] = s.work(cells, {{r, averages, 0, {}, outputs}});
}

}  // namespace

std::map<std::string, Work> module_works(Isa isa) {
  std::map<std::string, Work> works;
  add_inputs(isa, works);
  add_columns(isa, works);
  for (int k = 0; k < 4; ++k) add_boxes(isa, 2 + k / 2, k % 2 == 1, works);
  return works;
}

}  // namespace cweno::bench
