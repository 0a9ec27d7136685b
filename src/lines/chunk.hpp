// Gathers and scatters. The kernels take adjacent cells, a vector or more at a time. A chunk gives
// them the caller's memory where that is so, and otherwise a copy in scratch space.
#pragma once

#include "src/lines/loop_nest.hpp"
#include "src/loops/job.hpp"

namespace cweno::detail {

template <class T>
class Chunk {
 public:
  static constexpr Index line = kernels::cache_line / sizeof(T);

  // Cells `first` to `first + cells` - 1 of the strip.
  Chunk(const Plan& plan, const Job<T>& job, const Call& call, const Strip& strip, Index first,
        Index cells, const Scratch& scratch)
      : plan_(plan),
        method_(plan.method<T>()),
        job_(job),
        call_(call),
        strip_(strip),
        first_(first),
        cells_(cells),
        count_(std::max<Index>(cells, job.lanes())),
        pitch_(round_up(count_, line)),
        scratch_(scratch),
        reach_{-plan.scheme.radius, plan.scheme.radius} {
    if (strip.inner) return;
    // Near a one-sided end, rows count inward from it.
    Index depth = plan.ends.lower == Boundary::one_sided ? place() : reach_.last;
    if (const Index from_top = call.input_cells() - 1 - place();
        plan.ends.upper == Boundary::one_sided && from_top < reach_.last) {
      depth = from_top;
      direction_ = -1;
    }
    if (depth < reach_.last)
      reach_ = {-static_cast<int>(depth), plan.scheme.order - 1 - static_cast<int>(depth)};
  }

  // About how many rows of scratch the strip's chunks take.
  static Index copied_rows(const Plan& plan, const Job<T>& job, const Call& call,
                           const Strip& strip) {
    const auto is_copied = [&](Role role) {
      return !call.has(role) || !strip.inner || strip.steps[role] != 1 || role == limited;
    };
    const int stencil = strip.along ? 2 : plan.scheme.order;
    Index rows =
        is_copied(input) || call.has(mask) || plan.options.input == Input::nodes ? stencil : 0;
    for (int result = 0; result < results; ++result)
      rows += is_copied(Role{result}) && is_copied(by_face(Role{result}))
                  ? job.wanted().rows[result]
                  : 0;
    for (const Role role : {left, right, weights_from})
      rows += is_copied(role) ? call.rows(role) : 0;
    return rows * strip.lines +
           (call.has(guide) && is_copied(guide) ? call.system.guides * stencil : 0);
  }

  // `lines` has room for the strip's and the guides'. Returns how many cells were limited.
  Index run(std::span<Line<T>> lines) {
    for (int k = 0; k < strip_.lines; ++k) {
      Line<T>& own = lines[k];
      own.field = call_.system.field_at(k);
      own.averages = gather(input, own.field);
      if (call_.has(weights_from)) own.given_shares = gather_shares(own.field);
      for (int result = 0; result < results; ++result) {
        if (job_.wanted()[result]) own.out[result] = output(Role{result}, own.field);
      }
    }
    for (int k = 0; k < call_.system.guides; ++k)
      lines[strip_.lines + k].averages = gather(guide, k);

    kernels::Grid<T> grid{.by_lane = strip_.along && !at_end()};
    Batch<T> cells = job_.batch(lines, count_, reach_, grid, method_.uniform);
    cells.own_end = cells_;
    if (plan_.grid_cells() != 0) {
      grid.widths = {&method_.widths[place() + 3], direction_};
      grid.table = method_.grid.from(place() + 1);
      cells.sweep = method_.stretched;
      if (!method_.radii.empty()) cells.radii = &method_.radii[place() + 1];
    }
    if (at_end()) {
      grid.table =
          method_.near_ends.from((direction_ < 0 ? plan_.scheme.radius : 0) - reach_.first);
      cells.sweep = method_.one_sided;
    }
    if (cells.sweep == method_.uniform) cells.fused = method_.fused;
    kernels::Matrices<T> vectors[2];
    if (call_.system.has_vectors) {
      vectors[0] = gather_matrix(left);
      vectors[1] = gather_matrix(right);
      cells.vectors = vectors;
    }
    const Index limited = job_.run(cells, &scratch_);

    for (const Line<T>& own : cells.lines) {
      for (const Role role : call_.given) {
        if (role < input)
          scatter(role, own.field, own.out[role == above ? lower : role == below ? upper : role]);
      }
    }
    return limited;
  }

