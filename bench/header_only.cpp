// A host's own loop around the header-only form, without fast math. CI checks that it vectorises.
#include <cweno/cell.hpp>

#include "bench/yardsticks.hpp"

namespace {

template <class Scheme>
void faces(const double* u, double* lower, double* upper, std::ptrdiff_t n, const void* erased) {
  const auto cell = *static_cast<const cweno::CellReconstructor<Scheme, double, 2>*>(erased);
#pragma omp simd
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    const auto [below, above] = cell.faces(&u[i]);
    lower[i] = below;
    upper[i] = above;
  }
}

}  // namespace

extern "C" constinit const cweno::bench::HeaderOnly CWENO_TABLE{
    faces<cweno::schemes::Clamp7>, faces<cweno::schemes::Lean7>, faces<cweno::schemes::Cwz753>};
