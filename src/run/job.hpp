// A call's arguments, checked and seen as arrays over one set of cells.
#pragma once

#include <array>

#include "src/plan/plan.hpp"

namespace cweno::detail {

inline constexpr int max_dimensions = 4;
inline constexpr int max_fields = 16;
inline constexpr int max_wave_samples = 16;

enum Role { input, lower, upper, values, coefficients, theta, marks, left, right, roles };

// Element (row, field, cell) is at `offset` + the sum of each index times its pitch or stride.
struct Operand {
  void* data;
  Index offset;
  std::array<Index, max_dimensions> strides;
  Index row_pitch;
  Index field_pitch;
  int rows;
  Index first_cell;  // it has cells first_cell to end_cell - 1 of the axis
  Index end_cell;
};

struct Job {
  int rank;
  int axis;
  std::array<Index, max_dimensions> extents;
  int fields;
  Index input_cells;  // along the axis
  Index shift;        // cell 0 of the axis is this cell of the input
  bool by_face;
  std::array<Operand, roles> operands;
  std::array<Role, roles> present;  // the roles that are given, with the input first
  int present_count;

  [[nodiscard]] std::span<const Role> given() const {
    return {present.data(), static_cast<std::size_t>(present_count)};
  }
  [[nodiscard]] bool has(Role role) const { return operands[role].data != nullptr; }
};

// `has_fields` says that dimension 0 counts the fields of a system. `vectors` may be null.
template <class T>
Job describe_job(const Plan<T>& plan, const Block<const T>& averages, int axis,
                 const Outputs<T>& outputs, bool has_fields, const Eigenvectors<T>* vectors);

}  // namespace cweno::detail
