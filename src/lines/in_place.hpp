// The quick way to the faces of adjacent cells that have their ghost cells: the kernels read and
// write the caller's memory, and nothing is gathered. A pencil's usual row, Reconstructor::faces
// and the inner strips of a block all come here.
#pragma once

#include "src/loops/job.hpp"

namespace cweno::detail {

inline constexpr int most_in_place = 16;  // lines at a time

inline bool can_sweep_in_place(const Plan& plan, const kernels::Wanted& wanted,
                               const System& system) {
  return wanted.faces_only && plan.grid_cells() == 0 && plan.options.input != Input::nodes &&
         !system.has_vectors && system.guides == 0;
}

// Either face may be null. The members are set one by one, since a copy of a whole Line would wait
// for the stores that made it.
template <class T>
[[gnu::always_inline]] inline void point_at(Line<T>& line, const T* first, Index stride,
                                            T* to_lower, T* to_upper, int field) {
  line.averages.data = first;
  line.averages.pitch = stride;
  line.field = field;
  line.out[lower].data = to_lower;
  line.out[upper].data = to_upper;
}

template <class T>
[[gnu::always_inline]] inline Batch<T> batch_of_equal_cells(const Plan& plan, const Job<T>& job,
                                                            std::span<const Line<T>> lines,
                                                            Index count) {
  static constexpr kernels::Grid<T> equal_cells{};
  const GridMethod<T>& method = plan.method<T>();
  Batch<T> cells = job.batch(lines, count, {-plan.scheme.radius, plan.scheme.radius}, equal_cells,
                             method.uniform);
  cells.fused = method.fused;
  return cells;
}

// These return how many cells were limited. The caller sets the kernels' floating-point mode.
template <class T>
Index sweep_one_face(const Plan& plan, const Job<T>& job, std::span<Line<T>> lines, Index count,
                     Index bytes_ahead);
template <class T>
Index sweep_padded(const Plan& plan, const Job<T>& job, std::span<const Line<T>> lines,
                   Index count);

// Both faces of every line must have a place, which may be the same.
template <class T>
[[gnu::always_inline]] inline Index sweep_both_faces(const Plan& plan, const Job<T>& job,
                                                     std::span<const Line<T>> lines, Index count,
                                                     Index bytes_ahead) {
  Batch<T> cells = batch_of_equal_cells(plan, job, lines, count);
  cells.bytes_ahead = bytes_ahead;
  if (count >= job.lanes()) [[likely]]
    return job.run(cells);
  return job.run_short(cells) ? 0 : sweep_padded(plan, job, lines, count);
}

template <class T>
[[gnu::always_inline]] inline Index sweep_in_place(const Plan& plan, const Job<T>& job,
                                                   std::span<Line<T>> lines, Index count,
                                                   Index bytes_ahead = 0) {
  if (lines[0].out[lower].data == nullptr || lines[0].out[upper].data == nullptr) [[unlikely]]
    return sweep_one_face(plan, job, lines, count, bytes_ahead);
  return sweep_both_faces<T>(plan, job, lines, count, bytes_ahead);
}

}  // namespace cweno::detail
