// The bounds that a cell takes from its neighbours.
#pragma once

#include "cweno/detail/bounded.hpp"
#include "kernels/simd.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Interval = detail::Interval<V>;

CWENO_INLINE Interval range_of(const Line<Real>& line, int first, int last, Index i) {
  const V mean = load(line.averages[0] + i);
  Interval range{mean, mean};
  for (int j = first; j <= last; ++j) {
    if (j != 0) range.include(load(line.averages[j] + i));
  }
  return range;
}

// The cell at a one-sided end has one neighbour.
CWENO_INLINE Interval monotone_bounds(const Line<Real>& line, Reach reach, Index i) {
  Interval range = range_of(line, 1, 1, i);
  range.include(load(line.averages[std::max(reach.first, -1)] + i));
  return range;
}

// The bounded limit on any cells. Beyond an end, it makes room for the trend, less its uncertainty.
// Lengths are in the cell's width.
[[gnu::noinline, gnu::flatten]] inline Interval bounded_bounds(const Line<Real>& line,
                                                               const Cells<Real>& cells, Index i) {
  const Interval range = monotone_bounds(line, cells.reach, i);
  const int first = std::max(cells.reach.first, -2);
  if (cells.reach.last - first < 4) return range;
  const Grid<Real>& grid = *cells.grid;
  if (first == -2 && grid.widths.data == nullptr)
    return detail::bounded_on_equal_cells<V, 2>([&](int j) { return load(line.averages[j] + i); });
  const auto size_of = [&](int j) {
    return grid.by_lane ? load(grid.widths[j] + i) : V(*grid.widths[j]);
  };
  const bool even = grid.widths.data == nullptr;
  const V per_own = even ? V(1) : V(1) / size_of(0);
  Array<V, 5> h;
  Array<V, 4> slope;
  Array<V, 3> bend;
  unrolled<0, 5>([&]<int K>() { h[K] = even ? V(1) : size_of(first + K) * per_own; });
  unrolled<0, 4>([&]<int K>() {
    slope[K] = load(line.averages[first + K + 1] + i) - load(line.averages[first + K] + i);
    if (!even) slope[K] = slope[K] * (V(2) / (h[K] + h[K + 1]));
  });
  unrolled<0, 3>([&]<int K>() {
    bend[K] = slope[K + 1] - slope[K];
    if (!even) bend[K] = bend[K] * (V(3) / ((h[K] + h[K + 2]) + h[K + 1]));
  });
  const V length = grid.length == nullptr ? V(5) : load(grid.length + i);
  Interval bends{bend[0], bend[0]};
  bends.include(select(length > V(3), bend[1], bend[0]));
  bends.include(select(length > V(4), bend[2], bend[0]));
  const V c = select(length > V(4), minmod(bends), V(0));
  const V widest = larger(larger(h[first == -2 ? 1 : 0], h[first == 0 ? 1 : 1 - first]), V(1));
  V down = V(Real{-0.25}) * widest * larger(c, V(0));
  V up = V(Real{-0.25}) * widest * smaller(c, V(0));
  if (first == 0) {
    const V trend = c * (V(2) + h[1]) * V(Real{1} / 3) - slope[0];
    const V doubt = V(2) * widest * larger(bends.most - c, c - bends.least);
    const V step =
        select(length > V(2), larger(trend - doubt, V(0)) + smaller(trend + doubt, V(0)), V(0));
    const V beyond = load(line.averages[0] + i) + step;
    down = down + smaller(beyond - range.least, V(0));
    up = up + larger(beyond - range.most, V(0));
  }
  return widened(range, down, up);
}

// Under five cells a jump cannot be told from a slope, so the faces are kept near the averages.
CWENO_INLINE Interval short_run_bounds(const Line<Real>& line, const Cells<Real>& cells, Index i) {
  const auto [least, most] = range_of(line, cells.reach.first, cells.reach.last, i);
  const V room = select(load(cells.grid->length + i) < V(5), V(2) * (most - least),
                        V(std::numeric_limits<Real>::infinity()));
  return {least - room, most + room};
}

}  // namespace cweno::kernels::inline CWENO_PATH
