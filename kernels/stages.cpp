// Compiled once for each instruction set and type. CWENO_TABLE is its only global symbol.
#include "kernels/characteristic.hpp"
#include "kernels/limit.hpp"

namespace cweno::kernels {

using Real = CWENO_REAL;

extern "C" constinit const KernelSet<Real> CWENO_TABLE{
    .lanes = lanes<Real>,
    .conserved_eigenvectors = conserved_eigenvectors<Real>,
    .primitive_eigenvectors = primitive_eigenvectors<Real>,
    .scalar_eigenvectors = scalar_eigenvectors<Real>,
    .project = project<Real>,
    .project_back = project_back<Real>,
    .limit = Limit<Real>::apply,
};

}  // namespace cweno::kernels
