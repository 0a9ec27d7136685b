#include "src/lines/line.hpp"

#include "src/lines/chunk.hpp"

namespace cweno::detail {
namespace {

// Fetching ahead costs time, so it is for calls whose arrays are beyond the second-level cache.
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
  // Copies that stay in the first-level cache, beside the kernels' tile.
  const Index budget = call.system.coupled ? 24 << 10 : 12 << 10;
  const std::span lines(scratch.take<Line<T>>(strip.lines + call.system.guides),
                        strip.lines + call.system.guides);
  const Index rows = Chunk<T>::copied_rows(plan, job, call, strip);
  const Index most = rows == 0
                         ? strip.count
                         : std::max<Index>(budget / kernels::cache_line / rows, 1) * Chunk<T>::line;
  Index limited = 0;
  for (Index first = 0; first < strip.count; first += most)
    limited += Chunk<T>(plan, job, call, strip, first, std::min(most, strip.count - first), scratch)
                   .run(lines);
  return limited;
}

}  // namespace

template <class T>
Index sweep_strip(const Plan& plan, const Job<T>& job, const Call& call, const Strip& strip) {
  // The state below a face is an upper one, which an inner region holds at the same place.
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
Index sweep_with_spares(const Plan& plan, const Job<T>& job, std::span<Line<T>> lines, Index count,
                        Index bytes_ahead) {
  constexpr Index room =
      (most_in_place * (kernels::max_degree + 3)) * kernels::cache_line / sizeof(T);
  alignas(kernels::cache_line) T spare[room];
  const int lanes = job.lanes();
  if (count == 0) return 0;
  if (count >= lanes) {
    const bool lacks[] = {lines[0].out[lower].data == nullptr, lines[0].out[upper].data == nullptr};
    const Index most = std::min<Index>(room / 2 / std::ssize(lines) / lanes, 33) * lanes;
    Index limited = 0;
    for (Index left = count, step = 0; left > 0; left -= step) {
      T* next = spare;
      for (Line<T>& line : lines) {
        line.averages.data += step;
        for (const Role face : {lower, upper})
          line.out[face].data =
              lacks[face] ? std::exchange(next, next + most) : line.out[face].data + step;
      }
      // The last part fills a vector too, so that it needs no spare room of its own.
      step = left <= most ? left : most - lanes;
      limited += sweep_in_place(plan, job, lines, step, bytes_ahead);
    }
    return limited;
  }
  static constexpr kernels::Grid<T> equal_cells{};
  const GridMethod<T>& method = plan.method<T>();
  Line<T> wide[most_in_place];
  Batch<T> cells = job.batch(lines, count, {-plan.scheme.radius, plan.scheme.radius}, equal_cells,
                             method.uniform);
  job.stages->widen(cells, wide, spare);
  Batch<T> whole = job.batch({wide, lines.size()}, lanes, cells.reach, equal_cells, method.uniform);
  whole.fused = method.fused;
  whole.own_end = count;
  const Index limited = job.run(whole);
  job.stages->narrow(cells, wide);
  return limited;
}

template <class T>
static Index sweep_regions(const Plan& plan, const Job<T>& job, const Call& call,
                           ThreadPool* pool) {
  Index total = 0;
  const auto sweep = [&](const Plan& own_plan, const Job<T>& own_job, const Region& region) {
    const LoopNest nest(call, region, plan.grid_cells() != 0, plan.method<T>().fused != nullptr,
                        job.lanes());
    if (nest.cells() == 0) return;
    const auto take_strips = [&](Index first, Index end) {
      const auto sum_of = [&](const auto& take) {
        Index sum = 0;
        nest.for_each(first, end, [&](const Strip& strip) { sum += take(strip); });
        return sum;
      };
      if (region.inner && own_job.wanted().faces_only)
        return sum_of(
            [&](const Strip& strip) { return sweep_strip(own_plan, own_job, call, strip); });
      // Taking the room probes each of its pages, which costs as much as a short strip.
      return with_scratch<line_stack_kib>([&](const Scratch& room) {
        return sum_of(
            [&](const Strip& strip) { return sweep_chunks(own_plan, own_job, call, strip, room); });
      });
    };
    const Index limited =
        share_out(pool, nest.strips(), nest.cells() * call.system.fields, take_strips);
    if (region.counted) total += limited;
  };
  for_each_region(plan, call, job.has_limits(), sizeof(T), [&](const Region& region) {
    if (region.one_sided && plan.stand_in)
      sweep(*plan.stand_in, Job<T>(*plan.stand_in, plan.stand_in->method<T>(), call), region);
    else
      sweep(plan, job, region);
  });
  return total;
}

// A host's pencil is one strip of a few short rows, which take less time than arranging loops over
// them would. Returns false for any other plain call.
static bool find_lone_strip(const Call& call, int lanes, Strip& strip) {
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

template <class T>
Index sweep_lines(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<T>* plain = plan.method<T>().plain_faces.get();
  if (plain != nullptr && !call.system.coupled && call.given.has_only({input, lower, upper})) {
    if (Strip strip; find_lone_strip(call, plain->lanes(), strip))
      return sweep_strip(plan, *plain, call, strip);
    return sweep_regions(plan, *plain, call, pool);
  }
  const Job<T> job(plan, plan.method<T>(), call);
  if (!call.has(mask) || job.has_limits()) return sweep_regions(plan, job, call, pool);
  // Absent cells spoil only results that are replaced. Only as NaN would they escape the limits'
  // count.
  Call unmasked = call;
  unmasked.given.drop(mask);
  return sweep_regions(plan, job, unmasked, pool);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define CWENO_INSTANTIATE(T)                                                                      \
  template Index sweep_strip(const Plan&, const Job<T>&, const Call&, const Strip&);              \
  template Index sweep_with_spares(const Plan&, const Job<T>&, std::span<Line<T>>, Index, Index); \
  template Index sweep_lines<T>(const Plan&, const Call&, ThreadPool*);
// NOLINTEND(bugprone-macro-parentheses)
CWENO_INSTANTIATE(double)
CWENO_INSTANTIATE(float)

}  // namespace cweno::detail
