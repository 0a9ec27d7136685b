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
  if (call.by_face && has_limits(plan, call.system)) {
    visit(Region{first++, 1, false, false});
    visit(Region{--end, 1, false, false});
  }
  const bool contiguous = call.operands[input].strides[call.axis] == 1;
  const Index length = end - first;
  const auto margin_at = [&, added = int{call.by_face} - first](Boundary rule) {
    const bool wraps = plan.input == Input::nodes && rule == Boundary::periodic;
    const Index margin = plan.scheme.radius - plan.ghosts(rule) + added + int{wraps};
    const bool widen =
        margin > 0 && contiguous && length > short_line && rule != Boundary::one_sided;
    return widen ? std::max<Index>(margin, kernels::cache_line / sizeof(T)) : margin;
  };
  const Index lower = margin_at(plan.ends.lower);
  const Index upper = margin_at(plan.ends.upper);
  if (lower + upper > 0 && !plan.ends.either(Boundary::one_sided) &&
      length <= (contiguous ? short_line : lower + upper))
    return visit(Region{first, length, false});
  const auto visit_end = [&](Boundary rule, Index from, Index count) {
    const bool one_sided = rule == Boundary::one_sided;
    const Index step = one_sided ? 1 : count;
    for (Index k = 0; k < count; k += step) visit(Region{from + k, step, false, true, one_sided});
  };
  visit_end(plan.ends.lower, first, lower);
  visit(Region{first + lower, length - lower - upper, true});
  visit_end(plan.ends.upper, end - upper, upper);
}

// Returns how many cells were limited.
template <class T>
std::size_t sweep_call(const Plan<T>& plan, const Call& call, ThreadPool* pool,
                       bool skips_one_sided = false) {
  check_scratch(plan, call);
  Index total = 0;
  for_each_region(plan, call, [&](const Region& region) {
    if (skips_one_sided && region.one_sided) return;
    const LoopNest nest(call, region, plan.grid_cells != 0, plan.fused != nullptr,
                        plan.kernels->lanes, sizeof(T));
    if (nest.cells() == 0) return;
    const Index limited = share_out(
        pool, nest.strips(), nest.cells() * call.system.fields, [&](Index first, Index end) {
          Index sum = 0;
          nest.for_each(first, end, [&](const Strip& s) { sum += sweep_strip(plan, call, s); });
          return sum;
        });
    if (region.counted) total += limited;
  });
  return total;
}

}  // namespace cweno::detail
