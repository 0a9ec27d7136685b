// Fits on unequal cells, from their widths. A fit is the slope of the polynomial through the
// running integral at the edges, whose first divided differences are the averages.
#pragma once

#include "kernels/column_basis.hpp"
#include "kernels/column_grids.hpp"
#include "kernels/steps.hpp"

namespace cweno::kernels {

// Tables with a row of lanes for each cell of a window, seen from one cell.
struct CellTables {
  double* place;

  [[nodiscard]] Doubles get(int table, int cell = 0) const {
    return row_of(place + table * GridWindow::pitch, cell);
  }
  void set(int table, int cell, const Doubles& value) const {
    set_row(place + table * GridWindow::pitch, cell, value);
  }
  [[nodiscard]] CellTables from(Index cell) const { return {place + cell * column_lanes}; }
};

template <class Set>
class ColumnFits {
  using V = Vector<double>;
  static constexpr int radius = Set::radius;
  static constexpr int degree = Set::degree;

 public:
  using Fits = typename EndCells<double, Set>::Fits;
  static constexpr int below = Set::convex ? Set::count : 1;
  static constexpr int first_small = Set::count - 3;

  // Table 0 of a grid has the widths, and table m one over the span of m + 1 cells, at the first.
  // Then come the sum and the product of the places of the k-th pair of edges around each cell.
  static constexpr int sum_table(int k) { return degree + 2 * k - 1; }
  static constexpr int product_table(int k) { return degree + 2 * k; }
  static constexpr int down_table = 2 * degree + 1;  // and the first pair's own places
  static constexpr int up_table = 2 * degree + 2;

  // The spans that end on this cell. Each is summed from its middle outward, and the edges are
  // taken in pairs, so that a reflection keeps the bits.
  template <int Orders>
  CWENO_INLINE static void invert_spans(CellTables grid) {
    unrolled<1, Orders + 1>([&]<int M>() {
      V span = M % 2 == 0 ? grid.get(0, -M / 2) : detail::empty_term<V>();
      for (int k = (M - 1) / 2; k >= 0; --k) span = span + (grid.get(0, k - M) + grid.get(0, -k));
      grid.set(M, -M, V(1) / span);
    });
  }

  CWENO_INLINE static void place_edges(CellTables grid) {
    const V per_own = V(1) / grid.get(0);
    V down(0.5);
    V up(0.5);
    unrolled<1, radius + 1>([&]<int K>() {
      down = fused(grid.get(0, -K), per_own, down);
      up = fused(grid.get(0, K), per_own, up);
      grid.set(sum_table(K), 0, up - down);
      grid.set(product_table(K), 0, up * down);
      if constexpr (K > 1) return;
      grid.set(down_table, 0, -down);
      grid.set(up_table, 0, up);
    });
  }

  // The divided differences that end on this cell. Table m - 1 gets order m, at its first cell.
  template <int Orders>
  CWENO_INLINE static void divide(const double* averages, CellTables grid, CellTables differences) {
    V difference = load(averages);
    unrolled<1, Orders + 1>([&]<int M>() {
      const V before = M == 1 ? row_of(averages, -1) : differences.get(M - 2, -M);
      difference = (difference - before) * grid.get(M, -M);
      differences.set(M - 1, -M, difference);
    });
  }

  CWENO_INLINE static Fits inner(CellTables grid, CellTables differences, const V& scale) {
    const V own = grid.get(0);
    Array<V, degree + 1> unit;  // of each order of difference
    unit[0] = scale;
    unit[1] = scale * own;
    unrolled<2, degree + 1>([&]<int M>() { unit[M] = unit[M - 2] * (own * own); });
    const auto difference = [&](int order, int first) { return differences.get(order - 1, first); };
    // The integral is (x^2 - 1/4) g(x), and pair K adds a line to g, times the pairs before it.
    const auto central = [&]<int Reach>() {
      Array<V, 2 * Reach> g;
      unrolled<0, Reach>([&]<int Done>() {
        constexpr int k = Reach - Done;
        const V sum = grid.get(sum_table(k));
        const V product = grid.get(product_table(k));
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
    put<0>(central.template operator()<radius>(), fits);
    put<below>(central.template operator()<radius - 1>(), fits);
    put<first_small>(sided(-1, -2, grid.get(down_table)), fits);
    put<first_small + 1>(central.template operator()<1>(), fits);
    put<first_small + 2>(sided(0, 0, grid.get(up_table)), fits);
    return fits;
  }

  // As detail::indicators_of.
  CWENO_INLINE static void measure(const Fits& fits, const V& epsilon, Array<V, Set::count>& to) {
    unrolled<Set::convex ? 1 : 0, Set::count>(
        [&]<int S>() { to[S] = anchored_indicator(fits.template polynomial<S>(), epsilon); });
    if constexpr (Set::convex) {
      auto gap = fits.template polynomial<0>();
      auto lower = fits.template polynomial<below>();
      unrolled<1, degree - 1>([&]<int K>() { gap(K) = gap(K) - lower(K); });
      to[0] = anchored_indicator(gap, detail::empty_term<V>());
    }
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
      Array<V, N> g;  // the quotient by x^2 - 1/4
      for (int n = N - 1; n >= 0; --n) {
        if (n + 2 < N) f[n + 2] = fused(V(0.25), f[n + 4], f[n + 2]);
        g[n] = n % 2 == 0 ? f[n + 2] * end.direction : f[n + 2];
      }
      return g;
    };
    const auto from = [](int first) { return [first](const V* row) { return row[first]; }; };
    // In the middle of five cells, the fit below the top is centred too.
    const auto centred = [&](const V* row) {
      return Depth == 2 ? select(end.length == V(5), row[1], row[0]) : row[0];
    };
    Fits fits;
    put<0>(newton.template operator()<degree>(from(0), V(degree + 1)), fits);
    put<below>(
        newton.template operator()<degree - 2>(centred, detail::larger(end.length - V(2), V(3))),
        fits);
    put<first_small>(newton.template operator()<2>(from(0), V(3)), fits);
    put<first_small + 1>(
        newton.template operator()<2>(from(Depth < 2 ? 0 : 2), V(Depth < 2 ? 2 : 3)), fits);
    put<first_small + 2>(newton.template operator()<2>(from(1), V(Depth < 1 ? 1 : 3)), fits);

    const auto& [width, d, length, direction] = end;
    const V bend(std::sqrt(anchored_coefficient<2, 2>));
    const V level = (d[1][1] - d[2][1] * fused(V(0.5), width[1], width[2])) * width[1];
    fits.borrowed[0] = Depth < 2 ? bend * d[2][2] * width[2] * width[2] : V(0);
    fits.borrowed[1] = Depth < 1 ? V(std::sqrt(anchored_coefficient<1, 1>)) * level : V(0);
    fits.borrowed[2] = Depth < 1 ? bend * d[2][1] * width[1] * width[1] : V(0);
    return fits;
  }

 private:
  template <int S, int N>
  CWENO_INLINE static void put(const Array<V, N>& g, Fits& fits) {
    unrolled<0, N>([&]<int K>() { fits.template at<S, K + 1>() = g[K]; });
  }
};

}  // namespace cweno::kernels
