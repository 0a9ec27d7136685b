// A call's arguments, checked and seen as arrays over one set of cells.
#pragma once

#include <array>

#include "src/plan/plan.hpp"
#include "src/sweep/footprint.hpp"

namespace cweno::detail {

inline constexpr int max_dimensions = 4;
inline constexpr int max_fields = 256;

enum Role {
  input,
  guide,
  left,
  right,
  lower,
  upper,
  above,
  below,
  values,
  coefficients,
  theta,
  shares,
  marks,
  // The rest are for columns, and the sweep never sees them.
  mask,
  old_edges,
  old_widths,
  new_edges,
  new_widths,
  distance,
  remapped,
  roles
};

// Element (row, field, cell) is at `offset` + the sum of each index times its pitch or stride.
struct Operand {
  void* data;
  void* const* fields;  // if they are in separate arrays, and otherwise null
  Index offset;
  std::array<Index, max_dimensions> strides;
  Index row_pitch;
  Index field_pitch;
  int rows;
  Index first_cell;  // it has cells first_cell to end_cell - 1 of the axis
  Index end_cell;
};

// How the fields of a call go together.
struct System {
  bool coupled = false;  // false if they are only lines, with nothing to do with each other
  int fields = 1;
  bool shared = false;
  int guides = 0;  // 0 if the fields themselves set the shared weights
  bool has_vectors = false;
  std::optional<IdealGas> gas{};

  [[nodiscard]] int gas_fields() const { return fields - gas->scalars; }
  [[nodiscard]] bool projects() const { return has_vectors || (gas && gas->characteristic); }

  // The caller's field at place k of the kernels' order. That has the normal momentum first, so
  // that sums over fields round alike along every axis, and a primitive gas's pressure next.
  [[nodiscard]] int field_at(int k) const {
    if (!gas || k == 0 || k >= gas_fields()) return k;
    if (k == 1) return gas->normal + 1;
    if (gas->primitive && k-- == 2) return gas_fields() - 1;
    return k > gas->normal + 1 ? k : k - 1;
  }
};

// Completes `system` from the plan, and checks it.
template <class T>
void describe_system(const Plan<T>& plan, System& system);

struct Call {
  int rank;  // without the dimension that counts the fields
  int axis;
  std::array<Index, max_dimensions> extents;  // output by face adds a cell at each end of the axis
  System system;
  Index input_cells;  // along the axis
  Index shift;        // cell 0 of the axis is this cell of the input
  bool by_face;
  std::array<Operand, roles> operands;
  std::array<Role, roles> present;  // the roles that are given, with the input first
  int present_count = 0;
  unsigned present_bits = 0;

  [[nodiscard]] std::span<const Role> given() const {
    return {present.data(), static_cast<std::size_t>(present_count)};
  }
  [[nodiscard]] bool has(Role role) const { return (present_bits >> role & 1U) != 0; }
  void drop(Role role) {
    present_count = static_cast<int>(
        std::remove(present.begin(), present.begin() + present_count, role) - present.begin());
    present_bits &= ~(1U << role);
  }
  [[nodiscard]] int rows(Role role) const { return has(role) ? operands[role].rows : 0; }
};

template <class T>
Call describe_call(const Plan<T>& plan, const Block<const T>& averages, int axis,
                   const Inputs<T>& inputs, const Outputs<T>& outputs);

}  // namespace cweno::detail
