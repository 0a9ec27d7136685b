// A few cells of a sheaf of columns, with a column in each lane, and their reconstruction. All the
// cells are fitted as if they had whole stencils, and the few that have not are then done again.
#pragma once

#include <bit>

#include "src/remap/next_sheaf.hpp"
#include "src/remap/stencils.hpp"

namespace cweno::detail {

template <class T>
class Window {
 public:
  static std::size_t scratch_bytes(const ResultRows& rows) {
    return Results<double>::bytes(rows, capacity_for(rows) + kernels::column_radius);
  }

  Window(const Plan<T>& plan, const Sheaf& sheaf, const ResultRows& rows, void* scratch)
      : plan_(plan),
        sheaf_(sheaf),
        lanes_(plan.columns->stages->lanes),
        input_(sheaf.in_lanes<T>(input)),
        results_(rows, scratch, capacity_for(rows)),
        stencil_results_(rows, results_.scratch[rows.end]),
        next_(sheaf) {
    given_.are_edges = sheaf.call->has(old_edges);
    given_.entries = sheaf.in_lanes<T>(given_.are_edges ? old_edges : old_widths);
    given_.mask = sheaf.in_lanes<std::uint8_t>(mask);
    given_.cells = sheaf.call->input_cells;
    for (int c = 0; c < lanes_; ++c) {
      if (c < sheaf.columns) layers_[c] = Layers<T>(plan, sheaf, c);
      const Along<const T> x{given_.entries.first[c], given_.entries.stride};
      given_.sign[c] = given_.are_edges && x[given_.cells] < x[0] ? -1 : 1;
      given_.total[c] = layers_[c].total();
      given_.thin[c] = c < sheaf.columns ? layers_[c].thin() : INFINITY;
      grid_.edges[c] = 0;
    }
  }

  [[nodiscard]] int capacity() const { return capacity_for(results_.rows); }
  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] const Layers<T>& layers(int column) const { return layers_[column]; }
  [[nodiscard]] double& sign(int column) { return given_.sign[column]; }
  [[nodiscard]] const Results<double>& results() const { return results_; }

  // A bit for each of the window's cells.
  [[nodiscard]] std::uint64_t thick(int column) const {
    return grid_.thick[column] >> kernels::column_radius;
  }

  // Moves on to `count` cells from `first`. They start where the last ones ended, or before.
  const kernels::GridWindow& open(Index first, int count) {
    if (count_ > 0) std::copy_n(&grid_.edges[(first - first_) * lanes_], lanes_, grid_.edges);
    plan_.columns->kernels->template of<T>().survey(given_, first, count, grid_);
    first_ = first;
    return grid_;
  }

  // Does the work that the fields share, for the first `count` of the open cells.
  void prepare(int count) {
    count_ = count;
    const int radius = plan_.scheme.radius;
    ends_ = 0;
    whole_ = std::ssize(stencils_);
    const std::uint64_t own = (std::uint64_t{1} << count) - 1;
    plain_ = 0;
    for (int c = 0; c < sheaf_.columns; ++c) {
      std::uint64_t plain = own;
      for (int j = -radius; j <= radius; ++j)
        plain &= grid_.thick[c] >> (kernels::column_radius + j);
      plain_ |= plain;
      for (auto rest = thick(c) & ~plain & own; rest != 0;) {
        // The outermost cells of a run find its ends soonest.
        const auto outer =
            rest & ~(grid_.thick[c] >> (kernels::column_radius - 1) & thick(c) >> 1U);
        Stencil<T>& stencil = stencils_[ends_];
        layers_[c].find_stencil(first_ + std::countr_zero(outer != 0 ? outer : rest), first_,
                                first_ + count, stencil);
        for (const Index cell : stencil.own) {
          if (cell >= 0) rest &= ~(std::uint64_t{1} << (cell - first_));
        }
        if (stencil.direction == 0)
          stencils_[--whole_] = stencil;
        else
          ++ends_;
      }
    }
  }

