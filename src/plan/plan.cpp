// Checks a plan's options, and makes its methods: the kernels that serve it, with their parameters
// and tables. make_plan.cpp puts them together.
#include "src/plan/plan.hpp"

#include "kernels/simd/dispatch.hpp"
#include "src/plan/bounds.hpp"
#include "src/plan/checks.hpp"
#include "src/plan/radial.hpp"
#include "src/plan/sample_pairs.hpp"
#include "src/plan/tabulator.hpp"

namespace cweno::detail {

CWENO_DISPATCH_BOTH(kernels::LineKernels, lines)
CWENO_DISPATCH_BOTH(kernels::FusedKernels, faces)
CWENO_DISPATCH_BOTH(kernels::StageKernels, stages)
CWENO_DISPATCH(kernels::ColumnKernels, double_columns)

namespace {

#define CWENO_DEFINITION(id, name, Struct)                           \
  {defaults_of<schemes::Struct>(), schemes::Struct::Stencils::cells, \
   schemes::Struct::Stencils::candidates, schemes::Struct::Stencils::is_lean},
constexpr Definition definitions[] = {CWENO_SCHEMES(CWENO_DEFINITION)};

// The kernels compute in Real, for a caller whose results are in T.
template <class Real, class T>
Method<Real> method_for(const Plan& plan, std::optional<double> dx) {
  const Options& o = plan.options;
  Parameters<Real> parameters = parameters_for<Real>(
      o.weights, definitions[static_cast<int>(plan.scheme.scheme)].defaults, dx);
  const Clamping clamping = o.clamping();
  parameters.clamp = clamp_parameters_for<Real>(clamping);
  Parameters<Real> for_waves = parameters;
  for_waves.clamp = clamp_parameters_for<Real>({.peaks = clamping.peaks, .keep_sign = false});
  Method<Real> method{
      stages_for<Real>(plan.isa),
      parameters,
      for_waves,
      plan.scheme.has_weights ? nullptr : faces_for<Real>(plan.isa)->clamped_gas,
      pair_up<Real>(plan.is_box() ? Samples() : o.samples, o.input == Input::points),
      {},
      o.geometry == Geometry::planar ? std::vector<std::array<double, 3>>()
                                     : moments_of_parts(o.samples, plan.scheme.order)};
  for (const auto& [floor, ceiling] : bounds_for<T>(o)) method.bounds.push_back({floor, ceiling});
  return method;
}

template <class T>
void choose_sweeps(const Plan& plan, GridMethod<T>& method) {
  const int id = static_cast<int>(plan.scheme.scheme);
  const bool points = plan.options.input == Input::points;
  const kernels::LineSweeps<T>& sweeps = lines_for<T>(plan.isa)->schemes[id];
  const kernels::FusedKernels<T>& fused = *faces_for<T>(plan.isa);
  method.uniform = plan.scheme.has_weights ? sweeps.uniform[points] : fused.clamped;
  method.one_sided = sweeps.one_sided[points];
  method.stretched = sweeps.stretched;
  // The loops for faces alone are compiled only for a scheme's own exponent.
  if (method.parameters.chosen_power != 0) return;
  method.fused = fused.schemes[id][points];
  if (method.fused == nullptr && !points) method.fused = sweeps.pipelined;
}

template <class T>
std::vector<T> inverse_widths_of(const Plan& plan) {
  std::vector<T> inverses;
  for (const double width :
       plan.widths.empty() ? std::vector{*plan.options.spacing} : plan.widths) {
    inverses.push_back(static_cast<T>(1 / width));
    if (!std::isnormal(inverses.back()))
      misuse("two nodes are ", width, " apart, but this precision must hold its inverse");
  }
  return inverses;
}

// Tabulates the fits on a stretched grid and near one-sided ends.
template <class T>
void tabulate(const Plan& plan, GridMethod<T>& method) {
  const Index n = plan.grid_cells();
  const int lanes = method.stages->lanes;
  Tabulator<T> tabulator(definitions[static_cast<int>(plan.scheme.scheme)], plan.options,
                         1 + plan.ghosts(plan.ends.lower), lanes);
  if (n > 0) {
    tabulator.stretched(plan.widths, plan.ends, plan.scheme.radius, method.grid, method.radii);
    // The limits need only the widths' ratios, so they are held in a unit that fits any precision.
    const double unit = rescaler(std::ranges::max(plan.widths));
    method.widths.reserve(n + 6 + lanes);
    for (Index cell = -3; cell < n + 3 + lanes; ++cell)
      method.widths.push_back(static_cast<T>(unit * plan.widths[plan.ends.source(cell, n).cell]));
  }
  if (plan.ends.either(Boundary::one_sided) && plan.scheme.every_feature && !plan.is_box() &&
      (n == 0 || n >= plan.scheme.order))
    tabulator.ends(plan.widths, plan.scheme.radius, method.near_ends);
}

}  // namespace

Plan::Plan(Scheme id, const Options& given)
    : scheme(info(id)),
      options(given),
      isa(choose_isa(given.isa)),
      ends(given.boundary, given.upper_boundary.value_or(given.boundary)),
      is_lean(definitions[static_cast<int>(id)].is_lean),
      listed_fields(static_cast<int>(std::max(given.floors.size(), given.ceilings.size()))),
      has_fields(listed_fields > 0 || !given.odd.empty() || given.shared || given.gas ||
                 !given.axis_odd.empty()),
      term_count(scheme.order),
      sample_count(given.samples.size()) {
  check_weights(given.weights, definitions[static_cast<int>(id)].defaults);
  check_options(scheme, given);
  if (!given.edges.empty()) widths = widths_of(given.edges);
  for (const auto& [lower, upper] : given.axis_boundaries) axis_ends.emplace_back(lower, upper);
  axis_ends.resize(given.dimensions, ends);
  if (!is_box()) return;
  axis_parts = given.samples.are_parts() ? std::vector{given.samples.size()} : given.axis_parts;
  if (!axis_parts.empty()) axis_parts.resize(given.dimensions, int{axis_parts[0]});
}

template <class T>
std::unique_ptr<GridMethod<T>> grid_method_for(const Plan& plan) {
  auto method = std::make_unique<GridMethod<T>>();
  static_cast<Method<T>&>(*method) =
      method_for<T, T>(plan, plan.widths.empty() ? plan.options.weights.dx : plan.widths[0]);
  choose_sweeps(plan, *method);
  if (plan.options.input == Input::nodes) method->inverse_widths = inverse_widths_of<T>(plan);
  tabulate(plan, *method);
  return method;
}

template <class T>
std::optional<ColumnMethod> column_method_for(const Plan& plan) {
  const Weights& weights = plan.options.weights;
  if (!plan.scheme.every_feature || (weights.is_paper && !weights.dx)) return std::nullopt;
  const kernels::ColumnKernels* set = double_columns_for(plan.isa);
  return ColumnMethod{method_for<double, T>(plan, weights.dx), set,
                      set->schemes[static_cast<int>(plan.scheme.scheme)]};
}

template std::unique_ptr<GridMethod<double>> grid_method_for(const Plan&);
template std::unique_ptr<GridMethod<float>> grid_method_for(const Plan&);
template std::optional<ColumnMethod> column_method_for<double>(const Plan&);
template std::optional<ColumnMethod> column_method_for<float>(const Plan&);

}  // namespace cweno::detail
