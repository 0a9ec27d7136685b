// A few cells of a sheaf of columns, with a column in each lane, and their reconstruction. All the
// cells are fitted as if they had whole stencils, and the few that have not are then done again.
#pragma once

#include <bit>

#include "src/remap/stencils.hpp"

namespace cweno::detail {

template <class T>
class Window {
 public:
  static constexpr int capacity = kernels::GridWindow::capacity;
  using OwnResults = Results<double, capacity>;

  static std::size_t scratch_bytes(const ResultRows& rows) {
    return OwnResults::bytes(rows) + StencilResults<double>::bytes(rows);
  }

  Window(const Plan<T>& plan, const Sheaf& sheaf, const ResultRows& rows, void* scratch)
      : plan_(plan),
        sheaf_(sheaf),
        lanes_(plan.columns->kernels->lanes),
        input_(sheaf.in_lanes<T>(input)),
        results_(rows, scratch),
        stencil_results_(rows, static_cast<char*>(scratch) + OwnResults::bytes(rows)) {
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
    for (const Role role : sheaf.call->given()) {
      if (role == marks || role == mask || arrays_ == std::ssize(roles_)) continue;
      const kernels::Columns<T> own = sheaf.in_lanes<T>(role);
      for (int c = 0; c < lanes_; ++c) {
        next_[arrays_].first[c] =
            reinterpret_cast<Index>(own.first[c]) + (own.first[1] - own.first[0]) * lanes_ * size;
      }
      next_[arrays_].stride = own.stride * size;
      roles_[arrays_++] = role;
    }
  }

  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] const Layers<T>& layers(int column) const { return layers_[column]; }
  [[nodiscard]] double& sign(int column) { return given_.sign[column]; }
  [[nodiscard]] const OwnResults& results() const { return results_; }

  // A bit for each of the window's cells.
  [[nodiscard]] std::uint64_t thick(int column) const {
    return grid_.thick[column] >> kernels::max_radius;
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
    for (int c = 0; c < sheaf_.columns; ++c) {
      std::uint64_t plain = ~std::uint64_t{0};
      for (int j = -radius; j <= radius; ++j) plain &= grid_.thick[c] >> (kernels::max_radius + j);
      for (auto rest = thick(c) & ~plain & ((std::uint64_t{1} << count) - 1); rest != 0;) {
        // The outermost cells of a run find its ends soonest.
        const auto outer = rest & ~(grid_.thick[c] >> (kernels::max_radius - 1) & thick(c) >> 1U);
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
    const Line<double> line = results_.line(0, take_averages(offset), number);
    kernels::Ahead ahead[most_arrays];
    std::size_t count = 0;
    for (int k = 0; k < arrays_; ++k) {
      const Index to_field = sheaf_.field_offset(roles_[k], field) * size;
      if (field > 0 && to_field == 0) continue;
      ahead[count] = next_[k];
      for (Index& first : ahead[count++].first) first += to_field + first_ * next_[k].stride;
    }
    columns.sweeps.inner(
        {line, results_.rows.samples, &columns.parameters, results_.rows.remaps, {ahead, count}},
        &grid_.spans[0][kernels::max_radius * lanes_], field == 0, count_);
    if (plan_.has_bounds)
      results_.limit(*columns.stages, columns.limiter, line, Index{count_} * lanes_);
    const std::span<const Stencil<T>> all(stencils_);
    for (const auto& kind : {all.first(ends_), all.subspan(whole_)}) {
      for (Index k = 0; k < std::ssize(kind); k += lanes_) {
        const auto batch = kind.subspan(k, std::min<Index>(lanes_, std::ssize(kind) - k));
        fit_stencils(plan_, batch, offset, number, stencil_results_);
        for_each_own_cell(batch, lanes_, [&](int column, Index cell, int slot) {
          const Index place = (cell - first_) * lanes_ + column;
          double* to = results_.scratch.data + place;
          const double* from = stencil_results_.scratch.data + slot;
          for (Index row = 0, end = results_.rows.end; row < end; ++row)
            to[row * OwnResults::pitch] = from[row * StencilResults<double>::pitch];
          results_.marks[place] = stencil_results_.marks[slot];
        });
      }
    }
    return line;
  }

  // How many cells of the last field were limited, from this one of the window's on.
  [[nodiscard]] Index limited(int from = 0) const {
    if (!plan_.has_bounds) return 0;
    return std::count(results_.marks + from * lanes_, results_.marks + count_ * lanes_, 1);
  }

 private:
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
  OwnResults results_;
  StencilResults<double> stencil_results_;
  // The arrays of the next sheaf, which the hardware does not fetch in time.
  static constexpr int most_arrays = 4;
  static constexpr Index size = sizeof(T);
  kernels::Ahead next_[most_arrays] = {};
  Role roles_[most_arrays];
  int arrays_ = 0;
  Index first_ = 0;
  int count_ = 0;
  Index ends_ = 0;   // those stencils come first,
  Index whole_ = 0;  // and the whole ones from here on

  kernels::GridWindow grid_;
  alignas(kernels::cache_line) double averages_[kernels::GridWindow::rows * kernels::most_lanes];
  Stencil<T> stencils_[capacity * kernels::most_lanes];
};

}  // namespace cweno::detail
