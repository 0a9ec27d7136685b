// An ideal gas, for the reference. A state has a number for each field, in the caller's order.
#pragma once

#include <cweno/options.hpp>

#include "tests/reference/polynomial.hpp"

namespace reference {

// The place of the energy or the pressure in a state.
Index energy_field(const Numbers& state, const cweno::IdealGas& gas);

// The pressure, or for a conserved state the internal energy.
Real heat_of(const Numbers& state, const cweno::IdealGas& gas);

Real sound_speed(const Numbers& state, const cweno::IdealGas& gas);

// Half the largest difference of velocity between a state and the cells of a stencil. A cell with
// no density is at rest.
Real half_spread(const Numbers& state, const Fields& stencil, const cweno::IdealGas& gas);

// The right eigenvectors, as columns, with that speed of sound. The wave u - c has the place of the
// density, entropy that of the normal velocity, and u + c that of the energy.
Fields eigenvectors(const Numbers& state, const cweno::IdealGas& gas, Real sound);

// The same for a magnetised gas with the primitive state w and the speed of sound a.
Fields magnetic_eigenvectors(const Numbers& w, int normal, Real a);

// Entry j of each field.
Numbers state_at(const Fields& fields, Index j);

Fields inverse_of(const Fields& matrix);
Fields product(const Fields& matrix, const Fields& rows);

}  // namespace reference
