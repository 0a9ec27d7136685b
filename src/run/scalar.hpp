// Reconstructs a strip of one variable.
#pragma once

#include "src/run/chunk.hpp"

namespace cweno::detail {

// With no values to return, the bounds apply to the faces. And a sweep must have some output.
template <class T>
bool needs_faces(const Plan<T>& plan, const Job& job) {
  if (job.has(lower) || job.has(upper)) return true;
  return !job.has(values) && (plan.limiter || !(job.has(theta) || job.has(coefficients)));
}

// Returns how many cells were limited.
template <class T>
Index reconstruct_chunk(const Plan<T>& plan, const Job& job, Chunk<T>& chunk) {
  constexpr int depths = kernels::end_cells / 2;
  const Index from_top = job.input_cells - 1 - chunk.cell();
  const Index depth = std::min(chunk.cell(), from_top);
  kernels::Run<T> run{.averages{}, .means{}, .count = chunk.count()};
  kernels::Sweep<T> sweep = chunk.sweep_for(run);
  if (plan.boundary == Boundary::one_sided && !chunk.inner()) {
    const int inward = depth == from_top ? -1 : 1;
    const int to_centre = depths - static_cast<int>(depth);
    run.averages = chunk.stencils(0, inward * to_centre);
    run.averages.pitch *= inward;
    run.means = run.averages[-to_centre];
    run.grid = plan.ends.from(inward < 0 ? depths + depth : depth);
    sweep = plan.sweeps.one_sided;
  } else {
    run.averages = chunk.stencils(0);
    run.means = run.averages[0];
  }

  const auto output = [&](Role role) {
    return chunk.in_place(role) ? chunk.destination(role)
                                : chunk.take(job.has(role) ? job.operands[role].rows : 1);
  };
  if (needs_faces(plan, job)) {
    run.lower = output(lower).data;
    run.upper = output(upper).data;
  }
  if (job.has(theta)) run.theta = output(theta).data;
  if (job.has(coefficients)) run.coefficients = output(coefficients);
  if (job.has(values)) {
    run.values = output(values);
    run.samples = plan.sample_pairs;
  }
  Rows<std::uint8_t> marked;
  if (job.has(marks)) {
    marked = chunk.in_place(marks)
                 ? chunk.template destination<std::uint8_t>(marks)
                 : Rows<std::uint8_t>{reinterpret_cast<std::uint8_t*>(chunk.take(1).data)};
    std::fill_n(marked.data, chunk.cells(), 0);
  }

  sweep(run, plan.parameters);
  const Index limited =
      plan.limiter ? plan.kernels->limit(run, *plan.limiter, chunk.cells(), marked.data) : 0;

  chunk.deliver(lower, Rows<T>{run.lower});
  chunk.deliver(upper, Rows<T>{run.upper});
  chunk.deliver(theta, Rows<T>{run.theta});
  chunk.deliver(coefficients, run.coefficients);
  chunk.deliver(values, run.values);
  chunk.deliver(marks, marked);
  return limited;
}

// Both faces of adjacent cells of a uniform grid: the usual case, which needs no scratch.
template <class T>
Index reconstruct_faces(const Plan<T>& plan, Rows<const T> averages, T* lower, T* upper,
                        Index count) {
  const kernels::Run<T> run{
      .averages = averages, .means = averages.data, .count = count, .lower = lower, .upper = upper};
  plan.sweeps.uniform(run, plan.parameters);
  return plan.limiter ? plan.kernels->limit(run, *plan.limiter, count, nullptr) : 0;
}

template <class T>
Index reconstruct_strip(const Plan<T>& plan, const Job& job, const Strip& strip) {
  const auto adjacent = [&](Role role) { return job.has(role) && strip.steps[role] == 1; };
  if (job.present_count == 3 && adjacent(input) && adjacent(lower) && adjacent(upper) &&
      strip.inner && plan.grid_cells == 0 && strip.count >= plan.kernels->lanes) {
    const auto start = [&](Role role) {
      return static_cast<T*>(job.operands[role].data) + strip.offsets[role];
    };
    return reconstruct_faces<T>(plan, {start(input), job.operands[input].strides[job.axis]},
                                start(lower), start(upper), strip.count);
  }
  constexpr std::size_t bytes = 12 << 10;
  alignas(kernels::cache_line) T scratch[bytes / sizeof(T)];
  int rows = Chunk<T>::stencil_rows(plan, strip) + int{!job.has(lower)} + int{!job.has(upper)};
  bool in_place =
      strip.inner && (job.has(lower) ? job.has(upper) : !job.has(upper) && !needs_faces(plan, job));
  for (const Role role : job.given()) {
    rows += role == input ? 0 : job.operands[role].rows;
    in_place = in_place && strip.steps[role] == 1;
  }
  const Index most = in_place ? strip.count : cells_that_fit<T>(bytes, rows);
  Index limited = 0;
  for (Index first = 0; first < strip.count; first += most) {
    Chunk<T> chunk(plan, job, strip, first, std::min(most, strip.count - first), scratch);
    limited += reconstruct_chunk(plan, job, chunk);
  }
  return limited;
}

}  // namespace cweno::detail
