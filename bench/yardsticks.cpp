#include "bench/yardsticks.hpp"

#include "kernels/simd/dispatch.hpp"

namespace cweno::bench {

CWENO_DISPATCH(Yardsticks, baselines)
CWENO_DISPATCH(HeaderOnly, header_only)
CWENO_DISPATCH(FmaLoop, fma)
CWENO_DISPATCH(FluxLoop, flux_baseline)

const Yardsticks& yardsticks_for(Isa isa) {
  return *baselines_for(choose_isa(isa));
}

const HeaderOnly& header_only_loops(Isa isa) {
  return *header_only_for(choose_isa(isa));
}

FmaLoop fma_loop_for(Isa isa) {
  return *fma_for(choose_isa(isa));
}

FluxLoop flux_loop_for(Isa isa) {
  return *flux_baseline_for(isa);
}

}  // namespace cweno::bench
