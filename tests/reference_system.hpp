// A line of fields with every option, slowly, from the definitions and in scale-free weights.
#pragma once

#include <cweno/reconstructor.hpp>

#include "tests/reference.hpp"

namespace reference {

using Fields = std::vector<std::vector<Real>>;

// Each field's limited polynomial in one cell of the input. The limits hold at the faces and
// samples.
std::vector<Polynomial> reconstruct_system(const cweno::SchemeInfo& scheme,
                                           const cweno::Options& options, const Fields& averages,
                                           const Fields& guides, int cell);

// The pressure, up to the factor gamma - 1 if the state is conserved.
Real heat_of(const std::vector<Real>& state, const cweno::IdealGas& gas);

}  // namespace reference
