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
  Block<T> make(const Shape& extents, Data data = Data::smooth) {
    Index size = 1;
    for (int d = 0; d < extents.rank(); ++d) size *= extents[d];
    auto array = std::make_shared<std::vector<T>>(size);
    if constexpr (std::is_same_v<T, double>) *array = sample_data(data, size);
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
  const Block<double> shares = s.make({4, n});
  lean7(isa, {}).run(u, 0, {.shares = shares});
  works["input-weights"] =
      s.work(n, {{lean7(isa, {}), u, 0, {.weights_from = shares}, {.lower = a, .upper = b}}});
  works["input-points"] =
      s.work(n, {{lean7(isa, {.input = Input::points}), u, 0, {}, {.lower = a, .upper = b}}});
  works["input-nodes"] = s.work(n, {{lean7(isa, {.input = Input::nodes, .spacing = 0.1}),
                                     s.make({n + 8}),
                                     0,
                                     {},
                                     {.below = a, .above = b}}});
}

// Each column is contiguous, or else each layer is.
void add_columns(Isa isa, bool by_layer, std::map<std::string, Work>& works) {
  constexpr Index columns = 10'000;
  constexpr Index n = 75;
  Store s;
  const auto laid_out = [&](auto block) {
    const int axis = block.rank() - 1;
    if (by_layer) {
      block.strides[axis - 1] = 1;
      block.strides[axis] = columns;
    }
    return block;
  };
  const auto make = [&](const Shape& extents) { return laid_out(s.make(extents)); };
  const auto at = [](const auto& block, Index c, Index k) -> auto& {
    return block.data[c * block.strides[0] + k * block.strides[1]];
  };
  const Block<double> from = make({columns, n + 1}), to = make({columns, n + 1});
  const Block<std::uint8_t> wet = laid_out(s.make<std::uint8_t>({columns, n}));
  for (Index c = 0; c < columns; ++c) {
    const double phase = std::sin(static_cast<double>(c));
    for (Index k = 0; k <= n; ++k) {
      const double x = static_cast<double>(k) / n;
      at(from, c, k) = x + 0.05 * phase * std::sin(2 * M_PI * x);
      at(to, c, k) = x + 0.03 * std::sin(4 * M_PI * x);
      if (k < n) at(wet, c, k) = x < 0.6 + 0.45 * phase;
    }
  }
  const Block<double> u = make({columns, n}), a = make({columns, n}), b = make({columns, n});
  const Block<double> fields = make({8, columns, n}), results = make({8, columns, n});
  for (Index k = 0; k < 8 * columns * n; ++k) {
    const double wave = 2 + std::sin(0.05 * static_cast<double>(k));
    fields.data[k / n / columns * fields.strides[0] + k / n % columns * fields.strides[1] +
                k % n * fields.strides[2]] = wave;
    if (k < columns * n) at(u, k / n, k % n) = wave;
  }
  const Block<double> distance = s.make({columns, 1});
  const Reconstructor<double> r = lean7(isa, {.boundary = Boundary::one_sided});
  const auto add = [&](const std::string& name, Index count, const Step& step) {
    works["columns-" + name + (by_layer ? "-by-layer" : "")] = s.work(count * columns * n, {step});
  };
  add("remap", 1, {r, u, 1, {.edges = from, .new_edges = to}, {.remapped = a}});
  add("remap-unbounded", 1,
      {lean7(isa, {.bounded = false}), u, 1, {.edges = from, .new_edges = to}, {.remapped = a}});
  add("remap-noise", 1,
      {r,
       laid_out(s.make({columns, n}, Data::noise)),
       1,
       {.edges = from, .new_edges = to},
       {.remapped = a}});
  add("fields", 8, {r, fields, 2, {.edges = from, .new_edges = to}, {.remapped = results}});
  const Block<double> density = make({columns, n});
  for (Index k = 0; k < columns * n; ++k)
    at(density, k / n, k % n) =
        at(to, k / n, k % n) + 0.005 + 0.03 * std::sin(0.6 * static_cast<double>(k));
  add("transform", 1,
      {r,
       u,
       1,
       {.edges = from, .new_edges = to, .coordinate = density},
       {.remapped = a, .covered = b}});
  add("totals", 1,
      {lean7(isa, {.totals = true}), u, 1, {.edges = from, .new_edges = to}, {.remapped = a}});
  add("mask", 1, {r, u, 1, {.mask = wet}, {.lower = a, .upper = b}});
  add("shift", 1,
      {lean7(isa, {.boundary = Boundary::periodic}), u, 1, {.shift = distance}, {.remapped = a}});
  add("shift-unbounded", 1,
      {lean7(isa, {.boundary = Boundary::periodic, .bounded = false}),
       u,
       1,
       {.shift = distance},
       {.remapped = a}});
  if (!by_layer) works["columns-line"] = faces_work(isa, {.cells = columns * n, .paper = false});
}

