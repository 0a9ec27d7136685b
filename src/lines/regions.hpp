// Cuts the axis of a call into regions whose cells are treated alike, so that only those near an
// end pay for its rule. Calls on blocks and pencils both use it.
#pragma once

#include "src/lines/loop_nest.hpp"
#include "src/loops/job.hpp"

namespace cweno::detail {

// Copying a whole line of this many adjacent cells costs less than treating its ends apart.
inline constexpr Index short_line = 256;

// How many cells at an end need its rule, among `length` that have `added` beyond the line's end.
inline Index margin_at(const Plan& plan, const Call& call, Boundary rule, Index added, Index length,
                       int element_size) {
  if (rule == Boundary::one_sided)
    return std::max(plan.scheme.radius, plan.at_ends().scheme.radius);
  const bool wraps_a_node = plan.options.input == Input::nodes && rule == Boundary::periodic;
  const Index margin = plan.scheme.radius - plan.ghosts(rule) + added + int{wraps_a_node};
  // A margin of a whole cache line fills its vectors, and leaves the rest of the line aligned.
  const bool is_worth_widening = margin > 0 && call.stride(input) == 1 && length > short_line;
  return is_worth_widening ? std::max<Index>(margin, kernels::cache_line / element_size) : margin;
}

// Calls visit(region) for regions that cover the axis.
void for_each_region(const Plan& plan, const Call& call, bool has_limits, int element_size,
                     const auto& visit) {
  Index first = 0;
  Index end = call.extents[call.axis];
  // Output by face adds a cell beyond each end, which the count of limited cells must leave out.
  if (call.is_by_face() && has_limits) {
    visit(Region{.first = first++, .count = 1, .inner = false, .counted = false});
    visit(Region{.first = --end, .count = 1, .inner = false, .counted = false});
  }
  const Index length = end - first, added = int{call.is_by_face()} - first;
  const Index lower = margin_at(plan, call, plan.ends.lower, added, length, element_size);
  const Index upper = margin_at(plan, call, plan.ends.upper, added, length, element_size);
  if (lower + upper > 0 && !plan.ends.either(Boundary::one_sided) &&
      length <= (call.stride(input) == 1 ? short_line : lower + upper))
    return visit(Region{.first = first, .count = length, .inner = false});

  // Each cell near a one-sided end has stencils of its own, and so is a region by itself.
  const auto visit_end = [&](Boundary rule, Index from, Index count, Index depth, int inward) {
    const bool one_sided = rule == Boundary::one_sided;
    const Index step = one_sided ? 1 : count;
    for (Index k = 0; k < count; k += step, depth += inward)
      visit(Region{.first = from + k,
                   .count = step,
                   .inner = false,
                   .one_sided = one_sided && depth < plan.scheme.radius});
  };
  visit_end(plan.ends.lower, first, lower, 0, 1);
  visit(Region{.first = first + lower, .count = length - lower - upper, .inner = true});
  visit_end(plan.ends.upper, end - upper, upper, upper - 1, -1);
}

// Returns body(plan, job) for those that take a region: the call's own, or near a one-sided end
// those of the scheme that stands in there.
template <class T>
Index with_job_of(const Region& region, const Plan& plan, const Job<T>& job, const Call& call,
                  const auto& body) {
  if (!region.one_sided || !plan.stand_in) return body(plan, job);
  return body(*plan.stand_in, Job<T>(*plan.stand_in, plan.stand_in->method<T>(), call));
}

}  // namespace cweno::detail
