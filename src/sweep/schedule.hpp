// Cuts a call into regions and strips, and shares them among threads.
#pragma once

#include "src/pool/share_out.hpp"
#include "src/sweep/sweep.hpp"

namespace cweno::detail {

// Calls visit(region) for regions that cover the axis.
template <class T>
void for_each_region(const Plan<T>& plan, const Call& call, const auto& visit) {
  // Copying a line this short costs less than treating its ends apart.
  constexpr Index short_line = 256;
  Index first = 0;
  Index end = call.extents[call.axis];
  if (call.by_face && plan.limiter) {
    visit(Region{first++, 1, false, false});
    visit(Region{--end, 1, false, false});
  }
  Index margin =
      (plan.boundary == Boundary::ghost ? 0 : plan.scheme.radius) + int{call.by_face} - first;
  if (plan.boundary == Boundary::one_sided) {
    for (Index depth = 0; depth < margin; ++depth) {
      visit(Region{first + depth, 1, false});
      visit(Region{end - 1 - depth, 1, false});
    }
  } else if (margin > 0) {
    const bool contiguous = call.operands[input].strides[call.axis] == 1;
    if (end - first <= (contiguous ? short_line : 2 * margin))
      return visit(Region{first, end - first, false});
    if (contiguous) margin = std::max<Index>(margin, kernels::cache_line / sizeof(T));
    visit(Region{first, margin, false});
    visit(Region{end - margin, margin, false});
  }
  visit(Region{first + margin, end - first - 2 * margin, true});
}

// Returns how many cells were limited.
template <class T>
std::size_t sweep_call(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  check_scratch(plan, call);
  Index total = 0;
  for_each_region(plan, call, [&](Region region) {
    const LoopNest nest(call, region, plan.grid_cells != 0, plan.kernels->lanes, sizeof(T));
    if (nest.cells() == 0) return;
    const Index limited =
        share_out(pool, nest.strips(), nest.cells() * call.fields, [&](Index first, Index end) {
          Index sum = 0;
          nest.for_each(first, end, [&](const Strip& s) { sum += sweep_strip(plan, call, s); });
          return sum;
        });
    if (region.counted) total += limited;
  });
  return total;
}

}  // namespace cweno::detail
