// The ways to get a vector of cells' fits. All else in a sweep is the same for each.
//
// On a grid, the table has one row for each of: the root of epsilon, a unit in which no fit
// overflows, each candidate's linear weight, and the matrices' entries in the order of their use.
#pragma once

#include "cweno/detail/indicators.hpp"
#include "kernels/kernel_set.hpp"
#include "kernels/simd.hpp"

namespace cweno::kernels {

using detail::Array;
using detail::fused;
using detail::unrolled;

template <class T, class Stencils>
struct EqualCells {
  using Set = Stencils;
  using Fits = detail::UniformFits<Vector<T>, Set>;
  static constexpr bool tabulated = false;
  static constexpr bool borrows = false;

  CWENO_INLINE static Fits fit(Rows<const T> averages, Index i) {
    return detail::fit_uniform<Vector<T>, Set>([&](int j) { return load(averages[j] + i); });
  }
};

// Reads the entries of a table in order, for a vector of cells.
template <class T>
struct SharedEntries {
  const T* place;

  SharedEntries(const FitTable<T>& table, Index /*i*/)
      : place(table.data + table.place(table.column, lanes<T>)) {}
  CWENO_INLINE Vector<T> next() { return Vector<T>(*std::exchange(place, place + lanes<T>)); }
  CWENO_INLINE auto visit(const auto& body) { return body(*this); }
};

template <class T>
struct OwnEntries {
  const T* place;
  Index skip;  // to the lanes that lie in the next group of columns
  int lane;

  OwnEntries(const FitTable<T>& table, Index i)
      : place(table.data + table.place(table.column + i, lanes<T>)),
        skip((table.rows - 1) * lanes<T>),
        lane(static_cast<int>((table.column + i) & (lanes<T> - 1))) {}
  CWENO_INLINE Vector<T> next() { return load(std::exchange(place, place + lanes<T>)); }

  struct Straddling {
    OwnEntries entries;
    decltype(Vector<T>() < Vector<T>()) in_first_group;

    CWENO_INLINE Vector<T> next() {
      const Vector<T> second = load(entries.place + entries.skip);
      return select(in_first_group, entries.next(), second);
    }
  };

  CWENO_INLINE auto visit(const auto& body) {
    if (lane == 0) [[likely]]
      return body(*this);
    Straddling entries{*this, lane_numbers<T>() < Vector<T>(static_cast<T>(lanes<T> - lane))};
    return body(entries);
  }
};

// The true fit on a stencil is a matrix times the fit that takes its cells to be equal.
template <class T, class Stencils, class TableEntries>
struct StretchedCells {
  using Set = Stencils;
  using Entries = TableEntries;
  using Fits = detail::Fits<Vector<T>, detail::SlotMap<Set, false>>;
  static constexpr bool tabulated = true;
  static constexpr bool borrows = false;

  CWENO_INLINE static auto differences(Rows<const T> averages, Index i) {
    return EqualCells<T, Set>::fit(averages, i);
  }

  CWENO_INLINE static Fits fit(typename EqualCells<T, Set>::Fits& equal, auto& matrix) {
    Fits fits;
    unrolled<0, Set::fitted>([&]<int S>() {
      constexpr int degree = Fits::template degree<S>;
      auto p = equal.template polynomial<S>();
      unrolled<1, degree + 1>([&]<int K>() {
        Vector<T> sum = matrix.next() * p(degree);
        unrolled<1, degree>([&]<int J>() { sum = fused(matrix.next(), p(degree - J), sum); });
        fits.template at<S, K>() = sum;
      });
    });
    return fits;
  }
};

// Near an end, every coefficient is a combination of the differences of the top's cells.
// The last two stencils may be a line and a constant, whose own indicators are too small: the
// square of the row that follows the fits is added to the line's, and of two more to the
// constant's.
template <class T, class Stencils>
struct EndCells {
  using Set = Stencils;
  using Entries = SharedEntries<T>;
  using V = Vector<T>;
  static constexpr bool tabulated = true;
  static constexpr bool borrows = true;

  struct Fits : detail::Fits<V, detail::SlotMap<Set, false>> {
    Array<V, end_borrowed_rows> borrowed;
  };

  struct Steps {
    Array<V, Set::degree> slots;
  };

  CWENO_INLINE static Steps differences(Rows<const T> averages, Index i) {
    Steps steps;
    for (int j = 0; j < Set::degree; ++j)
      steps.slots[j] = load(averages[j + 1] + i) - load(averages[j] + i);
    return steps;
  }

  CWENO_INLINE static Fits fit(Steps& steps, Entries& matrix) {
    Fits fits;
    const auto next_row = [&] {
      V sum(0);
      for (const V& step : steps.slots.items) sum = fused(matrix.next(), step, sum);
      return sum;
    };
    for (V& coefficient : fits.slots.items) coefficient = next_row();
    for (V& root : fits.borrowed.items) root = next_row();
    return fits;
  }

  CWENO_INLINE static void add_borrowed(const Fits& fits, const V& scale,
                                        detail::Indicators<V, Set>& indicators) {
    unrolled<0, end_borrowed_rows>([&]<int K>() {
      const V root = fits.borrowed[K] * scale;
      V& indicator = indicators.values[Set::count - (K == 0 ? 2 : 1)];
      indicator = fused(root, root, indicator);
    });
    if constexpr (!Set::convex) indicators.unit = V(1) / indicators.reference();
  }
};

}  // namespace cweno::kernels
