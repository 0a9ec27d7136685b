// Cuts a call into groups of lines, for the columns and the fluxes. A group's fields share their
// grids and their masks.
#pragma once

#include "src/loops/job.hpp"
#include "src/pool/share_out.hpp"

namespace cweno::detail {

// Calls visit(typed pointer).
[[gnu::always_inline]] inline auto with_type(void* data, int size, const auto& visit) {
  if (size == sizeof(double)) return visit(static_cast<double*>(data));
  return size == sizeof(float) ? visit(static_cast<float*>(data))
                               : visit(static_cast<std::uint8_t*>(data));
}

// One column of an array, whatever its type. Null if the array is not given.
struct Along {
  void* data = nullptr;
  Index stride = 0;
  int size = 0;

  explicit operator bool() const { return data != nullptr; }

  double operator[](Index i) const {
    // NOLINTNEXTLINE(clang-analyzer-core.*): only given arrays are indexed
    return with_type(data, size, [&](const auto* typed) -> double { return typed[i * stride]; });
  }

  [[nodiscard]] Along from(Index i) const {
    return {static_cast<std::byte*>(data) + i * stride * size, stride, size};
  }

  // Sets entry i to value(i), from `first` to `end` - 1.
  void fill(Index first, Index end, const auto& value) const {
    with_type(data, size, [&, step = stride]<class Element>(Element* typed) {
      // NOLINTNEXTLINE(clang-analyzer-core.*): only given arrays are filled
      for (Index i = first; i < end; ++i) typed[i * step] = static_cast<Element>(value(i));
    });
  }
};

// Returns the first present cell of a column and the one after its last, which are equal if it has
// none. Without a mask, `presence` is null and all the cells are present.
inline std::pair<Index, Index> present_range(const Along& presence, Index cells) {
  Index first = 0, end = cells;
  while (presence && first < end && presence[first] == 0) ++first;
  while (presence && first < end && presence[end - 1] == 0) --end;
  return {first, end};
}

struct ColumnGroup {
  static constexpr int most_columns = 32;

  const Call* call;
  int columns;
  int first_field;
  int fields;
  int across;                     // the dimension along which the columns mostly follow each other
  Indices indices[most_columns];  // of each column's first cell

  // Takes all of the other group but its columns.
  void take_layout(const ColumnGroup& other) {
    call = other.call;
    first_field = other.first_field;
    fields = other.fields;
    across = other.across;
  }

  [[nodiscard]] ColumnGroup only(int column) const {
    ColumnGroup group;
    group.take_layout(*this);
    group.columns = 1;
    group.indices[0] = indices[column];
    return group;
  }

  [[nodiscard]] Index offset(Role role, int column) const {
    const Operand& operand = call->operands[role];
    Index offset = operand.offset;
    unrolled<0, max_dimensions>(
        [&]<int D>() { offset += indices[column][D] * operand.strides[D]; });
    return offset;
  }

  [[nodiscard]] Along along(Role role, int column, int field, int row = 0) const {
    if (!call->has(role)) return {};
    const Operand& operand = call->operands[role];
    return {operand.at(field, offset(role, column) + row * operand.row_pitch), call->stride(role),
            operand.size};
  }
  [[nodiscard]] Along along(Role role, int column) const {
    return along(role, column, first_field);
  }

  // Lanes that are left over repeat the first column.
  [[nodiscard]] kernels::Columns in_lanes(Role role, int field, int lanes, int row = 0) const {
    if (!call->has(role)) return {};
    kernels::Columns all{{}, call->stride(role), ahead(role), call->operands[role].size};
    for (int k = 0; k < lanes; ++k)
      all.first[k] = along(role, k < columns ? k : 0, field, row).data;
    return all;
  }

  // The array and the field of line k, among those that a job takes together from field `first`.
  // A job on any array but the input has one line.
  [[nodiscard]] std::pair<Role, int> source_of(int first, int k, Role array = input) const {
    if (array != input) return {array, first};
    const int together = call->system.together();
    return k < together ? std::pair{input, first + call->system.field_at(k)}
                        : std::pair{guide, k - together};
  }

  // In bytes, from an entry to that of a column which a coming group takes.
  [[nodiscard]] Index ahead(Role role) const {
    const Operand& operand = call->operands[role];
    const Index step = operand.strides[across] * operand.size;
    return std::abs(step * columns) < kernels::cache_line
               ? (step < 0 ? -1 : 1) * kernels::cache_line
               : step * columns;
  }

  // Entry i of column i mod 8 is on each cache line once, in either layout.
  [[gnu::always_inline]] void prefetch_next(Role role, int column, int field) const {
    constexpr Index short_column = 256;
    const Along entries = along(role, column, field);
    const Index bytes = ahead(role);
    for (Index i = column % 8; i < std::min(call->operands[role].end_cell, short_column); i += 8)
      kernels::prefetch(entries.data, bytes + i * entries.stride * entries.size);
  }
};

class ColumnGroups {
 public:
  // A group has up to `width` columns.
  ColumnGroups(const Call& call, int width);

  [[nodiscard]] const Call& call() const { return call_; }
  // Whether all the columns have the same entries in these arrays.
  [[nodiscard]] bool is_same_in_all(Roles arrays) const;
  // Columns are numbered so that neighbours in memory follow each other.
  [[nodiscard]] Indices indices_of(Index column) const;
  // A group of no columns, with one batch of the fields.
  [[nodiscard]] ColumnGroup layout_of(Index batch) const;

  // The sum of visit(batch, first column, end column, scratch), over ranges of whole groups.
  template <int KiB = stack_kib>
  Index sum_over_ranges(ThreadPool* pool, const auto& visit) const {
    const Index count = groups_ * batches_;
    return share_out(
        pool, count, 4 * count * width_ * call_.input_cells(), [&](Index first, Index end) {
          return with_scratch<KiB>([&](Scratch& scratch) {
            Index total = 0;
            for (Index batch = first / groups_; batch * groups_ < end; ++batch) {
              const Index from = std::max<Index>(first - batch * groups_, 0),
                          to = end - batch * groups_;
              total += visit(batch, from * width_, std::min(to * width_, columns_), scratch);
            }
            return total;
          });
        });
  }

  // The sum of visit(group, scratch).
  Index sum(ThreadPool* pool, const auto& visit) const {
    return sum_over_ranges(pool, [&](Index batch, Index first, Index end, const Scratch& scratch) {
      Index total = 0;
      for (; first < end; first += width_) total += visit(at(batch, first), scratch);
      return total;
    });
  }

 private:
  [[nodiscard]] ColumnGroup at(Index batch, Index first_column) const;

  Call call_;
  int width_;
  Indices counts_;  // of columns
  std::array<int, max_dimensions> order_{0, 1, 2, 3};
  int fields_each_ = 16;
  Index columns_ = 1;
  Index groups_;
  Index batches_;
};

}  // namespace cweno::detail
