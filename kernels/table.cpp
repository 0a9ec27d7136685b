// Compiled once for each instruction set and type. CWENO_TABLE is its only global symbol.
#include "kernels/forms.hpp"
#include "kernels/limit.hpp"
#include "kernels/sweep.hpp"
#include "kernels/waves.hpp"

namespace cweno::kernels {
namespace {

using Real = CWENO_REAL;

template <class S>
constexpr Sweeps<Real> sweeps_of() {
  using Set = typename S::Stencils;
  Sweeps<Real> sweeps{.uniform = sweep<S, Real, EqualCells<Real, Set>>};
  if constexpr (stretches<S>) {
    sweeps.stretched_along = sweep<S, Real, StretchedCells<Real, Set, OwnEntries<Real>>>;
    sweeps.stretched_across = sweep<S, Real, StretchedCells<Real, Set, SharedEntries<Real>>>;
  }
  if constexpr (std::is_same_v<S, schemes::Cwz753>)
    sweeps.one_sided = sweep<S, Real, EndCells<Real>>;
  return sweeps;
}

}  // namespace

#define CWENO_SWEEPS(id, name, Struct) sweeps_of<schemes::Struct>(),
extern "C" constinit const Table<Real> CWENO_TABLE{
    .lanes = lanes<Real>,
    .schemes = {CWENO_SCHEMES(CWENO_SWEEPS)},
    .limit = Limit<Real>::apply,
    .waves = {.project = project<Real>, .combine = combine<Real>, .ideal_gas = ideal_gas<Real>},
};

}  // namespace cweno::kernels
