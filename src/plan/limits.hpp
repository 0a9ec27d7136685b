// A plan's limits, checked and in its own precision.
#pragma once

#include "cweno/reconstructor.hpp"
#include "kernels/kernel_set.hpp"

namespace cweno::detail {

// None, one for all the fields, or one for each.
template <class T>
std::vector<kernels::Bounds<T>> bounds_for(const Options& options);

// Throws if a limit means nothing.
void check_limits(const SchemeInfo& scheme, const Options& options);

// All but what depends on the number of fields.
void check_gas(const IdealGas& gas);

}  // namespace cweno::detail
