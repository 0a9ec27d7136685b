// Fits the cells whose stencils are not simply the cells around them, with a stencil in each lane.
// The result for own cell j of the stencil in lane k is at slot j * lanes + k.
#pragma once

#include "src/remap/layers.hpp"
#include "src/remap/results.hpp"

namespace cweno::detail {

template <class Real>
struct alignas(kernels::cache_line) StencilRows {
  Real data[(kernels::column_degree + 1) * kernels::cache_line / sizeof(Real)];

  // Row j gets entry(stencil, j). Lanes that are left over repeat the first.
  template <class T>
  Rows<Real> fill(std::span<const Stencil<T>> stencils, int lanes, int rows, const auto& entry) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Stencil<T>& stencil = stencils[lane < std::ssize(stencils) ? lane : 0];
      for (int j = 0; j < rows; ++j) data[j * lanes + lane] = entry(stencil, j);
    }
    return {data, lanes};
  }
};

// The stencils are all at ends, or all whole, and those need the spare rows of a GridWindow.
// `offset` leads from their averages to the field's.
template <class T>
void fit_stencils(const Plan<T>& plan, std::span<const Stencil<T>> stencils, Index offset,
                  int field, Results<double>& results, double* spare_spans = nullptr) {
  const ColumnPlan& columns = *plan.columns;
  const int lanes = columns.stages->lanes;
  const int order = plan.scheme.order;
  const int radius = plan.scheme.radius;
  const bool are_whole = stencils[0].direction == 0;
  StencilRows<double> cells;
  const Rows<const double> averages =
      cells.fill(stencils, lanes, order, [&](auto& s, int j) { return s.averages[j][offset]; })
          .from(are_whole ? radius : 0);
  const kernels::ColumnArguments arguments{results.line(0, averages, field), results.rows.samples,
                                           &columns.parameters, results.rows.remaps};
  StencilRows<double> widths;
  if (are_whole) {
    widths.fill(stencils, lanes, order,
                [&](auto& s, int j) { return s.widths[j] * rescaler(s.widths[radius]); });
    std::copy_n(widths.data, order * lanes, spare_spans);
    columns.sweeps.inner(arguments, spare_spans + Index{radius} * lanes, true, 1);
  } else {
    widths.fill(stencils, lanes, order, [](auto& s, int j) { return s.widths[j]; });
    StencilRows<double> runs;
    runs.fill(stencils, lanes, 2, [](auto& s, int j) { return j == 0 ? s.length : s.direction; });
    columns.sweeps.ends(arguments, {widths.data, runs.data, runs.data + lanes});
  }
  for (int j = 0; j < (are_whole ? 1 : radius) && plan.has_bounds; ++j) {
    results.limit(*columns.stages, columns.limiter,
                  results.line(Index{j} * lanes, averages.from(j), field), lanes,
                  are_whole || j > 0 ? -1 : 0);
  }
}

// Calls visit(column, cell, slot) for the cells that the stencils are for.
template <class T>
void for_each_own_cell(std::span<const Stencil<T>> stencils, int lanes, const auto& visit) {
  for (int lane = 0; lane < std::ssize(stencils); ++lane) {
    for (int j = 0; j < kernels::column_radius; ++j) {
      if (stencils[lane].own[j] >= 0)
        visit(stencils[lane].column, stencils[lane].own[j], j * lanes + lane);
    }
  }
}

}  // namespace cweno::detail
