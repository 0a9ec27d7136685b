// Checks a call's arrays one by one, and adds them to it.
#pragma once

#include "src/sweep/call.hpp"
#include "src/sweep/footprint.hpp"

namespace cweno::detail {

template <class T>
bool wants_polynomial(const Outputs<T>& out) {
  return wanted(out.coefficients) || wanted(out.values) || wanted(out.theta) || wanted(out.shares);
}

template <class T>
bool wants_cells(const Outputs<T>& out) {
  return wants_polynomial(out) || wanted(out.lower) || wanted(out.upper) || wanted(out.limited);
}

template <class T>
void check_outputs(const Plan<T>& plan, const Outputs<T>& out) {
  if (!wants_cells(out) && !wanted(out.below) && !wanted(out.above))
    misuse("outputs is empty, but must hold at least one block");
  if (wants_polynomial(out) && !plan.scheme.has_polynomial)
    refuse_polynomial(plan.scheme, "coefficients, values, theta or shares");
  if (wanted(out.values) && plan.samples.size() == 0)
    misuse("outputs holds values, but the plan has no samples");
}

template <class T>
void check_grid_length(const Plan<T>& plan, Index length) {
  if (plan.grid_cells == 0 || length == plan.grid_cells) return;
  misuse("edges has ", plan.grid_cells + 1, " entries, but must have ", length + 1,
         ": one more than the ", length, " cells along the axis");
}

class CallBuilder {
 public:
  // `leading` is 1 if dimension 0 counts the fields.
  template <class T>
  CallBuilder(Call& call, const Block<const T>& averages, int axis, int leading)
      : call_(call), leading_(leading) {
    if (averages.rank() <= leading || averages.rank() > max_dimensions) {
      misuse("averages has rank ", averages.rank(), ", but must have ", leading + 1, " to ",
             max_dimensions, " dimensions");
    }
    if (axis < leading || axis >= averages.rank())
      misuse("axis is ", axis, ", but must be from ", leading, " to ", averages.rank() - 1,
             leading > 0 ? ", as dimension 0 counts the fields" : "");
    call.rank = averages.rank() - leading;
    call.axis = axis - leading;
    call.input_cells = averages.extents[axis];
    call.by_face = false;
    for (int d = 0; d < max_dimensions; ++d)
      call.extents[d] = d < call.rank ? averages.extents[leading + d] : 1;
  }

  // An operand with `rows` in a leading dimension, if that is not 0, and with the cells of the axis
  // from `first` to `end` - 1. Inputs come first.
  template <class T>
  void add(Role role, const char* name, const Block<T>& block, int rows, Index first, Index end) {
    Shape expected;
    if (rows > 0) expected.push_back(rows);
    const bool has_fields = role == guide ? block.rank() > call_.rank : leading_ > 0;
    if (has_fields) expected.push_back(role == guide ? call_.system.guides : call_.system.fields);
    for (int d = 0; d < call_.rank; ++d)
      expected.push_back(d == call_.axis ? end - first : call_.extents[d]);
    // Number by number: a whole comparison would wait for the stores that made them.
    bool fits = block.extents.rank() == expected.rank();
    for (int d = 0; d < expected.rank() && fits; ++d) fits = block.extents[d] == expected[d];
    if (!fits) {
      misuse(name, " has extents ", to_text(block.extents), ", but must have ", to_text(expected),
             " for averages with ", call_.input_cells, " cells along the axis");
    }
    const Footprint footprint(name, block);
    if constexpr (!std::is_const_v<T>) {
      footprint.check_distinct_elements();
      for (int k = 0; k < call_.present_count; ++k) footprint.check_apart_from(footprints_[k]);
    }
    footprints_[call_.present_count] = footprint;
    call_.present[call_.present_count++] = role;
    call_.present_bits |= 1U << role;

    // The stride of a single element is free, and may be anything.
    const auto stride = [&](int d) { return block.extents[d] > 1 ? block.strides[d] : 0; };
    const int skipped = expected.rank() - call_.rank;
    Operand& operand = call_.operands[role];
    operand.data = const_cast<std::remove_const_t<T>*>(block.data);
    operand.fields = nullptr;
    operand.strides = {};
    for (int d = 0; d < call_.rank; ++d) operand.strides[d] = stride(skipped + d);
    operand.offset = -first * operand.strides[call_.axis];
    operand.row_pitch = rows > 0 ? stride(0) : 0;
    operand.field_pitch = has_fields ? stride(skipped - 1) : 0;
    operand.rows = std::max(rows, 1);
    operand.first_cell = first;
    operand.end_cell = end;
  }

  // An input, if it is given, with `length` entries along the axis. A line serves every column.
  // Otherwise it may lack leading dimensions, or have an extent of 1 in any other.
  template <class T>
  void broadcast(Role role, const char* name, const Block<const T>& block, Index length) {
    if (!wanted(block)) return;
    const Footprint checked(name, block);
    const int lacking = block.rank() == 1 ? call_.axis : call_.rank - block.rank();
    if (lacking < 0)
      misuse(name, " has rank ", block.rank(), ", but must have at most that of the averages");
    Shape extents;
    Shape strides;
    for (int d = 0; d < call_.rank; ++d) {
      const int own = d - lacking;
      const bool varies =
          own >= 0 && own < block.rank() && (d == call_.axis || block.extents[own] != 1);
      extents.push_back(varies ? block.extents[own] : d == call_.axis ? 1 : call_.extents[d]);
      strides.push_back(varies ? block.strides[own] : 0);
    }
    add(role, name, Block<const T>(block.data, extents, strides), 0, 0, length);
    footprints_[call_.present_count - 1] = checked;  // which refers to the caller's own block
  }

  template <class T>
  void add_by_cell(const Plan<T>& plan, const Outputs<T>& out, Index first, Index end) {
    const auto by_cell = [&](Role role, const char* name, const auto& block, int rows = 0) {
      if (wanted(block)) add(role, name, block, rows, first, end);
    };
    by_cell(lower, "lower", out.lower);
    by_cell(upper, "upper", out.upper);
    by_cell(values, "values", out.values, plan.samples.size());
    by_cell(coefficients, "coefficients", out.coefficients, plan.scheme.order);
    by_cell(theta, "theta", out.theta);
    by_cell(shares, "shares", out.shares, plan.scheme.polynomials);
    by_cell(marks, "limited", out.limited);
  }

 private:
  Call& call_;
  int leading_;
  std::array<Footprint, roles> footprints_;
};

}  // namespace cweno::detail
