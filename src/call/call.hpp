// The description of a call: what it does, and its arrays as operands over one set of cells.
// describe.cpp makes it from a caller's blocks, and rows.cpp from a pencil's shape. Nothing changes
// it afterwards.
#pragma once

#include <array>

#include "src/call/footprint.hpp"
#include "src/call/roles.hpp"
#include "src/call/system.hpp"
#include "src/plan/plan.hpp"

namespace cweno::detail {

inline constexpr int max_dimensions = 4;

using Indices = std::array<Index, max_dimensions>;

// Which geometry takes a call.
enum class Form {
  line,
  runs,     // a line with a mask, or one that is too short for its one-sided stencils
  columns,  // with grids of their own
  remap,    // or a transform
  shift,
  flux,
  box,
};

// What a call does, whatever the size and the place of its arrays. A Job depends on this alone, so
// a plan or a pencil can make one in advance.
struct Purpose {
  Form form = Form::line;
  Roles given;
  System system{};

  [[nodiscard]] bool has(Role role) const { return given.has(role); }
  [[nodiscard]] Roles outputs() const { return given.among(all_outputs); }
  // Output by face needs one more cell beyond each end of the axis.
  [[nodiscard]] bool is_by_face() const { return given.has_any({below, above}); }
};

// One array of a call. Element (row, field, cell) is at `offset` plus the sum of each index times
// its pitch or stride.
struct Operand {
  void* data;
  void* const* fields;  // if they are in separate arrays, and otherwise null
  int size;             // of an element, in bytes
  int rows;
  Index offset;
  Indices strides;
  Index row_pitch;
  Index field_pitch;
  Index first_cell;  // The array has cells first_cell to end_cell - 1 of the axis.
  Index end_cell;

  // The address that lies `elements` from a field's first.
  [[nodiscard]] void* at(Index field, Index elements) const {
    if (fields != nullptr) return static_cast<std::byte*>(fields[field]) + elements * size;
    return static_cast<std::byte*>(data) + (field * field_pitch + elements) * size;
  }
};

struct Call : Purpose {
  int rank;  // without the dimension that counts the fields
  int axis;
  Indices input_extents;
  Indices extents;  // of the cells that are swept, the faces of fluxes, or the new layers
  Index lead;       // Cell 0 of the axis is this cell of the input.
  std::array<Operand, roles> operands;  // Only those that are given are set.

  [[nodiscard]] int rows(Role role) const { return has(role) ? operands[role].rows : 0; }
  [[nodiscard]] Index input_cells() const { return input_extents[axis]; }
  [[nodiscard]] Index stride(Role role) const { return operands[role].strides[axis]; }

  // The call that lacks one of this one's inputs.
  [[nodiscard]] Call without(Role role) const {
    Call other = *this;
    other.given = given.without({role});
    return other;
  }
};

// The caller's blocks, whatever their types.
struct Arrays {
  Roles given;
  std::array<View, roles> views;
  std::optional<IdealGas> gas;
};

// Throws std::invalid_argument, with the reason, if the blocks do not fit each other or the plan.
Call describe_call(const Plan& plan, const Arrays& arrays, int axis);

// Whether an array lies on the cells of the input, its ghost cells included. The others start at
// the first cell that is swept.
bool has_ghost_cells(Role role);

// The leading extent of an array, or 0 if it has no such dimension.
int rows_of(const Plan& plan, Role role, int fields = 1);

}  // namespace cweno::detail
