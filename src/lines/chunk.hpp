// Gathers, runs and scatters one chunk of a strip, for sweep_strip. The kernels take adjacent
// cells, a vector or more at a time. A chunk gives them the caller's memory where that is so, and
// otherwise a copy in scratch space.
#pragma once

#include "src/lines/loop_nest.hpp"
#include "src/loops/job.hpp"

namespace cweno::detail {

template <class T>
class Chunk {
 public:
  // The chunk has cells `first` to `first + cells` - 1 of the strip.
  Chunk(const Plan& plan, const Job<T>& job, const Call& call, const Strip& strip, Index first,
        Index cells, const Scratch& scratch)
      : plan_(plan),
        method_(plan.method<T>()),
        job_(job),
        call_(call),
        strip_(strip),
        first_(first),
        cells_(cells),
        padded_cells_(std::max<Index>(cells, job.lanes())),
        pitch_(round_up(padded_cells_, kernels::cache_line / sizeof(T))),
        scratch_(scratch),
        reach_{-plan.scheme.radius, plan.scheme.radius} {
    if (!strip.inner) turn_to_a_one_sided_end();
  }

  // About how many rows of scratch space each of the strip's chunks takes.
  static Index copied_rows(const Plan& plan, const Job<T>& job, const Call& call,
                           const Strip& strip) {
    const auto is_copied = [&](Role role) {
      return !call.has(role) || !strip.inner || strip.steps[role] != 1 || role == limited;
    };
    const int stencil = strip.along ? 2 : plan.scheme.order;
    Index rows =
        is_copied(input) || call.has(mask) || plan.options.input == Input::nodes ? stencil : 0;
    for (const Role result : cell_results)
      rows += is_copied(result) && is_copied(by_face(result)) ? job.wanted().rows[result] : 0;
    for (const Role role : {left, right, weights_from})
      rows += is_copied(role) ? call.rows(role) : 0;
    return rows * strip.lines +
           (call.has(guide) && is_copied(guide) ? call.system.guides * stencil : 0);
  }

  // `lines` has room for the strip's and the guides'. Returns how many cells were limited.
  Index run(std::span<Line<T>> lines) {
    for (int k = 0; k < strip_.lines; ++k) set_up(lines[k], call_.system.field_at(k));
    for (int k = 0; k < call_.system.guides; ++k)
      lines[strip_.lines + k].averages = stencils_of(guide, k);

    kernels::Grid<T> grid{.by_lane = lanes_share_a_row()};
    Batch<T> cells = job_.batch(lines, padded_cells_, reach_, grid, method_.uniform);
    cells.end_of_cells = cells_;
    choose_fit(grid, cells);
    kernels::Matrices<T> vectors[2];
    if (call_.system.has_vectors) {
      vectors[0] = matrices_of(left);
      vectors[1] = matrices_of(right);
      cells.vectors = vectors;
    }
    const Index limited = job_.run(cells, &scratch_);

    for (const Line<T>& line : cells.lines) {
      for (const Role role : call_.outputs())
        scatter(role, line.field, line.out[role == above ? lower : role == below ? upper : role]);
    }
    return limited;
  }

 private:
  // The state above a face is a cell's lower one.
  static constexpr Role by_face(Role role) {
    return role == lower ? above : role == upper ? below : role;
  }

  // Of the first lane: among the cells that are swept, and among those of the input.
  [[nodiscard]] Index cell() const { return strip_.cell + (strip_.along ? first_ : 0); }
  [[nodiscard]] Index place() const { return cell() + call_.lead; }

  [[nodiscard]] bool is_one_sided() const { return reach_.first != -reach_.last; }
  [[nodiscard]] bool lanes_share_a_row() const { return strip_.along && !is_one_sided(); }
  [[nodiscard]] bool has_nodes() const { return plan_.options.input == Input::nodes; }
  // Whether the kernels can use the array where it is.
  [[nodiscard]] bool is_adjacent(Role role) const {
    return strip_.steps[role] == 1 && cells_ == padded_cells_;
  }
  [[nodiscard]] bool needs_boundary_rule() const {
    const int radius = plan_.scheme.radius;
    return !strip_.inner && !is_one_sided() &&
           (place() < radius ||
            place() + (strip_.along ? cells_ - 1 : 0) + radius >= call_.input_cells());
  }

  template <class Element>
  [[nodiscard]] Element* start(Role role, int field) const {
    return start_of<Element>(call_, strip_, role, field) + first_ * strip_.steps[role];
  }

