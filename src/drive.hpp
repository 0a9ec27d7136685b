// The driver, through which Reconstructor runs every call on blocks.
#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// Returns how many cells or faces were limited.
template <class T>
Index drive(const Plan& plan, const Arrays& arrays, int axis, ThreadPool* pool);

}  // namespace cweno::detail
