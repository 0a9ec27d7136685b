// Fits on unequal cells, from their widths. A fit is the slope of the polynomial through the
// running integral at the edges, whose first divided differences are the averages.
#pragma once

#include "kernels/column_grids.hpp"
#include "kernels/steps.hpp"

namespace cweno::kernels {

// D_k of the slope of x^n, about cell `at`. These numbers are all exact in double.
constexpr double slope_difference(int n, int k, int at = 0) {
  if (k == 1) return slope_difference(n, 0, at + 1) - slope_difference(n, 0, at - 1);
  if (k > 1) {
    return slope_difference(n, k - 2, at + 1) + slope_difference(n, k - 2, at - 1) -
           2 * slope_difference(n, k - 2, at);
  }
  double upper = 1;
  double lower = 1;
  for (int j = 0; j < n; ++j) {
    upper *= at + 0.5;
    lower *= at - 0.5;
  }
  return upper - lower;
}

// The same for x^(n - 2) (x^2 - 1/4), which vanishes at the cell's own edges.
constexpr double anchored_difference(int n, int k) {
  return slope_difference(n, k) - slope_difference(n - 2, k) / 4;
}

template <bool Anchored, int N, int K>
inline constexpr double slope_factor = Anchored ? anchored_difference(N, K)
                                                : slope_difference(N, K);

// The inverse: what D_k adds to the coefficient of that function.
constexpr double anchored_term(int n, int k) {
  double sum = k == n - 1 ? 1 : 0;
  for (int m = n + 2; m <= k + 1; m += 2)
    sum -= anchored_difference(m, n - 1) * anchored_term(m, k);
  return sum / anchored_difference(n, n - 1);
}

template <class Set>
class ColumnFits {
  using V = Vector<double>;
  static constexpr int radius = Set::radius;
  static constexpr int degree = Set::degree;

 public:
  using Fits = typename EndCells<double, Set>::Fits;
  static constexpr int below = Set::convex ? Set::count : 1;
  static constexpr int first_small = Set::count - 3;

  // The edges are taken in pairs from the cell outward, so that a reflection keeps the bits.
  CWENO_INLINE static Fits inner(Rows<const double> differences, const double* widths,
                                 const V& scale) {
    const V own = load(widths);
    const V per_own = V(1) / own;
    Array<V, degree + 1> unit;  // of each order of difference
    unit[0] = scale;
    unrolled<1, degree + 1>([&]<int M>() { unit[M] = unit[M - 1] * own; });
    const auto difference = [&](int order, int first) {
      return row_of(differences[order - 1], first);
    };
    Array<V, radius + 1> down, up;  // how far the edges are from the centre
    down[0] = up[0] = V(0.5);
    unrolled<1, radius + 1>([&]<int K>() {
      down[K] = fused(row_of(widths, -K), per_own, down[K - 1]);
      up[K] = fused(row_of(widths, K), per_own, up[K - 1]);
    });
    // The integral is (x^2 - 1/4) g(x), and pair K adds a line to g, times the pairs before it.
    const auto central = [&]<int Reach>() {
      Array<V, 2 * Reach> g;
      unrolled<0, Reach>([&]<int Done>() {
        constexpr int k = Reach - Done;
        const V sum = up[k] - down[k];
        const V product = up[k] * down[k];
        const V slope = unit[2 * k] * difference(2 * k, -k);
        const V level =
            V(0.5) *
            fused(-sum, slope,
                  unit[2 * k - 1] * (difference(2 * k - 1, -k) + difference(2 * k - 1, 1 - k)));
        unrolled<0, 2 * Done + 2>([&]<int J>() {
          constexpr int n = 2 * Done + 1 - J;
          V term = n == 0 ? level : n == 1 ? slope : g[n < 2 ? 0 : n - 2];
          if constexpr (n >= 1 && J >= 1) term = fused(-sum, g[n - 1], term);
          if constexpr (n < 2 * Done) term = fused(-product, g[n], term);
          g[n] = term;
        });
      });
      return g;
    };
    const auto sided = [&](int first, int slope_first, const V& edge) {
      const V slope = unit[2] * difference(2, slope_first);
      return Array<V, 2>{{fused(-edge, slope, unit[1] * difference(1, first)), slope}};
    };
    Fits fits;
    put<true, 0>(central.template operator()<radius>(), fits);
    put<true, below>(central.template operator()<radius - 1>(), fits);
    put<true, first_small>(sided(-1, -2, -down[1]), fits);
    put<true, first_small + 1>(central.template operator()<1>(), fits);
    put<true, first_small + 2>(sided(0, 0, up[1]), fits);
    return fits;
  }

  // The divided differences at a run's end, which its cells share.
  struct End {
    Array<V, degree + 1> width;
    Array<Array<V, degree + 1>, degree + 1> d;  // by order, and first cell
    V length, direction;

