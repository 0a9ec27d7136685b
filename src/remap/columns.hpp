// A call on columns, checked: one with a mask, a grid of its own, a new grid or a shift.
#pragma once

#include "src/pool/share_out.hpp"
#include "src/sweep/call.hpp"

namespace cweno::detail {

// Elements of one column of an array. Null if the array is not given.
template <class Element>
struct Along {
  Element* data = nullptr;
  Index stride = 0;
  Index row_pitch = 0;

  // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.UndefReturn): only given arrays are indexed
  Element& operator[](Index i) const { return data[i * stride]; }
};

// Columns that have one grid and one mask, and so share the work on those.
template <class T>
struct Bundle {
  static constexpr int most = 16;

  const Call* call;
  std::array<Index, max_dimensions> index;  // of the first column
  int dimension;                            // along which the others follow
  int fields;

  [[nodiscard]] Index offset(Role role, int field = 0) const {
    const Operand& operand = call->operands[role];
    Index offset = field * operand.strides[dimension];
    for (int d = 0; d < call->rank; ++d) offset += index[d] * operand.strides[d];
    return offset;
  }

  template <class Element = T>
  [[nodiscard]] Along<Element> column(Role role, int field = 0) const {
    if (!call->has(role)) return {};
    const Operand& operand = call->operands[role];
    return {static_cast<Element*>(operand.data) + offset(role, field), operand.strides[call->axis],
            operand.row_pitch};
  }

  // Its number in a list of bounds.
  [[nodiscard]] int field_number(int field) const {
    return static_cast<int>(index[0]) + (dimension == 0 ? field : 0);
  }
};

// The sum of visit(bundle) over all the columns.
template <class T>
Index for_each_bundle(const Call& call, ThreadPool* pool, const auto& visit) {
  std::array<Index, max_dimensions> counts = call.extents;
  counts[call.axis] = 1;
  int shared = call.axis;
  for (int d = call.rank - 1; d >= 0; --d) {
    const auto varies = [&](Role role) {
      return role >= mask && role <= distance && call.operands[role].strides[d] != 0;
    };
    if (counts[d] > 1 && std::ranges::none_of(call.given(), varies)) shared = d;
  }
  const Index fields = counts[shared];
  counts[shared] = (fields + Bundle<T>::most - 1) / Bundle<T>::most;
  // Neighbours in memory follow each other, as they share cache lines.
  std::array<int, max_dimensions> order{0, 1, 2, 3};
  const auto stride = [&](int d) {
    return d < call.rank ? std::abs(call.operands[input].strides[d]) : PTRDIFF_MAX;
  };
  std::ranges::sort(order, {}, [&](int d) { return std::pair{stride(d), d}; });
  Index bundles = 1;
  for (int d = 0; d < call.rank; ++d) bundles *= counts[d];
  return share_out(pool, bundles, 4 * bundles * call.input_cells, [&](Index first, Index end) {
    Index sum = 0;
    for (Index k = first; k < end; ++k) {
      Bundle<T> bundle{&call, {}, shared, 1};
      Index rest = k;
      for (int place = 0; place < call.rank && rest > 0; ++place) {
        bundle.index[order[place]] = rest % counts[order[place]];
        rest /= counts[order[place]];
      }
      bundle.index[shared] *= Bundle<T>::most;
      bundle.fields =
          static_cast<int>(std::min<Index>(Bundle<T>::most, fields - bundle.index[shared]));
      sum += visit(bundle);
    }
    return sum;
  });
}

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
Index remap_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool);
template <class T>
Index shift_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool);

}  // namespace cweno::detail
