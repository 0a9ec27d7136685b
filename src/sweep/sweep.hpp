// The one sweep. Each chunk of a strip passes through the stages in this order:
//
//   gather -> [project] -> fit, weigh, blend, evaluate -> [project back] -> [limit] -> scatter
#pragma once

#include "src/sweep/loop_nest.hpp"

namespace cweno::detail {

using kernels::faces_line;
using kernels::Line;

// Throws if a strip of the call could need more of the stack than is reasonable.
template <class T>
void check_scratch(const Plan<T>& plan, const Call& call);

// Returns how many cells were limited. The caller sets the kernels' floating-point mode.
template <class T>
Index sweep_strip(const Plan<T>& plan, const Call& call, const Strip& strip);

// Limits lines that have nothing to do with each other.
template <class T>
Index limit_each(const Plan<T>& plan, std::span<const Line<T>> lines, Index count, Index cells) {
  Index limited = 0;
  for (const Line<T>& line : lines)
    limited += plan.kernels->limit({&line, 1}, *plan.limiter, count, cells);
  return limited;
}

// The sweep when there is nothing to gather, project or scatter, on a uniform grid.
template <class T>
Index sweep_in_place(const Plan<T>& plan, std::span<const Line<T>> lines, Index count,
                     Index bytes_ahead = 0) {
  plan.sweep(plan.sweeps.uniform, {.lines = lines, .count = count, .bytes_ahead = bytes_ahead});
  return plan.limiter ? limit_each(plan, lines, count, count) : 0;
}

}  // namespace cweno::detail
