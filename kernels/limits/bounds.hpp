// Computes the bounds that a cell takes from its neighbours: monotone, bounded, and those of a
// short run. limit.hpp scales each cell to keep them. Each function serves the vector of cells that
// starts at cell i.
#pragma once

#include "cweno/detail/bounded.hpp"
#include "kernels/limits/limit_set.hpp"
#include "kernels/simd/vector.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Interval = detail::Interval<V>;

// Returns the range of the averages of the cell and of its neighbours `first` to `last`.
CWENO_INLINE Interval range_of(const Line<Real>& line, int first, int last, Index i) {
  const V mean = load(line.averages[0] + i);
  Interval range{mean, mean};
  for (int j = first; j <= last; ++j) {
    if (j != 0) range.include(load(line.averages[j] + i));
  }
  return range;
}

// Returns the range of the cell and its two neighbours. The cell at a one-sided end has only one.
CWENO_INLINE Interval monotone_bounds(const Line<Real>& line, Reach reach, Index i) {
  Interval range = range_of(line, 1, 1, i);
  range.include(load(line.averages[std::max(reach.first, -1)] + i));
  return range;
}

// Returns the trend, moved toward 0 by the doubt, but not past it.
CWENO_INLINE V beyond_doubt(const V& trend, const V& doubt) {
  return larger(trend - doubt, V(0)) + smaller(trend + doubt, V(0));
}

// Returns the bounds of the bounded limit, on cells of any widths. Lengths are in the cell's width,
// s_k are the second derivatives of the three nearest parabolas, and H is the greatest width of the
// cell and its neighbours. With c = minmod(s_k), the monotone bounds are widened by |c| H / 4:
// upward if c < 0, and downward if c > 0.
//
// An end cell also makes room for the neighbour that it lacks, which it takes to differ from itself
// by the trend t, less a doubt:
//
//   t = g + c (2 + h_1) / 3,   doubt = 2 max(H, (1 + h_1 + h_2) / 3) max |s_k - c|,
//
// where g is the outward slope between the last two cells, and h_j is the width j cells inward.
inline Interval bounded_bounds(const Line<Real>& line, const SweptCells<Real>& cells, Index i) {
  Interval range = monotone_bounds(line, cells.reach, i);
  const int first = std::max(cells.reach.first, -2);
  if (cells.reach.last - first < 4) return range;
  const Grid<Real>& grid = *cells.grid;
  if (first == -2 && grid.widths.data == nullptr)
    return detail::bounded_on_equal_cells<V, 2>([&](int j) { return load(line.averages[j] + i); });
  const auto width_of = [&](int j) {
    return grid.by_lane ? load(grid.widths[j] + i) : V(*grid.widths[j]);
  };
  const bool are_equal = grid.widths.data == nullptr;
  const V cell_width = are_equal ? V(1) : width_of(0);
  const V per_cell_width = V(1) / cell_width;
  // From here on, k counts the five cells from `first`.
  auto h = array_of<0, 5>(
      [&](int k) { return are_equal ? V(1) : width_of(first + k) * per_cell_width; });
  // This is one over the mean width of cells k to k + m. Columns have a table of the inverse sums,
  // which saves the division.
  const auto per_span = [&](int k, int m) {
    if (grid.span_pitch != 0)
      return V(m + 1) * cell_width * load(grid.widths[first + k] + m * grid.span_pitch + i);
    return are_equal ? V(1) : V(m + 1) / (m == 1 ? h[k] + h[k + 1] : (h[k] + h[k + 2]) + h[k + 1]);
  };
  auto u = array_of<0, 5>([&](int k) { return load(line.averages[first + k] + i); });
  auto slope = array_of<0, 4>([&](int k) { return (u[k + 1] - u[k]) * per_span(k, 1); });
  auto bend = array_of<0, 3>([&](int k) { return (slope[k + 1] - slope[k]) * per_span(k, 2); });
  // A run of under five cells lacks some of the parabolas, and has c = 0.
  const V length = grid.length == nullptr ? V(5) : load(grid.length + i);
  Interval bends{bend[0], bend[0]};
  bends.include(select(length > V(3), bend[1], bend[0]));
  bends.include(select(length > V(4), bend[2], bend[0]));
  const V c = select(length > V(4), minmod(bends), V(0));
  const V widest =
      larger(first == -2 ? larger(h[1], h[3]) : larger(h[0], first == 0 ? h[1] : h[2]), V(1));
  V down = V(Real{-0.25}) * widest * larger(c, V(0));
  V up = V(Real{-0.25}) * widest * smaller(c, V(0));
  if (first == 0) {
    const V trend = c * (V(2) + h[1]) * V(Real{1} / 3) - slope[0];
    // A trend is steady only if the cells before the end show it too. Their slope differs from the
    // last one by the first bend times the mean width of the three cells, however thin the end is.
    const V length_of_doubt = larger(widest, ((h[0] + h[2]) + h[1]) * V(Real{1} / 3));
    const V doubt = V(2) * length_of_doubt * larger(bends.most - c, c - bends.least);
    const V step = select(length > V(2), beyond_doubt(trend, doubt), V(0));
    const V beyond = load(line.averages[0] + i) + step;
    down = down + smaller(beyond - range.least, V(0));
    up = up + larger(beyond - range.most, V(0));
  }
  return widened(range, down, up);
}

// On a run of under five cells a jump cannot be told from a slope, so these bounds keep the faces
// within twice the run's range of its averages. A longer run has no such bounds.
CWENO_INLINE Interval short_run_bounds(const Line<Real>& line, const SweptCells<Real>& cells,
                                       Index i) {
  const auto [least, most] = range_of(line, cells.reach.first, cells.reach.last, i);
  const V room = select(load(cells.grid->length + i) < V(5), V(2) * (most - least),
                        V(std::numeric_limits<Real>::infinity()));
  return {least - room, most + room};
}

}  // namespace cweno::kernels::inline CWENO_PATH
