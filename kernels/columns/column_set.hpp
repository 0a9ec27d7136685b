// What src/columns sees of the kernels for columns whose grids come with the call. Each lane has a
// column, so a row of any array here is one vector. They are in double alone: thin layers beside
// thick ones give differences beyond the range of float.
#pragma once

#include "kernels/sweep/sweep_set.hpp"

namespace cweno::kernels {

inline constexpr int most_lanes = cache_line / sizeof(double);

template <class T>
using ByLane = std::array<T, most_lanes>;

// One of the caller's arrays.
struct Columns {
  ByLane<const void*> first;
  Index stride;
  Index ahead;  // bytes to the next columns, which the hardware does not fetch in time
  int size;     // of an element: double, float or a byte; 0 if the array is not given
};

// The grids as the caller has them.
struct GivenGrids {
  Columns entries;
  bool are_edges;  // or else widths
  Columns mask;
  Index cells;
  // Edge i is at offset + sign x[i], so that the edges rise.
  ByLane<double> sign, offset;
  ByLane<double> unit;  // a power of two that brings the greatest width near 1
};

// Of the cells that are present. Both edges are NaN if there is none.
struct GridExtent {
  ByLane<double> start, end;
  ByLane<double> least, most;  // width above 0
};

// A few cells of the grids. Columns of any length pass through such windows.
struct WindowRows {
  static constexpr int most_cells = std::numeric_limits<double>::digits - 2 * full_radius;

  double* widths;  // with full_radius rows on each side; NaN where a cell takes no part in the fits
  double* edges;
  double* present;
  double* sizes;  // if they are wanted: each width as it is given, or 0 if the cell is absent
  // How many of its cells the columns have. One more may follow: it lies at infinity, and completes
  // the new layers.
  int cells;
  ByLane<std::uint64_t> thick;  // a bit for each row of the widths that is not NaN
};

// The two grids, merged into parts that each lie within one old and one new layer. In a step, each
// lane takes its next part of the same old layer, if it has one.
struct LayerParts {
  static constexpr int most_steps = 64;
  static constexpr int rows_each = 3;

  double* steps;  // in a form that only integrate.hpp knows
  // If it is wanted, row k + 1 has the new layer's width so far, after step k.
  double* covered = nullptr;
  int capacity;
  int count;
  std::uint8_t rows[most_steps];
  std::uint8_t closes[most_steps];  // a bit for each lane whose new layer is then complete
};

// The ends of a column's present cells. A new edge from `outer_start` to `inner_start` is at the
// start, and likewise at the end.
template <class T>
struct Shores {
  T outer_start, start, inner_start;
  T inner_end, end, outer_end;
};

// Where each lane is on its new grid.
struct NewLayers {
  const void* entries;
  Index ahead;
  ByLane<double> next;   // the entry of the layer after this one
  ByLane<double> place;  // of the entry after that
  ByLane<double> stride;
  bool are_edges;
  bool begun;
  ByLane<double> sign;
  ByLane<double> lower, upper;
  ByLane<double> covered;
  ByLane<double> left;         // layers, with this one
  ByLane<double> after_point;  // whether the last layer had no width
  ByLane<double> is_active;    // whether it has more parts in the old layer
  ByLane<double> sum;          // the first edge, and then the widths' sum with it
  Shores<ByLane<double>> shores;

  void set_shores(int lane, const Shores<double>& of_column) {
    shores.outer_start[lane] = of_column.outer_start;
    shores.start[lane] = of_column.start;
    shores.inner_start[lane] = of_column.inner_start;
    shores.inner_end[lane] = of_column.inner_end;
    shores.end[lane] = of_column.end;
    shores.outer_end[lane] = of_column.outer_end;
  }
};

// The bins of a transform. Bins -1 and `count` take what lies beyond the ends.
struct Bins {
  Index count;
  double* edges = nullptr;  // row j + 1 has the lower edge of bin j, times `sign` so that they rise
  ByLane<double> sign{};
  ByLane<double> lowest{}, highest{};  // of the bins that can be reached
  ByLane<double> current{};            // the bin of the last part
  ByLane<double> is_spoiled{};         // by a coordinate that is not finite
};

// A transform's coordinate, in the layers of a window. Without `mean` it is linear in each.
struct LayerCoordinate {
  int count;
  const double* sizes;
  const double *lower = nullptr, *upper = nullptr;
  const double *mean = nullptr, *least = nullptr, *most = nullptr;
};

// Null where the scheme has no such form.
struct ColumnSweeps {
  void (*invert_spans)(Rows<double> widths, Index span_pitch, int rows, Index count);
  Sweep<double> inner;
  Sweep<double> ends[full_radius];  // by depth
  // Row k + 1 of `means` gets the new layer's mean after step k, from that in row 0.
  void (*integrate)(Rows<const double> polynomial, const LayerParts&, double* means);
  void (*sort)(const LayerCoordinate&, std::span<const Line<double>>, Bins&, Rows<double> totals);
};

struct ColumnKernels {
  ColumnSweeps schemes[scheme_count];
  // Whether the widths, or the steps between the edges, are finite and of one sign.
  bool (*is_in_order)(const Columns&, bool are_edges, Index count);
  void (*take)(const Columns&, Index first, Index count, double* rows);
  // A bit for each of the rows of a window that is above 0.
  ByLane<std::uint64_t> (*bits_by_lane)(const double* rows, int count);
  GridExtent (*extent)(const GivenGrids&);
  // Opens a window on `count` cells. A grid of widths starts from the window's first edge.
  void (*survey)(const GivenGrids&, Index first, int count, WindowRows&);
  // For a new grid in double and in float. Returns how many of the window's cells it finished
  // before the parts were full.
  int (*merge[2])(const WindowRows&, int count, NewLayers&, LayerParts&);
  void (*open_bins)(const Columns& edges, const Columns& coordinate, bool is_on_edges,
                    const Columns& mask, Index cells, Bins&);
};

}  // namespace cweno::kernels
