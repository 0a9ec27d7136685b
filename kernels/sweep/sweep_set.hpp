// How a driver in src/ describes cells to the kernels, and the table of sweeps that lines.cpp fills
// for each instruction set and type. Nothing here depends on the instruction set.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "cweno/detail/parameters.hpp"
#include "cweno/detail/scheme_list.hpp"
#include "cweno/schemes/all.hpp"
#include "kernels/simd/rows.hpp"
#include "kernels/sweep/results.hpp"

namespace cweno::kernels {

template <class S, class... Others>
inline constexpr bool is_one_of = (std::is_same_v<S, Others> || ...);

// The sizes of the library's fixed arrays follow from its list of schemes.
#define CWENO_RADIUS(id, name, Struct) schemes::Struct::Stencils::radius,
#define CWENO_LINEAR(id, name, Struct) schemes::Struct::Stencils::candidates,
#define CWENO_FULL_RADIUS(id, name, Struct) \
  detail::served_by<schemes::Struct> == Serves::everything ? schemes::Struct::Stencils::radius : 0,
inline constexpr int scheme_count = std::array{CWENO_SCHEMES(CWENO_RADIUS)}.size();
inline constexpr int max_radius = std::max({CWENO_SCHEMES(CWENO_RADIUS)});
inline constexpr int max_linear = std::max({CWENO_SCHEMES(CWENO_LINEAR)});
inline constexpr int max_degree = 2 * max_radius;
// This is the largest radius among the schemes that take every feature, and so serve columns and
// boxes.
inline constexpr int full_radius = std::max({CWENO_SCHEMES(CWENO_FULL_RADIUS)});
inline constexpr int full_degree = 2 * full_radius;

// A sample at x >= 0 and its mirror image at -x, which are evaluated together. Each has its row in
// the result `values`, or -1 if it is not wanted.
template <class T>
struct SamplePair {
  detail::Array<T, max_degree> basis;  // entry k - 1 is B_k(x), or its average over a part
  int lower_row;
  int upper_row;
};

// What is asked of every cell of a call.
template <class T>
struct Request {
  Wanted wanted;
  std::span<const SamplePair<T>> samples;
  const detail::Parameters<T>* parameters;
  bool own_basis;           // whether columns give their coefficients in the basis of their fits
  bool has_shares = false;  // whether the lines bring them, so that nothing is weighed
};

// Adjacent cells of one field. Only the results that are wanted are set.
template <class T>
struct Line {
  Rows<const T> averages;  // row j holds the j-th neighbour of each cell
  int field;               // the caller's number for it
  Rows<T> out[results];
  Rows<const T> given_shares;  // read if Request::has_shares
  Rows<const T> range;         // a box's least and greatest bound
};

// A cell reads rows `first` to `last` of its line's averages. In a box, `terms` more rows hold its
// differences.
struct Reach {
  int first;
  int last;
  int terms = 0;

  // No lean scheme has the width of order 3, so no cell of that order counts as resolved.
  [[nodiscard, gnu::always_inline]] bool has_lean_test() const { return last - first >= 4; }
};

// A table with a column for each cell of a grid: see tabulated_cells.hpp. The columns are stored in
// groups of a vector's lanes, so that a sweep reads the table from front to back.
template <class T>
struct FitTable {
  const T* data;
  Index rows;
  Index column;  // the column of the line's cell 0

  // Returns where row 0 of a column is. Its later rows are `lanes` apart.
  [[nodiscard, gnu::always_inline]] Index place(Index of_column, int lanes) const {
    const Index lane = of_column & (lanes - 1);  // lanes is a power of two
    return (of_column - lane) * rows + lane;
  }
};

template <class T>
struct BoxForms;

// What a geometry knows of unequal cells. Each geometry sets only the members that its fits use.
template <class T>
struct Grid {
  bool by_lane = true;  // false if all the lanes are at one place on the axis
  FitTable<T> table{};
  Rows<const T> widths{};  // laid out as the averages are; null if they are equal
  Index span_pitch = 0;    // columns: from the widths to each table of their inverse sums
  // Near the end of a run of present cells, `length` is that of the run, up to the scheme's order.
  // `direction` is -1 at an upper end, where the stencil is read backwards.
  const T* length = nullptr;
  const T* direction = nullptr;
  const BoxForms<T>* forms = nullptr;
};

// Cells `first` to `end` - 1 of lines that are treated alike. They fill at least one vector.
template <class T>
struct SweptCells {
  const Request<T>* request;
  std::span<const Line<T>> lines;
  Index first;
  Index end;
  Reach reach;
  const Grid<T>* grid;
  std::span<const Line<T>> guides{};  // the lines that set shared weights, if any
  Index bytes_ahead = 0;  // from a stencil's last row to memory that is worth fetching, if any

  // Whether the cells are equal, and each lies in the middle of its stencil.
  [[nodiscard, gnu::always_inline]] bool are_equal() const {
    return grid->widths.data == nullptr && reach.first == -reach.last;
  }
};

// The general sweep, which fits, measures, weighs, blends and evaluates.
template <class T>
using Sweep = void (*)(const SweptCells<T>&);

// A loop that gives faces alone on a uniform grid, with the scheme's default exponent. It leaves
// the cells that need the range guard to `general`. It also takes a row that is shorter than a
// vector, from `fewest_cells` cells, but returns false if any of those needs the guard.
template <class T>
using FusedSweep = bool (*)(const SweptCells<T>&, Sweep<T> general);

// One scheme's sweeps, which are null where it has no such form. In a pair, entry 0 is for averages
// and entry 1 for point values.
template <class T>
struct LineSweeps {
  Sweep<T> uniform[2];
  Sweep<T> one_sided[2];
  Sweep<T> stretched;
  FusedSweep<T> pipelined;
};

template <class T>
struct LineKernels {
  LineSweeps<T> schemes[scheme_count];
};

// Says which of up to 64 vectors have cells that are not resolved.
struct Unresolved {
  std::uint64_t partly;  // bit v is set if vector v has at least one
  std::uint64_t wholly;  // bit v is set if vector v has no other cells
};

}  // namespace cweno::kernels
