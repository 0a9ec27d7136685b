// The hardware does not fetch short columns in time, so the next sheaf is fetched while this one is
// worked on. Entry i of column i mod 8 is on each of its cache lines once, in either layout.
#pragma once

#include "src/remap/columns.hpp"

namespace cweno::detail {

// In bytes from the start of the array, and perhaps beyond its end.
template <class T>
Index next_column(const Sheaf& sheaf, Role role, int column, int field = 0) {
  const Index step = sheaf.columns * sheaf.call->operands[role].strides[sheaf.across];
  return (sheaf.offset(role, column, field) + step) * Index{sizeof(T)};
}

// One column's share. GCC would drop a call that only fetches, so it is inlined.
template <class T>
[[gnu::always_inline]] inline void prefetch_next(const Sheaf& sheaf,
                                                 std::initializer_list<Role> arrays, int column,
                                                 int field) {
  constexpr Index in_a_line = kernels::cache_line / sizeof(T);
  constexpr Index short_column = 256;
  for (const Role role : arrays) {
    if (!sheaf.call->has(role)) continue;
    const Operand& operand = sheaf.call->operands[role];
    const Index first = next_column<T>(sheaf, role, column, field);
    const Index stride = operand.strides[sheaf.call->axis] * Index{sizeof(T)};
    for (Index i = column % in_a_line; i < std::min(operand.end_cell, short_column); i += in_a_line)
      kernels::prefetch(operand.data, first + i * stride);
  }
}

// For a kernel, which fetches a line of each array as it fits a cell.
template <class T>
class NextSheaf {
 public:
  explicit NextSheaf(const Sheaf& sheaf) : sheaf_(sheaf) {
    for (const Role role : sheaf.call->given()) {
      if (role == marks || role == mask || count_ == most_arrays) continue;
      for (int c = 0; c < kernels::most_lanes; ++c)
        columns_[count_][c] = next_column<T>(sheaf, role, c < sheaf.columns ? c : 0);
      roles_[count_++] = role;
    }
  }

  // What the fields share comes with the first.
  std::span<const kernels::Ahead> from(Index cell, int field) {
    kernels::Ahead* next = ahead_;
    for (int k = 0; k < count_; ++k) {
      const Operand& operand = sheaf_.call->operands[roles_[k]];
      const Index stride = operand.strides[sheaf_.call->axis] * Index{sizeof(T)};
      const Index to_field = sheaf_.field_offset(roles_[k], field) * Index{sizeof(T)};
      if (field == 0 || to_field != 0)
        *next++ = {operand.data, to_field + cell * stride, columns_[k].data(), stride};
    }
    return {ahead_, next};
  }

 private:
  static constexpr int most_arrays = 4;

  const Sheaf& sheaf_;
  int count_ = 0;
  Role roles_[most_arrays];
  kernels::ByLane<Index> columns_[most_arrays];
  kernels::Ahead ahead_[most_arrays];
};

}  // namespace cweno::detail