  // Near a one-sided end, the stencil starts at the end and its rows count inward.
  void turn_to_a_one_sided_end() {
    const int radius = plan_.scheme.radius;
    Index depth = plan_.ends.lower == Boundary::one_sided ? place() : radius;
    if (const Index from_top = call_.input_cells() - 1 - place();
        plan_.ends.upper == Boundary::one_sided && from_top < radius) {
      depth = from_top;
      direction_ = -1;
    }
    if (depth < radius) reach_ = {-static_cast<int>(depth), 2 * radius - static_cast<int>(depth)};
  }

  // The plan's tables start at the input's cell -1, and its widths at cell -3.
  void choose_fit(kernels::Grid<T>& grid, Batch<T>& cells) const {
    if (plan_.grid_cells() != 0) {
      grid.widths = {&method_.widths[place() + 3], direction_};
      grid.table = method_.grid.from(place() + 1);
      cells.sweep = method_.stretched;
      if (!method_.radii.empty()) cells.radii = &method_.radii[place() + 1];
    }
    if (is_one_sided()) {
      grid.table =
          method_.near_ends.from((direction_ < 0 ? plan_.scheme.radius : 0) - reach_.first);
      cells.sweep = method_.one_sided;
    }
    if (cells.sweep == method_.uniform) cells.fused = method_.fused;
  }

  void set_up(Line<T>& line, int field) {
    line.field = field;
    line.averages = stencils_of(input, field);
    if (call_.has(weights_from))
      line.given_shares = rows_of_input(weights_from, field, call_.rows(weights_from));
    for (const Role result : cell_results) {
      if (job_.wanted()[result]) line.out[result] = room_for(result, field);
    }
  }

  // Row j holds neighbour j of each lane.
  Rows<const T> stencils_of(Role role, int field) {
    const bool has_rule = needs_boundary_rule();
    const bool is_masked = role == input && call_.has(mask);
    if (!has_rule && is_adjacent(role) && !has_nodes() && !is_masked)
      return {start<const T>(role, field), direction_ * call_.stride(role)};

    // A mirror negates an odd field, and the slope of an even one.
    const bool is_odd = has_rule && role == input && call_.system.is_odd(field) != has_nodes();
    const auto copy = [&](Index from, Index count, T* to) {
      copy_cells(role, field, from, count, to);
    };
    if (lanes_share_a_row()) {
      const Index count = cells_ + 2 * reach_.last, room = padded_cells_ + 2 * reach_.last;
      T* const row = scratch_.take<T>(room);
      if (has_rule)
        gather_row(copy, call_.input_cells(), plan_.ends, is_odd, place() + reach_.first, count,
                   row);
      else
        copy(place() + reach_.first, count, row);
      std::fill(row + count, row + room, row[-reach_.first]);
      return {row - reach_.first, 1};
    }
    const Rows<T> rows = scratch_.rows<T>(plan_.scheme.order, pitch_).from(-reach_.first);
    for (int j = reach_.first; j <= reach_.last; ++j) {
      const Ends::Source source = has_rule ? plan_.ends.source(place() + j, call_.input_cells())
                                           : Ends::Source{place() + direction_ * j};
      copy(source.cell, cells_, rows[j]);
      for (Index i = 0; i < cells_ && source.changes(is_odd); ++i)
        rows[j][i] = source.image_of(rows[j][i], is_odd);
      pad(rows[j]);
    }
    return rows;
  }

  // A row that the lanes share runs along the axis, even where a strip has only one lane.
  [[nodiscard]] Index step_of_copy(Role role) const {
    return lanes_share_a_row() ? call_.stride(role) : strip_.steps[role];
  }

  // Copies `count` lanes, the first of which is at cell `from` of the input's axis. An absent cell
  // becomes a NaN, which keeps the limits from counting the results that it spoils.
  void copy_cells(Role role, int field, Index from, Index count, T* to) const {
    const T* first = start<const T>(role, field) + (from - place()) * call_.stride(role);
    if (has_nodes())
      take_slopes(first, from, count, to);
    else
      copy_strided(first, step_of_copy(role), to, 1, count);
    if (role != input || !call_.has(mask)) return;
    const auto* flags =
        start<const std::uint8_t>(mask, field) + (from - place()) * call_.stride(mask);
    for (Index i = 0; i < count; ++i)
      to[i] = flags[i * step_of_copy(mask)] != 0 ? to[i] : std::numeric_limits<T>::quiet_NaN();
  }

