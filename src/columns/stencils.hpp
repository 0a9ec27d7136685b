// Windows and masked lines fit here the cells whose stencils are not simply the cells around them.
// Each lane gathers a stencil.
#pragma once

#include "src/columns/layers.hpp"

namespace cweno::detail {

inline constexpr int most_stencils = 16;  // at a time

// The stencils are all at ends, or all whole. For each of the job's lines:
//
//   width(stencil, cell) and average(line, stencil, source) gather,
//   put(lines, lane, stencil, cell) takes the results of each cell that a stencil is for.
//
// Returns whether a limit changed any lane.
bool fit_stencils(const Plan& plan, const Job<double>& given, std::span<const Stencil> stencils,
                  int first_field, const Scratch& outer, const auto& width, const auto& average,
                  const auto& put) {
  const ColumnMethod& columns = *plan.columns;
  const int order = plan.scheme.order;
  const int radius = plan.scheme.radius;
  const int count = static_cast<int>(stencils.size());
  const Index pitch = round_up(count, given.lanes());
  const bool are_whole = stencils[0].direction == 0;
  Scratch scratch(outer);
  Job<double>* with_faces = nullptr;
  if (std::ranges::any_of(stencils, [](const Stencil& s) { return s.length < 5; })) {
    with_faces = &scratch.copy_of(given);
    with_faces->request.wanted.rows[lower] = with_faces->request.wanted.rows[upper] = 1;
  }
  const Job<double>& job = with_faces != nullptr ? *with_faces : given;

  // Lanes that are left over repeat the first.
  const auto gather = [&](Rows<double> rows, int row_count, const auto& entry) {
    for (Index lane = 0; lane < pitch; ++lane) {
      const Stencil& stencil = stencils[lane < count ? lane : 0];
      for (int j = 0; j < row_count; ++j) rows[j][lane] = entry(stencil, j);
    }
    return rows;
  };
  const Rows<double> sizes =
      gather(scratch.rows<double>(order * order, pitch), order,
             [&](const Stencil& s, int j) { return width(s, s.cells[j].cell); });
  columns.sweeps.invert_spans(sizes, order * pitch, order, pitch);
  const Rows<double> runs = gather(scratch.rows<double>(2, pitch), 2, [](const Stencil& s, int j) {
    return j == 0 ? s.length : s.direction;
  });
  const std::span lines(scratch.take<Line<double>>(job.lines()), job.lines());
  for (int k = 0; k < job.lines(); ++k) {
    lines[k].field = first_field + job.system.field_at(k);
    lines[k].averages = gather(scratch.rows<double>(order, pitch), order,
                               [&](const Stencil& s, int j) { return average(k, s, s.cells[j]); });
    if (k < job.system.together()) job.lay_out(lines[k], scratch, pitch);
  }
  const int shares_each = job.request.has_shares ? plan.scheme.polynomials : 0;
  const Rows<double> given_shares = scratch.rows<double>(job.lines() * shares_each, pitch);

  bool limited = false;
  for (int depth = are_whole ? radius : 0, row = 0; depth < radius + int{are_whole}; ++depth) {
    const int slot = are_whole ? 0 : depth;
    if (std::ranges::none_of(stencils, [&](const Stencil& s) { return s.serves[slot] >= 0; }))
      continue;
    for (Line<double>& line : lines) line.averages = line.averages.from(depth - row);
    row = depth;
    if constexpr (requires { &std::remove_cvref_t<decltype(average)>::share; }) {
      for (int k = 0; k < job.lines() && shares_each > 0; ++k)
        lines[k].given_shares =
            gather(given_shares.from(k * shares_each), shares_each,
                   [&](const Stencil& s, int j) { return average.share(k, s, s.serves[slot], j); });
    }
    const kernels::Grid<double> grid{.widths = sizes.from(depth),
                                     .span_pitch = order * pitch,
                                     .length = runs[0],
                                     .direction = runs[1]};
    Batch<double> cells = job.batch(lines, pitch, {-depth, order - 1 - depth}, grid,
                                    are_whole ? columns.sweeps.inner : columns.sweeps.ends[depth]);
    cells.end_of_cells = count;
    job.reconstruct(cells, &scratch);
    if (with_faces != nullptr) job.restrain_short_runs(cells);
    limited = job.limit(cells) > 0 || limited;
    for (int lane = 0; lane < count; ++lane) {
      if (stencils[lane].serves[slot] >= 0)
        put(cells.lines, lane, stencils[lane], stencils[lane].serves[slot]);
    }
  }
  return limited;
}

// The average of one of a group's lines, in a cell that may be an image.
class GroupAverages {
 public:
  // The lines are the input's, or else the one of another array. With `layers`, the caller's
  // numbers are amounts.
  GroupAverages(const ColumnGroup& group, int first_field, Role array = input,
                const Layers* layers = nullptr)
      : group_(group), first_field_(first_field), array_(array), layers_(layers) {}

  [[nodiscard]] double share(int line, const Stencil& stencil, Index cell, int row) const {
    return cell < 0 ? 1
                    : group_.along(weights_from, stencil.column,
                                   group_.source_of(first_field_, line).second,
                                   row)[cell - group_.call->lead];
  }

  double operator()(int line, const Stencil& stencil, const Ends::Source& source) const {
    if (line != line_ || stencil.column != column_) {
      std::tie(role_, field_) = group_.source_of(first_field_, line, array_);
      own_ = group_.along(role_, stencil.column, field_);
      line_ = line;
      column_ = stencil.column;
    }
    const double average = layers_ != nullptr && role_ == input
                               ? own_[source.cell] / layers_[column_].width(source.cell)
                               : own_[source.cell];
    return source.image_of(
        average, source.reflected && role_ == input && group_.call->system.is_odd(field_));
  }

 private:
  const ColumnGroup& group_;
  int first_field_;
  Role array_;
  const Layers* layers_;
  // The last column, which the next cell usually shares.
  mutable int line_ = -1, column_ = -1, field_ = 0;
  mutable Role role_ = input;
  mutable Along own_;
};

// Calls visit(role, row, column of that row) for each row of a field's outputs. Entry i is for cell
// i of the input.
inline void for_each_output(const ColumnGroup& group, int column, int field, const auto& visit) {
  for (const Role role : group.call->given) {
    for (int row = 0; all_outputs.has(role) && row < group.call->rows(role); ++row) {
      Along out = group.along(role, column, field, row);
      out.data = static_cast<std::byte*>(out.data) - group.call->lead * out.stride * out.size;
      visit(role, row, out);
    }
  }
}

// Cells `first` to `end` - 1 take no part in the fits. An absent cell gets NaN. A vanished one is
// constant, so no polynomial has a share in it.
inline void fill_constants(const ColumnGroup& group, int column, int field, Index first, Index end,
                           bool are_present) {
  const Along u = group.along(input, column, field);
  for_each_output(group, column, field, [&](Role role, int row, const Along& out) {
    using enum kernels::Kind;
    const kernels::Kind kind = kernels::kinds[role];
    if (are_present && (kind == state || (kind == expansion && row == 0)))
      out.fill(first, end, [&](Index i) { return u[i]; });
    else
      out.fill(first, end,
               [x = are_present || kind == flag ? 0 : std::numeric_limits<double>::quiet_NaN()](
                   Index) { return x; });
  });
}

}  // namespace cweno::detail
