// The way into the geometry of finite-difference fluxes, for drive.cpp.
#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// Returns how many faces were limited.
template <class T>
Index sweep_fluxes(const Plan& plan, const Call& call, ThreadPool* pool);

}  // namespace cweno::detail
