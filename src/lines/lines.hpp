// The geometry of lines on the plan's own grid, for drive.cpp and pencil.cpp. A call is cut into
// regions of the axis, those into strips of cells that share a vector's lanes, and those into
// chunks that fit the stack.
#pragma once

#include "src/lines/in_place.hpp"
#include "src/lines/regions.hpp"

namespace cweno::detail {

// These return how many cells were limited. The caller sets the kernels' floating-point mode.
template <class T>
Index sweep_lines(const Plan& plan, const Call& call, ThreadPool* pool);
template <class T>
Index sweep_strip(const Plan& plan, const Job<T>& job, const Call& call, const Strip& strip);

}  // namespace cweno::detail
