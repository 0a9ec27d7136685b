// The options that do not go together, each with its reason.
#pragma once

#include "cweno/reconstructor.hpp"

namespace cweno::detail {

void check_options(const SchemeInfo& scheme, const Options& options);
// All but what depends on the number of fields.
void check_gas(const IdealGas& gas);
void check_sharing(const SchemeInfo& scheme, bool projects);

[[noreturn]] void refuse_polynomial(const SchemeInfo& scheme, const char* wanted);
// Throws unless the scheme is one of those that take every feature.
void require_every_feature(const SchemeInfo& scheme, const char* wanted);

}  // namespace cweno::detail