  // The average of the derivative over a cell is the difference of its two nodes over its width.
  void take_slopes(const T* nodes, Index cell, Index count, T* to) const {
    const Index step = step_of_copy(input), stride = call_.stride(input);
    const bool is_stretched = plan_.grid_cells() != 0;
    const T* factors = &method_.inverse_widths[is_stretched ? cell : 0];
    const Index factor_step = is_stretched && strip_.along ? 1 : 0;
    // The last cell of a periodic line ends on its first node.
    const Index last = call_.input_cells() - 1;
    const Index unwrapped = plan_.ends.upper != Boundary::periodic || strip_.inner ? count
                            : strip_.along ? std::min(count, last - cell)
                            : cell == last ? 0
                                           : count;
    const bool by_vectors = step == 1 && unwrapped >= job_.lanes();
    if (by_vectors) job_.stages->slopes(nodes, nodes + stride, factors, factor_step, to, unwrapped);
    for (Index i = by_vectors ? unwrapped : 0; i < count; ++i)
      to[i] = (nodes[i * step + (i < unwrapped ? 1 : -last) * stride] - nodes[i * step]) *
              factors[i * factor_step];
  }

  // For an input that has so many rows for each cell that is swept.
  Rows<const T> rows_of_input(Role role, int field, int count) {
    const Rows<const T> given{start<const T>(role, field), call_.operands[role].row_pitch};
    if (is_adjacent(role)) return given;
    const Rows<T> rows = scratch_.rows<T>(count, pitch_);
    for (int k = 0; k < count; ++k) copy_padded(role, given[k], rows[k]);
    return rows;
  }

  kernels::Matrices<T> matrices_of(Role role) {
    const kernels::Matrices<T> given{{start<const T>(role, 0), call_.operands[role].row_pitch},
                                     strip_.line_steps[role]};
    if (is_adjacent(role)) return given;
    const int n = strip_.lines;
    const Rows<T> entries = scratch_.rows<T>(n * n, pitch_);
    for (int k = 0; k < n * n; ++k)
      copy_padded(role, given.rows[k / n] + k % n * given.entry_pitch, entries[k]);
    return {{entries.data, n * pitch_}, pitch_};
  }

  void copy_padded(Role role, const T* from, T* to) const {
    copy_strided(from, strip_.steps[role], to, 1, cells_);
    pad(to);
  }

  // The lanes that only fill a vector repeat the first, so that they take no slow path.
  void pad(T* row) const { std::fill(row + cells_, row + padded_cells_, row[0]); }

  // Where a kernel is to write a result: where it belongs, or else in scratch space.
  Rows<T> room_for(Role result, int field) {
    for (const Role role : {result, by_face(result)}) {
      if (call_.rows(role) == job_.wanted().rows[result] &&
          call_.operands[role].size == sizeof(T) && is_adjacent(role) &&
          lanes_held_by(role) == std::pair<Index, Index>{0, cells_})
        return {start<T>(role, field), call_.operands[role].row_pitch};
    }
    return scratch_.rows<T>(job_.wanted().rows[result], pitch_);
  }

  // Copies a result to the caller's memory, if it is not there already.
  void scatter(Role role, int field, Rows<T> from) const {
    const auto [begin, end] = lanes_held_by(role);
    const Index step = strip_.steps[role];
    const auto put = [&, begin = begin, end = end]<class Element>(Element* data) {
      const Rows<Element> to{data + begin * step, call_.operands[role].row_pitch};
      if (static_cast<void*>(data) == from.data) return;
      // A stand-in's polynomial may have fewer terms than the output, and the rest are then 0.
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

  // The first and the end of the lanes for which an output has a place.
  [[nodiscard]] std::pair<Index, Index> lanes_held_by(Role role) const {
    const Operand& operand = call_.operands[role];
    if (strip_.inner) return {0, cells_};
    if (strip_.along)
      return {std::max<Index>(operand.first_cell - cell(), 0),
              std::min(operand.end_cell - cell(), cells_)};
    return {0, cell() >= operand.first_cell && cell() < operand.end_cell ? cells_ : 0};
  }

  const Plan& plan_;
  const GridMethod<T>& method_;
  const Job<T>& job_;
  const Call& call_;
  const Strip& strip_;
  Index first_;
  Index cells_;
  Index padded_cells_;  // at least a vector
  Index pitch_;
  Scratch scratch_;
  kernels::Reach reach_;
  int direction_ = 1;  // from one row of a stencil to the next, along the axis
};

}  // namespace cweno::detail
