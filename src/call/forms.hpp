// Which arrays go together, and with which options. describe.cpp and rows.cpp both ask this what a
// call does, so that a block and a pencil are refused for the same reasons.
#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// What a call with these arrays does, where its input has `input_cells` along the axis. `seen` is
// what its arrays say of the fields. Throws std::invalid_argument, with the reason, if they do not
// go together.
Purpose purpose_of(const Plan& plan, Roles given, Index input_cells, const System& seen);

// The part of that which is about the fields.
System system_of(const Plan& plan, Form form, Roles given, System seen);

// Whether the plan's polynomials give this output in every cell.
bool can_give(const Plan& plan, Role role);

// Whether shares can be given in place of the weights.
bool takes_shares(const Plan& plan, const System& system);

// The fewest points along the axis from which fluxes can be found.
Index least_points(const Plan& plan);

// Refuses a plan that only a remap or a transform can run.
void check_not_for_layers(const Plan& plan);

}  // namespace cweno::detail
