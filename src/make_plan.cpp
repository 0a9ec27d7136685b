// Puts a Reconstructor's plan together: its methods, and what a geometry can work out in advance.
// It stands above src/plan, so that plans need not know the geometries.
#include "src/boxes/box_plan.hpp"
#include "src/loops/job.hpp"
#include "src/plan/planning_mode.hpp"

namespace cweno::detail {
namespace {

// A scheme that has no one-sided stencils borrows a lean scheme's, with the settings that both
// have.
template <class T>
std::shared_ptr<const Plan> stand_in_for(const Plan& plan) {
  Options options = plan.options;
  options.weights.linear.clear();
  options.peaks.reset();
  options.keep_sign.reset();
  return Plan::make<T>(plan.scheme.order <= 5 ? Scheme::lean5 : Scheme::lean7, options);
}

// Whether the faces of a line need nothing but its ghost cells, so that one Job serves every call.
bool has_plain_faces(const Plan& plan) {
  const Options& options = plan.options;
  return plan.ends.lower == Boundary::ghost && plan.ends.upper == Boundary::ghost &&
         plan.widths.empty() && !plan.has_fields && !options.whole_cell && !options.totals &&
         options.geometry == Geometry::planar && options.input != Input::nodes;
}

}  // namespace

template <class T>
std::shared_ptr<const Plan> Plan::make(Scheme id, const Options& options) {
  const PlanningMode mode;
  const auto plan = std::make_shared<Plan>(id, options);
  auto& method = std::get<std::unique_ptr<GridMethod<T>>>(plan->methods) =
      grid_method_for<T>(*plan);
  plan->columns = column_method_for<T>(*plan);
  if (plan->is_box()) {
    method->box = std::make_shared<BoxPlan<T>>(*plan);
    plan->term_count = method->box->forms.terms;
    plan->sample_count = method->box->values.size();
  } else if (plan->ends.either(Boundary::one_sided) && !plan->scheme.every_feature) {
    plan->stand_in = stand_in_for<T>(*plan);
  } else if (has_plain_faces(*plan)) {
    method->plain_faces =
        std::make_shared<Job<T>>(*plan, *method, Purpose{Form::line, {input, lower, upper}});
  }
  return plan;
}

template std::shared_ptr<const Plan> Plan::make<double>(Scheme, const Options&);
template std::shared_ptr<const Plan> Plan::make<float>(Scheme, const Options&);

}  // namespace cweno::detail
