// What the rest of the library sees of the kernels: tables for each instruction set and type.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "cweno/detail/parameters.hpp"
#include "cweno/detail/scheme_list.hpp"
#include "cweno/schemes/all.hpp"
#include "kernels/rows.hpp"

namespace cweno::kernels {

// The library's limits follow from its schemes.
#define CWENO_RADIUS(id, name, Struct) schemes::Struct::Stencils::radius,
#define CWENO_LINEAR(id, name, Struct) schemes::Struct::Stencils::candidates,
inline constexpr int scheme_count = std::array{CWENO_SCHEMES(CWENO_RADIUS)}.size();
inline constexpr int max_radius = std::max({CWENO_SCHEMES(CWENO_RADIUS)});
inline constexpr int max_linear = std::max({CWENO_SCHEMES(CWENO_LINEAR)});
inline constexpr int max_degree = 2 * max_radius;

// A sample at x >= 0 and its mirror image, with the output row of each; -1 if it is not wanted.
template <class T>
struct SamplePair {
  detail::Array<T, max_degree> basis;
  int lower_row;
  int upper_row;
};

// A table with a column for each cell of a grid: see fitters.hpp. The columns are stored in groups
// of a vector's lanes, so that a sweep reads it from front to back.
template <class T>
struct FitTable {
  const T* data = nullptr;
  Index rows = 0;
  Index column = 0;  // of a line's first cell
  int depth = 0;     // at a one-sided end, how many cells lie between this one and the end

  [[nodiscard]] Index place(Index of_column, int lanes) const {
    const Index lane = of_column & (lanes - 1);  // lanes is a power of two
    return (of_column - lane) * rows + lane;
  }
};

// A line and a constant near a one-sided end borrow this many terms for their indicators.
inline constexpr int end_borrowed_rows = 3;

// Adjacent cells of one field. Outputs that are null are not computed, but the faces come together.
template <class T>
struct Line {
  Rows<const T> averages;  // row j holds the j-th neighbour of each cell
  T* lower;
  T* upper;
  T* theta;
  Rows<T> coefficients;
  Rows<T> values;
  Rows<T> shares;
  std::uint8_t* marks;
  int field;  // the caller's number for it

  // Member by member: a whole copy would wait for the stores that made it.
  CWENO_INLINE void set_faces(const T* first, Index stride, T* to_lower, T* to_upper,
                              int number = 0) {
    averages.data = first;
    averages.pitch = stride;
    lower = to_lower;
    upper = to_upper;
    theta = coefficients.data = values.data = shares.data = nullptr;
    marks = nullptr;
    field = number;
  }
};

template <class T>
CWENO_INLINE bool wants_faces_only(const Line<T>& line) {
  return line.theta == nullptr && line.coefficients.data == nullptr &&
         line.values.data == nullptr && line.shares.data == nullptr;
}

// Lines that are treated alike and want the same outputs. Each has at least a vector of cells.
template <class T>
struct SweepArguments {
  std::span<const Line<T>> lines;
  Index count;
  std::span<const SamplePair<T>> samples{};
  FitTable<T> table{};
  std::span<const Line<T>> guides{};  // for shared weights: the lines that set them
  Index bytes_ahead = 0;  // from a stencil's last row to memory that is worth fetching, if any
};

// Fits, weighs, blends and evaluates.
template <class T>
using Sweep = void (*)(const SweepArguments<T>&, const detail::Parameters<T>&);

// Null where the scheme has no such form.
template <class T>
struct Sweeps {
  Sweep<T> uniform = nullptr;
  Sweep<T> stretched_along = nullptr;   // each lane has its own cell of the grid
  Sweep<T> stretched_across = nullptr;  // the lanes share one
  Sweep<T> one_sided = nullptr;
};

template <class T>
struct SchemeSweeps {
  struct ByWeights {
    Sweeps<T> own;
    Sweeps<T> shared;
  };
  ByWeights averages;
  ByWeights points;
};

template <class T>
struct SchemeKernels {
  SchemeSweeps<T> schemes[scheme_count];
};

// Faces alone on a uniform grid, with the scheme's own exponent. It leaves hard cells to `general`.
template <class T>
using FusedSweep = void (*)(const SweepArguments<T>&, const detail::Parameters<T>&,
                            Sweep<T> general);

template <class T>
struct FusedKernels {
  FusedSweep<T> schemes[scheme_count][2];  // for averages and for points; null where there is none
};

template <class T>
struct Bounds {
  T floor;
  T ceiling;
};

// The limits on the fields of the same cells. They hold for the faces, where those are computed,
// and for the values.
template <class T>
struct Limiter {
  std::span<const Bounds<T>> bounds;  // none, one for all the fields, or one for each
  bool monotone;
  T interior;  // c / (1 - 2 c) for a Courant number c, or else 0
  int degree;
  int value_rows = 0;
  int neighbour_below = -1;  // the row of that neighbour, or 0 in the cell at a one-sided end
  bool one_factor = false;   // for all the fields
  // A gas is the first lines: density, momenta and energy, or density, velocity and pressure.
  int gas_fields = 0;  // 0 if it need not be positive
  bool primitive = false;
  T positive = 0;

  [[nodiscard]] Bounds<T> bounds_of(int field) const {
    constexpr T none = std::numeric_limits<T>::infinity();
    return bounds.empty() ? Bounds<T>{-none, none} : bounds[bounds.size() > 1 ? field : 0];
  }
};

// The rows of a stencil that hold its cells: `first` to `first` + 2 `radius`.
struct Reach {
  int first;
  int radius;
};

// The stages around the schemes. A `vector` has a row for each entry of a row of a matrix.
template <class T>
struct KernelSet {
  int lanes;
  void (*conserved_eigenvectors)(std::span<const Line<T>> gas, T gamma, Rows<T> left, Rows<T> right,
                                 Index count);
  void (*scalar_eigenvectors)(const T* density, const T* scalar, Rows<T> vectors, Index count);
  void (*project)(std::span<const Line<T>> fields, Rows<const T> vector, Reach reach, Rows<T> wave,
                  Index count);
  void (*project_back)(std::span<const Line<T>> waves, Rows<const T> vector, const Line<T>& field,
                       int degree, int samples, Index count);
  // The three waves' stencils follow each other.
  void (*to_primitive_waves)(const Line<T>* gas, T gamma, Reach reach, Rows<T> waves, Rows<T> sound,
                             Index count);
  void (*from_primitive_waves)(const Line<T>* gas, Rows<const T> sound, int degree, int samples,
                               Index count);
  // (next - own) times `factors`, whose step is 0 or 1.
  void (*slopes)(const T* own, const T* next, const T* factors, Index step, T* to, Index count);
  // Limits the fields of the same cells. Returns how many of the first `cells` changed.
  Index (*limit)(std::span<const Line<T>> fields, const Limiter<T>&, Index count, Index cells);
};

}  // namespace cweno::kernels
