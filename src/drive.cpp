// Describes a call, and hands it to its geometry. Each geometry cuts its cells into work for the
// threads, and takes them through a Job. No geometry knows of another.
#include "src/drive.hpp"

#include "src/boxes/boxes.hpp"
#include "src/columns/columns.hpp"
#include "src/fluxes/fluxes.hpp"
#include "src/lines/lines.hpp"

namespace cweno::detail {
namespace {

// It is quickest to sweep whole lines, and then to replace what an absent cell has spoiled.
template <class T>
Index sweep_runs(const Plan& plan, const Call& call, ThreadPool* pool) {
  const bool can_sweep =
      !plan.ends.either(Boundary::one_sided) || call.input_cells() >= plan.least_one_sided();
  const Index limited = can_sweep ? sweep_lines<T>(plan, call, pool) : 0;
  return limited + finish_runs(plan.at_ends(), call, can_sweep, pool);
}

template <class T>
Index sweep_layers(const Plan& plan, const Call& call, ThreadPool* pool) {
  check_grids(plan, call, pool);
  if (call.input_cells() == 0) return leave_uncovered(plan, call, pool);
  if (call.form == Form::columns) return sweep_columns(plan, call, pool);
  if (call.form == Form::shift) return shift_columns<T>(plan, call, pool);
  return call.has(coordinate) ? transform_columns(plan, call, pool)
                              : remap_columns(plan, call, pool);
}

}  // namespace

template <class T>
Index drive(const Plan& plan, const Arrays& arrays, int axis, ThreadPool* pool) {
  const kernels::FloatMode mode;
  const Call call = describe_call(plan, arrays, axis);
  if (std::ranges::count(call.extents, 0) > 0) return 0;
  switch (call.form) {
    case Form::line:
      return sweep_lines<T>(plan, call, pool);
    case Form::runs:
      return sweep_runs<T>(plan, call, pool);
    case Form::flux:
      return sweep_fluxes<T>(plan, call, pool);
    case Form::box:
      return sweep_boxes<T>(plan, call, pool);
    default:
      return sweep_layers<T>(plan, call, pool);
  }
}

template Index drive<double>(const Plan&, const Arrays&, int, ThreadPool*);
template Index drive<float>(const Plan&, const Arrays&, int, ThreadPool*);

}  // namespace cweno::detail
