// The kernels for columns whose grids come with the call. Each lane has a column, so a row of any
// array here is one vector. They are in double alone: thin layers beside thick ones give
// differences beyond the range of float.
#pragma once

#include "kernels/kernel_set.hpp"

namespace cweno::kernels {

inline constexpr int most_lanes = cache_line / sizeof(double);

#define CWENO_COLUMN_RADIUS(id, name, Struct) \
  detail::served_by<schemes::Struct> == Serves::everything ? schemes::Struct::Stencils::radius : 0,
inline constexpr int column_radius = std::max({CWENO_SCHEMES(CWENO_COLUMN_RADIUS)});
inline constexpr int column_degree = 2 * column_radius;

template <class T>
using ByLane = std::array<T, most_lanes>;

// One of the caller's arrays. Null if it is not given.
template <class T>
struct Columns {
  ByLane<const T*> first;
  Index stride;
};

// Columns that are worth fetching, in bytes. They may lie beyond the array.
struct Ahead {
  const void* array;
  Index offset;
  const Index* columns;
  Index stride;
};

// The grids as the caller has them.
template <class T>
struct GivenGrids {
  Columns<T> entries;
  bool are_edges;  // or else widths
  Columns<std::uint8_t> mask;
  Index cells;
  ByLane<double> sign;  // that makes the edges rise
  ByLane<double> total;
  ByLane<double> thin;
};

// A few cells of the grids. Columns of any length pass through such windows, and need no
// allocation.
struct alignas(cache_line) GridWindow {
  static constexpr int capacity = 39;
  static constexpr int rows = capacity + 2 * column_radius;
  static constexpr int spare_rows = column_degree + 1;  // for one stencil from elsewhere
  static constexpr Index pitch = Index{rows + spare_rows} * most_lanes;

  // Row column_radius of these is the first cell. The first has the widths, which are NaN where a
  // cell takes no part in the fits. The rest are what the fields share: see column_fits.hpp.
  double spans[2 * column_degree + 3][pitch];
  double edges[(capacity + 1) * most_lanes];
  double present[capacity * most_lanes];
  ByLane<std::uint64_t> thick;  // a bit for each row of the widths that is not NaN
};

// The two grids, merged into parts that each lie within one old and one new layer. In a step, each
// lane takes its next part of the same old layer, if it has one.
struct alignas(cache_line) Parts {
  static constexpr int capacity = 128;

  struct Step {
    double from[most_lanes];  // in cell widths from the centre; NaN if the part has the cell's mean
    double to[most_lanes];
    double share[most_lanes];  // of the new layer so far; NaN at the end of one that is not covered
  };
  Step steps[capacity];
  std::uint8_t rows[capacity];
  std::uint8_t closes[capacity];  // a bit for each lane whose new layer is then complete
  int count;
};

// Where each lane is on its new grid.
template <class T>
struct NewLayers {
  const T* entries;
  ByLane<double> next;   // the entry of the layer after this one
  ByLane<double> place;  // of the entry after that
  ByLane<double> stride;
  bool are_edges;
  bool begun;
  ByLane<double> sign;
  ByLane<double> lower, upper;
  ByLane<double> covered;
  ByLane<double> left;       // layers, with this one
  ByLane<double> is_twin;    // whether the last layer had no width
  ByLane<double> is_active;  // whether it has more parts in the old layer
  // Two lists of widths with one total rarely round to the same last edge. So the running sum snaps
  // to the old total, from `slack` above it, or from below if only `empty` layers remain.
  ByLane<double> sum, total, slack, empty;
};

template <class T>
struct GridKernels {
  // Whether the widths, or the steps between the edges, are finite and of one sign.
  bool (*is_in_order)(const Columns<T>&, bool are_edges, Index count);
  void (*take)(const Columns<T>&, Index first, Index count, double* rows);
  // Opens a window on `count` cells. A grid of widths starts from the window's first edge.
  void (*survey)(const GivenGrids<T>&, Index first, int count, GridWindow&);
  // Returns how many of the window's cells it finished before the parts were full.
  int (*merge)(const GridWindow&, int count, NewLayers<T>&, Parts&);
};

struct ColumnArguments {
  Line<double> line;
  std::span<const SamplePair<double>> samples;
  const detail::Parameters<double>* parameters;
  bool for_remap;  // the coefficients are then those of column_basis.hpp
  std::span<const Ahead> ahead{};
};

// A run's end in each lane. Rows count cells inward from it.
struct RunEnds {
  const double* widths;
  const double* length;     // of the run, up to the scheme's order
  const double* direction;  // -1 at an upper end
};

struct ColumnSweeps {
  // `spans` are those of a GridWindow, from the line's first cell. The first field on a grid fills
  // them in from the widths.
  void (*inner)(const ColumnArguments&, double* spans, bool is_first, int count);
  // As many cells from the ends as the scheme's radius.
  void (*ends)(const ColumnArguments&, const RunEnds&);
  // Row k + 1 of `means` gets the new layer's mean after step k, from that in row 0. The line's
  // values, if it has any, are Bernstein coefficients.
  void (*integrate)(const Line<double>&, int count, const Parts&, double* means);
};

struct ColumnKernels {
  ColumnSweeps schemes[scheme_count];  // null where the scheme has none
  GridKernels<double> of_double;
  GridKernels<float> of_float;

  template <class T>
  [[nodiscard]] const GridKernels<T>& of() const {
    if constexpr (std::is_same_v<T, double>)
      return of_double;
    else
      return of_float;
  }
};

}  // namespace cweno::kernels
