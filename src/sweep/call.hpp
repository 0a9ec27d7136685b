// A call's arguments, checked and seen as arrays over one set of cells.
#pragma once

#include <array>

#include "src/plan/plan.hpp"

namespace cweno::detail {

inline constexpr int max_dimensions = 4;

enum Role {
  input,
  left,
  right,
  lower,
  upper,
  above,
  below,
  values,
  coefficients,
  theta,
  marks,
  roles
};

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

struct Call {
  int rank;  // without the dimension that counts the fields
  int axis;
  std::array<Index, max_dimensions> extents;  // output by face adds a cell at each end of the axis
  bool is_system;                             // whether the fields of a cell belong together
  int fields;
  Index input_cells;  // along the axis
  Index shift;        // cell 0 of the axis is this cell of the input
  bool by_face;
  std::optional<IdealGas> gas;
  std::array<Operand, roles> operands;
  std::array<Role, roles> present;  // the roles that are given, with the input first
  int present_count = 0;
  unsigned present_bits = 0;

  [[nodiscard]] std::span<const Role> given() const {
    return {present.data(), static_cast<std::size_t>(present_count)};
  }
  [[nodiscard]] bool has(Role role) const { return (present_bits >> role & 1U) != 0; }
  [[nodiscard]] int rows(Role role) const { return has(role) ? operands[role].rows : 0; }
  [[nodiscard]] bool projects() const { return has(left) || gas; }
};

template <class T>
Call describe_call(const Plan<T>& plan, const Block<const T>& averages, int axis,
                   const Inputs<T>& inputs, const Outputs<T>& outputs);

}  // namespace cweno::detail
