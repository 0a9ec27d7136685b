// Refuses options that are out of range or do not go together, each with its reason. A Plan calls
// check_options when it is made, and the other checks also serve what only a call reveals.
#pragma once

#include "cweno/reconstructor.hpp"

namespace cweno::detail {

// Whether the options set any limit but that of a gas.
bool sets_bounds(const Options& options);

void check_options(const SchemeInfo& scheme, const Options& options);
// Checks all of a gas but what depends on the number of fields.
void check_gas(const IdealGas& gas);
// Throws unless weights can be shared, under this scheme and with or without a projection.
void check_sharing(const SchemeInfo& scheme, bool projects);

// Throws the error for a scheme that has no polynomial, and so cannot give `wanted`.
[[noreturn]] void refuse_polynomial(const SchemeInfo& scheme, const char* wanted);
// Throws unless the scheme is one of those that take every feature.
void require_every_feature(const SchemeInfo& scheme, const char* wanted);

}  // namespace cweno::detail
