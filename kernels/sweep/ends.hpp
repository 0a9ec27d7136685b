// The stencils near a one-sided end, whose cells count inward from it. The top and the fit below it
// start at the end.
#pragma once

#include "cweno/detail/stencils.hpp"

namespace cweno::kernels {

// By a cell's depth: three small stencils that hold it, and between them avoid a jump at any face.
inline constexpr detail::CellRange end_candidates[3][3] = {
    {{0, 2}, {0, 1}, {0, 0}}, {{0, 2}, {0, 1}, {1, 3}}, {{0, 2}, {2, 4}, {1, 3}}};

// Which of those stands for the centred parabola, and takes its linear weight in a lean scheme.
inline constexpr int centred_candidate[3] = {0, 0, 2};

// A line's indicator vanishes at a smooth extremum and a constant's always does. So the line
// borrows the curvature of the next three cells, and the constant all the indicator of its next
// three.
struct Borrowed {
  int candidate;
  detail::CellRange cells;  // of a parabola, which is seen from the first of them
  int term;
  int below_depth;
};
inline constexpr Borrowed borrowed_terms[] = {
    {1, {2, 4}, 2, 2}, {2, {1, 3}, 1, 1}, {2, {1, 3}, 2, 1}};
inline constexpr int borrowed_count = std::size(borrowed_terms);

}  // namespace cweno::kernels
