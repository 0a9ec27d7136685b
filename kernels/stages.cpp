// Compiled once for each instruction set and type. CWENO_TABLE is its only global symbol.
#include "kernels/characteristic.hpp"
#include "kernels/limit.hpp"

namespace cweno::kernels {

using Real = CWENO_REAL;

static void slopes(const Real* own, const Real* next, const Real* factors, Index step, Real* to,
                   Index count) {
  const Vector<Real> common(*factors);
  for_each_vector<Real>(count, [&](Index i) {
    store(to + i, (load(next + i) - load(own + i)) * (step == 0 ? common : load(factors + i)));
  });
}

extern "C" constinit const KernelSet<Real> CWENO_TABLE{
    .lanes = lanes<Real>,
    .conserved_eigenvectors = conserved_eigenvectors<Real>,
    .scalar_eigenvectors = scalar_eigenvectors<Real>,
    .project = project<Real>,
    .project_back = project_back<Real>,
    .to_primitive_waves = to_primitive_waves<Real>,
    .from_primitive_waves = from_primitive_waves<Real>,
    .slopes = slopes,
    .limit = Limit<Real>::apply,
};

}  // namespace cweno::kernels
