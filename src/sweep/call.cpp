#include "src/sweep/call.hpp"

#include "src/plan/limits.hpp"
#include "src/sweep/footprint.hpp"

namespace cweno::detail {
namespace {

std::string text(const Shape& shape) {
  std::string result = "(";
  for (int d = 0; d < shape.rank(); ++d)
    result.append(d == 0 ? "" : ", ").append(std::to_string(shape[d]));
  return result + ")";
}

class CallBuilder {
 public:
  CallBuilder(Call& call, int leading) : call_(call), leading_(leading) {}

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
    if (block.extents != expected) {
      misuse(name, " has extents ", text(block.extents), ", but must have ", text(expected),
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
    for (int d = 0; d < call_.rank; ++d) operand.strides[d] = stride(skipped + d);
    operand.offset = -first * operand.strides[call_.axis];
    operand.row_pitch = rows > 0 ? stride(0) : 0;
    operand.fields = nullptr;
    operand.field_pitch = has_fields ? stride(skipped - 1) : 0;
    operand.rows = std::max(rows, 1);
    operand.first_cell = first;
    operand.end_cell = end;
  }

 private:
  Call& call_;
  int leading_;
  std::array<Footprint, roles> footprints_;
};

template <class T>
void check_outputs(const Plan<T>& plan, const Outputs<T>& out, bool by_face) {
  const bool polynomial =
      wanted(out.coefficients) || wanted(out.values) || wanted(out.theta) || wanted(out.shares);
  if (!(by_face || polynomial || wanted(out.lower) || wanted(out.upper) || wanted(out.limited)))
    misuse("outputs is empty, but must hold at least one block");
  if (by_face && plan.ends.either(Boundary::one_sided))
    misuse("boundary is one-sided, but output by face needs a cell beyond each end");
  if (polynomial && !plan.scheme.has_polynomial)
    refuse_polynomial(plan.scheme, "coefficients, values, theta or shares");
  if (wanted(out.values) && plan.samples.size() == 0)
    misuse("outputs holds values, but the plan has no samples");
}

int field_count(const char* name, Index count) {
  if (count < 1 || count > max_fields)
    misuse(name, " has ", count, " fields, but must have from 1 to ", max_fields);
  return static_cast<int>(count);
}

// Returns the number of cells that are reconstructed along the axis.
template <class T>
Index check_axis_length(const Plan<T>& plan, Index length, bool by_face) {
  int ghosts = 0;
  for (const Boundary rule : {plan.ends.lower, plan.ends.upper})
    ghosts += rule == Boundary::ghost ? plan.scheme.radius + int{by_face} : 0;
  const Index least =
      plan.ends.either(Boundary::one_sided) ? plan.scheme.order : std::max(ghosts, int{by_face});
  if (length < least) {
    misuse("averages has ", length, " cells along the axis, but ", plan.scheme.name,
           " needs at least ", least, " with this boundary");
  }
  if (plan.grid_cells != 0 && length != plan.grid_cells) {
    misuse("edges has ", plan.grid_cells + 1, " entries, but must have ", length + 1,
           ": one more than the ", length, " averages along the axis");
  }
  return length - ghosts + (by_face ? 2 : 0);
}

}  // namespace

template <class T>
void describe_system(const Plan<T>& plan, System& s) {
  if (!s.gas) s.gas = plan.gas;
  s.shared = plan.shared || s.guides > 0;
  s.coupled = plan.has_fields || s.gas || s.has_vectors || s.shared;
  if (!s.coupled) return;
  field_count("averages", s.fields);
  if (s.gas && s.has_vectors) misuse("a gas and eigenvectors are both given, but a call takes one");
  if (plan.input == Input::nodes && (s.gas || s.guides > 0))
    misuse("input is nodes, but those take no gas and no guide");
  if (s.shared) check_sharing(plan.scheme, s.projects());
  if (plan.listed_fields != 0 && plan.listed_fields != s.fields)
    misuse("averages has ", s.fields, " fields, but the bounds are listed for ",
           plan.listed_fields);
  for (const int field : plan.odd) {
    if (field >= s.fields) misuse("odd holds ", field, ", but the fields are 0 to ", s.fields - 1);
  }
  if (!s.gas) return;
  check_gas(*s.gas);
  if (s.gas_fields() < 3 || s.gas_fields() > 5)
    misuse("averages has ", s.fields, " fields, but a gas must have 3, 4 or 5, and then its ",
           s.gas->scalars, " scalars");
  if (s.gas->normal > s.gas_fields() - 3)
    misuse("gas.normal is ", s.gas->normal, ", but must be from 0 to ", s.gas_fields() - 3);
}

template void describe_system(const Plan<double>&, System&);
template void describe_system(const Plan<float>&, System&);

template <class T>
Call describe_call(const Plan<T>& plan, const Block<const T>& averages, int axis,
                   const Inputs<T>& in, const Outputs<T>& out) {
  Call call;
  // A lone line can only be one field.
  const int leading =
      in.gas || in.vectors || ((plan.has_fields || wanted(in.guide)) && averages.rank() > 1);
  if (averages.rank() <= leading || averages.rank() > max_dimensions) {
    misuse("averages has rank ", averages.rank(), ", but must have ", leading + 1, " to ",
           max_dimensions, " dimensions");
  }
  if (axis < leading || axis >= averages.rank())
    misuse("axis is ", axis, ", but must be from ", leading, " to ", averages.rank() - 1);
  call.system.gas = in.gas;
  call.system.has_vectors = in.vectors.has_value();
  if (leading > 0) call.system.fields = field_count("averages", averages.extents[0]);
  if (wanted(in.guide))
    call.system.guides =
        in.guide.rank() > averages.rank() - leading ? field_count("guide", in.guide.extents[0]) : 1;
  describe_system(plan, call.system);
  call.by_face = wanted(out.below) || wanted(out.above);
  check_outputs(plan, out, call.by_face);
  call.rank = averages.rank() - leading;
  call.axis = axis - leading;
  const Index extra_node = plan.input == Input::nodes && plan.ends.lower != Boundary::periodic;
  call.input_cells = averages.extents[axis] - extra_node;
  call.shift = plan.ends.lower == Boundary::ghost ? plan.scheme.radius : -int{call.by_face};
  for (int d = 0; d < call.rank; ++d) call.extents[d] = averages.extents[leading + d];

  CallBuilder builder(call, leading);
  builder.add(input, "averages", averages, 0, 0, call.input_cells + extra_node);
  if (wanted(in.guide)) builder.add(guide, "guide", in.guide, 0, 0, call.input_cells);
  for (const Role role : call.given())
    call.operands[role].offset = call.shift * call.operands[role].strides[call.axis];
  const Index n = call.extents[call.axis] = check_axis_length(plan, call.input_cells, call.by_face);
  if (in.vectors) {
    builder.add(left, "left", in.vectors->left, call.system.fields, 0, n);
    builder.add(right, "right", in.vectors->right, call.system.fields, 0, n);
  }
  // The state below a face is the upper one of the cell before it.
  const Index repeated = plan.input == Input::nodes ? 1 - extra_node : 0;  // the last face
  if (wanted(out.below)) builder.add(below, "below", out.below, 0, 0, n - 1 - repeated);
  if (wanted(out.above)) builder.add(above, "above", out.above, 0, 1, n - repeated);
  const auto by_cell = [&](Role role, const char* name, const auto& block, int rows = 0) {
    if (wanted(block)) builder.add(role, name, block, rows, call.by_face, n - call.by_face);
  };
  by_cell(lower, "lower", out.lower);
  by_cell(upper, "upper", out.upper);
  by_cell(values, "values", out.values, plan.samples.size());
  by_cell(coefficients, "coefficients", out.coefficients, plan.scheme.order);
  by_cell(theta, "theta", out.theta);
  by_cell(shares, "shares", out.shares, plan.scheme.polynomials);
  by_cell(marks, "limited", out.limited);
  return call;
}

template Call describe_call(const Plan<double>&, const Block<const double>&, int,
                            const Inputs<double>&, const Outputs<double>&);
template Call describe_call(const Plan<float>&, const Block<const float>&, int,
                            const Inputs<float>&, const Outputs<float>&);

}  // namespace cweno::detail
