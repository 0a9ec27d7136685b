// A window has a few cells of a group of columns, with a column in each lane. Remaps, transforms
// and cells.cpp reconstruct through it. All its cells are fitted as if they had whole stencils, and
// the few that have not are then done again.
#pragma once

#include "src/columns/stencils.hpp"
#include "src/loops/bits.hpp"

namespace cweno::detail {

class Window {
 public:
  // A job, with the array that it reads and room for its results.
  struct Fields {
    const Job<double>* job;
    Role array;
    std::span<Line<double>> lines;
  };

  // It takes most of what is left of `scratch`, for a pass over `cells` cells. `more_rows` are left
  // for a second job, on the same grid.
  Window(const Plan& plan, const Job<double>& job, const OldLayers& old, Index cells,
         Scratch& scratch, int more_rows = 0);
  Fields lay_out(const Job<double>& job, Role array);
  // From now on, its rows have the cells' sizes too.
  void keep_sizes() { rows_.sizes = scratch_.take<double>(capacity_ * lanes_); }

  [[nodiscard]] const Layers& layers(int column) const { return layers_[column]; }
  [[nodiscard]] const kernels::GridExtent& extent() const { return extent_; }
  // Edge i is at offset + sign x[i]. Widths are summed from the offset.
  void place_edges(int column, double sign, double offset) {
    given_.sign[column] = sign;
    given_.offset[column] = offset;
  }

  // Moves on to cells from `first`, which is 0, or is within or just after those that were open.
  // Returns how many it has opened, up to `end`.
  int open(Index first, Index end);
  [[nodiscard]] const kernels::WindowRows& rows() const { return rows_; }

  // Does the work that the fields share, for the first `count` of the open cells.
  void prepare(int count);

  // The lines of the job's fields from this one on, in the window's own group or in a twin of it.
  // Cell i of column c is at i lanes + c.
  std::span<const Line<double>> reconstruct(const Fields& fields, const ColumnGroup& group,
                                            int field);
  std::span<const Line<double>> reconstruct(int field) { return reconstruct(own_, group_, field); }
  // The same for a remap, in which a vanished layer's polynomial is its average.
  std::span<const Line<double>> polynomials(const ColumnGroup& group, int field);

  // Calls visit(column, i) for each of the prepared cells that is present, but is not thick.
  void for_each_vanished_cell(const auto& visit) const {
    const std::uint64_t cells = lowest_bits(std::min<Index>(count_, given_.cells - first_));
    for (int c = 0; c < group_.columns; ++c) {
      for (std::uint64_t rest = cells & ~thick(c); rest != 0; rest &= rest - 1) {
        if (const int i = std::countr_zero(rest); layers_[c].is_present(first_ + i)) visit(c, i);
      }
    }
  }

  // A bit for each of the prepared cells that takes part in the fits.
  [[nodiscard]] std::uint64_t thick(int column) const {
    return rows_.thick[column] >> halo & all_cells();
  }
  // A bit for each of those that the last call of `reconstruct` limited, and their count.
  [[nodiscard]] kernels::ByLane<std::uint64_t> limited() const;
  [[nodiscard]] Index count_limited() const;

 private:
  static constexpr int halo = kernels::full_radius;

  [[nodiscard]] std::uint64_t all_cells() const { return lowest_bits(count_); }
  [[nodiscard]] int capacity_for(const Job<double>& job, Index cells, int more_rows) const;
  [[nodiscard]] std::uint64_t plain(int column) const;
  bool find_stencils();
  [[nodiscard]] std::uint64_t common_end(bool is_upper) const;
  bool fit_common_end(const Fields& fields, int inward);
  void stand_in_for_thin_cells(Rows<double> rows) const;

  const Plan& plan_;
  const Ends& rules_;
  const ColumnGroup& group_;
  Scratch& scratch_;
  int lanes_;
  int capacity_;
  kernels::GivenGrids given_;
  kernels::GridExtent extent_;
  kernels::WindowRows rows_{};
  Index span_pitch_;
  Fields own_;
  Layers layers_[kernels::most_lanes];
  bool any_vanished_ = false;

  Index first_ = 0;
  int count_ = 0;
  std::uint64_t any_plain_ = 0;
  std::array<std::uint64_t, 2> common_ends_{};  // the lower and the upper
  bool any_limited_ = false;
  Index ends_ = 0;   // those stencils come first,
  Index whole_ = 0;  // and the whole ones from here on
  Stencil stencils_[32];
};

}  // namespace cweno::detail
