#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// What a call with these arrays does. Throws, with the reason, if they do not go together.
Form form_of(const Plan& plan, const Call& call);

}  // namespace cweno::detail
