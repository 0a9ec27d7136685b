// The kernels for columns whose grids come with the call. Each lane has a column, so a row of any
// array here is one vector. They are in double alone: thin layers beside thick ones give
// differences beyond the range of float.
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
  Index ahead;  // bytes to the next columns, which the hardware does not fetch in time if they are
                // short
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
struct Window {
  static constexpr int most_cells = std::numeric_limits<double>::digits - 2 * full_radius;

  double* widths;  // with full_radius rows on each side; NaN where a cell takes no part in the fits
  double* edges;
  double* present;
  int cells;  // of the column. One more may follow: it lies at infinity, and completes the new
              // layers.
  ByLane<std::uint64_t> thick;  // a bit for each row of the widths that is not NaN
};

// The two grids, merged into parts that each lie within one old and one new layer. In a step, each
// lane takes its next part of the same old layer, if it has one.
struct Parts {
  static constexpr int most_steps = 128;
  static constexpr double whole_cell = 1;

  enum Row {
    from,  // in cell widths from the centre; `whole_cell` for the cell's mean, and NaN for no part
    to,
    // Of the new layer so far; or, if that is over a half, minus the share of the parts before it.
    // NaN ends a layer that is not covered.
    share,
    rows_each
  };
  double* steps;
  double* covered =
      nullptr;  // if it is wanted: row k + 1 has the new layer's width so far, after step k
  int capacity;
  int count;
  std::uint8_t rows[most_steps];
  std::uint8_t closes[most_steps];  // a bit for each lane whose new layer is then complete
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
  ByLane<double> sum;          // of the widths
  ByLane<double> start, end, slack;
};

// Null where the scheme has no such form.
struct ColumnSweeps {
  void (*invert_spans)(Rows<double> widths, Index span_pitch, int rows, Index count);
  Sweep<double> inner;
  Sweep<double> ends[full_radius];  // by depth
  // Row k + 1 of `means` gets the new layer's mean after step k, from that in row 0.
  void (*integrate)(Rows<const double> polynomial, const Parts&, double* means);
};

struct ColumnKernels {
  ColumnSweeps schemes[scheme_count];
  // Whether the widths, or the steps between the edges, are finite and of one sign.
  bool (*is_in_order)(const Columns&, bool are_edges, Index count);
  void (*take)(const Columns&, Index first, Index count, double* rows);
  GridExtent (*extent)(const GivenGrids&);
  // Opens a window on `count` cells. A grid of widths starts from the window's first edge.
  void (*survey)(const GivenGrids&, Index first, int count, Window&);
  // For a new grid in double and in float. Returns how many of the window's cells it finished
  // before the parts were full.
  int (*merge[2])(const Window&, int count, NewLayers&, Parts&);
};

}  // namespace cweno::kernels
