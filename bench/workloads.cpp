#include "bench/workloads.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "bench/yardsticks.hpp"

namespace cweno::bench {
namespace {

constexpr int ghosts = 4;

template <class T>
std::vector<T> make_data(Data data, Index count) {
  // The tail passes through the subnormals, and is zero in the last tenth.
  const double depth = -std::log(static_cast<double>(std::numeric_limits<T>::denorm_min()));
  std::vector<T> u(count);
  std::mt19937 random(1);
  for (Index i = 0; i < count; ++i) {
    const auto x = static_cast<double>(i);
    const double place = x / (0.9 * static_cast<double>(count));
    const double wave = 2 + std::sin(0.05 * x);
    const double steps = i / 23 % 3 == 0 ? wave : static_cast<double>(i / 23 % 7);
    u[i] = static_cast<T>(data == Data::smooth   ? wave
                          : data == Data::shocks ? steps
                          : data == Data::noise  ? 1 + 0x1p-32 * static_cast<double>(random())
                                                 : std::exp(-depth * place * place));
  }
  return u;
}

// Plain vectors, with whatever alignment they get: what a user has.
template <class T>
struct Arrays {
  std::vector<T> u, lower, upper;
};

template <class T>
auto make_arrays(Data data, Index inputs, Index outputs) {
  return std::make_shared<Arrays<T>>(
      Arrays<T>{make_data<T>(data, inputs), std::vector<T>(outputs), std::vector<T>(outputs)});
}

Options paper_options(Isa isa) {
  return {.weights = Weights::paper(1.0 / 128), .isa = isa};
}

// Short rows are taken in turn from a longer array, as a host takes them.
template <class T>
std::function<void()> faces_in(Isa isa, const Line& line, Index total) {
  const Index n = line.cells;
  const auto a = make_arrays<T>(line.data, total + Index{2} * ghosts, total);
  const auto each_row = [=](const auto& call) -> std::function<void()> {
    return [=] {
      for (Index i = 0; i < total; i += n) call(&a->u[ghosts + i], &a->lower[i], &a->upper[i]);
    };
  };
  ThreadPool* pool = line.pool;
  if (const Loop<T> loop = loop_named<T>(isa, line.subject)) {
    return each_row([=](const T* u, T* lower, T* upper) {
      if (pool == nullptr) return loop(u, lower, upper, n);
      const Index part = n / pool->size();
      pool->run(pool->size(),
                [&](Index k) { loop(u + k * part, lower + k * part, upper + k * part, part); });
    });
  }
  const Reconstructor<T> r(scheme_named(line.subject),
                           line.paper ? paper_options(isa) : Options{.isa = isa});
  return each_row([=, radius = r.radius()](const T* u, T* lower, T* upper) {
    const std::span<const T> averages(u - radius, u + n + radius);
    if (pool == nullptr)
      r.faces(averages, {lower, lower + n}, {upper, upper + n});
    else
      r.faces(*pool, averages, {lower, lower + n}, {upper, upper + n});
  });
}

}  // namespace

Work fma_work(Isa isa, Index slots, ThreadPool* pool) {
  const FmaLoop loop = fma_loop_for(isa);
  if (pool == nullptr) return {static_cast<double>(slots), [=] { loop(slots); }};
  return {static_cast<double>(slots),
          [=] { pool->run(pool->size(), [&](Index) { loop(slots / pool->size()); }); }};
}

Work faces_work(Isa isa, const Line& line) {
  const Index total = std::max(line.cells, l1_cells);
  Work work{static_cast<double>(total),
            line.single ? faces_in<float>(isa, line, total) : faces_in<double>(isa, line, total)};
  if (line.subject == "lean7" && total == l1_cells) {
    std::vector<double> theta(total);
    Reconstructor<double>(Scheme::lean7)
        .run(sample_data(line.data, total + 6), 0, {.theta = theta});
    work.resolved = resolved_share(isa, theta, total);
  }
  return work;
}

double resolved_share(Isa isa, std::span<const double> theta, Index cells) {
  const Index lanes = isa == Isa::avx512                    ? 8
                      : isa == Isa::avx || isa == Isa::avx2 ? 4
                      : isa == Isa::portable                ? 1
                                                            : 2;
  double resolved = 0;
  double vectors = 0;
  for (Index row = 0; row < std::ssize(theta); row += cells) {
    for (Index i = 0; i < cells; i += lanes, ++vectors)
      resolved +=
          std::ranges::count(theta.subspan(row + std::min(i, cells - lanes), lanes), 1) == lanes
              ? 1
              : 0;
  }
  return resolved / vectors;
}

Work extra_work(Isa isa, Extra extra) {
  constexpr Index n = l1_cells;
  const auto a = make_arrays<double>(Data::smooth, n + 6, n);
  const auto rows = std::make_shared<std::vector<double>>(7 * n);
  Options options = paper_options(isa);
  Outputs<double> outputs{.lower = a->lower, .upper = a->upper};
  if (extra == Extra::coefficients) outputs = {.coefficients{rows->data(), {7, n}}};
  if (extra == Extra::gauss_nodes) {
    options.samples = Samples::gauss(4);
    outputs.values = {rows->data(), {4, n}};
  }
  if (extra == Extra::bounds) {
    options.floor = 1.0001;  // just above the troughs, so that some cells are limited
    options.ceiling = 4;
    return {n, [a, r = Reconstructor<double>(Scheme::cwz753, options)] {
              r.faces(a->u, a->lower, a->upper);
            }};
  }
  if (extra == Extra::stretched) {
    options.weights = Weights::paper();
    for (Index i = 0; i < n + 7; ++i) options.edges.push_back(std::exp(static_cast<double>(i) / n));
  }
  return {n, [a, rows, outputs, r = Reconstructor<double>(Scheme::cwz753, options)] {
            r.run(a->u, 0, outputs);
          }};
}

std::vector<double> sample_data(Data data, Index count) {
  return make_data<double>(data, count);
}

Work small_block_work(Isa isa, const std::string& subject, int axis, bool aligned) {
  constexpr Index rows = 8;
  constexpr Index n = 64;
  const Index pitch = aligned ? n + 8 : n + 7;
  const auto a =
      make_arrays<double>(Data::smooth, (rows + 7) * (rows + 6) * pitch, rows * rows * n + 8);
  const auto start = [&](std::vector<double>& array) {
    return array.data() + (-reinterpret_cast<std::uintptr_t>(array.data()) % 64 / 8 + !aligned) % 8;
  };
  const Block<const double> padded(start(a->u), {rows + 6, rows + 6, n},
                                   {(rows + 6) * pitch, pitch, 1});
  const Block<const double> averages = padded.slice(1 - axis, 3, rows);
  const Outputs<double> out{.lower{start(a->lower), {rows, rows, n}},
                            .upper{start(a->upper), {rows, rows, n}}};
  if (subject != "baseline-weno5-z") {
    return {rows * rows * n,
            [=, keep = a, r = Reconstructor<double>(scheme_named(subject), {.isa = isa})] {
              r.run(averages, axis, out);
            }};
  }
  return {rows * rows * n, [=, keep = a, loop = yardsticks_for(isa).in_double.weno5_z_across] {
            for (Index row = 0; row < rows * rows; ++row) {
              loop(padded.data + (3 + row / rows) * padded.strides[0] + (3 + row % rows) * pitch,
                   padded.strides[axis], out.lower.data + row * n, out.upper.data + row * n, n);
            }
          }};
}

Work block_work(Isa isa, int axis, bool variable_fastest, Scheme scheme) {
  const Shape inner = variable_fastest ? Shape{26, 128, 128, 5} : Shape{128, 128, 128};
  Shape outer = inner;
  Index cells = 1;
  Index padded = 1;
  for (int d = 0; d < inner.rank(); ++d) {
    cells *= inner[d];
    padded *= outer[d] += d < 3 ? 6 : 0;
  }
  const auto a = make_arrays<double>(Data::smooth, padded, cells);
  Block<const double> averages(a->u.data(), outer);
  for (int d = 0; d < 3; ++d) averages = d == axis ? averages : averages.slice(d, 3, inner[d]);
  const Reconstructor<double> r(
      scheme, scheme == Scheme::cwz753 ? paper_options(isa) : Options{.isa = isa});
  return {static_cast<double>(cells), [=] {
            r.run(averages, axis, {.lower{a->lower.data(), inner}, .upper{a->upper.data(), inner}});
          }};
}

}  // namespace cweno::bench
