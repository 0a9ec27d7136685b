// A call on columns, checked: one with a mask, a grid of its own, a new grid or a shift.
#pragma once

#include "src/pool/share_out.hpp"
#include "src/sweep/call.hpp"

namespace cweno::detail {

// Elements of one column of an array. Null if the array is not given.
template <class Element>
struct Along {
  Element* data;
  Index stride;

  // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.UndefReturn): only given arrays are indexed
  Element& operator[](Index i) const { return data[i * stride]; }
};

// Columns that are taken together, each with fields that share its grid and its mask.
struct Sheaf {
  static constexpr int most_columns = 32;
  static constexpr int most_fields = 16;

  const Call* call;
  int columns;
  int fields;
  int across;     // the dimension along which the columns mostly follow each other,
  int dimension;  // and that along which the fields do
  std::array<Index, max_dimensions> indices[most_columns];

  [[nodiscard]] Index field_offset(Role role, int field) const {
    return field * call->operands[role].strides[dimension];
  }

  [[nodiscard]] Index offset(Role role, int column, int field = 0) const {
    const auto& strides = call->operands[role].strides;
    Index offset = field_offset(role, field);
    unrolled<0, max_dimensions>([&]<int D>() { offset += indices[column][D] * strides[D]; });
    return offset;
  }

  template <class Element>
  [[nodiscard]] Along<Element> along(Role role, int column, int field = 0) const {
    if (!call->has(role)) return {};
    const Operand& operand = call->operands[role];
    return {static_cast<Element*>(operand.data) + offset(role, column, field),
            operand.strides[call->axis]};
  }

  // Lanes that are left over repeat the first column.
  template <class Element>
  [[nodiscard]] kernels::Columns<Element> in_lanes(Role role) const {
    if (!call->has(role)) return {};
    kernels::Columns<Element> lanes{{}, call->operands[role].strides[call->axis]};
    for (int k = 0; k < kernels::most_lanes; ++k)
      lanes.first[k] = along<const Element>(role, k < columns ? k : 0).data;
    return lanes;
  }

  // Its number in a list of bounds.
  [[nodiscard]] int field_number(int field) const {
    return dimension == 0 ? static_cast<int>(indices[0][0]) + field : 0;
  }
};

// Cuts a call into sheaves of up to `width` columns.
class Sheaves {
 public:
  // With `listed` bounds, a sheaf's columns have the same index in dimension 0.
  Sheaves(const Call& call, int width, bool listed);

  // The sum of visit(sheaf).
  Index sum(ThreadPool* pool, const auto& visit) const {
    const Index count = groups_ * batches_;
    return share_out(pool, count, 4 * count * width_ * call_.input_cells,
                     [&](Index first, Index end) {
                       Index total = 0;
                       for (Index k = first; k < end; ++k) total += visit(at(k));
                       return total;
                     });
  }

 private:
  [[nodiscard]] Sheaf at(Index k) const;

  const Call& call_;
  int width_;
  std::array<Index, max_dimensions> counts_;  // of columns
  std::array<int, max_dimensions> order_{0, 1, 2, 3};
  int dimension_;
  Index fields_ = 1;
  Index fields_each_ = Sheaf::most_fields;
  Index columns_ = 1;
  Index groups_;
  Index batches_;
};

template <class T>
bool is_column_call(const Inputs<T>& in, const Outputs<T>& out) {
  return wanted(in.mask) || wanted(in.edges) || wanted(in.widths) || wanted(in.new_edges) ||
         wanted(in.new_widths) || wanted(in.shift) || wanted(out.remapped);
}

// Each returns how many cells were limited.
template <class T>
Index run_columns(const Plan<T>& plan, const Block<const T>& averages, int axis,
                  const Inputs<T>& inputs, const Outputs<T>& outputs, ThreadPool* pool);
template <class T>
Index reconstruct_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool);
template <class T>
Index sweep_masked(const Plan<T>& plan, const Call& call, ThreadPool* pool);
template <class T>
Index remap_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool);
template <class T>
Index shift_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool);

}  // namespace cweno::detail
