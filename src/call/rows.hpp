// Describes the rows of a pencil, from its shape. All that can be wrong is refused here, once, so
// that a row's call need check nothing.
#pragma once

#include "cweno/pencil.hpp"
#include "src/call/call.hpp"

namespace cweno::detail {

// The rows of a Pencil.
class FaceRows {
 public:
  // The arrays of one row. Each is one address, or one for each field.
  struct Pointers {
    Roles given;
    std::array<const void*, roles> data;
    bool are_by_field = false;

    void give(Role role, const void* address) {
      data[role] = address;
      if (address != nullptr) given.add(role);
    }
  };

  // Throws std::invalid_argument for a wrong shape. The plan must outlive this.
  FaceRows(const Plan& plan, const PencilShape& given, int element_size);

  // The call for a row of `count` cells, the first of which is cell `first` of those that the axis
  // sweeps. It leaves out any array that the plan cannot give or take.
  [[nodiscard]] Call call_for(const Pointers& arrays, Index first, Index count) const;

  // In elements: from one cell of a row to the next, and from one field to the next.
  [[nodiscard]] Index step(Role role) const {
    return is_along || !has_ghost_cells(role) ? operands_[role].strides[0] : 1;
  }
  [[nodiscard]] bool has_boundary_rule() const;

  PencilShape shape;  // with its defaults filled in
  bool is_along;      // whether a row runs along the axis, and not across it
  System system;

 private:
  void check_length_of_axis() const;
  void allow(Role role, int element_size);
  [[nodiscard]] int ghosts() const;

  const Plan& plan_;
  Roles allowed_;
  std::array<Operand, roles> operands_{};
};

// The rows of a FluxPencil.
struct FluxRows {
  // Throws std::invalid_argument for a wrong shape.
  FluxRows(const Plan& plan, const PencilShape& given);

  // From one face's eigenvectors to the next.
  [[nodiscard]] Index matrix_stride() const;

  PencilShape shape;  // with its defaults filled in
  System system;
};

}  // namespace cweno::detail
