#include "bench/yardsticks.hpp"
#include "kernels/simd/vector.hpp"

namespace {

using namespace cweno;
using V = kernels::Vector<double>;

// More chains than the latency times the width of any CPU, and few enough to stay in registers.
constexpr int chains = 12;

[[gnu::flatten]] double fma_loop(std::ptrdiff_t lanes) {
  volatile double unknown = 0.5;
  const V factor(unknown);
  detail::Array<V, chains> x;
  detail::unrolled<0, chains>([&]<int K>() { x[K] = V(unknown + K); });
  for (; lanes > 0; lanes -= std::ptrdiff_t{chains} * kernels::width) {
    detail::unrolled<0, chains>([&]<int K>() { x[K] = detail::fused(x[K], factor, factor); });
  }
  detail::unrolled<1, chains>([&]<int K>() { x[0] = x[0] + x[K]; });
  double result[kernels::width];
  kernels::store(result, x[0]);
  return result[0];
}

}  // namespace

extern "C" constinit const bench::FmaLoop CWENO_TABLE = fma_loop;
