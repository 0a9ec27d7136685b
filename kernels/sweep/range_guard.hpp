// The guard of the floating-point range, for every loop that weighs. Indicators are squares, so
// they leave the range long before the data do. Where they are not ordinary, the data are scaled by
// a power of two and measured again. Each lane decides alone, so that its bits do not depend on its
// neighbours.
#pragma once

#include "cweno/detail/indicators.hpp"
#include "kernels/sweep/slots.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Budget = detail::ExponentBudget<Real>;
using Lines = std::span<const Line<Real>>;

// Whether `total` is not too large and `reference` not too small. A NaN is not ordinary.
CWENO_INLINE Mask is_ordinary(const V& reference, const V& total) {
  return total + detail::rescaler(reference) <= V(Budget::ordinary);
}

// Makes that test once for all the lanes of many vectors.
struct Spread {
  V least = V(1);
  V total = V(0);

  CWENO_INLINE void include(const V& reference, const V& all) {
    least = smaller(least, reference);
    total = total + all;
  }
  [[nodiscard]] CWENO_INLINE bool is_in_range() const { return all(is_ordinary(least, total)); }
};

// The factor that brings the stencils' differences near 1. It is 1 where they are flat or not
// finite.
CWENO_INLINE V scale_for(Lines lines, Index i, Reach reach, const V& root_epsilon) {
  V amplitude(0);
  V spoiled(0);
  for (const Line<Real>& line : lines) {
    const V mean = load(line.averages[0] + i);
    for (int j = reach.first; j <= reach.last + reach.terms; ++j) {
      const V difference = load(line.averages[j] + i) - (j > reach.last ? V(0) : mean);
      amplitude = larger(magnitude(difference), amplitude);
      spoiled = fused(difference, V(0), spoiled);
    }
  }
  return select(amplitude + spoiled > V(0), detail::safe_scale(amplitude, root_epsilon), V(1));
}

}  // namespace cweno::kernels::inline CWENO_PATH
