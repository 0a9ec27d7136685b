#include "src/sweep/call.hpp"

#include "src/plan/limits.hpp"
#include "src/sweep/call_builder.hpp"

namespace cweno::detail {
namespace {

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
  check_grid_length(plan, length);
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
  CallBuilder builder(call, averages, axis, leading);
  call.system.gas = in.gas;
  call.system.has_vectors = in.vectors.has_value();
  if (leading > 0) call.system.fields = field_count("averages", averages.extents[0]);
  if (wanted(in.guide))
    call.system.guides =
        in.guide.rank() > averages.rank() - leading ? field_count("guide", in.guide.extents[0]) : 1;
  describe_system(plan, call.system);
  call.by_face = wanted(out.below) || wanted(out.above);
  check_outputs(plan, out);
  if (call.by_face && plan.ends.either(Boundary::one_sided))
    misuse("boundary is one-sided, but output by face needs a cell beyond each end");
  const Index extra_node = plan.input == Input::nodes && plan.ends.lower != Boundary::periodic;
  call.input_cells = averages.extents[axis] - extra_node;
  call.shift = plan.ends.lower == Boundary::ghost ? plan.scheme.radius : -int{call.by_face};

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
  builder.add_by_cell(plan, out, call.by_face, n - call.by_face);
  return call;
}

template Call describe_call(const Plan<double>&, const Block<const double>&, int,
                            const Inputs<double>&, const Outputs<double>&);
template Call describe_call(const Plan<float>&, const Block<const float>&, int,
                            const Inputs<float>&, const Outputs<float>&);

}  // namespace cweno::detail
