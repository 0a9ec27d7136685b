// Computes the matrices with which kernels/sweep/tabulated_cells.hpp fits on unequal cells and at
// one-sided ends. tabulator.hpp calls this for each cell of a plan's grid.
#pragma once

#include <span>
#include <vector>

#include "cweno/detail/stencils.hpp"

namespace cweno::detail {

// Returns the widths of the cells, or throws unless the edges are finite and rising.
std::vector<double> widths_of(const std::vector<double>& edges);

// Says that averages are weighted by |r|^power. `centre` is the r of a cell's centre in units of
// its width, and is negated where the cells are read backwards.
struct Radial {
  int power = 0;
  double centre = 0;
};

// Appends one matrix for each stencil about the cell whose width is at `own_width`.
void append_stretch_matrices(std::span<const CellRange> stencils, const double* own_width,
                             Radial radial, std::vector<double>& entries);

// Appends the matrix of the cell that is `depth` cells from an end. `widths` run inward from it.
void append_end_matrix(int radius, bool is_lean, int depth, const double* widths, Radial radial,
                       bool upper_end, std::vector<double>& entries);

}  // namespace cweno::detail
