// The cells of one column: how wide each is, which take part in the fits, and the stencils of those
// near an end. Windows and masked lines ask it.
#pragma once

#include "src/columns/grids.hpp"

namespace cweno::detail {

// The cells from which those near a run's end are fitted, inward from it. Or else the whole stencil
// of one cell, which passes over vanished layers or the array's ends.
struct Stencil {
  Ends::Source cells[kernels::full_degree + 1];  // a short run repeats its last
  Index serves[kernels::full_radius];  // the cells that it is for, from the end; -1 for none
  int length;
  int direction;  // 1 at a lower end, -1 at an upper one, and 0 if it is whole
  int column;
};

class Layers {
 public:
  Layers() = default;
  // These two are on the plan's own grid.
  Layers(const Plan& plan, const Ends& ends, Index cells, Along present)
      : radius_(plan.scheme.radius),
        cells_(cells),
        mask_(present),
        planned_(plan.widths.data()),
        ends_(&ends),
        end_(cells) {}
  Layers(const Plan& plan, const ColumnGroup& group, int column)
      : Layers(plan, plan.ends, group.call->input_cells(), group.along(mask, column)) {
    column_ = column;
  }
  // This one is on the column's.
  Layers(const Plan& plan, const OldLayers& old, int column)
      : Layers(plan, old.ends, old.cells, old.presence(column)) {
    column_ = column;
    (old.grid.are_edges ? edges_ : widths_) = old.grid.columns[column];
    trim();
  }

  // A layer has vanished if it is under `thin` of the nearest one, on either side, that has not.
  // Such layers get this column's bit in `flags`.
  void find_vanished(double thin, std::uint8_t* flags) {
    for (const Index step : {1, -1}) {
      double nearest = 0;
      for (Index k = 0, i = step > 0 ? 0 : cells_ - 1; k < cells_; ++k, i += step) {
        const double thickness = is_present(i) ? width(i) : 0;
        if (is_present(i) && thickness < thin * nearest)
          flags[i] |= 1U << column_;
        else
          nearest = thickness;
      }
    }
    vanished_ = flags;
    trim();
  }

  [[nodiscard]] bool is_present(Index i) const { return !mask_ || mask_[i] != 0; }
  [[nodiscard]] bool has_vanished(Index i) const {
    return (vanished_ != nullptr && (vanished_[i] >> column_ & 1U) != 0) || width(i) == 0;
  }

  [[nodiscard]] double width(Index i) const {
    if (edges_) return std::abs(edges_[i + 1] - edges_[i]);
    return widths_ ? widths_[i] : planned_ != nullptr ? planned_[i] : 1;
  }

  // For the thick cell i, and any others from `first` to `end` - 1 that share the stencil.
  void find_stencil(Index i, Index first, Index end, Stencil& stencil) const {
    stencil.column = column_;
    if (!finds_plain_end(i, 1, first, end, stencil) && !finds_plain_end(i, -1, first, end, stencil))
      walk_stencil(i, first, end, stencil);
  }

 private:
  // The usual case: i is at the end, and a whole stencil's worth of thick cells follow.
  bool finds_plain_end(Index i, int inward, Index first, Index end, Stencil& stencil) const {
    const int length = 2 * radius_ + 1;
    const Index last = i + Index{inward} * (length - 1);
    if (Index beyond = i; last < first_ || last >= end_ || !step(beyond, -inward).is_absent)
      return false;
    for (Index j = 0, cell = i; j < length; ++j, cell += inward) {
      if (!is_present(cell) || has_vanished(cell)) return false;
      stencil.cells[j] = {cell};
    }
    for (Index j = 0, cell = i; j < kernels::full_radius; ++j, cell += inward)
      stencil.serves[j] = j < radius_ && cell >= first && cell < end ? cell : -1;
    stencil.length = length;
    stencil.direction = inward;
    return true;
  }

  void walk_stencil(Index i, Index first, Index end, Stencil& stencil) const {
    constexpr int centre = kernels::full_degree;
    Ends::Source cells[2 * centre + 1];
    Index places[2 * centre + 1];  // differ from the cells beyond the array's ends
    cells[centre] = {places[centre] = i};
    const auto walk = [&](int direction, int count, int most) {
      for (int k = centre + direction * count; count < most; ++count) {
        Index place = places[k];
        k += direction;
        cells[k] = step(place, direction);
        places[k] = place;
        if (cells[k].is_absent) break;
      }
      return count;
    };
    int below = walk(-1, 0, radius_);
    const int above = walk(1, 0, 2 * radius_ - below);
    if (below == radius_) below = walk(-1, below, 2 * radius_ - above);

    const int length = below + above + 1;
    const int inward = below <= above ? 1 : -1;
    const int start = inward > 0 ? centre - below : centre + above;
    stencil.length = length;
    stencil.direction = below == radius_ && above == radius_ ? 0 : inward;
    for (int j = 0; j <= 2 * radius_; ++j)
      stencil.cells[j] = cells[start + inward * std::min(j, length - 1)];
    std::ranges::fill(stencil.serves, -1);
    if (stencil.direction == 0) stencil.serves[0] = i;
    // The middle cell of a short run goes with its lower end.
    for (int j = 0; j < radius_ && 2 * j + int{inward < 0} < length && stencil.direction != 0;
         ++j) {
      const Index place = places[start + inward * j];
      if (place >= first && place < end && place == cells[start + inward * j].cell)
        stencil.serves[j] = place;
    }
  }

  // A rule at an end is about the cells that are left.
  void trim() {
    while (first_ < end_ && is_present(first_) && has_vanished(first_)) ++first_;
    while (first_ < end_ && is_present(end_ - 1) && has_vanished(end_ - 1)) --end_;
  }

  // Moves i, which may pass the array's ends, to the next thick cell of its run in a direction.
  // Returns the cell that stands there, which is absent if the run has ended.
  Ends::Source step(Index& i, int direction) const {
    while (true) {
      i += direction;
      Ends::Source found = ends_->source(i - first_, end_ - first_);
      found.cell += first_;
      found.is_absent = found.is_absent || !is_present(found.cell);
      if (found.is_absent || !has_vanished(found.cell)) return found;
    }
  }

  int column_ = 0;
  int radius_ = 0;
  Index cells_ = 0;
  Along mask_{};
  Along edges_{};
  Along widths_{};
  const double* planned_ = nullptr;
  const std::uint8_t* vanished_ = nullptr;
  const Ends* ends_ = nullptr;
  Index first_ = 0;
  Index end_ = 0;
};

}  // namespace cweno::detail
