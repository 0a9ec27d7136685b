// The one description of a call: its arrays, checked and seen as operands over one set of cells.
#pragma once

#include <array>
#include <bit>

#include "src/call/footprint.hpp"
#include "src/plan/plan.hpp"

namespace cweno::detail {

inline constexpr int max_dimensions = 4;
inline constexpr int max_fields = 256;

using Indices = std::array<Index, max_dimensions>;

// The kernels' results come first, with the numbers that they have there.
enum Role : int {
  CWENO_OUTPUTS(CWENO_RESULT_NAME, CWENO_SKIP) CWENO_OUTPUTS(CWENO_SKIP, CWENO_RESULT_NAME) input,
  left,
  right,
  CWENO_INPUTS(CWENO_RESULT_NAME) roles
};
inline constexpr int results = kernels::results;

const char* name_of(Role role);

// Whether an array lies on the cells of the input, its ghost cells included. The others start at
// the first cell that is swept.
bool has_ghost_cells(Role role);

// A set of roles.
class Roles {
 public:
  constexpr Roles() = default;
  constexpr Roles(std::initializer_list<Role> list) {
    for (const Role role : list) add(role);
  }

  constexpr void add(Role role) { bits_ |= std::uint64_t{1} << role; }
  constexpr void drop(Role role) { bits_ &= ~(std::uint64_t{1} << role); }
  [[nodiscard]] constexpr bool has(Role role) const { return (bits_ >> role & 1U) != 0; }
  [[nodiscard]] constexpr bool has_any(Roles some) const { return (bits_ & some.bits_) != 0; }
  [[nodiscard]] constexpr bool has_only(Roles some) const { return (bits_ & ~some.bits_) == 0; }

  [[nodiscard]] bool all(const auto& holds) const {
    for (const Role role : *this) {
      if (!holds(role)) return false;
    }
    return true;
  }

  // It is its own iterator.
  [[nodiscard]] Roles begin() const { return *this; }
  [[nodiscard]] static Roles end() { return {}; }
  Role operator*() const { return static_cast<Role>(std::countr_zero(bits_)); }
  void operator++() { bits_ &= bits_ - 1; }
  bool operator==(const Roles&) const = default;

 private:
  std::uint64_t bits_ = 0;
};

// Element (row, field, cell) is at `offset` + the sum of each index times its pitch or stride.
struct Operand {
  void* data;
  void* const* fields;  // if they are in separate arrays, and otherwise null
  int size;             // of an element
  int rows;
  Index offset;
  Indices strides;
  Index row_pitch;
  Index field_pitch;
  Index first_cell;  // it has cells first_cell to end_cell - 1 of the axis
  Index end_cell;

  // The address that lies `elements` from a field's first.
  [[nodiscard]] void* at(Index field, Index elements) const {
    if (fields != nullptr) return static_cast<std::byte*>(fields[field]) + elements * size;
    return static_cast<std::byte*>(data) + (field * field_pitch + elements) * size;
  }
};

// How the fields of a call go together.
struct System {
  bool coupled = false;  // false if they are only lines, with nothing to do with each other
  int fields = 1;
  bool shared = false;
  int guides = 0;  // 0 if the fields themselves set the shared weights
  bool has_vectors = false;
  bool everywhere = false;  // whether it is projected away from jumps too
  std::optional<IdealGas> gas{};
  std::span<const int> odd{};  // the plan's option

  // Whether a mirror negates the field. Unless the plan names some, a wall reverses the gas's
  // normal velocity and its normal magnetic field.
  [[nodiscard]] bool is_odd(int field) const {
    if (!odd.empty()) return std::ranges::count(odd, field) > 0;
    return gas && (field == 1 + gas->normal || (gas->magnetic && field == 5 + gas->normal));
  }
  [[nodiscard]] int gas_fields() const { return fields - gas->scalars; }
  [[nodiscard]] bool projects() const { return has_vectors || (gas && gas->characteristic); }
  // How many fields a cell needs at once.
  [[nodiscard]] int together() const { return shared || gas || has_vectors ? fields : 1; }

  // The caller's field at place k of the kernels' order, which kernels::GasForm describes.
  [[nodiscard]] int field_at(int k) const {
    if (!gas || k == 0 || k >= gas_fields()) return k;
    const auto transverse = [&](int n) { return n < gas->normal ? n : n + 1; };
    if (k == 1) return 1 + gas->normal;
    if (!gas->primitive) return k == gas_fields() - 1 ? k : 1 + transverse(k - 2);
    if (k == 2) return gas->magnetic ? 4 : gas_fields() - 1;
    if (k < 5) return 1 + transverse(k - 3);
    return 5 + (k == 7 ? gas->normal : transverse(k - 5));
  }
};

// What a call does, and so which geometry takes it.
enum class Form {
  line,
  runs,     // a line with a mask, or one that is too short for its one-sided stencils
  columns,  // with grids of their own
  remap,    // or a transform
  shift,
  flux,
  box,
};

struct Call {
  Form form = Form::line;
  int rank;  // without the dimension that counts the fields
  int axis;
  Indices input_extents;
  Indices extents;  // of the cells or the new layers; output by face adds a cell at each end of the
                    // axis
  System system;
  Index lead;  // cell 0 of the axis is this cell of the input
  bool by_face = false;
  Roles given;
  std::array<Operand, roles> operands;

  [[nodiscard]] bool has(Role role) const { return given.has(role); }
  [[nodiscard]] int rows(Role role) const { return has(role) ? operands[role].rows : 0; }
  [[nodiscard]] Index input_cells() const { return input_extents[axis]; }
  [[nodiscard]] Index stride(Role role) const { return operands[role].strides[axis]; }
};

// The caller's blocks, whatever their types.
struct Arrays {
  Roles given;
  std::array<View, roles> views;
  std::optional<IdealGas> gas;
};

Call describe_call(const Plan& plan, const Arrays& arrays, int axis);

// Completes the call's system from the plan, and checks it.
void describe_system(const Plan& plan, Call& call);

// The leading extent of an array, or 0 if it has no such dimension.
int rows_of(const Plan& plan, Role role, int fields = 1);

// Whether the plan's polynomials give this output in every cell.
bool can_give(const Plan& plan, Role role);
// Whether they can be given in place of the weights.
bool takes_shares(const Plan& plan, const System& system);

}  // namespace cweno::detail
