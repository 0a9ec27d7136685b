// Fits on unequal cells, from their widths. A fit is the slope of the polynomial through the
// running integral at the edges, whose first divided differences are the averages.
#pragma once

#include "kernels/column_set.hpp"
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

// The same for x^(n - 2) (x^2 - 1/4), if `Anchored`: that vanishes at the cell's own edges.
template <bool Anchored, int N, int K>
inline constexpr double slope_factor = slope_difference(N, K) -
                                       (Anchored ? slope_difference(N - 2, K) / 4 : 0);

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
    const auto difference = [&](int order, int first) { return load(differences[order] + first); };
    Array<V, radius + 1> down, up;  // how far the edges are from the centre
    down[0] = up[0] = V(0.5);
    unrolled<1, radius + 1>([&]<int K>() {
      down[K] = fused(load(widths - K), per_own, down[K - 1]);
      up[K] = fused(load(widths + K), per_own, up[K - 1]);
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
            V(0.5) * (unit[2 * k - 1] * (difference(2 * k - 1, -k) + difference(2 * k - 1, 1 - k)) -
                      sum * slope);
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

  // The stencils of src/plan/fit_matrices.cpp, less the cells that a short run lacks.
  CWENO_INLINE static Fits near_end(const RunEnds& ends, Index i, const V& scale) {
    const V depth = load(ends.depth + i);
    const V length = load(ends.length + i);
    Array<V, degree + 1> width;
    V own = load(ends.widths[0] + i);
    for (int j = 1; j < radius; ++j) own = select(depth == V(j), load(ends.widths[j] + i), own);
    own = V(1) / own;
    for (int j = 0; j <= degree; ++j) width[j] = load(ends.widths[j] + i) * own;
    Array<V, degree + 2> edge;
    edge[radius] = V(0);
    for (int j = radius - 1; j >= 0; --j)
      edge[j] = edge[j + 1] - select(V(j) < depth, width[j], V(0));
    V above(-0.5);
    for (int j = 0; j <= degree + 1; ++j) {
      edge[j] = j < radius ? edge[j] + above : above;
      if (j <= degree) above = above + select(V(j) < depth, V(0), width[j]);
    }
    Array<Array<V, degree + 1>, degree + 1> d;  // by order, and first cell
    Array<V, degree + 1> span = width;
    for (int j = 0; j <= degree; ++j) d[0][j] = load(ends.averages[j] + i) * scale;
    for (int m = 1; m <= degree; ++m) {
      for (int j = 0; j + m <= degree; ++j) {
        span[j] = span[j] + width[j + m];
        d[m][j] = select(V(j + m) < length, (d[m - 1][j + 1] - d[m - 1][j]) / span[j], V(0));
      }
    }
    // Newton's form of degree N, from the lane's cell `first`, on at most `cells` cells.
    const auto newton = [&]<int N>(const V& first, const V& cells) {
      const auto from_first = [&](const auto& row, int m) {
        return m > 2 ? row[0]
                     : select(first == V(0), row[0], select(first == V(1), row[1], row[2]));
      };
      Array<V, N + 2> f;
      for (V& coefficient : f.items) coefficient = V(0);
      for (int m = N; m >= 0; --m) {
        if (m > 0) f[0] = f[0] + select(V(m) < cells, from_first(d[m], m), V(0));
        const V node = from_first(&edge[m], m);
        for (int n = N + 1 - m; n >= 1; --n) f[n] = fused(-node, f[n], f[n - 1]);
        f[0] = -node * f[0];
      }
      Array<V, N> above_linear;
      for (int n = 0; n < N; ++n)
        above_linear[n] = f[n + 2] * (n % 2 == 0 ? load(ends.direction + i) : V(1));
      return above_linear;
    };
    Fits fits;
    const V three(3);
    // In the middle of five cells, the fit below the top is centred too.
    const V centred = select(length == V(5) && depth == V(2), V(1), V(0));
    put<false, 0>(newton.template operator()<degree>(V(0), length), fits);
    put<false, below>(
        newton.template operator()<degree - 2>(centred, detail::larger(length - V(2), three)),
        fits);
    put<false, first_small>(newton.template operator()<2>(V(0), three), fits);
    put<false, first_small + 1>(newton.template operator()<2>(select(depth < V(2), V(0), V(2)),
                                                              select(depth < V(2), V(2), three)),
                                fits);
    put<false, first_small + 2>(
        newton.template operator()<2>(V(1), select(depth < V(1), V(1), three)), fits);

    const V bend(std::sqrt(detail::indicator_coefficient<double, 2, 2>) * slope_factor<true, 3, 2>);
    const V level = (d[1][1] - d[2][1] * fused(V(0.5), width[1], width[2])) * width[1];
    fits.borrowed[0] = select(depth < V(2), bend * d[2][2] * width[2] * width[2], V(0));
    fits.borrowed[1] = select(depth < V(1), V(slope_factor<true, 2, 1>) * level, V(0));
    fits.borrowed[2] = select(depth < V(1), bend * d[2][1] * width[1] * width[1], V(0));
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
