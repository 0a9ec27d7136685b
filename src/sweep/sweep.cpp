#include "src/sweep/sweep.hpp"

#include "src/sweep/projection.hpp"

namespace cweno::detail {
namespace {

// Scratch that stays in the first-level cache beside the kernels' own, and the most that is taken.
constexpr Index plain_scratch_bytes = 12 << 10;
constexpr Index system_scratch_bytes = 28 << 10;
constexpr Index most_scratch_bytes = 256 << 10;

// With no values to return, the bounds apply to the faces. And a sweep must have some output.
template <class T>
bool needs_faces(const Plan<T>& plan, const Call& call) {
  if (call.has(lower) || call.has(upper) || call.by_face) return true;
  return !call.has(values) && (plan.limiter || !(call.has(theta) || call.has(coefficients)));
}

// The rows of scratch that a chunk takes. is_copied(role) says whether a given operand needs any.
template <class T>
int scratch_rows(const Plan<T>& plan, const Call& call, const Strip& strip, const auto& is_copied) {
  const auto in_place = [&](Role role) { return call.has(role) && !is_copied(role); };
  int rows = is_copied(input) ? Chunk<T>::stencil_rows(plan, strip) : 0;
  if (needs_faces(plan, call))
    rows += int{!in_place(lower) && !in_place(above)} + int{!in_place(upper) && !in_place(below)};
  for (const Role role : {values, coefficients, theta, marks})
    rows += in_place(role) ? 0 : call.rows(role);
  return rows * strip.lines + (call.projects() ? Projection<T>::scratch_rows(plan, call) : 0);
}

template <class T>
Line<T> gather(const Plan<T>& plan, const Call& call, Chunk<T>& chunk, int field) {
  Line<T> line{};
  line.averages = chunk.gather(input, field);
  if (needs_faces(plan, call)) {
    line.lower = chunk.output(lower, field, above).data;
    line.upper = chunk.output(upper, field, below).data;
  }
  if (call.has(theta)) line.theta = chunk.output(theta, field).data;
  if (call.has(coefficients)) line.coefficients = chunk.output(coefficients, field);
  if (call.has(values)) line.values = chunk.output(values, field);
  if (call.has(marks)) {
    line.marks = chunk.template output<std::uint8_t>(marks, field).data;
    std::fill_n(line.marks, chunk.cells(), 0);
  }
  return line;
}

template <class T>
void scatter(const Chunk<T>& chunk, int field, const Line<T>& line) {
  for (const Role role : {lower, above}) chunk.scatter(role, field, Rows<T>{line.lower, 0});
  for (const Role role : {upper, below}) chunk.scatter(role, field, Rows<T>{line.upper, 0});
  chunk.scatter(theta, field, Rows<T>{line.theta, 0});
  chunk.scatter(coefficients, field, line.coefficients);
  chunk.scatter(values, field, line.values);
  chunk.scatter(marks, field, Rows<std::uint8_t>{line.marks, 0});
}

// `waves` is room for as many lines as `fields`.
template <class T>
Index sweep_chunk(const Plan<T>& plan, const Call& call, Chunk<T>& chunk, std::span<Line<T>> fields,
                  std::span<Line<T>> waves) {
  const int n = static_cast<int>(fields.size());
  for (int k = 0; k < n; ++k) fields[k] = gather(plan, call, chunk, field_at(k, call));

  std::optional<Projection<T>> projection;
  if (call.projects()) projection.emplace(plan, call, chunk, fields, waves);

  kernels::SweepArguments<T> arguments{projection ? waves : fields, chunk.count()};
  if (call.has(values)) arguments.samples = plan.sample_pairs;
  plan.sweep(chunk.choose_sweep(arguments.table), arguments);

  if (projection) projection->back();

  Index limited = 0;
  if (plan.limiter) {
    limited = call.is_system
                  ? plan.kernels->limit(fields, *plan.limiter, chunk.count(), chunk.cells())
                  : limit_each<T>(plan, fields, chunk.count(), chunk.cells());
  }

  for (int k = 0; k < n; ++k) scatter(chunk, field_at(k, call), fields[k]);
  return limited;
}

// Fetching ahead costs time, so it is for calls whose arrays are beyond the second-level cache.
template <class T>
Index bytes_ahead(const Call& call, const Strip& strip) {
  constexpr Index cells_in_cache = 1 << 14;
  Index cells = call.fields;
  for (int d = 0; d < call.rank; ++d) cells *= call.extents[d];
  if (cells <= cells_in_cache) return 0;
  return strip.lines > 1 ? 2 * strip.line_steps[input] * Index{sizeof(T)} : 2048;
}

constexpr bool always(Role /*role*/) {
  return true;
}

}  // namespace

template <class T>
void check_scratch(const Plan<T>& plan, const Call& call) {
  if (!call.is_system) return;
  Strip widest;
  widest.lines = call.fields;
  widest.along = false;
  const Index bytes = Index{scratch_rows(plan, call, widest, always)} * kernels::cache_line;
  if (bytes > most_scratch_bytes) {
    misuse("averages has ", call.fields, " fields, whose outputs need ", bytes >> 10,
           " KiB of stack, but must need at most ", most_scratch_bytes >> 10,
           ": take fewer fields or samples in a call");
  }
}

template <class T>
Index sweep_strip(const Plan<T>& plan, const Call& call, const Strip& strip) {
  constexpr Index line = Chunk<T>::line;
  auto* lines = static_cast<Line<T>*>(__builtin_alloca(2 * strip.lines * sizeof(Line<T>)));
  const std::span<Line<T>> fields(lines, strip.lines);

  const auto is_copied = [&](Role role) { return !strip.inner || strip.steps[role] != 1; };
  if (call.present_bits == (1U << input | 1U << lower | 1U << upper) && !call.is_system &&
      !is_copied(input) && !is_copied(lower) && !is_copied(upper) && plan.grid_cells == 0 &&
      strip.count >= plan.kernels->lanes) {
    for (int k = 0; k < strip.lines; ++k) {
      const auto start = [&](Role role) {
        return static_cast<T*>(call.operands[role].data) +
               (strip.offsets[role] + k * strip.line_steps[role]);
      };
      fields[k] = faces_line<T>({start(input), call.operands[input].strides[call.axis]},
                                start(lower), start(upper));
    }
    return sweep_in_place<T>(plan, fields, strip.count, bytes_ahead<T>(call, strip));
  }

  // A last chunk that is shorter than a vector copies everything, but into rows of one cache line.
  const Index budget = call.is_system ? system_scratch_bytes : plain_scratch_bytes;
  const Index rows = scratch_rows(plan, call, strip, is_copied);
  const Index most =
      rows == 0 ? strip.count : std::max<Index>(budget / kernels::cache_line / rows, 1) * line;
  const Index size = std::max(rows * ((std::min(most, strip.count) + line - 1) / line),
                              Index{scratch_rows(plan, call, strip, always)}) *
                     line;
  T* scratch =
      static_cast<T*>(__builtin_alloca_with_align(size * sizeof(T), 8 * kernels::cache_line));
  Index limited = 0;
  for (Index first = 0; first < strip.count; first += most) {
    Chunk<T> chunk(plan, call, strip, first, std::min(most, strip.count - first),
                   {scratch, scratch + size});
    limited += sweep_chunk<T>(plan, call, chunk, fields, {lines + strip.lines, fields.size()});
  }
  return limited;
}

template void check_scratch(const Plan<double>&, const Call&);
template void check_scratch(const Plan<float>&, const Call&);
template Index sweep_strip(const Plan<double>&, const Call&, const Strip&);
template Index sweep_strip(const Plan<float>&, const Call&, const Strip&);

}  // namespace cweno::detail
