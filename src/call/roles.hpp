// The part that each array plays in a call, and sets of those parts. They follow from the table of
// arrays in cweno/arrays.h.
#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>

#include "kernels/sweep/results.hpp"

namespace cweno::detail {

// The kernels' results come first, so that each has the same number here as there.
// clang-format off
enum Role : int {
  CWENO_OUTPUTS(CWENO_RESULT_NAME, CWENO_SKIP)
  CWENO_OUTPUTS(CWENO_SKIP, CWENO_RESULT_NAME)
  input,  // the averages
  left,   // the host's eigenvectors
  right,
  CWENO_INPUTS(CWENO_RESULT_NAME)
  roles   // how many there are
};
// clang-format on
inline constexpr int results = kernels::results;

// The name of the array in the table, and in messages.
const char* name_of(Role role);

// A set of roles. A loop over it visits them in the order of the table.
class Roles {
 public:
  constexpr Roles() = default;
  constexpr Roles(std::initializer_list<Role> list) {
    for (const Role role : list) add(role);
  }

  constexpr void add(Role role) { bits_ |= std::uint64_t{1} << role; }
  [[nodiscard]] constexpr bool has(Role role) const { return (bits_ >> role & 1U) != 0; }
  [[nodiscard]] constexpr bool has_any(Roles some) const { return (bits_ & some.bits_) != 0; }
  [[nodiscard]] constexpr bool has_only(Roles some) const { return (bits_ & ~some.bits_) == 0; }
  [[nodiscard]] constexpr Roles among(Roles some) const { return with_bits(bits_ & some.bits_); }
  [[nodiscard]] constexpr Roles without(Roles some) const { return with_bits(bits_ & ~some.bits_); }

  // The set must not be empty.
  [[nodiscard]] Role first() const { return static_cast<Role>(std::countr_zero(bits_)); }

  [[nodiscard]] bool all(const auto& holds) const {
    for (const Role role : *this) {
      if (!holds(role)) return false;
    }
    return true;
  }

  // The set is its own iterator, which drops one role after another.
  [[nodiscard]] Roles begin() const { return *this; }
  [[nodiscard]] static Roles end() { return {}; }
  Role operator*() const { return first(); }
  void operator++() { bits_ &= bits_ - 1; }
  bool operator==(const Roles&) const = default;

 private:
  static constexpr Roles with_bits(std::uint64_t bits) {
    Roles set;
    set.bits_ = bits;
    return set;
  }

  std::uint64_t bits_ = 0;
};

// The outputs that the kernels give for each cell, and all the outputs.
inline constexpr Roles cell_results{CWENO_OUTPUTS(CWENO_RESULT_NAME, CWENO_SKIP)};
inline constexpr Roles all_outputs{CWENO_OUTPUTS(CWENO_RESULT_NAME, CWENO_RESULT_NAME)};
// The inputs that say where the cells of a column are, or whether they are there.
inline constexpr Roles column_inputs{mask, edges, widths, new_edges, new_widths, coordinate, shift};

}  // namespace cweno::detail
