// Compiled once for each instruction set and type. CWENO_TABLE is its only global symbol.
#include "kernels/convex_faces.hpp"

namespace cweno::kernels {

using Real = CWENO_REAL;

template <class S>
constexpr FusedSweep<Real> fused_sweep_of() {
  if constexpr (S::Stencils::convex &&
                (!S::Stencils::points || detail::served_by<S> == Serves::everything)) {
    return
        [](const SweepArguments<Real>& arguments, const Parameters<Real>& p, Sweep<Real> general) {
          using Loop = ConvexFaces<S, Real>;
          (arguments.bytes_ahead == 0 ? Loop::template sweep<false>  // NOLINTNEXTLINE(misc-*)
                                      : Loop::template sweep<true>)(arguments, p, general);
        };
  }
  return nullptr;
}

#define CWENO_FUSED(id, name, Struct) \
  {fused_sweep_of<schemes::Struct>(), fused_sweep_of<detail::OnPoints<schemes::Struct>>()},
extern "C" constinit const FusedKernels<Real> CWENO_TABLE{{CWENO_SCHEMES(CWENO_FUSED)}};

}  // namespace cweno::kernels