// One column of as many cells as add_columns has in all.
void add_long_column(Isa isa, std::map<std::string, Work>& works) {
  constexpr Index n = 750'000;
  Store s;
  const Block<double> from = s.make({n + 1}), to = s.make({n + 1}), u = s.make({n});
  for (Index k = 0; k <= n; ++k) {
    const double x = static_cast<double>(k) / 75;
    from.data[k] = x + 0.05 * std::sin(2 * M_PI * x);
    to.data[k] = x + 0.03 * std::sin(4 * M_PI * x);
    if (k < n) u.data[k] = 2 + std::sin(0.05 * static_cast<double>(k));
  }
  works["columns-long"] = s.work(n, {{lean7(isa, {.boundary = Boundary::one_sided}),
                                      u,
                                      0,
                                      {.edges = from, .new_edges = to},
                                      {.remapped = s.make({n})}}});
}

// A made-up ocean on 20 depth levels, of which about a third is land.
void add_ocean(Isa isa, std::map<std::string, Work>& works) {
  constexpr Index levels = 20, rows = 90, length = 180, columns = rows * length, layers = 50,
                  bins = 60;
  Store s;
  const auto spaced = [&](Index count, const auto& edge_at) {
    const Block<double> edges = s.make({count + 1});
    for (Index k = 0; k <= count; ++k)
      edges.data[k] = edge_at(static_cast<double>(k) / static_cast<double>(count));
    return edges;
  };
  const Block<double> depths = spaced(levels, [](double x) { return 5000 * x * x * x + 100 * x; });
  const Shape shape{levels, rows, length};
  const Block<double> salt = s.make(shape), density = s.make(shape);
  const Block<std::uint8_t> wet = s.make<std::uint8_t>(shape);
  for (Index k = 0; k < levels * columns; ++k) {
    const Index level = k / columns, row = k % columns / length;
    const auto x = static_cast<double>(k % length), y = static_cast<double>(row),
               z = static_cast<double>(level);
    const double basin =
        std::sin(0.11 * x) * std::cos(0.09 * y) + 0.1 * std::sin(0.7 * x + 0.9 * y);
    wet.data[k] = z < std::min(60 * (basin + 0.15), 18.5 + 2 * std::sin(0.3 * x - 0.4 * y));
    salt.data[k] = 35 + std::sin(0.4 * z + 0.05 * x) * std::cos(0.06 * y);
    density.data[k] = 28 - (4 + 2 * std::sin(0.035 * y)) * std::exp(-0.01 * z * z);
  }
  Options options{.boundary = Boundary::one_sided};
  const Reconstructor<double> r = lean7(isa, options);
  works["ocean-remap"] =
      s.work(levels * columns, {{r,
                                 salt,
                                 0,
                                 {.mask = wet,
                                  .edges = depths,
                                  .new_edges = spaced(layers, [](double x) { return 5100 * x; })},
                                 {.remapped = s.make({layers, rows, length})}}});
  works["ocean-transform"] = s.work(
      levels * columns,
      {{r,
        salt,
        0,
        {.mask = wet,
         .edges = depths,
         .new_edges = spaced(bins, [](double x) { return 20 + 9 * x; }),
         .coordinate = density},
        {.remapped = s.make({bins, rows, length}), .covered = s.make({bins, rows, length})}}});
  options.dimensions = 2;
  options.samples = Samples::parts(2);
  works["ocean-refine"] = s.work(columns, {{lean7(isa, options),
                                            {salt.data, {rows, length}},
                                            0,
                                            {.mask{wet.data, {rows, length}}},
                                            {.remapped = s.make({2 * rows, 2 * length})}}});
}

// `rows` results a cell on each axis in turn, as a host would get them by sweeps.
void add_boxes(Isa isa, int dimensions, bool refine, std::map<std::string, Work>& works) {
  const Index n = dimensions == 2 ? 64 : 16;
  const Index rows = refine ? 2 : 7;
  Options options{.boundary = Boundary::periodic, .bounded = false};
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
  whole.bounded.reset();
  if (refine)
    works[name + "-bounded"] = s.work(cells, {{lean7(isa, whole), averages, 0, {}, outputs}});
  whole.boundary = Boundary::one_sided;
  if (refine)
    works[name + "-one-sided"] = s.work(cells, {{lean7(isa, whole), averages, 0, {}, outputs}});
}

}  // namespace

std::map<std::string, Work> module_works(Isa isa) {
  std::map<std::string, Work> works;
  add_inputs(isa, works);
  for (const bool by_layer : {false, true}) add_columns(isa, by_layer, works);
  add_long_column(isa, works);
  add_ocean(isa, works);
  for (int k = 0; k < 4; ++k) add_boxes(isa, 2 + k / 2, k % 2 == 1, works);
  return works;
}

}  // namespace cweno::bench
