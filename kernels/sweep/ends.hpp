// The candidates of a cell near a one-sided end, for the tables that a plan builds and the kernels
// that read them. Cells count inward from the end, and a cell's number is its depth. The top and
// the fit below it both start at cell 0.
#pragma once

#include "cweno/detail/stencils.hpp"

namespace cweno::kernels {

// The three small stencils of the cell at each depth. All hold that cell, and whichever face has a
// jump, one of them avoids it.
inline constexpr detail::CellRange end_candidates[3][3] = {
    {{0, 2}, {0, 1}, {0, 0}}, {{0, 2}, {0, 1}, {1, 3}}, {{0, 2}, {2, 4}, {1, 3}}};

// At each depth, this candidate stands for the centred parabola, and takes its linear weight in a
// lean scheme.
inline constexpr int centred_candidate[3] = {0, 0, 2};

// A line's indicator vanishes at a smooth extremum and a constant's always does, so either would
// take all the weight. The line therefore borrows the curvature term of the parabola on the next
// three cells, and the constant borrows the whole indicator of the parabola on its next three.
struct Borrowed {
  int candidate;            // the one that borrows
  detail::CellRange cells;  // the parabola that lends, which is expanded about its first cell
  int term;                 // 1 for the indicator's term in D_1^2, or 2 for that in D_2^2
  int below_depth;          // only cells of a smaller depth borrow it
};
inline constexpr Borrowed borrowed_terms[] = {
    {1, {2, 4}, 2, 2}, {2, {1, 3}, 1, 1}, {2, {1, 3}, 2, 1}};
inline constexpr int borrowed_count = std::size(borrowed_terms);

}  // namespace cweno::kernels
