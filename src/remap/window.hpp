// Part of a run of present cells, with its thin layers left out, and its reconstruction. A window
// is of a fixed size, so that a column of any length needs no allocation.
#pragma once

#include "src/remap/layers.hpp"

namespace cweno::detail {

template <class T>
class Window {
 public:
  static constexpr int capacity = 96;
  static constexpr int margin = kernels::max_degree;
  // Results of a run's inner cells lie at their own places, and those of its ends after them.
  static constexpr int end_slots = capacity + 2 * margin + kernels::column_padding;
  static constexpr int pitch = end_slots + 2 * kernels::column_padding;

  // `results` has rows of `pitch`, for the outputs that are wanted.
  Window(const Plan<T>& plan, const kernels::Line<double>& results,
         std::span<const kernels::SamplePair<double>> samples, int value_rows)
      : plan_(*plan.columns),
        order_(plan.scheme.order),
        radius_(plan.scheme.radius),
        has_bounds_(plan.has_bounds),
        results_(results),
        samples_(samples),
        limiter_(plan_.limiter) {
    limiter_.value_rows = value_rows;
  }

  // Takes the run from the thick cell `first`, as far as it can but not to cell `end`.
  void open(const Layers<T>& layers, Index first, Index end) {
    const int reach = order_ - 1;
    begin_ = margin;
    for (Index i = first, cell = 0; begin_ > margin - reach && (cell = layers.step(i, -1)) >= 0;)
      cells_[--begin_] = cell;
    closed_below_ = begin_ > margin - reach;
    cells_[margin] = first;
    own_end_ = end_ = margin + 1;
    for (Index i = first, cell = 0; end_ < own_end_ + reach && (cell = layers.step(i, 1)) >= 0;) {
      if (i < end && end_ == own_end_ && own_end_ < margin + capacity && cell == i) ++own_end_;
      cells_[end_++] = cell;
    }
    closed_above_ = end_ < own_end_ + reach;
    inner_begin_ = std::min(std::max(margin, closed_below_ ? begin_ + radius_ : 0), own_end_);
    inner_end_ = std::max(std::min(own_end_, closed_above_ ? end_ - radius_ : end_), inner_begin_);
    layers_ = &layers;
    has_grid_ = false;
  }

  // The window's own cells are at places `margin` to own_end() - 1.
  [[nodiscard]] int own_end() const { return own_end_; }
  [[nodiscard]] int inner_begin() const { return inner_begin_; }
  [[nodiscard]] int inner_end() const { return inner_end_; }
  [[nodiscard]] Index cell(int place) const { return cells_[place]; }
  [[nodiscard]] bool is_short() const { return end_ - begin_ < order_; }

  [[nodiscard]] int slot(int place) const {
    if (place >= inner_begin_ && place < inner_end_) return place;
    return end_slots + place - margin - (place < inner_begin_ ? 0 : inner_end_ - inner_begin_);
  }

  // The averages of a cell's two neighbours, after `reconstruct`. At an end, one is its own.
  [[nodiscard]] double neighbour(int place, int direction) const {
    return averages_[std::clamp(place + direction, begin_, end_ - 1)];
  }

  // Returns how many cells were limited.
  Index reconstruct_inner(Along<const T> field, int number) {
    const int count = inner_end_ - inner_begin_;
    for (int k = begin_; k < end_; ++k) averages_[k] = field[cells_[k]];
    if (count == 0) return 0;
    if (!has_grid_) {
      // A power of two, so that the order in which the widths were summed changes no bit.
      const double per_total = std::ldexp(1.0, -std::ilogb(layers_->total()));
      for (int k = begin_; k < end_; ++k) grid_[0][k] = layers_->width(cells_[k]) * per_total;
      plan_.kernels->invert_spans({grid_[0] + begin_, pitch}, order_ - 1, end_ - begin_);
      has_grid_ = true;
    }
    const kernels::Line<double> line =
        results_at(inner_begin_, {averages_ + inner_begin_, 1}, number);
    plan_.sweeps.inner({line, count, samples_, &plan_.parameters}, {grid_[0] + inner_begin_, pitch},
                       {differences_[0] + inner_begin_, pitch});
    return limit(line, count);
  }