 private:
  static constexpr Role by_face(Role role) {
    return role == lower ? above : role == upper ? below : role;
  }

  [[nodiscard]] Index cell() const { return strip_.cell + (strip_.along ? first_ : 0); }
  [[nodiscard]] Index place() const { return cell() + call_.lead; }  // in the input
  [[nodiscard]] bool at_end() const { return reach_.first != -reach_.last; }
  [[nodiscard]] bool adjacent(Role role) const {
    return strip_.steps[role] == 1 && cells_ == count_;
  }

  template <class Element>
  [[nodiscard]] Element* start(Role role, int field) const {
    return start_of<Element>(call_, strip_, role, field) + first_ * strip_.steps[role];
  }

  // The stencils of one line.
  Rows<const T> gather(Role role, int field) {
    const Index stride = call_.stride(role);
    const int radius = plan_.scheme.radius;
    const T* own = start<const T>(role, field);
    const Index place = this->place();
    const bool inside =
        strip_.inner || at_end() ||
        (place >= radius && place + (strip_.along ? cells_ - 1 : 0) + radius < call_.input_cells());
    const bool nodes = plan_.options.input == Input::nodes;
    const bool masked = role == input && call_.has(mask);
    if (inside && adjacent(role) && !nodes && !masked) return {own, direction_ * stride};

    // A mirror negates an odd field, and the slope of an even one.
    const bool odd = !inside && role == input && call_.system.is_odd(field) != nodes;
    // Copies neighbour j of `count` cells.
    const auto fetch = [&](Index j, T* to, Index count) {
      const Ends::Source source = inside ? Ends::Source{place + direction_ * j}
                                         : plan_.ends.source(place + j, call_.input_cells());
      const T* from = own + (source.cell - place) * stride;
      if (nodes)
        take_slopes(from, stride, source.cell, to, count);
      else if (count == 1)
        *to = *from;
      else
        copy_strided(from, strip_.steps[role], to, 1, count);
      for (Index i = 0; i < count && source.changes(odd); ++i) to[i] = source.image_of(to[i], odd);
      if (!masked) return;
      const auto* flags =
          start<const std::uint8_t>(mask, field) + (source.cell - place) * call_.stride(mask);
      for (Index i = 0; i < count; ++i)
        to[i] = flags[i * strip_.steps[mask]] != 0 ? to[i] : std::numeric_limits<T>::quiet_NaN();
    };
    if (!strip_.along) {
      const Rows<T> rows = scratch_.rows<T>(plan_.scheme.order, pitch_).from(-reach_.first);
      for (int j = reach_.first; j <= reach_.last; ++j) {
        fetch(j, rows[j], cells_);
        pad(rows[j]);
      }
      return rows;
    }
    // The lanes share their neighbours, so one row holds them all.
    T* row = scratch_.take<T>(count_ + 2 * radius) - reach_.first;
    const Index begin = inside ? 0 : std::clamp<Index>(-place, 0, cells_);
    const Index end = inside ? cells_ : std::clamp(call_.input_cells() - place, begin, cells_);
    if (begin < end) fetch(begin, row + begin, end - begin);
    for (Index j = reach_.first; j < begin; ++j) fetch(j, row + j, 1);
    for (Index j = end; j < cells_ + reach_.last; ++j) fetch(j, row + j, 1);
    std::fill(row + cells_ + reach_.last, row + count_ + reach_.last, row[0]);
    return {row, 1};
  }

