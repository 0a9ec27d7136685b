// Gathers and scatters. The kernels take adjacent cells, a vector or more at a time. A chunk gives
// them the caller's memory where that is so, and otherwise a copy in scratch space.
#pragma once

#include <cassert>

#include "src/sweep/loop_nest.hpp"

namespace cweno::detail {

template <class T>
class Chunk {
 public:
  static constexpr Index line = kernels::cache_line / sizeof(T);

  // Cells `first` to `first + cells` - 1 of the strip.
  Chunk(const Plan<T>& plan, const Call& call, const Strip& strip, Index first, Index cells,
        std::span<T> scratch)
      : plan_(plan),
        call_(call),
        strip_(strip),
        first_(first),
        cells_(cells),
        count_(std::max<Index>(cells, plan.kernels->lanes)),
        pitch_((count_ + line - 1) / line * line),
        scratch_(scratch),
        reach_{-plan.scheme.radius, plan.scheme.radius} {
    if (strip.inner) return;
    // Near a one-sided end, rows count inward from it.
    const Index place = cell() + call.shift;
    const Index from_top = call.input_cells - 1 - place;
    if (plan.ends.lower == Boundary::one_sided && place < reach_.radius) {
      reach_.first = -static_cast<int>(place);
    } else if (plan.ends.upper == Boundary::one_sided && from_top < reach_.radius) {
      reach_.first = -static_cast<int>(from_top);
      direction_ = -1;
    }
  }

  // The rows of scratch that `gather` may take.
  static int stencil_rows(const Plan<T>& plan, const Strip& strip) {
    return strip.along ? 1 + static_cast<int>((2 * plan.scheme.radius + line - 1) / line)
                       : plan.scheme.order;
  }

  [[nodiscard]] Index cells() const { return cells_; }
  [[nodiscard]] Index count() const { return count_; }  // padded to a vector
  [[nodiscard]] int first_field() const { return strip_.first_field; }
  [[nodiscard]] Index grid_cell(Index lane) const {
    return cell() + call_.shift + (strip_.along ? lane : 0);
  }
  [[nodiscard]] kernels::Reach reach() const { return reach_; }

  Rows<T> take(int rows) {
    assert(rows * pitch_ <= std::ssize(scratch_));
    const Rows<T> taken{scratch_.data(), pitch_};
    scratch_ = scratch_.subspan(rows * pitch_);
    return taken;
  }

  // The stencils of one line.
  Rows<const T> gather(Role role, int field) {
    const Index stride = call_.operands[role].strides[call_.axis];
    const int radius = reach_.radius;
    const T* own = start<const T>(role, field);
    const Index place = cell() + call_.shift;
    const bool inside =
        strip_.inner || at_end() ||
        (place >= radius && place + (strip_.along ? cells_ - 1 : 0) + radius < call_.input_cells);
    const bool nodes = plan_.input == Input::nodes;
    if (inside && adjacent(role) && !nodes) return {own, direction_ * stride};

    // A mirror negates an odd field, and the slope of an even one.
    const bool odd =
        !inside && role == input && (std::ranges::count(plan_.odd, field) > 0) != nodes;
    // Copies neighbour j of `count` cells.
    const auto fetch = [&](Index j, T* to, Index count) {
      const auto [source, reflected] = inside ? Ends::Source{place + direction_ * j, false}
                                              : plan_.ends.source(place + j, call_.input_cells);
      const T* from = own + (source - place) * stride;
      if (nodes)
        take_slopes(from, stride, source, to, count);
      else if (count == 1)
        *to = *from;
      else
        copy(from, strip_.steps[role], to, 1, count);
      for (Index i = 0; i < count && odd && reflected; ++i) to[i] = -to[i];
    };
    const Rows<T> rows = take(stencil_rows(plan_, strip_));
    if (!strip_.along) {
      for (int k = 0; k <= 2 * radius; ++k) {
        fetch(reach_.first + k, rows[k], cells_);
        pad(rows[k]);
      }
      return rows.from(-reach_.first);
    }
    // The lanes share their neighbours, so one row holds them all.
    T* row = rows.data - reach_.first;
    const Index begin = inside ? 0 : std::clamp<Index>(-place, 0, cells_);
    const Index end = inside ? cells_ : std::clamp(call_.input_cells - place, begin, cells_);
    const Index beyond = reach_.first + 2 * radius;
    if (begin < end) fetch(begin, row + begin, end - begin);
    for (Index j = reach_.first; j < begin; ++j) fetch(j, row + j, 1);
    for (Index j = end; j < cells_ + beyond; ++j) fetch(j, row + j, 1);
    std::fill(row + cells_ + beyond, row + count_ + beyond, T{0});
    return {row, 1};
  }

