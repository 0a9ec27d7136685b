// The kernels for columns whose grids come with the call. They are in double alone: thin layers
// beside thick ones give differences beyond the range of float.
#pragma once

#include "kernels/kernel_set.hpp"

namespace cweno::kernels {

// Every array below is padded, so that a kernel may finish its last vector.
inline constexpr int column_padding = 8;

struct ColumnArguments {
  Line<double> line;
  Index count;
  std::span<const SamplePair<double>> samples;
  const detail::Parameters<double>* parameters;
};

// What each cell near the end of a run has in its lane, beside its stencil's averages. Rows count
// cells inward from that end.
struct RunEnds {
  Rows<const double> averages;
  Rows<const double> widths;
  const double* depth;
  const double* length;     // of the run, up to the scheme's order
  const double* direction;  // -1 at an upper end
};

struct ColumnSweeps {
  // Row 0 of `grid` has the widths, and row m one over the span of m + 1 cells. Both it and the
  // scratch `differences` start at the line's first cell, and reach a radius back.
  void (*inner)(const ColumnArguments&, Rows<const double> grid, Rows<double> differences);
  void (*ends)(const ColumnArguments&, const RunEnds&);
};

struct ColumnKernels {
  ColumnSweeps schemes[scheme_count];  // null where the scheme has none
  // Fills rows 1 to `degree` of a grid from its row 0.
  void (*invert_spans)(Rows<double> grid, int degree, Index count);
  // Row n - 1 gets the mean of P_n from a to b, both in [-1, 1].
  void (*legendre_means)(const double* a, const double* b, int degree, Rows<double> means,
                         Index count);
};

}  // namespace cweno::kernels
