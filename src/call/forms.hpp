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

// The shape's own or its default, for rows of that many results. Throws if results would overlap.
Index output_stride_of(const PencilShape& shape, Index entries);

// From one cell to the next, in an array that has that many rows. In an array of structs, a cell
// has a struct for each row. The shape's output_stride must be set.
Index step_of_rows(const PencilShape& shape, Index rows);

inline constexpr Index most_stride = Index{1} << 40;

inline void check_within(const char* name, Index value, Index least, Index most = most_stride) {
  if (value < least || value > most)
    misuse(name, " is ", value, ", but must be from ", least, " to ", most);
}

// Checks the shape of a FluxPencil as its call would be, and says how its fields go together.
System describe_flux_row(const Plan& plan, const PencilShape& shape);

}  // namespace cweno::detail
