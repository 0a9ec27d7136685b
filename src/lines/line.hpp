// The geometry of lines on the plan's own grid. A call is cut into regions of the axis, those into
// strips of cells that share a vector's lanes, and those into chunks that fit the stack.
#pragma once

#include "src/lines/loop_nest.hpp"
#include "src/loops/driver.hpp"

namespace cweno::detail {

// Calls visit(region) for regions that cover the axis.
void for_each_region(const Plan& plan, const Call& call, bool has_limits, int element_size,
                     const auto& visit) {
  // Copying a line this short costs less than treating its ends apart.
  constexpr Index short_line = 256;
  Index first = 0;
  Index end = call.extents[call.axis];
  if (call.by_face && has_limits) {
    visit(Region{first++, 1, false, false});
    visit(Region{--end, 1, false, false});
  }
  const bool contiguous = call.stride(input) == 1;
  const Index length = end - first;
  const auto margin_at = [&, added = int{call.by_face} - first](Boundary rule) -> Index {
    if (rule == Boundary::one_sided)
      return std::max(plan.scheme.radius, plan.at_ends().scheme.radius);
    const bool wraps = plan.options.input == Input::nodes && rule == Boundary::periodic;
    const Index margin = plan.scheme.radius - plan.ghosts(rule) + added + int{wraps};
    const bool widen = margin > 0 && contiguous && length > short_line;
    return widen ? std::max<Index>(margin, kernels::cache_line / element_size) : margin;
  };
  const Index lower = margin_at(plan.ends.lower);
  const Index upper = margin_at(plan.ends.upper);
  if (lower + upper > 0 && !plan.ends.either(Boundary::one_sided) &&
      length <= (contiguous ? short_line : lower + upper))
    return visit(Region{first, length, false});
  const auto visit_end = [&](Boundary rule, Index from, Index count, Index depth, int inward) {
    const bool one_sided = rule == Boundary::one_sided;
    const Index step = one_sided ? 1 : count;
    for (Index k = 0; k < count; k += step, depth += inward)
      visit(Region{from + k, step, false, true, one_sided && depth < plan.scheme.radius});
  };
  visit_end(plan.ends.lower, first, lower, 0, 1);
  visit(Region{first + lower, length - lower - upper, true});
  visit_end(plan.ends.upper, end - upper, upper, upper - 1, -1);
}

// These return how many cells were limited. The caller sets the kernels' floating-point mode.
template <class T>
Index sweep_strip(const Plan& plan, const Job<T>& job, const Call& call, const Strip& strip);

// Adjacent inner cells that want their faces alone need nothing gathered or scattered.
inline constexpr int most_in_place = 16;  // lines

inline bool can_sweep_in_place(const Plan& plan, const kernels::Wanted& wanted,
                               const System& system) {
  return wanted.faces_only && plan.grid_cells() == 0 && plan.options.input != Input::nodes &&
         !system.has_vectors && system.guides == 0;
}

// Member by member: a whole copy would wait for the stores that made it. Either face may be null.
template <class T>
[[gnu::always_inline]] inline void point_at(Line<T>& line, const T* first, Index stride,
                                            T* to_lower, T* to_upper, int field) {
  line.averages.data = first;
  line.averages.pitch = stride;
  line.field = field;
  line.out[lower].data = to_lower;
  line.out[upper].data = to_upper;
}

// For one face alone under limits or a projection, or fewer cells than a vector has.
template <class T>
Index sweep_with_spares(const Plan& plan, const Job<T>& job, std::span<Line<T>> lines, Index count,
                        Index bytes_ahead);

template <class T>
[[gnu::always_inline]] inline Index sweep_in_place(const Plan& plan, const Job<T>& job,
                                                   std::span<Line<T>> lines, Index count,
                                                   Index bytes_ahead = 0) {
  // Unless it is read, a face that is not wanted can go where the other then replaces it. The
  // kernels write the upper one last. The lower one is the upper one of the mirror image, unless
  // the caller has set linear weights, which may differ between the two sides.
  if ((lines[0].out[lower].data == nullptr || lines[0].out[upper].data == nullptr) &&
      !job.has_limits() && !job.system.projects() && plan.options.weights.linear.empty())
      [[unlikely]] {
    for (Line<T>& line : lines) {
      if (line.out[upper].data == nullptr) {
        line.averages.pitch = -line.averages.pitch;
        line.out[upper].data = line.out[lower].data;
      }
      line.out[lower].data = line.out[upper].data;
    }
  }
  if (lines[0].out[lower].data == nullptr || lines[0].out[upper].data == nullptr) [[unlikely]]
    return sweep_with_spares(plan, job, lines, count, bytes_ahead);
  static constexpr kernels::Grid<T> equal_cells{};
  const GridMethod<T>& method = plan.method<T>();
  Batch<T> cells = job.batch(lines, count, {-plan.scheme.radius, plan.scheme.radius}, equal_cells,
                             method.uniform);
  cells.fused = method.fused;
  cells.bytes_ahead = bytes_ahead;
  if (count >= job.lanes()) [[likely]]
    return job.run(cells);
  return job.run_short(cells) ? 0 : sweep_with_spares(plan, job, lines, count, bytes_ahead);
}

}  // namespace cweno::detail
