#include "src/call/forms.hpp"

#include "src/plan/checks.hpp"

namespace cweno::detail {
namespace {

constexpr Roles old_grid{edges, widths};
constexpr Roles new_grid{new_edges, new_widths};

void check_outputs(const Plan& plan, Roles given) {
  if (*given >= input) misuse("outputs is empty, but must hold at least one block");
  for (const Role role : given) {
    if ((role >= input && role != weights_from) ||
        can_give(plan, role == weights_from ? shares : role))
      continue;
    if (!plan.scheme.has_polynomial) refuse_polynomial(plan.scheme, name_of(role));
    misuse("the call has ", name_of(role), ", but near a one-sided end ", plan.scheme.name,
           " takes the polynomials of ", plan.at_ends().scheme.name);
  }
  if (given.has(values) && (plan.sample_count == 0 || !plan.axis_parts.empty()))
    misuse("outputs holds values, but the plan has no samples",
           plan.is_box() ? ": a box's parts go to remapped" : "");
}

void check_box(const Plan& plan, Roles given) {
  for (const Role role : given) {
    if (role > input && role != guide && role != mask)
      misuse(name_of(role),
             " is given, but that belongs to one axis, and the plan has several dimensions");
  }
  if (given.has_any({lower, upper, below, above, shares, covered, fluxes}))
    misuse(
        "the plan has several dimensions, so it gives no faces or shares: ask for values at "
        "face_gauss");
  if (given.has(remapped) && plan.axis_parts.empty())
    misuse("outputs holds remapped, but over several axes that needs parts");
}

void check_shift(const Plan& plan, Roles given) {
  if (given.has_any(old_grid) || plan.grid_cells() != 0 || given.has(mask))
    misuse("a shift takes a uniform grid and no mask: remap instead");
  if (plan.ends.either(Boundary::ghost) || plan.ends.either(Boundary::one_sided))
    misuse(
        "boundary is ghost or one-sided, but a shift must know what flows in: give periodic, "
        "extend, mirror or zero");
}

void check_flux(const Plan& plan, const Call& call) {
  const Options& o = plan.options;
  if (!call.given.has_only({input, fluxes, flux, speed, left, right}) || !call.has(fluxes) ||
      call.has(flux) != call.has(speed))
    misuse(
        "the output fluxes stands alone, and takes no input but flux and speed together, and "
        "eigenvectors");
  if (plan.grid_cells() != 0 || o.input != Input::averages)
    misuse(
        "outputs holds fluxes, but those need evenly spaced points, and no edges or other input");
  if (o.floor || o.ceiling || plan.listed_fields > 0 || o.monotone || o.bounded.value_or(false))
    misuse("outputs holds fluxes, but the plan has limits, which are about states");
  if (call.input_cells() < least_points(plan))
    misuse("there are ", call.input_cells(), " points along the axis, but ", plan.scheme.name,
           " needs at least ", least_points(plan), " with this boundary");
}

}  // namespace

Index least_points(const Plan& plan) {
  if (plan.ends.either(Boundary::one_sided)) return plan.least_one_sided() + 1;
  return std::max(plan.flux_ghosts(plan.ends.lower) + plan.flux_ghosts(plan.ends.upper), 1);
}

void check_not_for_layers(const Plan& plan) {
  if (plan.options.totals) misuse("totals is set, but that is for a remap or a transform");
  if (plan.options.geometry != Geometry::planar && plan.grid_cells() == 0)
    misuse("geometry is radial, but that needs the plan's edges, except in a remap");
}

void check_shape(const Plan& plan, const PencilShape& s) {
  if (plan.is_box()) misuse("the plan has several dimensions, but a pencil has one");
  check_not_for_layers(plan);
  check_within("cells", s.cells, 1);
  check_within("fields", s.fields, 1, max_fields);
  check_within("guides", s.guides, 0, max_fields);
  check_within("stencil_stride", s.stencil_stride, -most_stride);
  if (s.stencil_stride == 0) misuse("stencil_stride is 0, but must lead to the next cell");
  check_within("field_stride", s.field_stride, -most_stride);
  check_within("face_stride", s.face_stride, 1);
}

System describe_flux_row(const Plan& plan, const PencilShape& s) {
  check_shape(plan, s);
  Call call{};
  call.system = {.fields = static_cast<int>(s.fields),
                 .guides = s.guides,
                 .has_vectors = s.eigenvectors,
                 .gas = s.gas};
  call.input_extents[0] =
      plan.flux_ghosts(plan.ends.lower) + s.cells + plan.flux_ghosts(plan.ends.upper);
  call.given = s.gas || plan.options.gas ? Roles{input, fluxes} : Roles{input, fluxes, flux, speed};
  if (s.guides > 0) call.given.add(guide);
  call.form = form_of(plan, call);
  describe_system(plan, call);
  return call.system;
}

Index output_stride_of(const PencilShape& s, Index entries) {
  const bool by_struct = s.face_stride > 1;
  const Index stride = s.output_stride != 0 ? s.output_stride : by_struct ? 1 : entries;
  check_within("output_stride", stride, by_struct ? 1 : entries);
  const bool fit_a_struct = s.fields * stride <= s.face_stride;
  if (by_struct && !fit_a_struct && stride <= (entries - 1) * s.face_stride)
    misuse("face_stride is ", s.face_stride, " and output_stride ", stride,
           ", but they must keep the results of ", s.fields, " fields apart");
  return stride;
}

Index step_of_rows(const PencilShape& s, Index rows) {
  return s.output_stride < s.face_stride ? rows * s.face_stride : s.face_stride;
}

bool can_give(const Plan& plan, Role role) {
  if (role == lower || role == upper || role == below || role == above || role == limited ||
      role == fluxes)
    return true;
  if (plan.stand_in &&
      (role == shares || (role == coefficients && plan.scheme.order < plan.stand_in->scheme.order)))
    return false;
  return plan.scheme.has_polynomial;
}

Form form_of(const Plan& plan, const Call& call) {
  const Roles given = call.given;
  const Options& o = plan.options;
  check_outputs(plan, given);
  if (!given.has_any(new_grid)) check_not_for_layers(plan);
  if (plan.is_box()) return check_box(plan, given), Form::box;
  if (given.has_any({fluxes, flux, speed})) return check_flux(plan, call), Form::flux;

  const bool one_sided = plan.ends.either(Boundary::one_sided);
  if (call.by_face && one_sided)
    misuse("boundary is one-sided, but output by face needs a cell beyond each end");
  const bool is_short =
      one_sided && call.input_cells() - Index{o.input == Input::nodes} < plan.least_one_sided();
  const bool has_columns = given.has_any(
      {mask, edges, widths, new_edges, new_widths, shift, remapped, covered, coordinate});
  if (!is_short && !has_columns) return Form::line;

  const char* what = has_columns ? "masks, grids for each column and remaps"
                                 : "lines that are shorter than the stencil";
  if (o.input != Input::averages || (o.geometry != Geometry::planar && !given.has_any(new_grid)))
    misuse("the input is not planar averages, but ", what, " need those");
  if (given.has_any({left, right})) misuse("eigenvectors are given, but ", what, " take none");
  if ((given.has(edges) && given.has(widths)) || (given.has(new_edges) && given.has(new_widths)) ||
      (given.has_any(old_grid) && plan.grid_cells() != 0))
    misuse("a grid is given twice, but a call takes its edges or its widths, or else the plan's");
  const bool has_layers = given.has_any({remapped, covered});
  if (has_layers != (given.has_any(new_grid) != given.has(shift)) ||
      (given.has(shift) && given.has_any({new_edges, new_widths, covered})))
    misuse("the output remapped and either a new grid or a shift must be given together");
  if (given.has(coordinate) && !given.has(new_edges))
    misuse("coordinate is given, but a transform also needs its bins, as new_edges");
  if (call.by_face)
    misuse("outputs holds below or above, but the runs of a column have no cell beyond their ends");
  if (has_layers) {
    if (*given < remapped)
      misuse("outputs holds remapped or covered, so it must hold nothing else");
    if (given.has(weights_from))
      misuse("weights_from is given, but a remap's shares are never returned");
    if (o.courant > 0) misuse("courant is set, but a remap takes no step");
  }
  if (given.has(shift)) return check_shift(plan, given), Form::shift;

  if (has_columns) require_every_feature(plan.scheme, what);
  if (!plan.at_ends().columns)
    misuse("the paper's weights take each cell's width, but ", what, " need one dx");
  if (!given.has_any(new_grid)) return given.has_any(old_grid) ? Form::columns : Form::runs;
  if (!given.has_any(old_grid))
    misuse("a new grid is given, but a remap also needs the old one's edges or widths");
  return Form::remap;
}

}  // namespace cweno::detail
