#include "bench/yardsticks.hpp"

#include "kernels/dispatch.hpp"

namespace cweno::bench {

CWENO_DISPATCH(Yardsticks, baselines)
CWENO_DISPATCH(FmaLoop, fma)

const Yardsticks& yardsticks_for(Isa isa) {
  return *baselines_for(choose_isa(isa));
}

FmaLoop fma_loop_for(Isa isa) {
  return *fma_for(choose_isa(isa));
}

}  // namespace cweno::bench
