// The fits that the tile takes for columns, from each lane's own widths. A fit is the slope of the
// polynomial through the running integral at the edges, whose first divided differences are the
// averages.
//
// Beside the widths, table m has one over the span of m + 1 cells, at the first of them.
#pragma once

#include "kernels/columns/basis.hpp"
#include "kernels/sweep/tabulated_cells.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Each span is summed from its middle outward, so that a reflection keeps the bits.
template <int Degree>
[[gnu::flatten]] void invert_spans(Rows<double> widths, Index span_pitch, int rows, Index count) {
  for (Index i = 0; i < count; i += width) {
    // The spans of up to Most + 1 cells that end on one.
    const auto invert = [&]<int Most>(int last) {
      Array<V, Most + 1> spanned;
      unrolled<0, Most + 1>([&]<int J>() { spanned[J] = load(widths[last - J] + i); });
      unrolled<1, Most + 1>([&]<int M>() {
        V span = M % 2 == 0 ? spanned[M / 2] : detail::empty_term<V>();
        for (int k = (M - 1) / 2; k >= 0; --k) span = span + (spanned[k] + spanned[M - k]);
        store(widths[last - M] + M * span_pitch + i, V(1) / span);
      });
    };
    unrolled<1, Degree>([&]<int Most>() { invert.template operator()<Most>(Most); });
    for (int last = Degree; last < rows; ++last) invert.template operator()<Degree>(last);
  }
}

// What all fits on columns share.
template <class Set>
class ColumnFitter {
 public:
  using Basis = Anchored;

  explicit ColumnFitter(const SweptCells<Real>& cells)
      : widths_(cells.grid->widths.from(cells.reach.first)), span_pitch_(cells.grid->span_pitch) {}

 protected:
  static constexpr int degree = Set::degree;
  static constexpr int below = Set::is_lean ? Set::count : 1;
  static constexpr int first_small = Set::count - 3;
  using Table = Array<Array<V, degree + 1>, degree + 1>;

  // Cells count from the stencil's first.
  [[nodiscard]] V grid(Index i, int table, int cell) const {
    return load(widths_[cell] + table * span_pitch_ + i);
  }

  // The divided differences, by order and first cell. has(cell) says whether the run reaches it.
  [[nodiscard]] Table divide(Index i, const auto& u, const auto& has) const {
    Table d;
    unrolled<0, degree + 1>([&]<int J>() { d[0][J] = u[J]; });
    unrolled<1, degree + 1>([&]<int M>() {
      unrolled<0, degree + 1 - M>(
          [&]<int J>() { d[M][J] = has(J + M, (d[M - 1][J + 1] - d[M - 1][J]) * grid(i, M, J)); });
    });
    return d;
  }

  // Thin layers inflate the top's indicator, and a floor relative to it would swamp the good
  // candidates. So the reference is the squared range of the averages.
  static void refer_to_range(const auto& u, const V& epsilon, Indicators<detail::Uneven<Set>>& s) {
    V least = u[0];
    V most = least;
    for (int j = 1; j <= degree; ++j) {
      least = smaller(least, u[j]);
      most = larger(most, u[j]);
    }
    s.reference = fused(most - least, most - least, epsilon);
  }

  template <int S, int N>
  static void put(const Array<V, N>& g, UnevenFits<Set>& fits) {
    unrolled<0, N>([&]<int K>() { fits.template at<S, K + 1>() = g[K]; });
  }

  Rows<const double> widths_;
  Index span_pitch_;
};

template <class Set>
class InnerColumnCells : public ColumnFitter<Set> {
  using Base = ColumnFitter<Set>;
  using Base::degree;
  static constexpr int radius = Set::radius;

 public:
  using Base::Base;
  using Fits = UnevenFits<Set>;

  static void start(Slot& /*slot*/, const Place& /*at*/) {}

  [[nodiscard]] Fits fit(Index i, const auto& u) const {
    auto d = this->divide(i, u, [](int /*cell*/, const V& difference) { return difference; });
    const V cell_width = this->grid(i, 0, radius);
    const V per_own = V(1) / cell_width;
    Array<V, degree + 1> unit;  // of each order of difference
    unit[0] = V(1);
    unit[1] = cell_width;
    unrolled<2, degree + 1>([&]<int M>() { unit[M] = unit[M - 2] * (cell_width * cell_width); });
    Array<V, radius + 1> down, up;  // how far the k-th pair of edges is from the centre
    down[0] = up[0] = V(0.5);
    unrolled<1, radius + 1>([&]<int K>() {
      down[K] = fused(this->grid(i, 0, radius - K), per_own, down[K - 1]);
      up[K] = fused(this->grid(i, 0, radius + K), per_own, up[K - 1]);
    });
    const auto difference = [&](int order, int first) { return d[order][radius + first]; };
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
    Base::template put<0>(central.template operator()<radius>(), fits);
    Base::template put<Base::below>(central.template operator()<radius - 1>(), fits);
    Base::template put<Base::first_small>(sided(-1, -2, -down[1]), fits);
    Base::template put<Base::first_small + 1>(central.template operator()<1>(), fits);
    Base::template put<Base::first_small + 2>(sided(0, 0, up[1]), fits);
    return fits;
  }

