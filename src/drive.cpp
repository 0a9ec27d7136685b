#include "src/loops/driver.hpp"

namespace cweno::detail {

template <class T>
Index drive(const Plan& plan, const Arrays& arrays, int axis, ThreadPool* pool) {
  const kernels::FloatMode mode;
  Call call = describe_call(plan, arrays, axis);
  if (std::ranges::count(call.extents, 0) > 0) return 0;
  switch (call.form) {
    case Form::line:
      return sweep_lines<T>(plan, call, pool);
    case Form::box:
      return sweep_boxes<T>(plan, call, pool);
    case Form::flux:
      return sweep_fluxes<T>(plan, call, pool);
    case Form::runs: {
      // It is quickest to sweep whole lines, and then replace what an absent cell has spoiled.
      const bool sweeps =
          !plan.ends.either(Boundary::one_sided) || call.input_cells() >= plan.least_one_sided();
      const Index limited = sweeps ? sweep_lines<T>(plan, call, pool) : 0;
      return limited + finish_runs(plan.at_ends(), call, sweeps, pool);
    }
    default:
      check_grids(plan, call, pool);
      if (call.input_cells() == 0) return leave_uncovered(plan, call, pool);
      if (call.has(coordinate)) return transform_columns(plan, call, pool);
      return (call.form == Form::shift   ? shift_columns<T>
              : call.form == Form::remap ? remap_columns
                                         : sweep_columns)(plan, call, pool);
  }
}

template Index drive<double>(const Plan&, const Arrays&, int, ThreadPool*);
template Index drive<float>(const Plan&, const Arrays&, int, ThreadPool*);

}  // namespace cweno::detail
