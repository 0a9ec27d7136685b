// The range guard of the loops in faces/. Those loops never rescale their data. They find the
// vectors that would need it, and leave them to the general sweep, which has the same steps and so
// the same bits.
#pragma once

#include "kernels/sweep/equal_cells.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// This many of the fits' leading coefficients are all zero only where the whole stencil is flat.
template <class Set>
inline constexpr int spanning_terms =
    Set::has_top ? Set::degree : detail::UniformFits<V, Set>::Map::blended;

// Returns whether a lane's indicators are out of range in a way that scaling would mend. A plateau
// has none in range, but is common and needs no scaling. Nor would scaling help land that is marked
// with NaN.
template <int Terms>
CWENO_INLINE bool needs_scaling(const V& reference, const V* fits) {
  const Mask ordinary = is_ordinary(reference, reference);
  if (all(ordinary)) [[likely]]
    return false;
  const V amplitude = detail::largest_magnitude<0, Terms - 1>([&](int k) { return fits[k]; });
  return any(!ordinary && amplitude > V(0));
}

// Runs the general sweep on the vectors that a loop leaves to it.
inline void sweep_segment(Sweep<Real> general, const SweptCells<Real>& cells,
                          const Segment& segment) {
  general({cells.request,
           {segment.line, 1},
           std::min(segment.first, cells.end - width),
           std::min(segment.first + segment.vectors * width, cells.end),
           cells.reach,
           cells.grid});
}

}  // namespace cweno::kernels::inline CWENO_PATH
