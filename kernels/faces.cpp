// The tiled loop of the schemes that are worth its time to build. Compiled once for each
// instruction set and type.
#include "kernels/faces/short_rows.hpp"
#include "kernels/faces/tiled.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

template <class S, class Set>
constexpr FusedSweep<Real> fused_sweep_of() {
  using namespace schemes;
  constexpr bool is_lean =
      Set::is_lean && (!Set::points || detail::served_by<S> == Serves::everything);
  // The paper times these three, on CPUs with AVX too.
  constexpr bool is_timed = is_one_of<S, Cwz753, WaoBgs753, WaoAhz753> && !Set::points;
  constexpr bool gains =
      has_fma ? is_timed || (is_one_of<S, Weno5Z> && !Set::points) : is_timed && sizeof(V) > 16;
  if constexpr ((is_lean && has_fma) || (gains && !can_pipeline))
    return sweep_any_rows<S, Set, TiledFaces<S, Set>::sweep>;
  return nullptr;
}

}  // namespace

#define CWENO_FUSED(id, name, Struct)                            \
  {fused_sweep_of<schemes::Struct, schemes::Struct::Stencils>(), \
   fused_sweep_of<schemes::Struct, detail::OnPoints<schemes::Struct::Stencils>>()},
extern "C" constinit const FusedKernels<Real> CWENO_TABLE_OF(faces){{CWENO_SCHEMES(CWENO_FUSED)}};

}  // namespace cweno::kernels::inline CWENO_PATH
