#include "src/sweep/sweep.hpp"

#include "src/sweep/projection.hpp"

namespace cweno::detail {
namespace {

// Scratch that stays in the first-level cache beside the kernels' own, and the most that is taken.
constexpr Index plain_scratch_bytes = 12 << 10;
constexpr Index system_scratch_bytes = 28 << 10;
constexpr Index most_scratch_bytes = 256 << 10;

// The rows of scratch that a chunk takes. is_copied(role) says whether a given operand needs any.
template <class T>
int scratch_rows(const Plan<T>& plan, const Call& call, const Strip& strip, const auto& is_copied) {
  const auto in_place = [&](Role role) { return call.has(role) && !is_copied(role); };
  int rows = is_copied(input) ? Chunk<T>::stencil_rows(plan, strip) : 0;
  if (needs_faces(plan, call))
    rows += int{!in_place(lower) && !in_place(above)} + int{!in_place(upper) && !in_place(below)};
  if (!in_place(coefficients)) rows += coefficient_rows(plan, call);
  for (const Role role : {theta, shares, marks}) rows += in_place(role) ? 0 : call.rows(role);
  if (plan.hull_rows > 0 || !in_place(values)) rows += value_rows(plan, call);
  const int guides = call.has(guide) && is_copied(guide) ? call.system.guides : 0;
  return rows * strip.lines + guides * Chunk<T>::stencil_rows(plan, strip) +
         (call.system.projects() ? Projection<T>::scratch_rows(plan, call) : 0);
}

template <class T>
void gather(const Plan<T>& plan, const Call& call, Chunk<T>& chunk, int field, Line<T>& line) {
  const Rows<const T> averages = chunk.gather(input, field);
  line.set_faces(averages.data, averages.pitch, nullptr, nullptr, chunk.first_field() + field);
  if (needs_faces(plan, call)) {
    line.lower = chunk.output(lower, field, above).data;
    line.upper = chunk.output(upper, field, below).data;
  }
  if (call.has(theta)) line.theta = chunk.output(theta, field).data;
  if (call.has(shares)) line.shares = chunk.output(shares, field);
  if (call.has(coefficients))
    line.coefficients = chunk.output(coefficients, field);
  else if (coefficient_rows(plan, call) > 0)
    line.coefficients = chunk.take(plan.scheme.order);
  if (plan.hull_rows > 0)
    line.values = chunk.take(value_rows(plan, call));
  else if (call.has(values))
    line.values = chunk.output(values, field);
  if (call.has(marks)) {
    line.marks = chunk.template output<std::uint8_t>(marks, field).data;
    std::fill_n(line.marks, chunk.cells(), 0);
  }
}

// The kernels give a polynomial whose plain mean is the average. On a radial grid it is the mean
// weighted by r or r^2 that must be, and only P_1 and P_2 add to that.
template <class T>
void weight_the_mean(const Plan<T>& plan, const Call& call, const Chunk<T>& chunk,
                     const Line<T>& line) {
  for (Index i = 0; i < chunk.cells(); ++i) {
    const auto [first, second] = plan.radial_moments[chunk.grid_cell(i) + 1];
    const T excess = first * line.coefficients[1][i] + second * line.coefficients[2][i];
    for (T* row : {line.lower, line.upper, line.coefficients[0]}) {
      if (row != nullptr) row[i] -= excess;
    }
    for (int row = 0; row < value_rows(plan, call); ++row) line.values[row][i] -= excess;
  }
}

template <class T>
void scatter(const Plan<T>& plan, const Call& call, const Chunk<T>& chunk, const Line<T>& line) {
  const int field = line.field - chunk.first_field();
  for (const Role role : {lower, above}) chunk.scatter(role, field, Rows<T>{line.lower, 0});
  for (const Role role : {upper, below}) chunk.scatter(role, field, Rows<T>{line.upper, 0});
  chunk.scatter(theta, field, Rows<T>{line.theta, 0});
  chunk.scatter(shares, field, line.shares);
  chunk.scatter(coefficients, field, line.coefficients);
  if (call.has(values)) chunk.scatter(values, field, line.values.from(plan.hull_rows));
  chunk.scatter(marks, field, Rows<std::uint8_t>{line.marks, 0});
}

// `spare` is room for the waves or the guides.
template <class T>
Index sweep_chunk(const Plan<T>& plan, const Call& call, Chunk<T>& chunk, std::span<Line<T>> fields,
                  Line<T>* spare) {
  const System& system = call.system;
  for (int k = 0; k < std::ssize(fields); ++k)
    gather(plan, call, chunk, system.field_at(k), fields[k]);
  for (int k = 0; k < system.guides; ++k) spare[k].averages = chunk.gather(guide, k);

  kernels::SweepArguments<T> arguments{
      .lines = fields, .count = chunk.count(), .samples = plan.sample_pairs, .guides = fields};
  if (system.guides > 0) arguments.guides = {spare, spare + system.guides};
  if (!call.has(values)) arguments.samples = arguments.samples.first((plan.hull_rows + 1) / 2);
  const kernels::Sweep<T> kernel = chunk.choose_sweep(arguments.table);
  if (system.projects()) {
    const std::span waves(spare, fields.size());
    Projection<T> projection(plan, call, chunk, fields, waves);
    arguments.lines = waves;
    plan.sweep(kernel, arguments);
    projection.back();
  } else {
    plan.sweep(kernel, arguments);
  }

  if (plan.geometry != Geometry::planar) {
    for (const Line<T>& line : fields) weight_the_mean(plan, call, chunk, line);
  }

  Index limited = 0;
  if (has_limits(plan, system)) {
    kernels::Limiter<T> limiter = plan.limiter;
    limiter.value_rows = value_rows(plan, call);
    limiter.neighbour_below = std::max(chunk.reach().first, -1);
    limited = limit<T>(plan, system, limiter, fields, chunk.count(), chunk.cells());
  }

  for (const Line<T>& line : fields) scatter(plan, call, chunk, line);
  return limited;
}

// Fetching ahead costs time, so it is for calls whose arrays are beyond the second-level cache.
template <class T>
Index bytes_ahead(const Call& call, const Strip& strip) {
  Index cells = call.system.fields;
  for (int d = 0; d < call.rank; ++d) cells *= call.extents[d];
  if (cells <= cells_in_cache) return 0;
  return strip.lines > call.system.fields ? 2 * strip.line_steps[input] * Index{sizeof(T)} : 2048;
}

constexpr bool always(Role /*role*/) {
  return true;
}

}  // namespace

template <class T>
void check_scratch(const Plan<T>& plan, const Call& call) {
  if (call.system.fields + call.system.guides == 1) return;
  Strip widest;
  widest.lines = call.system.fields;
  widest.along = false;
  const Index bytes = Index{scratch_rows(plan, call, widest, always)} * kernels::cache_line;
  if (bytes > most_scratch_bytes) {
    misuse("averages has ", call.system.fields, " fields, whose outputs need ", bytes >> 10,
           " KiB of stack, but must need at most ", most_scratch_bytes >> 10,
           ": take fewer fields or samples in a call");
  }
}

template <class T>
Index sweep_strip(const Plan<T>& plan, const Call& call, const Strip& strip) {
  constexpr Index line = Chunk<T>::line;
  auto* lines = static_cast<Line<T>*>(
      __builtin_alloca((2 * strip.lines + call.system.guides) * sizeof(Line<T>)));
  const std::span<Line<T>> fields(lines, strip.lines);

  const auto is_copied = [&](Role role) {
    return !strip.inner || strip.steps[role] != 1 || (role == input && plan.input == Input::nodes);
  };
  if (call.present_bits == (1U << input | 1U << lower | 1U << upper) && !is_copied(input) &&
      !is_copied(lower) && !is_copied(upper) && can_sweep_in_place(plan, call.system) &&
      strip.count >= plan.kernels->lanes) {
    for (int k = 0; k < strip.lines; ++k) {
      const int field = call.system.field_at(k);
      const auto start = [&](Role role) { return start_of<T>(call, strip, role, field); };
      fields[k].set_faces(start(input), call.operands[input].strides[call.axis], start(lower),
                          start(upper), strip.first_field + field);
    }
    return sweep_in_place<T>(plan, call.system, fields, strip.count, bytes_ahead<T>(call, strip));
  }

  // A last chunk that is shorter than a vector copies everything, but into rows of one cache line.
  const Index budget = call.system.coupled ? system_scratch_bytes : plain_scratch_bytes;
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
    limited += sweep_chunk<T>(plan, call, chunk, fields, lines + strip.lines);
  }
  return limited;
}

template void check_scratch(const Plan<double>&, const Call&);
template void check_scratch(const Plan<float>&, const Call&);
template Index sweep_strip(const Plan<double>&, const Call&, const Strip&);
template Index sweep_strip(const Plan<float>&, const Call&, const Strip&);

}  // namespace cweno::detail
