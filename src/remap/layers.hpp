// The cells of one column: how wide each is, and which take part in the fits.
#pragma once

#include "src/remap/columns.hpp"

namespace cweno::detail {

// The cells from which those near a run's end are fitted, inward from it. Or else the whole stencil
// of one cell, which passes over thin layers or the array's ends.
template <class T>
struct Stencil {
  const T* averages[kernels::column_degree + 1];  // a short run repeats its last
  double widths[kernels::column_degree + 1];
  Index own[kernels::column_radius];  // the cells that it is for, from the end; -1 for none
  int length;
  int direction;  // 1 at a lower end, -1 at an upper one, and 0 if it is whole
  int column;
};

template <class T>
class Layers {
 public:
  Layers() = default;
  Layers(const Plan<T>& plan, const Sheaf& sheaf, int column)
      : column_(column),
        radius_(plan.scheme.radius),
        cells_(sheaf.call->input_cells),
        averages_(sheaf.along<const T>(input, column)),
        mask_(sheaf.along<const std::uint8_t>(mask, column)),
        edges_(sheaf.along<const T>(old_edges, column)),
        widths_(sheaf.along<const T>(old_widths, column)),
        planned_(plan.columns->widths.data()),
        ends_(&plan.ends),
        end_(cells_) {
    if (edges_.data == nullptr && widths_.data == nullptr) return;
    if (edges_.data != nullptr) total_ = std::abs(double{edges_[cells_]} - edges_[0]);
    for (Index i = 0; i < cells_ && widths_.data != nullptr; ++i) total_ += widths_[i];
    thin_ = plan.columns->thin * total_;
    // A rule at an end is about the cells that are left.
    while (first_ < end_ && is_thin(first_)) ++first_;
    while (first_ < end_ && is_thin(end_ - 1)) --end_;
  }

  [[nodiscard]] double total() const { return total_; }
  [[nodiscard]] double thin() const { return thin_; }
  [[nodiscard]] bool is_present(Index i) const { return mask_.data == nullptr || mask_[i] != 0; }

  // For the thick cell i, and any others from `first` to `end` - 1 that share the stencil.
  void find_stencil(Index i, Index first, Index end, Stencil<T>& stencil) const {
    stencil.column = column_;
    if (!finds_plain_end(i, 1, first, end, stencil) && !finds_plain_end(i, -1, first, end, stencil))
      walk_stencil(i, first, end, stencil);
  }

 private:
  // The usual case: i is at the end, and a whole stencil's worth of thick cells follow.
  bool finds_plain_end(Index i, int inward, Index first, Index end, Stencil<T>& stencil) const {
    const int length = 2 * radius_ + 1;
    const Index last = i + Index{inward} * (length - 1);
    if (Index beyond = i; last < first_ || last >= end_ || step(beyond, -inward) >= 0) return false;
    for (Index j = 0, cell = i; j < length; ++j, cell += inward) {
      const double own_width = width(cell);
      if (!is_present(cell) || own_width <= thin_) return false;
      stencil.averages[j] = &averages_[cell];
      stencil.widths[j] = own_width;
    }
    for (Index j = 0, cell = i; j < kernels::column_radius; ++j, cell += inward)
      stencil.own[j] = j < radius_ && cell >= first && cell < end ? cell : -1;
    stencil.length = length;
    stencil.direction = inward;
    return true;
  }

  void walk_stencil(Index i, Index first, Index end, Stencil<T>& stencil) const {
    constexpr int centre = kernels::column_degree;
    Index cells[2 * centre + 1];
    Index places[2 * centre + 1];  // differ from the cells beyond the array's ends
    cells[centre] = places[centre] = i;
    const auto walk = [&](int direction, int count, int most) {
      for (int k = centre + direction * count; count < most; ++count) {
        Index place = places[k];
        k += direction;
        cells[k] = step(place, direction);
        places[k] = place;
        if (cells[k] < 0) break;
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
    for (int j = 0; j <= 2 * radius_; ++j) {
      const Index cell = cells[start + inward * std::min(j, length - 1)];
      stencil.averages[j] = &averages_[cell];
      stencil.widths[j] = width(cell);
    }
    std::ranges::fill(stencil.own, -1);
    if (stencil.direction == 0) stencil.own[0] = i;
    // The middle cell of a short run goes with its lower end.
    for (int j = 0; j < radius_ && 2 * j + int{inward < 0} < length && stencil.direction != 0;
         ++j) {
      const Index place = places[start + inward * j];
      if (place >= first && place < end && place == cells[start + inward * j])
        stencil.own[j] = place;
    }
  }

  [[nodiscard]] double width(Index i) const {
    if (edges_.data != nullptr) return std::abs(double{edges_[i + 1]} - edges_[i]);
    return widths_.data != nullptr ? widths_[i] : planned_ != nullptr ? planned_[i] : 1;
  }

  [[nodiscard]] bool is_thin(Index i) const { return is_present(i) && width(i) <= thin_; }

  // Moves i, which may pass the array's ends, to the next thick cell of its run in a direction.
  // Returns the cell that stands there, or -1 if the run has ended.
  Index step(Index& i, int direction) const {
    while (true) {
      i += direction;
      const Index cell = i >= first_ && i < end_ ? i : image_at(i);
      if (cell < 0 || !is_present(cell)) return -1;
      if (width(cell) > thin_) return cell;
    }
  }

  [[nodiscard]] Index image_at(Index i) const {
    const auto has_rule = [](Boundary rule) {
      return rule != Boundary::ghost && rule != Boundary::one_sided;
    };
    const Index n = end_ - first_;
    const Boundary near = i < first_ ? ends_->lower : ends_->upper;
    const Boundary far = i < first_ ? ends_->upper : ends_->lower;
    // Beyond a mirror may lie the image of an end without a rule.
    const bool reflected_past = near == Boundary::mirror && (i < first_ - n || i >= end_ + n);
    if (!has_rule(near) || (reflected_past && !has_rule(far))) return -1;
    return first_ + ends_->source(i - first_, n).cell;
  }

  int column_ = 0;
  int radius_ = 0;
  Index cells_ = 0;
  Along<const T> averages_{};
  Along<const std::uint8_t> mask_{};
  Along<const T> edges_{};
  Along<const T> widths_{};
  const double* planned_ = nullptr;
  const Ends* ends_ = nullptr;
  double total_ = 0;
  double thin_ = 0;
  Index first_ = 0;
  Index end_ = 0;
};

}  // namespace cweno::detail