  // The same for the cells near the ends of the run, or near those of them that are asked for.
  Index reconstruct_ends(Along<const T> field, int number, bool lower = true, bool upper = true) {
    int count = 0;
    const int length = std::min(end_ - begin_, order_);
    for (int place = margin; place < own_end_; ++place) {
      if (place == inner_begin_) place = inner_end_;
      if (place == own_end_) break;
      const bool from_below =
          closed_below_ && (!closed_above_ || place - begin_ <= end_ - 1 - place);
      const int lane = count++;
      near_.length[lane] = from_below ? lower * length : upper * length;
      if (near_.length[lane] == 0) {  // a NaN passes the limiter uncounted
        for (auto& row : near_.around) row[lane] = NAN;
        continue;
      }
      for (int j = 0; j < order_; ++j) {
        const Index cell = cells_[from_below ? begin_ + std::min(j, length - 1)
                                             : end_ - 1 - std::min(j, length - 1)];
        near_.averages[j][lane] = field[cell];
        near_.widths[j][lane] = layers_->width(cell);
      }
      near_.depth[lane] = from_below ? place - begin_ : end_ - 1 - place;
      near_.direction[lane] = from_below ? 1 : -1;
      for (int j = -1; j <= 1; ++j)
        near_.around[1 + j][lane] = field[cells_[std::clamp(place + j, begin_, end_ - 1)]];
    }
    if (count == 0) return 0;
    const kernels::Line<double> line = results_at(end_slots, {near_.around[1], lanes}, number);
    plan_.sweeps.ends({line, count, samples_, &plan_.parameters}, {{near_.averages[0], lanes},
                                                                   {near_.widths[0], lanes},
                                                                   near_.depth,
                                                                   near_.length,
                                                                   near_.direction});
    return limit(line, count);
  }

 private:
  static constexpr int lanes = kernels::column_padding;

  [[nodiscard]] kernels::Line<double> results_at(int slot, Rows<const double> averages,
                                                 int number) const {
    kernels::Line<double> line = results_;
    line.averages = averages;
    line.field = number;
    for (double** row : {&line.lower, &line.upper, &line.theta, &line.coefficients.data,
                         &line.values.data, &line.shares.data}) {
      if (*row != nullptr) *row += slot;
    }
    if (line.marks != nullptr)
      std::fill_n(line.marks += slot, slot == end_slots ? lanes : capacity, 0);
    return line;
  }

  [[nodiscard]] Index limit(const kernels::Line<double>& line, int count) const {
    return has_bounds_ ? plan_.stages->limit({&line, 1}, limiter_,
                                             std::max(count, plan_.stages->lanes), count)
                       : 0;
  }

  const ColumnPlan& plan_;
  int order_;
  int radius_;
  bool has_bounds_;
  kernels::Line<double> results_;
  std::span<const kernels::SamplePair<double>> samples_;
  kernels::Limiter<double> limiter_;

  const Layers<T>* layers_ = nullptr;
  int begin_ = 0, end_ = 0, own_end_ = 0, inner_begin_ = 0, inner_end_ = 0;
  bool closed_below_ = false, closed_above_ = false, has_grid_ = false;
  // Padding lanes compute on whatever these hold, and nothing reads their results.
  Index cells_[pitch];
  double averages_[pitch];
  double grid_[kernels::max_degree + 1][pitch];
  double differences_[kernels::max_degree + 1][pitch];
  struct {
    double averages[kernels::max_degree + 1][lanes], widths[kernels::max_degree + 1][lanes],
        around[3][lanes];
    double depth[lanes], length[lanes], direction[lanes];
  } near_;
};

}  // namespace cweno::detail
