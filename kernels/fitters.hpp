// The ways to get a vector of cells' fits. All else in a sweep is the same for each.
//
// On a grid, the table has one row for each of: the root of epsilon, the linear weights, and the
// entries of the matrices in the order that they are used here.
#pragma once

#include "cweno/detail/indicators.hpp"
#include "cweno/schemes/cwz753.hpp"
#include "kernels/simd.hpp"
#include "kernels/table.hpp"

namespace cweno::kernels {

using detail::Array;
using detail::fused;
using detail::unrolled;

template <class T, class Stencils>
struct EqualCells {
  using Set = Stencils;
  using Fits = detail::UniformFits<Vector<T>, Set>;
  static constexpr bool tabulated = false;

  CWENO_INLINE static Fits fit(const Run<T>& run, Index i) {
    return detail::fit_uniform<Vector<T>, Set>([&](int j) { return load(run.averages[j] + i); });
  }
};

// The true fit on a stencil is a matrix times the fit that takes its cells to be equal.
template <class T, class Stencils, bool Along>
struct StretchedCells {
  using Set = Stencils;
  using V = Vector<T>;
  using Fits = detail::Fits<V, detail::Layout<Set, false>>;
  static constexpr bool tabulated = true;

  CWENO_INLINE static V entry(const T* row, Index i) {
    if constexpr (Along)
      return load(row + i);
    else
      return V(*row);
  }

  CWENO_INLINE static Fits fit(const Run<T>& run, Index i, const T* row) {
    auto equal = EqualCells<T, Set>::fit(run, i);
    const auto next = [&] {
      const V value = entry(row, i);
      row += run.grid.pitch;
      return value;
    };
    Fits fits;
    unrolled<0, Set::count>([&]<int S>() {
      constexpr int degree = Fits::template degree<S>;
      auto p = equal.template polynomial<S>();
      unrolled<1, degree + 1>([&]<int K>() {
        V sum = next() * p(degree);
        unrolled<1, degree>([&]<int J>() { sum = fused(next(), p(degree - J), sum); });
        fits.template at<S, K>() = sum;
      });
    });
    return fits;
  }
};

// Near an end, every coefficient is a combination of the differences of the last seven cells.
// The last two stencils may be a line and a constant, whose own indicators are too small: the
// square of the row that follows the fits is added to the line's, and of two more to the
// constant's.
template <class T>
struct EndCells {
  using Set = schemes::Cwz753::Stencils;
  using V = Vector<T>;
  using Where = detail::Layout<Set, false>;
  static constexpr bool tabulated = true;

  struct Fits : detail::Fits<V, Where> {
    Array<V, end_borrowed_rows> borrowed;
  };

  CWENO_INLINE static V entry(const T* row, Index /*i*/) { return V(*row); }

  CWENO_INLINE static Fits fit(const Run<T>& run, Index i, const T* row) {
    Array<V, end_cells - 1> steps;
    for (int j = 0; j < end_cells - 1; ++j)
      steps[j] = load(run.averages[j - 2] + i) - load(run.averages[j - 3] + i);
    const auto next = [&] {
      V sum(0);
      for (const V& step : steps.items) {
        sum = fused(V(*row), step, sum);
        row += run.grid.pitch;
      }
      return sum;
    };
    Fits fits;
    for (V& coefficient : fits.slots.items) coefficient = next();
    for (V& root : fits.borrowed.items) root = next();
    return fits;
  }

  CWENO_INLINE static void add_borrowed(const Fits& fits, const V& scale,
                                        detail::Indicators<V, Set>& indicators) {
    unrolled<0, end_borrowed_rows>([&]<int K>() {
      const V root = fits.borrowed[K] * scale;
      V& indicator = indicators.values[K == 0 ? 3 : 4];
      indicator = fused(root, root, indicator);
    });
  }
};

}  // namespace cweno::kernels
