// Decides which geometry takes a call, from the arrays that it has, and refuses those that do not
// go together or that the plan cannot serve.
#include "src/call/forms.hpp"

#include "src/plan/checks.hpp"

namespace cweno::detail {
namespace {

constexpr Roles old_grid{edges, widths};
constexpr Roles new_grid{new_edges, new_widths};
constexpr Roles new_layers{remapped, covered};

void check_outputs(const Plan& plan, Roles given) {
  if (!given.has_any(all_outputs)) misuse("outputs is empty, but must hold at least one block");
  for (const Role role : given) {
    // Given weights are shares, so they need a plan that has those.
    const bool is_served = role == weights_from ? can_give(plan, shares)
                                                : !all_outputs.has(role) || can_give(plan, role);
    if (is_served) continue;
    if (!plan.scheme.has_polynomial) refuse_polynomial(plan.scheme, name_of(role));
    misuse("the call has ", name_of(role), ", but near a one-sided end ", plan.scheme.name,
           " takes the polynomials of ", plan.at_ends().scheme.name);
  }
  if (given.has(values) && (plan.sample_count == 0 || !plan.axis_parts.empty()))
    misuse("outputs holds values, but the plan has no samples",
           plan.is_box() ? ": a box's parts go to remapped" : "");
}

void check_box(const Plan& plan, Roles given) {
  for (const Role role : given.without(all_outputs).without({input, guide, mask}))
    misuse(name_of(role),
           " is given, but that belongs to one axis, and the plan has several dimensions");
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

void check_flux(const Plan& plan, Roles given, Index points) {
  const Options& o = plan.options;
  if (!given.has_only({input, fluxes, flux, speed, left, right}) || !given.has(fluxes) ||
      given.has(flux) != given.has(speed))
    misuse(
        "the output fluxes stands alone, and takes no input but flux and speed together, and "
        "eigenvectors");
  if (plan.grid_cells() != 0 || o.input != Input::averages)
    misuse(
        "outputs holds fluxes, but those need evenly spaced points, and no edges or other input");
  if (sets_bounds(o))
    misuse("outputs holds fluxes, but the plan has limits, which are about states");
  if (points < least_points(plan))
    misuse("there are ", points, " points along the axis, but ", plan.scheme.name,
           " needs at least ", least_points(plan), " with this boundary");
}

// Masks, grids for each column and short lines all go through the columns' kernels.
void check_columns(const Plan& plan, Roles given, const char* what) {
  const Options& o = plan.options;
  if (o.input != Input::averages || (o.geometry != Geometry::planar && !given.has_any(new_grid)))
    misuse("the input is not planar averages, but ", what, " need those");
  if (given.has_any({left, right})) misuse("eigenvectors are given, but ", what, " take none");
  if ((given.has(edges) && given.has(widths)) || (given.has(new_edges) && given.has(new_widths)) ||
      (given.has_any(old_grid) && plan.grid_cells() != 0))
    misuse("a grid is given twice, but a call takes its edges or its widths, or else the plan's");
  if (given.has_any(new_layers) != (given.has_any(new_grid) != given.has(shift)) ||
      (given.has(shift) && given.has_any({new_edges, new_widths, covered})))
    misuse("the output remapped and either a new grid or a shift must be given together");
  if (given.has(coordinate) && !given.has(new_edges))
    misuse("coordinate is given, but a transform also needs its bins, as new_edges");
  if (given.has_any({below, above}))
    misuse("outputs holds below or above, but the runs of a column have no cell beyond their ends");
}

void check_new_layers(const Plan& plan, Roles given) {
  if (!given.among(all_outputs).has_only(new_layers))
    misuse("outputs holds remapped or covered, so it must hold nothing else");
  if (given.has(weights_from))
    misuse("weights_from is given, but a remap's shares are never returned");
  if (plan.options.courant > 0) misuse("courant is set, but a remap takes no step");
}

// For a call that has columns, or a line that is too short for its one-sided stencils.
Form form_of_columns(const Plan& plan, Roles given, bool has_columns) {
  const char* what = has_columns ? "masks, grids for each column and remaps"
                                 : "lines that are shorter than the stencil";
  check_columns(plan, given, what);
  if (given.has_any(new_layers)) check_new_layers(plan, given);
  if (given.has(shift)) {
    check_shift(plan, given);
    return Form::shift;
  }
  if (has_columns) require_every_feature(plan.scheme, what);
  if (!plan.at_ends().columns)
    misuse("the paper's weights take each cell's width, but ", what, " need one dx");
  if (!given.has_any(new_grid)) return given.has_any(old_grid) ? Form::columns : Form::runs;
  if (!given.has_any(old_grid))
    misuse("a new grid is given, but a remap also needs the old one's edges or widths");
  return Form::remap;
}

Form form_of(const Plan& plan, Roles given, Index input_cells) {
  check_outputs(plan, given);
  if (!given.has_any(new_grid)) check_not_for_layers(plan);
  if (plan.is_box()) {
    check_box(plan, given);
    return Form::box;
  }
  if (given.has_any({fluxes, flux, speed})) {
    check_flux(plan, given, input_cells);
    return Form::flux;
  }
  const bool one_sided = plan.ends.either(Boundary::one_sided);
  if (given.has_any({below, above}) && one_sided)
    misuse("boundary is one-sided, but output by face needs a cell beyond each end");
  const Index cells = input_cells - Index{plan.options.input == Input::nodes};
  const bool is_short = one_sided && cells < plan.least_one_sided();
  const bool has_columns = given.has_any(column_inputs) || given.has_any(new_layers);
  return is_short || has_columns ? form_of_columns(plan, given, has_columns) : Form::line;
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

bool can_give(const Plan& plan, Role role) {
  if (role == lower || role == upper || role == below || role == above || role == limited ||
      role == fluxes)
    return true;
  if (plan.stand_in &&
      (role == shares || (role == coefficients && plan.scheme.order < plan.stand_in->scheme.order)))
    return false;
  return plan.scheme.has_polynomial;
}

Purpose purpose_of(const Plan& plan, Roles given, Index input_cells, const System& seen) {
  const Form form = form_of(plan, given, input_cells);
  return {form, given, system_of(plan, form, given, seen)};
}

}  // namespace cweno::detail
