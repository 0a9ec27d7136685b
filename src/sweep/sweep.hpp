// The one sweep. Each chunk of a strip passes through the stages in this order:
//
//   gather -> [project] -> fit, weigh, blend, evaluate -> [project back] -> [limit] -> scatter
#pragma once

#include "src/sweep/loop_nest.hpp"

namespace cweno::detail {

using kernels::Line;

// Throws if a strip of the call could need more of the stack than is reasonable.
template <class T>
void check_scratch(const Plan<T>& plan, const Call& call);

// Returns how many cells were limited. The caller sets the kernels' floating-point mode.
template <class T>
Index sweep_strip(const Plan<T>& plan, const Call& call, const Strip& strip);

template <class T>
int value_rows(const Plan<T>& plan, const Call& call) {
  return plan.hull_rows + call.rows(values);
}

template <class T>
bool has_limits(const Plan<T>& plan, const System& system) {
  return plan.has_bounds || (system.gas && system.gas->positive);
}

// With no values to return, the bounds apply to the faces. And a sweep must have some output.
template <class T>
bool needs_faces(const Plan<T>& plan, const Call& call) {
  if (call.has(lower) || call.has(upper) || call.by_face || plan.limiter.interior != 0) return true;
  return !call.has(values) && (has_limits(plan, call.system) ||
                               !(call.has(theta) || call.has(shares) || call.has(coefficients)));
}

// A radial cell needs its coefficients, to find its plain mean.
template <class T>
int coefficient_rows(const Plan<T>& plan, const Call& call) {
  return plan.geometry != Geometry::planar ? plan.scheme.order : call.rows(coefficients);
}

// `limiter` is the plan's, with what the chunk adds to it.
template <class T>
Index limit(const Plan<T>& plan, const System& system, kernels::Limiter<T> limiter,
            std::span<const Line<T>> lines, Index count, Index cells) {
  limiter.one_factor = system.shared;
  if (system.gas && system.gas->positive) {
    limiter.gas_fields = system.gas_fields();
    limiter.primitive = system.gas->primitive;
    limiter.positive = static_cast<T>(*system.gas->positive);
  }
  if (system.coupled) return plan.kernels->limit(lines, limiter, count, cells);
  Index limited = 0;
  for (const Line<T>& line : lines)
    limited += plan.kernels->limit({&line, 1}, limiter, count, cells);
  return limited;
}

// Whether inner cells that are adjacent, and want their faces alone, need no scratch.
template <class T>
bool can_sweep_in_place(const Plan<T>& plan, const System& system) {
  return plan.grid_cells == 0 && plan.hull_rows == 0 && plan.input != Input::nodes &&
         !system.projects() && system.guides == 0;
}

// The sweep when there is nothing to gather, project or scatter.
template <class T>
[[gnu::always_inline]] inline Index sweep_in_place(const Plan<T>& plan, const System& system,
                                                   std::span<const Line<T>> lines, Index count,
                                                   Index bytes_ahead = 0) {
  plan.sweep((system.shared ? plan.shared_sweeps : plan.sweeps).uniform,
             {.lines = lines, .count = count, .guides = lines, .bytes_ahead = bytes_ahead});
  return has_limits(plan, system) ? limit(plan, system, plan.limiter, lines, count, count) : 0;
}

}  // namespace cweno::detail
