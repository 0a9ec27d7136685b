#include "src/call/forms.hpp"

#include "src/plan/checks.hpp"

namespace cweno::detail {
namespace {

constexpr Roles old_grid{edges, widths};
constexpr Roles new_grid{new_edges, new_widths};

void check_outputs(const Plan& plan, Roles given) {
  if (*given >= input) misuse("outputs is empty, but must hold at least one block");
  for (const Role role : given) {
    if (role >= input || can_give(plan, role)) continue;
    if (!plan.scheme.has_polynomial) refuse_polynomial(plan.scheme, name_of(role));
    misuse("outputs holds ", name_of(role), ", but near a one-sided end ", plan.scheme.name, " takes the polynomials of ", plan.at_ends().scheme.name);
  }
  if (given.has(values) && (plan.sample_count == 0 || !plan.axis_parts.empty()))
    misuse("outputs holds values, but the plan has no samples", plan.is_box() ? ": a box's parts go to remapped" : "");
}

void check_box(const Plan& plan, Roles given) {
  for (const Role role : given) {
    if (role > input && role != guide && role != mask)
      misuse(name_of(role), " is given, but that belongs to one axis, and the plan has several dimensions");
  }
  if (given.has_any({lower, upper, below, above, shares}))
    misuse("the plan has several dimensions, so it gives no faces or shares: ask for values at face_gauss");
  if (given.has(remapped) && plan.axis_parts.empty()) misuse("outputs holds remapped, but over several axes that needs parts");
}

void check_shift(const Plan& plan, Roles given) {
  if (given.has_any(old_grid) || plan.grid_cells() != 0 || given.has(mask))
    misuse("a shift takes a uniform grid and no mask: remap instead");
  if (plan.ends.either(Boundary::ghost) || plan.ends.either(Boundary::one_sided))
    misuse("boundary is ghost or one-sided, but a shift must know what flows in: give periodic, extend, mirror or zero");
}

}  // namespace

bool can_give(const Plan& plan, Role role) {
  if (role == lower || role == upper || role == below || role == above || role == limited) return true;
  if (plan.stand_in && (role == shares || (role == coefficients && plan.scheme.order < plan.stand_in->scheme.order)))
    return false;
  return plan.scheme.has_polynomial;
}

Form form_of(const Plan& plan, const Call& call) {
  const Roles given = call.given;
  const Options& o = plan.options;
  check_outputs(plan, given);
  if (plan.is_box()) return check_box(plan, given), Form::box;

  const bool one_sided = plan.ends.either(Boundary::one_sided);
  if (call.by_face && one_sided) misuse("boundary is one-sided, but output by face needs a cell beyond each end");
  const bool is_short = one_sided && call.input_cells() - Index{o.input == Input::nodes} < plan.least_one_sided();
  const bool has_columns = given.has_any({mask, edges, widths, new_edges, new_widths, shift, remapped});
  if (!is_short && !has_columns) return Form::line;

  const char* what = has_columns ? "masks, grids for each column and remaps" : "lines that are shorter than the stencil";
  if (o.input != Input::averages || o.geometry != Geometry::planar)
    misuse("the input is not planar averages, but ", what, " need those");
  if (given.has_any({left, right})) misuse("eigenvectors are given, but ", what, " take none");
  if ((given.has(edges) && given.has(widths)) || (given.has(new_edges) && given.has(new_widths)) ||
      (given.has_any(old_grid) && plan.grid_cells() != 0))
    misuse("a grid is given twice, but a call takes its edges or its widths, or else the plan's");
  if (given.has(remapped) != (given.has_any(new_grid) != given.has(shift)) || (given.has_any(new_grid) && given.has(shift)))
    misuse("the output remapped and either a new grid or a shift must be given together");
  if (call.by_face) misuse("outputs holds below or above, but the runs of a column have no cell beyond their ends");
  if (given.has(remapped)) {
    if (*given != remapped) misuse("outputs holds remapped, so it must hold nothing else");
    if (o.courant) misuse("courant is set, but a remap takes no step");
  }
  if (given.has(shift)) return check_shift(plan, given), Form::shift;

  if (has_columns) require_every_feature(plan.scheme, what);
  if (!plan.at_ends().columns) misuse("the paper's weights take each cell's width, but ", what, " need one dx");
  if (!given.has_any(new_grid)) return given.has_any(old_grid) ? Form::columns : Form::runs;
  if (!given.has_any(old_grid)) misuse("a new grid is given, but a remap also needs the old one's edges or widths");
  return Form::remap;
}

}  // namespace cweno::detail
