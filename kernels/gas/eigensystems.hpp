// The eigenvectors of each form of gas. An eigensystem is a struct with
//
//   count              how many fields it projects, which come first;
//   form               the form of gas that it is for;
//   set(stencils)      which makes it that of a vector of cells;
//   to_waves, from_waves   for a change of those fields.
#pragma once

#include "kernels/gas/conserved.hpp"
#include "kernels/gas/magnetic.hpp"
#include "kernels/gas/primitive.hpp"

namespace cweno::kernels::inline CWENO_PATH {

static_assert(sizeof(ConservedWaves<3>) == sizeof(V) * Gas<Real>{5}.eigensystem_size());
static_assert(sizeof(PrimitiveWaves) ==
              sizeof(V) * Gas<Real>{5, GasForm::primitive}.eigensystem_size());
static_assert(sizeof(MagneticWaves) ==
              sizeof(V) * Gas<Real>{8, GasForm::magnetic}.eigensystem_size());

// A conserved gas's scalars are per volume, and so have waves that mix in its density.
template <class Eigensystem>
inline constexpr bool projects_scalars = Eigensystem::form == GasForm::conserved;

// Returns visit<Eigensystem>() for that of the gas.
CWENO_INLINE auto with_eigensystem(const Gas<Real>& gas, const auto& visit) {
  if (gas.form == GasForm::primitive) return visit.template operator()<PrimitiveWaves>();
  if (gas.form == GasForm::magnetic) return visit.template operator()<MagneticWaves>();
  if (gas.fields == 3) return visit.template operator()<ConservedWaves<1>>();
  if (gas.fields == 4) return visit.template operator()<ConservedWaves<2>>();
  return visit.template operator()<ConservedWaves<3>>();
}

}  // namespace cweno::kernels::inline CWENO_PATH
