// Chooses a call's fields and the order of its lines, and finds the lines of each group.
#include "src/loops/groups.hpp"

#include <climits>

namespace cweno::detail {

ColumnGroups::ColumnGroups(const Call& call, int width)
    : call_(call), width_(width), counts_(call.extents) {
  counts_[call.axis] = 1;
  for (const Index count : counts_) columns_ *= count;
  const auto grids_all = [&](const auto& holds) {
    return call.given.all(
        [&](Role role) { return !column_inputs.has(role) || holds(call.operands[role]); });
  };
  // Any dimension along which the grids are the same may serve as that of the fields.
  for (int d = 0; d < call.rank && !call.system.coupled && call_.system.fields == 1; ++d) {
    if (counts_[d] == 1 || counts_[d] > INT_MAX / 2 || columns_ / counts_[d] < width ||
        !grids_all([&](const Operand& grid) { return grid.strides[d] == 0; }))
      continue;
    columns_ /= counts_[d];
    call_.system.fields = static_cast<int>(std::exchange(counts_[d], 1));
    for (const Role role : call.given)
      call_.operands[role].field_pitch = call.operands[role].strides[d];
  }
  if (call.system.coupled && !grids_all([](const Operand& grid) { return grid.field_pitch == 0; }))
    fields_each_ = 1;
  fields_each_ = std::max(fields_each_, call.system.together());
  groups_ = (columns_ + width - 1) / width;
  batches_ = (call_.system.fields + fields_each_ - 1) / fields_each_;
  // Neighbours in memory follow each other, as they share cache lines.
  std::ranges::sort(order_, {}, [&](int d) {
    return std::pair{counts_[d] > 1 ? std::abs(call.operands[input].strides[d]) : PTRDIFF_MAX, d};
  });
}

bool ColumnGroups::is_same_in_all(Roles arrays) const {
  return arrays.all([&](Role role) {
    return !call_.has(role) || std::ranges::all_of(order_, [&](int d) {
      return counts_[d] == 1 || call_.operands[role].strides[d] == 0;
    });
  });
}

Indices ColumnGroups::indices_of(Index column) const {
  Indices index{};
  for (const int d : order_) {
    if (column < counts_[d]) {
      index[d] = column;
      break;
    }
    index[d] = std::exchange(column, column / counts_[d]) % counts_[d];
  }
  return index;
}

ColumnGroup ColumnGroups::layout_of(Index batch) const {
  ColumnGroup group;
  group.call = &call_;
  group.columns = 0;
  group.first_field = static_cast<int>(batch * fields_each_);
  group.fields = std::min(fields_each_, call_.system.fields - group.first_field);
  group.across = order_[0];
  return group;
}

ColumnGroup ColumnGroups::at(Index batch, Index first_column) const {
  ColumnGroup group = layout_of(batch);
  group.columns = static_cast<int>(std::min<Index>(width_, columns_ - first_column));
  Indices index = indices_of(first_column);
  for (int c = 0; c < group.columns; ++c) {
    // Entry by entry: a whole copy would wait for the store that changed one.
    for (const int d : order_) group.indices[c][d] = index[d];
    for (const int d : order_) {
      if (++index[d] < counts_[d]) break;
      index[d] = 0;
    }
  }
  return group;
}

}  // namespace cweno::detail
