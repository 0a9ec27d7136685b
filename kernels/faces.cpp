// The table of the loops that give faces alone, but for the pipelined ones. It is compiled once for
// each instruction set and type, and a Plan picks its scheme's entry.
#include "kernels/faces/clamped_gas.hpp"
#include "kernels/faces/pointwise.hpp"
#include "kernels/faces/tiled.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

// A tiled loop takes long to build, so only the three schemes that the paper times have one, and
// weno5-z where there is FMA.
template <class S>
constexpr bool gains_from_a_tile() {
  using namespace schemes;
  const bool is_timed = is_one_of<S, Cwz753, WaoBgs753, WaoAhz753>;
  return !can_pipeline && width > 1 && (is_timed || (has_fma && is_one_of<S, Weno5Z>));
}

template <class S, class Set>
constexpr FusedSweep<Real> fused_sweep_of() {
  if constexpr (Set::points && detail::served_by<S> != Serves::everything)
    return nullptr;
  else if constexpr (!detail::has_weights<S>)
    return sweep_any_rows<ClampedCell>;
  else if constexpr (Set::is_lean)
    return sweep_any_rows<WeighedCell<S, Set>>;
  else if constexpr (!Set::points && gains_from_a_tile<S>())
    return sweep_any_rows<WeighedCell<S, Set>, TiledFaces<S, Set>::sweep>;
  return nullptr;
}

void sweep_clamped(const SweptCells<Real>& cells) {
  sweep_pointwise<ClampedCell>(cells, nullptr);
}

}  // namespace

#define CWENO_FUSED(id, name, Struct)                            \
  {fused_sweep_of<schemes::Struct, schemes::Struct::Stencils>(), \
   fused_sweep_of<schemes::Struct, detail::OnPoints<schemes::Struct::Stencils>>()},
extern "C" constinit const FusedKernels<Real> CWENO_TABLE_OF(faces){
    {CWENO_SCHEMES(CWENO_FUSED)}, sweep_clamped, sweep_clamped_gas};

}  // namespace cweno::kernels::inline CWENO_PATH
