// Checks a pencil's shape, and makes the call for each of its rows.
#include "src/call/rows.hpp"

#include "src/call/forms.hpp"

namespace cweno::detail {
namespace {

// No product of a stride and an index can overflow below this.
constexpr Index most_stride = Index{1} << 40;

void check_within(const char* name, Index value, Index least, Index most = most_stride) {
  if (value < least || value > most)
    misuse(name, " is ", value, ", but must be from ", least, " to ", most);
}

// Checks what both kinds of pencil ask of a shape, and fills in its `output_stride`. A row has
// `more_results` than it has cells.
PencilShape checked_shape(const Plan& plan, PencilShape shape, Index more_results) {
  if (plan.is_box()) misuse("the plan has several dimensions, but a pencil has one");
  check_not_for_layers(plan);
  check_within("cells", shape.cells, 1);
  check_within("fields", shape.fields, 1, max_fields);
  check_within("guides", shape.guides, 0, max_fields);
  check_within("stencil_stride", shape.stencil_stride, -most_stride);
  if (shape.stencil_stride == 0) misuse("stencil_stride is 0, but must lead to the next cell");
  check_within("field_stride", shape.field_stride, -most_stride);
  check_within("face_stride", shape.face_stride, 1);

  const Index entries = shape.cells + more_results;
  const bool by_struct = shape.face_stride > 1;
  if (shape.output_stride == 0) shape.output_stride = by_struct ? 1 : entries;
  check_within("output_stride", shape.output_stride, by_struct ? 1 : entries);
  const bool fit_a_struct = shape.fields * shape.output_stride <= shape.face_stride;
  if (by_struct && !fit_a_struct && shape.output_stride <= (entries - 1) * shape.face_stride)
    misuse("face_stride is ", shape.face_stride, " and output_stride ", shape.output_stride,
           ", but they must keep the results of ", shape.fields, " fields apart");
  return shape;
}

System fields_of(const PencilShape& shape) {
  return {.fields = static_cast<int>(shape.fields),
          .guides = shape.guides,
          .has_vectors = shape.eigenvectors,
          .gas = shape.gas};
}

// From one cell to the next, in an array that has so many rows. In an array of structs, a cell has
// a struct for each row.
Index stride_with_rows(const PencilShape& shape, Index rows) {
  return shape.output_stride < shape.face_stride ? rows * shape.face_stride : shape.face_stride;
}

}  // namespace

FaceRows::FaceRows(const Plan& plan, const PencilShape& given, int element_size)
    : shape(checked_shape(plan, given, 0)),
      is_along(std::abs(shape.stencil_stride) == 1 || shape.face_stride > 1 ||
               (shape.fields > 1 && shape.cells > 1 && shape.field_stride == 1)),
      system(system_of(plan, Form::line, {}, fields_of(shape))),
      plan_(plan) {
  if (shape.axis_cells == 0) shape.axis_cells = plan.grid_cells();
  check_length_of_axis();
  allow(input, element_size);
  for (const Role role : cell_results) {
    if (can_give(plan, role) && (role != values || plan.sample_count > 0))
      allow(role, role == limited ? 1 : element_size);
  }
  if (shape.guides > 0) allow(guide, element_size);
  if (takes_shares(plan, system)) allow(weights_from, element_size);
  if (!shape.eigenvectors) return;
  allow(left, element_size);
  allow(right, element_size);
}

Call FaceRows::call_for(const Pointers& arrays, Index first, Index count) const {
  Index length =
      shape.axis_cells != 0 ? shape.axis_cells : first + (is_along ? count : 1) + ghosts();
  // A count below the shape's can leave a line too short for its one-sided stencils. Only a whole
  // line of averages has a rule for that. Otherwise the row is taken as part of a longer line,
  // for which the shape has room.
  bool is_short = plan_.ends.either(Boundary::one_sided) && length < plan_.least_one_sided();
  if (is_short && (plan_.options.input != Input::averages || system.has_vectors || first != 0)) {
    length = plan_.least_one_sided();
    is_short = false;
  }
  Call call;
  static_cast<Purpose&>(call) = {is_short ? Form::runs : Form::line, arrays.given.among(allowed_),
                                 system};
  call.rank = 1;
  call.axis = 0;
  call.input_extents = {length, 1, 1, 1};
  call.extents = {length - ghosts(), 1, 1, 1};
  call.lead = plan_.ghosts(plan_.ends.lower);
  for (const Role role : call.given) {
    Operand& operand = call.operands[role] = operands_[role];
    void* const address = const_cast<void*>(arrays.data[role]);
    if (arrays.are_by_field)
      operand.fields = static_cast<void* const*>(address);
    else
      operand.data = address;
  }
  return call;
}

bool FaceRows::has_boundary_rule() const {
  return plan_.ends.lower != Boundary::ghost || plan_.ends.upper != Boundary::ghost;
}

int FaceRows::ghosts() const {
  return plan_.ghosts(plan_.ends.lower) + plan_.ghosts(plan_.ends.upper);
}

void FaceRows::check_length_of_axis() const {
  if (plan_.options.input == Input::nodes && has_boundary_rule())
    misuse("input is nodes, but a pencil then needs ghost nodes");
  if (shape.axis_cells == 0 && has_boundary_rule() && !is_along)
    misuse("axis_cells is not set, but a row across the axis needs it under a boundary rule");
  if (plan_.grid_cells() != 0)
    check_within("axis_cells", shape.axis_cells, plan_.grid_cells(), plan_.grid_cells());
  if (shape.axis_cells != 0)
    check_within("axis_cells", shape.axis_cells, (is_along ? shape.cells : 1) + ghosts());
  if (plan_.ends.either(Boundary::one_sided))
    check_within("the length of the axis",
                 shape.axis_cells != 0 ? shape.axis_cells : shape.cells + ghosts(),
                 plan_.least_one_sided());
}

// A host points at the first cell that is not a ghost, and an operand starts at the first that is.
void FaceRows::allow(Role role, int element_size) {
  const int rows = std::max(rows_of(plan_, role, system.fields), 1);
  const bool is_on_input = has_ghost_cells(role);
  operands_[role] = {
      .data = nullptr,
      .fields = nullptr,
      .size = element_size,
      .rows = rows,
      .offset = is_on_input ? -plan_.ghosts(plan_.ends.lower) * shape.stencil_stride : 0,
      .strides = {is_on_input ? shape.stencil_stride : stride_with_rows(shape, rows)},
      .row_pitch = shape.fields * shape.output_stride,
      .field_pitch = is_on_input ? shape.field_stride : shape.output_stride,
      .first_cell = 0,
      .end_cell = Index{1} << 60};
  allowed_.add(role);
}

FluxRows::FluxRows(const Plan& plan, const PencilShape& given)
    : shape(checked_shape(plan, given, 1)) {
  Roles arrays =
      shape.gas || plan.options.gas ? Roles{input, fluxes} : Roles{input, fluxes, flux, speed};
  if (shape.guides > 0) arrays.add(guide);
  const Index points =
      plan.flux_ghosts(plan.ends.lower) + shape.cells + plan.flux_ghosts(plan.ends.upper);
  system = purpose_of(plan, arrays, points, fields_of(shape)).system;
}

Index FluxRows::matrix_stride() const {
  return stride_with_rows(shape, shape.fields);
}

}  // namespace cweno::detail
