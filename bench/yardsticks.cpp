#include "bench/yardsticks.hpp"

#include <map>

#define CWENO_PATH(id)                                              \
  extern "C" const cweno::bench::Yardsticks cweno_##id##_baselines; \
  extern "C" const cweno::bench::FmaLoop cweno_##id##_fma;
CWENO_BUILT_ISAS
#undef CWENO_PATH

namespace cweno::bench {
namespace {

std::pair<const Yardsticks*, FmaLoop> tables_for(Isa isa) {
#define CWENO_PATH(id) {Isa::id, {&cweno_##id##_baselines, cweno_##id##_fma}},
  return std::map<Isa, std::pair<const Yardsticks*, FmaLoop>>{CWENO_BUILT_ISAS}.at(choose_isa(isa));
}

}  // namespace

const Yardsticks& yardsticks_for(Isa isa) {
  return *tables_for(isa).first;
}

FmaLoop fma_loop_for(Isa isa) {
  return tables_for(isa).second;
}

}  // namespace cweno::bench
