// The fused loops give both faces on a uniform line, with the steps and the bits of tile.hpp. This
// is their use of its range guard.
#pragma once

#include "kernels/sweep/equal_cells.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The first so many terms of the fits are all zero only where the stencil is flat.
template <class Set>
inline constexpr int spanning_terms =
    Set::has_top ? Set::degree : detail::UniformFits<V, Set>::Map::blended;

// Plateaus are common, and need no scaling. Nor would it help land that is marked with NaN.
template <int Terms>
CWENO_INLINE bool needs_scaling(const V& reference, const V* fits) {
  const Mask ordinary = is_ordinary(reference, reference);
  if (all(ordinary)) [[likely]]
    return false;
  const V amplitude = detail::largest_magnitude<0, Terms - 1>([&](int k) { return fits[k]; });
  return any(!ordinary && amplitude > V(0));
}

// For the vectors that a fused loop leaves to the general one.
inline void sweep_segment(Sweep<Real> general, const Cells<Real>& cells, const Segment& segment) {
  general({cells.request,
           {segment.line, 1},
           std::min(segment.first, cells.end - width),
           std::min(segment.first + segment.vectors * width, cells.end),
           cells.reach,
           cells.grid});
}

}  // namespace cweno::kernels::inline CWENO_PATH
