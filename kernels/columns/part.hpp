// A part of an old layer, and what it does to the mean of the new layer or the bin that it joins.
// Remaps and transforms share this arithmetic.
#pragma once

#include "kernels/columns/basis.hpp"
#include "kernels/columns/survey.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The mean of a polynomial between two places, in cell widths from the centre. A whole layer brings
// its own mean, whatever its other coefficients hold.
template <int Degree>
CWENO_INLINE V mean_of_part(const V& from, const V& to, const Mask& is_whole,
                            const auto& coefficient) {
  return coefficient(0) + select(is_whole, V(0), excess_between<Degree>(from, to, coefficient));
}

// A running mean moves from the heavier of its two terms toward the lighter, by the lighter's
// share. So it never leaves their range and loses neither: constants, limits and a thin layer's
// content all survive its rounding.
struct Share {
  V step;  // times (part - mean), so it is not positive if the part is the heavier

  // For a part of this weight, after others whose weights sum to `before`.
  CWENO_INLINE static Share of(const V& weight, const V& before) {
    return {select(weight < before, weight, -before) / (before + weight)};
  }

  [[nodiscard]] CWENO_INLINE V moved(const V& mean, const V& part) const {
    const Mask is_first = step == V(0), is_heavier = step < V(0);
    return select(is_first, part, fused(step, part - mean, select(is_heavier, part, mean)));
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
