// The cells of one column: how wide each is, and which take part in the fits.
#pragma once

#include "src/remap/columns.hpp"

namespace cweno::detail {

template <class T>
class Layers {
 public:
  enum class Kind { absent, thin, thick };

  Layers(const Plan<T>& plan, const Bundle<T>& bundle)
      : cells_(bundle.call->input_cells),
        mask_(bundle.template column<const std::uint8_t>(mask)),
        edges_(bundle.template column<const T>(old_edges)),
        widths_(bundle.template column<const T>(old_widths)),
        planned_(plan.columns->widths.data()),
        ends_(plan.ends),
        end_(cells_) {
    if (edges_.data == nullptr && widths_.data == nullptr) {
      if (plan.grid_cells != 0) total_ = planned_[0];
      return;
    }
    total_ = edges_.data == nullptr ? 0 : std::abs(double{edges_[cells_]} - edges_[0]);
    for (Index i = 0; i < cells_ && widths_.data != nullptr; ++i) total_ += widths_[i];
    thin_ = plan.columns->thin * total_;
    // A rule at an end is about the cells that are left.
    while (first_ < end_ && kind(first_) == Kind::thin) ++first_;
    while (first_ < end_ && kind(end_ - 1) == Kind::thin) --end_;
  }

  [[nodiscard]] double total() const { return total_; }

  [[nodiscard]] double width(Index i) const {
    if (edges_.data != nullptr) return std::abs(double{edges_[i + 1]} - edges_[i]);
    return widths_.data != nullptr ? widths_[i] : planned_ != nullptr ? planned_[i] : 1;
  }

  [[nodiscard]] bool is_present(Index i) const { return mask_.data == nullptr || mask_[i] != 0; }
  [[nodiscard]] bool is_thick(double width) const { return width > thin_; }
  [[nodiscard]] Kind kind(Index i) const {
    return !is_present(i) ? Kind::absent : is_thick(width(i)) ? Kind::thick : Kind::thin;
  }

  // Moves i, which may pass the array's ends, to the next thick cell of its run in a direction.
  // Returns the cell that stands there, or -1 if the run has ended.
  Index step(Index& i, int direction) const {
    while (true) {
      i += direction;
      Index cell = i;
      if (i < first_ || i >= end_) [[unlikely]] {
        // Beyond a mirror may lie the image of an end without a rule.
        const auto has_rule = [](Boundary rule) {
          return rule != Boundary::ghost && rule != Boundary::one_sided;
        };
        const Index n = end_ - first_;
        const bool reflected_past = (i < first_ ? ends_.lower : ends_.upper) == Boundary::mirror &&
                                    (i < first_ - n || i >= end_ + n);
        if (!has_rule(i < first_ ? ends_.lower : ends_.upper) ||
            (reflected_past && !has_rule(i < first_ ? ends_.upper : ends_.lower)))
          return -1;
        cell = first_ + ends_.source(i - first_, n).cell;
      }
      if (const Kind found = kind(cell); found != Kind::thin)
        return found == Kind::thick ? cell : -1;
    }
  }

 private:
  Index cells_;
  Along<const std::uint8_t> mask_;
  Along<const T> edges_;
  Along<const T> widths_;
  const double* planned_;
  Ends ends_;
  double total_ = 1;
  double thin_ = 0;
  Index first_ = 0;
  Index end_;
};

}  // namespace cweno::detail
