// The fused loop of the schemes that are worth its time to build. Compiled once for each
// instruction set and type.
#include "kernels/faces.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

template <class S, class... Others>
constexpr bool is_one_of = (std::is_same_v<S, Others> || ...);

template <class S, class Set>
constexpr FusedSweep<Real> fused_sweep_of() {
  using namespace schemes;
  constexpr bool is_lean =
      Set::is_lean && (!Set::points || detail::served_by<S> == Serves::everything);
  // The paper times these three, on CPUs with AVX too.
  constexpr bool is_timed = is_one_of<S, Cwz753, WaoBgs753, WaoAhz753> && !Set::points;
  if constexpr (has_fma ? is_lean || is_timed || is_one_of<S, Weno5Z> : is_timed && sizeof(V) > 16)
    return FusedFaces<S, Set>::sweep;
  return nullptr;
}

}  // namespace

#define CWENO_FUSED(id, name, Struct)                            \
  {fused_sweep_of<schemes::Struct, schemes::Struct::Stencils>(), \
   fused_sweep_of<schemes::Struct, detail::OnPoints<schemes::Struct::Stencils>>()},
extern "C" constinit const FusedKernels<Real> CWENO_TABLE_OF(faces){{CWENO_SCHEMES(CWENO_FUSED)}};

}  // namespace cweno::kernels::inline CWENO_PATH
