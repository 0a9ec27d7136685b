// The kernels take adjacent cells, a vector or more at a time. A chunk gives them the caller's
// memory where that is so, and otherwise a copy in scratch space on the stack.
#pragma once

#include <cassert>

#include "src/plan/boundary.hpp"
#include "src/run/nest.hpp"

namespace cweno::detail {

// The most cells for which `rows` rows fit in `bytes`.
template <class T>
constexpr Index cells_that_fit(std::size_t bytes, int rows) {
  return static_cast<Index>(bytes / kernels::cache_line / rows * (kernels::cache_line / sizeof(T)));
}

template <class T>
class Chunk {
 public:
  // Cells `first` to `first + cells` - 1 of the strip.
  Chunk(const Plan<T>& plan, const Job& job, const Strip& strip, Index first, Index cells,
        std::span<T> scratch)
      : plan_(plan),
        job_(job),
        strip_(strip),
        first_(first),
        cells_(cells),
        count_(std::max<Index>(cells, plan.kernels->lanes)),
        pitch_((count_ + line - 1) / line * line),
        scratch_(scratch) {}

  // The rows of scratch that `stencils` may take.
  static int stencil_rows(const Plan<T>& plan, const Strip& strip) {
    return strip.along ? 2 : plan.scheme.order;
  }

  [[nodiscard]] bool inner() const { return strip_.inner; }
  [[nodiscard]] Index cells() const { return cells_; }
  [[nodiscard]] Index count() const { return count_; }  // padded to a vector
  [[nodiscard]] Index cell() const { return strip_.cell + (strip_.along ? first_ : 0); }

  Rows<T> take(int rows) {
    assert(rows * pitch_ <= std::ssize(scratch_));
    const Rows<T> taken{scratch_.data(), pitch_};
    scratch_ = scratch_.subspan(rows * pitch_);
    return taken;
  }

  // The stencils centred `away` cells along the axis from the chunk's own.
  Rows<const T> stencils(int field, int away = 0) {
    const Operand& operand = job_.operands[input];
    const Index stride = operand.strides[job_.axis];
    const Index step = strip_.steps[input];
    const int radius = plan_.scheme.radius;
    const T* data = static_cast<const T*>(operand.data);
    const Index own = offset(input, 0, field);
    const Index place = cell() + job_.shift;
    const Index last_place = place + (strip_.along ? cells_ - 1 : 0);
    const bool inside =
        strip_.inner || (place + away >= radius && last_place + away + radius < job_.input_cells);
    if (inside && adjacent(input)) return {data + (own + away * stride), stride};

    const auto neighbour = [&](Index j) {
      return data +
             (own +
              (inside ? j + away
                      : source_cell(plan_.boundary, place + j + away, job_.input_cells) - place) *
                  stride);
    };
    const Rows<T> rows = take(stencil_rows(plan_, strip_));
    if (!strip_.along) {
      for (int j = -radius; j <= radius; ++j) gather(neighbour(j), step, rows[j + radius]);
      return {rows[radius], pitch_};
    }
    // The lanes share their neighbours, so one row holds them all.
    T* row = rows.data + radius;
    const Index begin = inside ? 0 : std::clamp<Index>(-place - away, 0, cells_);
    const Index end = inside ? cells_ : std::clamp(job_.input_cells - place - away, begin, cells_);
    if (begin < end) copy(neighbour(begin), stride, row + begin, 1, end - begin);
    for (Index j = -radius; j < begin; ++j) row[j] = *neighbour(j);
    for (Index j = end; j < cells_ + radius; ++j) row[j] = *neighbour(j);
    std::fill(row + cells_ + radius, row + count_ + radius, T{0});
    return {row, 1};
  }

  // One row of an eigenvector matrix. `spare` has a row for each field.
  Rows<const T> matrix_row(Role role, int row, Rows<T> spare) const {
    const Operand& operand = job_.operands[role];
    const Rows<const T> source{static_cast<const T*>(operand.data) + offset(role, row, 0),
                               operand.field_pitch};
    if (adjacent(role)) return source;
    for (int f = 0; f < job_.fields; ++f) gather(source[f], strip_.steps[role], spare[f]);
    return {spare.data, spare.pitch};
  }

  // Whether a kernel can write this output where it belongs.
  [[nodiscard]] bool in_place(Role role) const {
    return job_.has(role) && adjacent(role) && held(role) == std::pair<Index, Index>{0, cells_};
  }

  template <class Element = T>
  [[nodiscard]] Rows<Element> destination(Role role, int field = 0) const {
    const Operand& operand = job_.operands[role];
    return {static_cast<Element*>(operand.data) + offset(role, 0, field), operand.row_pitch};
  }

  // Copies an output from scratch to the caller's memory, if the caller wants it.
  template <class Element>
  void deliver(Role role, Rows<Element> from, int field = 0) const {
    if (!job_.has(role) || in_place(role)) return;
    const Operand& operand = job_.operands[role];
    const auto [begin, end] = held(role);
    const Index step = strip_.steps[role];
    for (int row = 0; row < operand.rows && begin < end; ++row) {
      copy<Element>(from[row] + begin, 1,
                    static_cast<Element*>(operand.data) + (offset(role, row, field) + begin * step),
                    step, end - begin);
    }
  }

  // The kernel for these cells, and its table.
  kernels::Sweep<T> sweep_for(kernels::Run<T>& run) const {
    if (plan_.grid_cells == 0) return plan_.sweeps.uniform;
    run.grid = plan_.grid.from(cell() + job_.shift + 1);
    return strip_.along ? plan_.sweeps.stretched_along : plan_.sweeps.stretched_across;
  }

 private:
  static constexpr Index line = kernels::cache_line / sizeof(T);

  [[nodiscard]] Index offset(Role role, int row, int field) const {
    const Operand& operand = job_.operands[role];
    return strip_.offsets[role] + first_ * strip_.steps[role] + row * operand.row_pitch +
           field * operand.field_pitch;
  }

  [[nodiscard]] bool adjacent(Role role) const {
    return strip_.steps[role] == 1 && cells_ == count_;
  }

  // The lanes for which an output has a place.
  [[nodiscard]] std::pair<Index, Index> held(Role role) const {
    const Operand& operand = job_.operands[role];
    if (strip_.inner) return {0, cells_};
    if (strip_.along)
      return {std::max<Index>(operand.first_cell - cell(), 0),
              std::min(operand.end_cell - cell(), cells_)};
    return {0, cell() >= operand.first_cell && cell() < operand.end_cell ? cells_ : 0};
  }

  template <class Element>
  static void copy(const Element* from, Index from_step, Element* to, Index to_step, Index count) {
    if (from_step == 1 && to_step == 1) {
      std::copy_n(from, count, to);
      return;
    }
#pragma GCC unroll 4
    for (Index i = 0; i < count; ++i) to[i * to_step] = from[i * from_step];
  }

  void gather(const T* from, Index step, T* to) const {
    copy(from, step, to, 1, cells_);
    std::fill(to + cells_, to + count_, to[0]);
  }

  const Plan<T>& plan_;
  const Job& job_;
  const Strip& strip_;
  Index first_;
  Index cells_;
  Index count_;
  Index pitch_;
  std::span<T> scratch_;
};

}  // namespace cweno::detail