  Rows<const T> gather_shares(int field) {
    const Rows<const T> given{start<const T>(weights_from, field),
                              call_.operands[weights_from].row_pitch};
    if (adjacent(weights_from)) return given;
    const Rows<T> rows = scratch_.rows<T>(call_.rows(weights_from), pitch_);
    for (int k = 0; k < call_.rows(weights_from); ++k) {
      copy_strided(given[k], strip_.steps[weights_from], rows[k], 1, cells_);
      pad(rows[k]);
    }
    return rows;
  }

  kernels::Matrices<T> gather_matrix(Role role) {
    const kernels::Matrices<T> given{{start<const T>(role, 0), call_.operands[role].row_pitch},
                                     strip_.line_steps[role]};
    if (adjacent(role)) return given;
    const int n = strip_.lines;
    const Rows<T> entries = scratch_.rows<T>(n * n, pitch_);
    for (int k = 0; k < n * n; ++k) {
      copy_strided(given.rows[k / n] + k % n * given.entry_pitch, strip_.steps[role], entries[k], 1,
                   cells_);
      pad(entries[k]);
    }
    return {{entries.data, n * pitch_}, pitch_};
  }

  // Where a kernel is to write a result: where it belongs, or else in scratch.
  Rows<T> output(Role result, int field) {
    for (const Role role : {result, by_face(result)}) {
      if (call_.rows(role) == job_.wanted().rows[result] &&
          call_.operands[role].size == sizeof(T) && adjacent(role) &&
          held(role) == std::pair<Index, Index>{0, cells_})
        return {start<T>(role, field), call_.operands[role].row_pitch};
    }
    return scratch_.rows<T>(job_.wanted().rows[result], pitch_);
  }

  // Copies a result to the caller's memory, if it is not there already.
  void scatter(Role role, int field, Rows<T> from) const {
    const auto [begin, end] = held(role);
    const Index step = strip_.steps[role];
    const auto put = [&, begin = begin, end = end]<class Element>(Element* data) {
      const Rows<Element> to{data + begin * step, call_.operands[role].row_pitch};
      if (static_cast<void*>(data) == from.data) return;
      // A stand-in's polynomial may have fewer terms.
      const int rows = role == coefficients ? job_.wanted().rows[role] : call_.rows(role);
      const T zero = 0;
      for (int row = 0; row < call_.rows(role) && begin < end; ++row)
        copy_strided(row < rows ? from[row] + begin : &zero, row < rows, to[row], step,
                     end - begin);
    };
    if (call_.operands[role].size == 1)
      put(start<std::uint8_t>(role, field));
    else
      put(start<T>(role, field));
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

  // The averages of the derivative, from the nodes at which `count` lanes' cells begin.
  void take_slopes(const T* nodes, Index stride, Index cell, T* to, Index count) const {
    const Index step = strip_.steps[input];
    const bool uneven = plan_.grid_cells() != 0;
    const T* factors = &method_.inverse_widths[uneven ? cell : 0];
    const Index factor_step = uneven && strip_.along ? 1 : 0;
    // The last cell of a periodic line ends on its first node.
    const Index last = call_.input_cells() - 1;
    const Index plain = plan_.ends.upper != Boundary::periodic || strip_.inner ? count
                        : strip_.along ? std::min(count, last - cell)
                        : cell == last ? 0
                                       : count;
    const bool by_vectors = step == 1 && plain >= job_.lanes();
    if (by_vectors) job_.stages->slopes(nodes, nodes + stride, factors, factor_step, to, plain);
    for (Index i = by_vectors ? plain : 0; i < count; ++i)
      to[i] = (nodes[i * step + (i < plain ? 1 : -last) * stride] - nodes[i * step]) *
              factors[i * factor_step];
  }

  void pad(T* row) const { std::fill(row + cells_, row + count_, row[0]); }

  const Plan& plan_;
  const GridMethod<T>& method_;
  const Job<T>& job_;
  const Call& call_;
  const Strip& strip_;
  Index first_;
  Index cells_;
  Index count_;  // padded to a vector
  Index pitch_;
  Scratch scratch_;
  kernels::Reach reach_;
  int direction_ = 1;
};

}  // namespace cweno::detail