  // Returns the line of a field's averages and results. Field 0 comes first.
  Line<double> reconstruct(int field) {
    const ColumnPlan& columns = *plan_.columns;
    const int number = sheaf_.field_number(field);
    const Index offset = sheaf_.field_offset(input, field);
    const Rows<const double> averages = take_averages(offset);
    if (plan_.has_bounds) std::fill_n(results_.marks, count_ * lanes_, 0);
    if (plain_ != 0) {
      const Index first = std::countr_zero(plain_);
      const int count = static_cast<int>(std::bit_width(plain_) - first);
      const Line<double> line = results_.line(first * lanes_, averages.from(first), number);
      columns.sweeps.inner({line, results_.rows.samples, &columns.parameters, results_.rows.remaps,
                            next_.from(first_ + first, field)},
                           &grid_.spans[0][(kernels::column_radius + first) * lanes_], field == 0,
                           count);
      if (plan_.has_bounds)
        results_.limit(*columns.stages, columns.limiter, line, Index{count} * lanes_);
    }
    const std::span<const Stencil<T>> all(stencils_);
    for (const auto& kind : {all.first(ends_), all.subspan(whole_)}) {
      for (Index k = 0; k < std::ssize(kind); k += lanes_) {
        const auto batch = kind.subspan(k, std::min<Index>(lanes_, std::ssize(kind) - k));
        fit_stencils(plan_, batch, offset, number, stencil_results_,
                     &grid_.spans[0][Index{kernels::GridWindow::rows} * lanes_]);
        for_each_own_cell(batch, lanes_, [&](int column, Index cell, int slot) {
          const Index place = (cell - first_) * lanes_ + column;
          for (Index row = 0; row < results_.rows.end; ++row)
            results_.scratch[row][place] = stencil_results_.scratch[row][slot];
          results_.marks[place] = stencil_results_.marks[slot];
        });
      }
    }
    return results_.line(0, averages, number);
  }

  // How many cells of the last field were limited, from this one of the window's on.
  [[nodiscard]] Index limited(int from = 0) const {
    if (!plan_.has_bounds) return 0;
    return std::count(results_.marks + from * lanes_, results_.marks + count_ * lanes_, 1);
  }

 private:
  // Many samples make for a shorter window, which spares the stack.
  static int capacity_for(const ResultRows& rows) {
    constexpr int most_lines = 768;
    return std::clamp(most_lines / rows.end, 1, kernels::GridWindow::capacity);
  }

  Rows<const double> take_averages(Index offset) {
    const Index origin = first_ - plan_.scheme.radius;
    const Index rows = count_ + 2 * plan_.scheme.radius;
    const Index begin = std::max<Index>(-origin, 0);
    const Index end = std::min(rows, given_.cells - origin);
    const Rows<double> to{averages_, lanes_};
    kernels::Columns<T> field = input_;
    for (const T*& first : field.first) first += offset;
    std::fill(to[0], to[begin], 0);
    plan_.columns->kernels->template of<T>().take(field, origin + begin, end - begin, to[begin]);
    std::fill(to[end], to[rows], 0);
    return to.from(plan_.scheme.radius);
  }

  const Plan<T>& plan_;
  const Sheaf& sheaf_;
  int lanes_;
  kernels::Columns<T> input_;
  kernels::GivenGrids<T> given_;
  Layers<T> layers_[kernels::most_lanes];
  Results<double> results_;
  Results<double> stencil_results_;
  NextSheaf<T> next_;
  Index first_ = 0;
  int count_ = 0;
  std::uint64_t plain_ = 0;  // the cells at which any lane has a whole stencil around it
  Index ends_ = 0;           // those stencils come first,
  Index whole_ = 0;          // and the whole ones from here on

  kernels::GridWindow grid_;
  alignas(kernels::cache_line) double averages_[kernels::GridWindow::rows * kernels::most_lanes];
  Stencil<T> stencils_[kernels::GridWindow::capacity * kernels::most_lanes];
};

}  // namespace cweno::detail
