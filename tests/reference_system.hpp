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
                                           const Fields& guides, int cell, Real eta);

// At the face in the middle of order + 1 points. `right` holds its eigenvectors, or is empty.
std::vector<Real> numerical_flux(const cweno::SchemeInfo& scheme, const Fields& values,
                                 const Fields& fluxes, const Fields& speeds, const Fields& right);
// The same for a conserved gas.
std::vector<Real> numerical_flux(const cweno::SchemeInfo& scheme, const Fields& values,
                                 const cweno::IdealGas& gas);

// The pressure, up to the factor gamma - 1 if the state is conserved.
Real heat_of(const std::vector<Real>& state, const cweno::IdealGas& gas);

}  // namespace reference