  // One row of an eigenvector matrix. `spare` has a row for each field.
  Rows<const T> gather_vector(Role role, int row, Rows<T> spare) const {
    const Rows<const T> source{start<const T>(role, 0) + row * call_.operands[role].row_pitch,
                               strip_.line_steps[role]};
    if (adjacent(role)) return source;
    for (int f = 0; f < call_.system.fields; ++f) {
      copy(source[f], strip_.steps[role], spare[f], 1, cells_);
      pad(spare[f]);
    }
    return spare;
  }

  // Where a kernel is to write an output: where it or its twin belongs, or else in scratch.
  template <class Element = T>
  Rows<Element> output(Role role, int field, Role twin = roles) {
    for (const Role own : {role, twin == roles ? role : twin}) {
      if (call_.has(own) && adjacent(own) && held(own) == std::pair<Index, Index>{0, cells_})
        return {start<Element>(own, field), call_.operands[own].row_pitch};
    }
    return {reinterpret_cast<Element*>(take(std::max(call_.rows(role), 1)).data), pitch_};
  }

  // Copies an output to the caller's memory, if it is wanted and is not there already.
  template <class Element>
  void scatter(Role role, int field, const Rows<Element>& from) const {
    if (!call_.has(role)) return;
    const Rows<Element> to{start<Element>(role, field), call_.operands[role].row_pitch};
    if (to.data == from.data) return;
    const auto [begin, end] = held(role);
    const Index step = strip_.steps[role];
    for (int row = 0; row < call_.rows(role) && begin < end; ++row)
      copy<Element>(from[row] + begin, 1, to[row] + begin * step, step, end - begin);
  }

  // The kernel for these cells, and its table.
  kernels::Sweep<T> choose_sweep(kernels::FitTable<T>& table) const {
    const kernels::Sweeps<T>& sweeps = call_.system.shared ? plan_.shared_sweeps : plan_.sweeps;
    if (at_end()) {
      table = plan_.near_ends.from((direction_ < 0 ? reach_.radius : 0) - reach_.first);
      table.depth = -reach_.first;
      return sweeps.one_sided;
    }
    if (plan_.grid_cells == 0) return sweeps.uniform;
    table = plan_.grid.from(cell() + call_.shift + 1);
    return strip_.along ? sweeps.stretched_along : sweeps.stretched_across;
  }

 private:
  [[nodiscard]] Index cell() const { return strip_.cell + (strip_.along ? first_ : 0); }
  [[nodiscard]] bool at_end() const { return reach_.first != -reach_.radius; }

  template <class Element>
  [[nodiscard]] Element* start(Role role, int field) const {
    return start_of<Element>(call_, strip_, role, field) + first_ * strip_.steps[role];
  }

  [[nodiscard]] bool adjacent(Role role) const {
    return strip_.steps[role] == 1 && cells_ == count_;
  }

  // The lanes for which an output has a place.
  [[nodiscard]] std::pair<Index, Index> held(Role role) const {
    const Operand& operand = call_.operands[role];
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

  // The averages of the derivative, from the nodes at which `count` lanes' cells begin.
  void take_slopes(const T* nodes, Index stride, Index cell, T* to, Index count) const {
    const Index step = strip_.steps[input];
    const bool uneven = plan_.grid_cells != 0;
    const T* factors = &plan_.inverse_widths[uneven ? cell : 0];
    const Index factor_step = uneven && strip_.along ? 1 : 0;
    // The last cell of a periodic line ends on its first node.
    const Index last = call_.input_cells - 1;
    const Index plain = plan_.ends.upper != Boundary::periodic || strip_.inner ? count
                        : strip_.along ? std::min(count, last - cell)
                        : cell == last ? 0
                                       : count;
    const bool by_vectors = step == 1 && plain >= plan_.kernels->lanes;
    if (by_vectors) plan_.kernels->slopes(nodes, nodes + stride, factors, factor_step, to, plain);
    for (Index i = by_vectors ? plain : 0; i < count; ++i)
      to[i] = (nodes[i * step + (i < plain ? 1 : -last) * stride] - nodes[i * step]) *
              factors[i * factor_step];
  }

  void pad(T* row) const {
    std::fill(row + cells_, row + count_, row[0]);
  }

  const Plan<T>& plan_;
  const Call& call_;
  const Strip& strip_;
  Index first_;
  Index cells_;
  Index count_;
  Index pitch_;
  std::span<T> scratch_;
  kernels::Reach reach_;
  int direction_ = 1;
};

}  // namespace cweno::detail
