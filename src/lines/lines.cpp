// Takes a call on lines through its regions, strips and chunks.
#include "src/lines/lines.hpp"

#include "src/lines/chunk.hpp"
#include "src/pool/share_out.hpp"

namespace cweno::detail {
namespace {

// How far ahead the kernels should fetch. That costs time, so it is only for calls whose arrays are
// beyond the second-level cache. A strip of several rows fetches the row after the next.
Index bytes_ahead(const Call& call, const Strip& strip) {
  Index cells = call.system.fields;
  for (int d = 0; d < call.rank; ++d) cells *= call.extents[d];
  if (cells <= cells_in_cache) return 0;
  return strip.lines > call.system.fields ? 2 * strip.line_steps[input] * call.operands[input].size
                                          : 2048;
}

template <class T>
[[gnu::noinline]] Index sweep_chunks(const Plan& plan, const Job<T>& job, const Call& call,
                                     const Strip& strip, Scratch scratch) {
  // A chunk's copies stay in the first-level cache, beside the kernels' tile.
  const Index working_set = call.system.coupled ? 24 << 10 : 12 << 10;
  const std::span lines(scratch.take<Line<T>>(strip.lines + call.system.guides),
                        strip.lines + call.system.guides);
  const Index rows = Chunk<T>::copied_rows(plan, job, call, strip);
  const Index most = rows == 0 ? strip.count : pitch_within<T>(working_set, rows);
  Index limited = 0;
  for (Index first = 0; first < strip.count; first += most)
    limited += Chunk<T>(plan, job, call, strip, first, std::min(most, strip.count - first), scratch)
                   .run(lines);
  return limited;
}

template <class T>
Index sweep_region(const Plan& plan, const Job<T>& job, const Call& call, const Region& region,
                   ThreadPool* pool) {
  const LoopNest nest(call, region, plan.grid_cells() != 0, plan.method<T>().fused != nullptr,
                      job.lanes());
  if (nest.cells() == 0) return 0;
  return share_out(
      pool, nest.strips(), nest.cells() * call.system.fields, [&](Index first, Index end) {
        const auto sum_over_strips = [&](const auto& sweep) {
          Index sum = 0;
          nest.for_each(first, end, [&](const Strip& strip) { sum += sweep(strip); });
          return sum;
        };
        if (region.inner && job.wanted().faces_only && !job.wanted()[limited])
          return sum_over_strips(
              [&](const Strip& strip) { return sweep_strip(plan, job, call, strip); });
        // Taking scratch space probes each of its pages, which costs as much as a short strip does.
        // So it is taken once for all the strips that are sure to need it.
        return with_scratch<line_stack_kib>([&](const Scratch& room) {
          return sum_over_strips(
              [&](const Strip& strip) { return sweep_chunks(plan, job, call, strip, room); });
        });
      });
}

template <class T>
Index sweep_regions(const Plan& plan, const Job<T>& job, const Call& call, ThreadPool* pool) {
  Index total = 0;
  for_each_region(plan, call, job.has_limits(), sizeof(T), [&](const Region& region) {
    const Index limited =
        with_job_of(region, plan, job, call, [&](const Plan& its_plan, const Job<T>& its_job) {
          return sweep_region(its_plan, its_job, call, region, pool);
        });
    if (region.counted) total += limited;
  });
  return total;
}

// A small block of a few adjacent rows is one strip, and takes less time than arranging loops over
// it would. This sets `strip` for such a call, and returns false for any other.
bool find_lone_strip(const Call& call, int lanes, Strip& strip) {
  int along = -1;
  int across = -1;
  for (int d = 0; d < call.rank; ++d) {
    if (call.extents[d] == 1) continue;
    const bool is_adjacent =
        call.given.all([&](Role role) { return call.operands[role].strides[d] == 1; });
    if (std::exchange(is_adjacent ? along : across, d) >= 0) return false;
  }
  const Index rows = across < 0 ? 1 : call.extents[across];
  strip.count = along < 0 ? 1 : call.extents[along];
  if (strip.count < lanes || rows > most_in_place || rows * strip.count > cells_per_task)
    return false;
  strip.lines = static_cast<int>(rows);
  strip.cell = 0;
  strip.along = along == call.axis;
  strip.inner = true;
  for (const Role role : call.given) {
    strip.offsets[role] = role == input ? call.lead * call.stride(input) : 0;
    strip.steps[role] = 1;
    strip.line_steps[role] = call.operands[role].strides[std::max(across, 0)];
  }
  return true;
}

}  // namespace

template <class T>
Index sweep_strip(const Plan& plan, const Job<T>& job, const Call& call, const Strip& strip) {
  // The state below a face is a cell's upper one, which an inner region holds at the same place.
  const Role low = call.has(above) ? above : lower;
  const Role high = call.has(below) ? below : upper;
  const bool in_place = strip.inner && strip.lines <= most_in_place &&
                        call.given.has_only({input, low, high}) &&
                        can_sweep_in_place(plan, job.wanted(), call.system) &&
                        call.given.all([&](Role role) { return strip.steps[role] == 1; });
  if (!in_place)
    return with_scratch<line_stack_kib>(
        [&](const Scratch& room) { return sweep_chunks(plan, job, call, strip, room); });
  Line<T> lines[most_in_place];
  for (int k = 0; k < strip.lines; ++k) {
    const int field = call.system.field_at(k);
    const auto start = [&](Role role) {
      return call.has(role) ? start_of<T>(call, strip, role, field) : nullptr;
    };
    point_at<T>(lines[k], start(input), call.stride(input), start(low), start(high), field);
  }
  return sweep_in_place<T>(plan, job, {lines, lines + strip.lines}, strip.count,
                           bytes_ahead(call, strip));
}

template <class T>
Index sweep_lines(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<T>* plain = plan.method<T>().plain_faces.get();
  if (plain != nullptr && !call.system.coupled && call.given.has_only({input, lower, upper})) {
    if (Strip strip; find_lone_strip(call, plain->lanes(), strip))
      return sweep_strip(plan, *plain, call, strip);
    return sweep_regions(plan, *plain, call, pool);
  }
  const Job<T> job(plan, plan.method<T>(), call);
  // An absent cell spoils only results that are replaced afterwards. So the mask need be read only
  // where there are limits, which must not count those results.
  if (call.has(mask) && !job.has_limits())
    return sweep_regions(plan, job, call.without(mask), pool);
  return sweep_regions(plan, job, call, pool);
}

template Index sweep_strip(const Plan&, const Job<double>&, const Call&, const Strip&);
template Index sweep_strip(const Plan&, const Job<float>&, const Call&, const Strip&);
template Index sweep_lines<double>(const Plan&, const Call&, ThreadPool*);
template Index sweep_lines<float>(const Plan&, const Call&, ThreadPool*);

}  // namespace cweno::detail