    End(const double* averages, const RunEnds& ends, const V& scale)
        : length(load(ends.length)), direction(load(ends.direction)) {
      const V unit = detail::rescaler(load(ends.widths));
      for (int j = 0; j <= degree; ++j) width[j] = row_of(ends.widths, j) * unit;
      for (int j = 0; j <= degree; ++j) d[0][j] = row_of(averages, j) * scale;
      Array<V, degree + 1> span;
      copy(width, span);
      unrolled<1, degree + 1>([&]<int M>() {
        unrolled<0, degree + 1 - M>([&]<int J>() {
          span[J] = span[J] + width[J + M];
          d[M][J] =
              select(V(J + M) < length, (d[M - 1][J + 1] - d[M - 1][J]) * (V(1) / span[J]), V(0));
        });
      });
    }
  };

  // The stencils of src/plan/fit_matrices.cpp, less the cells that a short run lacks.
  template <int Depth>
  CWENO_INLINE static Fits near_end(const End& end) {
    const V per_own = V(1) / end.width[Depth];
    Array<V, degree + 1> unit;  // of each order of difference
    unit[0] = V(1);
    unrolled<1, degree + 1>([&]<int M>() { unit[M] = unit[M - 1] * end.width[Depth]; });
    Array<V, degree + 3> edge;
    edge[Depth] = V(-0.5);
    edge[Depth + 1] = V(0.5);
    for (int j = Depth - 1; j >= 0; --j) edge[j] = fused(-end.width[j], per_own, edge[j + 1]);
    for (int j = Depth + 1; j <= degree; ++j) edge[j + 1] = fused(end.width[j], per_own, edge[j]);
    // Newton's form of degree N, on at most `cells` cells. pick(row) takes the entry of the first.
    const auto newton = [&]<int N>(const auto& pick, const V& cells) {
      Array<V, N + 2> f;
      for (V& coefficient : f.items) coefficient = V(0);
      unrolled<0, N + 1>([&]<int Done>() {
        constexpr int m = N - Done;
        if constexpr (m > 0) f[0] = f[0] + select(V(m) < cells, unit[m] * pick(&end.d[m][0]), V(0));
        const V node = pick(&edge[m]);
        f[Done + 1] = f[Done];
        for (int n = Done; n >= 1; --n) f[n] = fused(-node, f[n], f[n - 1]);
        f[0] = -node * f[0];
      });
      Array<V, N> above_linear;
      for (int n = 0; n < N; ++n)
        above_linear[n] = n % 2 == 0 ? f[n + 2] * end.direction : f[n + 2];
      return above_linear;
    };
    const auto from = [](int first) { return [first](const V* row) { return row[first]; }; };
    // In the middle of five cells, the fit below the top is centred too.
    const auto centred = [&](const V* row) {
      return Depth == 2 ? select(end.length == V(5), row[1], row[0]) : row[0];
    };
    Fits fits;
    put<false, 0>(newton.template operator()<degree>(from(0), V(degree + 1)), fits);
    put<false, below>(
        newton.template operator()<degree - 2>(centred, detail::larger(end.length - V(2), V(3))),
        fits);
    put<false, first_small>(newton.template operator()<2>(from(0), V(3)), fits);
    put<false, first_small + 1>(
        newton.template operator()<2>(from(Depth < 2 ? 0 : 2), V(Depth < 2 ? 2 : 3)), fits);
    put<false, first_small + 2>(newton.template operator()<2>(from(1), V(Depth < 1 ? 1 : 3)), fits);

    const auto& [width, d, length, direction] = end;
    const V bend(std::sqrt(detail::indicator_coefficient<double, 2, 2>) * slope_factor<true, 3, 2>);
    const V level = (d[1][1] - d[2][1] * fused(V(0.5), width[1], width[2])) * width[1];
    fits.borrowed[0] = Depth < 2 ? bend * d[2][2] * width[2] * width[2] : V(0);
    fits.borrowed[1] = Depth < 1 ? V(slope_factor<true, 2, 1>) * level : V(0);
    fits.borrowed[2] = Depth < 1 ? bend * d[2][1] * width[1] * width[1] : V(0);
    return fits;
  }

 private:
  // g[n] multiplies x^(n + 2) in the integral, or x^n (x^2 - 1/4) if it is anchored.
  template <bool Anchored, int S, int N>
  CWENO_INLINE static void put(const Array<V, N>& g, Fits& fits) {
    unrolled<1, N + 1>([&]<int K>() {
      V sum = V(slope_factor<Anchored, K + 1, K>) * g[K - 1];
      unrolled<1, (N - K) / 2 + 1>([&]<int J>() {
        sum = fused(V(slope_factor<Anchored, K + 2 * J + 1, K>), g[K + 2 * J - 1], sum);
      });
      fits.template at<S, K>() = sum;
    });
  }
};

}  // namespace cweno::kernels
