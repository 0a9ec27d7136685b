/// \file
/// Plans for one row of a host's block at a time, which the host calls from its own loops. The
/// shape is checked once, and each call then takes bare pointers.
#pragma once

#include "cweno/detail/standard.hpp"

#include "cweno/reconstructor.hpp"

namespace cweno {

namespace detail {
template <class T>
class PencilPlan;
template <class T>
class FluxPlan;
}  // namespace detail

/// Where a pencil's cells lie. Strides count elements. A row's cells are adjacent, except in an
/// array of structs, which has a `field_stride` of 1 or a `face_stride` over 1. Such a row runs
/// along the axis, with its cells `stencil_stride` apart.
struct PencilShape {
  std::ptrdiff_t cells = 0;   ///< in a row, at most
  std::ptrdiff_t fields = 1;  ///< from 1 to 256
  /// The step to the next cell of the axis: 1 for x, a row for y, a plane for z.
  std::ptrdiff_t stencil_stride = 1;
  std::ptrdiff_t field_stride = 0;   ///< from one field of the input to the next
  std::ptrdiff_t output_stride = 0;  ///< from one row of an output to the next; `cells` unless set
  /// How many cells the axis has, under a boundary other than `ghost`. Unless it is set, the plan's
  /// edges decide, or else a row along x is the whole line.
  std::ptrdiff_t axis_cells = 0;
  int guides = 0;                 ///< how many fields PencilArrays::guide has
  bool eigenvectors = false;      ///< whether calls give PencilArrays::left and right
  std::optional<IdealGas> gas{};  ///< in place of the plan's, as its `normal` differs by axis
  /// From one cell or face of an output to the next. If that is over 1, `output_stride` is 1
  /// unless it is set, and an array with several rows has a struct for each row of a cell.
  std::ptrdiff_t face_stride = 1;
  /// Fluxes: from one point's speed to the next, if all the fields have the same. Unless it is set,
  /// each field or wave has its own, laid out as the values are.
  std::ptrdiff_t speed_stride = 0;
};

/// Every array that a pencil's call can take. Row k of an output's field f starts at
/// (k fields + f) output_stride, and so does entry (k, f) of the eigenvectors. Null is not wanted.
template <class T>
struct PencilArrays {
  const T* averages = nullptr;  ///< the row's first cell
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CWENO_RESULT(name, NAME, element, rows, kind, help) \
  typename detail::Elements<T>::element* name = nullptr; /**< help */
  // NOLINTEND(bugprone-macro-parentheses)
  CWENO_OUTPUTS(CWENO_RESULT, CWENO_SKIP)
#undef CWENO_RESULT
  const T* guide = nullptr;         ///< laid out as the averages are
  const T* left = nullptr;          ///< as in Eigenvectors
  const T* right = nullptr;         ///< as in Eigenvectors
  const T* weights_from = nullptr;  ///< the `shares` of another call
};

/// A plan for rows of one shape. The constructor throws std::invalid_argument for a wrong shape. A
/// call checks nothing, may run from many threads, and returns how many cells were limited.
///
/// In a call, `count` is at most the shape's cells. `position` is the index, along the input's
/// axis, of the row's first cell: it matters on a stretched grid and under a boundary rule. Either
/// may be negative, for the whole row and for the first cell that is not a ghost.
template <class T>
class CWENO_API Pencil {
 public:
  /// Keeps what it needs of `plan`, which may then be destroyed.
  Pencil(const Reconstructor<T>& plan, const PencilShape& shape);
  Pencil(const Pencil&) = default;             ///< cheap
  Pencil& operator=(const Pencil&) = default;  ///< cheap
  ~Pencil() = default;

  /// Both faces of each cell. Either may be null. For the state below each face, pass `upper`
  /// advanced by one element.
  std::size_t operator()(const T* first_cell, T* lower, T* upper, std::ptrdiff_t count = -1,
                         std::ptrdiff_t position = -1) const noexcept;
  /// The same for fields in separate arrays: each argument has a pointer for each field.
  std::size_t operator()(const T* const* first_cells, T* const* lower, T* const* upper,
                         std::ptrdiff_t count = -1, std::ptrdiff_t position = -1) const noexcept;
  /// Any outputs that the plan can give.
  std::size_t operator()(const PencilArrays<T>& arrays, std::ptrdiff_t count = -1,
                         std::ptrdiff_t position = -1) const noexcept;

 private:
  std::shared_ptr<const detail::PencilPlan<T>> plan_;
};

/// The arrays of a row of fluxes. Each points at its first entry that is not a ghost. A gas needs
/// only the first two.
template <class T>
struct FluxArrays {
  const T* values = nullptr;  ///< at the points
  T* fluxes = nullptr;  ///< the result, at the faces from below the first point to above the last
  const T* flux = nullptr;   ///< the physical flux, laid out as the values are
  const T* speed = nullptr;  ///< see PencilShape::speed_stride
  const T* left = nullptr;   ///< each face's: entry (k, f) is at (k fields + f) output_stride
  const T* right = nullptr;  ///< likewise
};

/// Finite-difference fluxes for rows of one shape. Here a row runs along the axis: it has `cells`
/// points that are `stencil_stride` apart, and `output_stride` is `cells` + 1 unless it is set.
/// Under the boundary `ghost`, radius + 1 more points lie beyond each end.
template <class T>
class CWENO_API FluxPencil {
 public:
  /// Throws std::invalid_argument for a wrong shape.
  FluxPencil(const Reconstructor<T>& plan, const PencilShape& shape);
  FluxPencil(const FluxPencil&) = default;             ///< cheap
  FluxPencil& operator=(const FluxPencil&) = default;  ///< cheap
  ~FluxPencil() = default;

  /// Returns how many faces were limited. It checks nothing, and may run from many threads. `count`
  /// is at most the shape's cells. A row that is too short for its one-sided ends gets NaN.
  std::size_t operator()(const FluxArrays<T>& arrays, std::ptrdiff_t count = -1) const noexcept;

  /// Sets a byte for each face of the row: 1 where the call above would project it, and else 0. The
  /// call reads the eigenvectors of those faces alone, so a host need not compute the others.
  /// Returns how many there are. It does not touch `fluxes`, `left` or `right`.
  std::size_t find_unresolved(const FluxArrays<T>& arrays, std::uint8_t* unresolved,
                              std::ptrdiff_t count = -1) const noexcept;

 private:
  std::shared_ptr<const detail::FluxPlan<T>> plan_;
};

extern template class FluxPencil<double>;
extern template class FluxPencil<float>;
extern template class Pencil<double>;
extern template class Pencil<float>;

}  // namespace cweno