  [[nodiscard]] auto measure(const Fits& fits, const auto& u, const V& mean,
                             const V& epsilon) const {
    auto s = detail::indicators_of<Anchored>(fits, mean, epsilon);
    this->refer_to_range(u, epsilon, s);
    return s;
  }
};

// The stencils of ends.hpp, less the cells that a short run lacks.
template <class Set, int Depth>
class ColumnEndCells : public ColumnFitter<Set> {
  using Base = ColumnFitter<Set>;
  using Base::degree;

 public:
  using Fits = EndFits<Set>;

  explicit ColumnEndCells(const SweptCells<Real>& cells)
      : Base(cells),
        parameters_(cells.request->parameters),
        length_(cells.grid->length),
        direction_(cells.grid->direction) {}

  [[nodiscard]] static int centred() { return centred_candidate[Depth]; }

  void start(Slot& slot, const Place& /*at*/) const {
    V* const linear = slot.linear<Set>();
    unrolled<0, Set::candidates>([&]<int K>() { linear[K] = V(parameters_->linear[K]); });
    if constexpr (Set::is_lean) std::swap(linear[1], linear[centred()]);
    slot.root_epsilon = V(parameters_->root_epsilon);
  }

  [[nodiscard]] Fits fit(Index i, const auto& u) const {
    const V length = load(length_ + i);
    const V direction = load(direction_ + i);
    auto d = this->divide(i, u, [&](int cell, const V& difference) {
      return select(V(cell) < length, difference, V(0));
    });
    const auto size = [&](int cell) { return this->grid(i, 0, cell); };
    const V per_own = V(1) / size(Depth);
    Array<V, degree + 1> unit;  // of each order of difference
    unit[0] = V(1);
    unrolled<1, degree + 1>([&]<int M>() { unit[M] = unit[M - 1] * size(Depth); });
    Array<V, degree + 3> edge;
    edge[Depth] = V(-0.5);
    edge[Depth + 1] = V(0.5);
    for (int j = Depth - 1; j >= 0; --j) edge[j] = fused(-size(j), per_own, edge[j + 1]);
    for (int j = Depth + 1; j <= degree; ++j) edge[j + 1] = fused(size(j), per_own, edge[j]);
    // Newton's form of degree N, on at most `cells` cells. pick(row) takes the entry of the first.
    const auto newton = [&]<int N>(const auto& pick, const V& cells) {
      Array<V, N + 2> f;
      for (V& coefficient : f.items) coefficient = V(0);
      unrolled<0, N + 1>([&]<int Done>() {
        constexpr int m = N - Done;
        if constexpr (m > 0) f[0] = f[0] + select(V(m) < cells, unit[m] * pick(&d[m][0]), V(0));
        const V node = pick(&edge[m]);
        f[Done + 1] = f[Done];
        for (int n = Done; n >= 1; --n) f[n] = fused(-node, f[n], f[n - 1]);
        f[0] = -node * f[0];
      });
      Array<V, N> g;  // the quotient by x^2 - 1/4
      for (int n = N - 1; n >= 0; --n) {
        if (n + 2 < N) f[n + 2] = fused(V(0.25), f[n + 4], f[n + 2]);
        g[n] = n % 2 == 0 ? f[n + 2] * direction : f[n + 2];
      }
      return g;
    };
    const auto from = [](int first) { return [first](const V* row) { return row[first]; }; };
    // In the middle of five cells, the fit below the top is centred too.
    const auto centred = [&](const V* row) {
      return Depth == 2 ? select(length == V(5), row[1], row[0]) : row[0];
    };
    Fits fits;
    Base::template put<0>(newton.template operator()<degree>(from(0), V(degree + 1)), fits);
    Base::template put<Base::below>(
        newton.template operator()<degree - 2>(centred, larger(length - V(2), V(3))), fits);
    unrolled<0, 3>([&]<int K>() {
      constexpr detail::CellRange cells = end_candidates[Depth][K];
      Base::template put<Base::first_small + K>(
          newton.template operator()<2>(from(cells.first), V(cells.last - cells.first + 1)), fits);
    });
    unrolled<0, borrowed_count>([&]<int K>() {
      constexpr Borrowed term = borrowed_terms[K];
      constexpr int j = term.cells.first;
      constexpr double root = root_of(Anchored::form<double, term.term, term.term>);
      const V difference = term.term == 2 ? d[2][j] * size(j)
                                          : d[1][j] - d[2][j] * fused(V(0.5), size(j), size(j + 1));
      fits.borrowed[K] = Depth < term.below_depth ? V(root) * difference * size(j) : V(0);
    });
    return fits;
  }

  [[nodiscard]] auto measure(const Fits& fits, const auto& u, const V& mean,
                             const V& epsilon) const {
    auto s = fits.template indicators<Anchored>(mean, epsilon, Depth);
    this->refer_to_range(u, epsilon, s);
    return s;
  }

 private:
  const Parameters* parameters_;
  const double* length_;
  const double* direction_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
