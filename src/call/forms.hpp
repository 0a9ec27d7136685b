#pragma once

#include "cweno/pencil.hpp"
#include "src/call/call.hpp"

namespace cweno::detail {

// What a call with these arrays does. Throws, with the reason, if they do not go together.
Form form_of(const Plan& plan, const Call& call);

// Along the axis, for fluxes.
Index least_points(const Plan& plan);

// Refuses a plan that only a remap or a transform can run.
void check_not_for_layers(const Plan& plan);

// What both kinds of pencil ask of a shape.
void check_shape(const Plan& plan, const PencilShape& shape);

inline constexpr Index most_stride = Index{1} << 40;

inline void check_within(const char* name, Index value, Index least, Index most = most_stride) {
  if (value < least || value > most)
    misuse(name, " is ", value, ", but must be from ", least, " to ", most);
}

}  // namespace cweno::detail
