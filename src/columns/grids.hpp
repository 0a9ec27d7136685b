// The old and the new grids of a group of columns, as the kernels read them. They are the caller's
// own arrays, unless the call needs edges that are worked out first.
#pragma once

#include "src/loops/groups.hpp"

namespace cweno::detail {

// One grid for each column of a group.
struct LayerGrid {
  kernels::ByLane<Along> columns;  // lanes that are left over repeat the first
  bool are_edges;                  // or else widths
  Index ahead;                     // as in kernels::Columns

  // The caller's array in one of these two roles.
  static LayerGrid given(const ColumnGroup& group, Role as_edges, Role as_widths);

  [[nodiscard]] kernels::Columns in_lanes() const {
    kernels::Columns all{{}, columns[0].stride, ahead, columns[0].size};
    for (int k = 0; k < kernels::most_lanes; ++k) all.first[k] = columns[k].data;
    return all;
  }
};

// The layers that hold a group's data. They may be only a part of each column.
struct OldLayers {
  const ColumnGroup* group;
  LayerGrid grid;
  Index cells;
  Ends ends;
  bool is_masked;  // false if every one of these cells is present

  static OldLayers whole(const Plan& plan, const ColumnGroup& group) {
    return {&group, LayerGrid::given(group, edges, widths), group.call->input_cells(), plan.ends,
            group.call->has(mask)};
  }

  [[nodiscard]] Along presence(int column) const {
    return is_masked ? group->along(mask, column) : Along{};
  }
};

struct RemapGrids {
  OldLayers old;
  LayerGrid fresh;  // the new layers, or the bins of a transform
  double rounding;  // the relative error by which two edges that are meant to agree may differ
};

// The grids become edges in double, in `scratch`, in three kinds of call:
//
// - On radii the edges are r^2 / 2 or r^3 / 3. In those, averages that are weighted by r or r^2 are
//   plain ones, so totals, constants and bounds are all kept.
// - Beside a grid in float, edges that agree to its rounding become one edge.
// - Amounts are shared out by the distances between edges, so sums must not round those away.
RemapGrids grids_for(const Plan& plan, const OldLayers& old, Scratch& scratch);

}  // namespace cweno::detail
