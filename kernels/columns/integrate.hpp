// The two halves of a remap, for src/columns/remap.cpp. `Merge` cuts the old layers into parts,
// once for all the fields, and `integrate` takes one field's means over them. The lanes go through
// the old layers together, so that no coefficient need be gathered.
#pragma once

#include "kernels/columns/part.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// What one step does in each lane. The steps of a window must stay in the first-level cache, so
// each is packed into three vectors, by means that only this class knows.
class Step {
 public:
  // A lane has a part, which may be a whole old layer. Or else it keeps its mean, unless it ends a
  // new layer that nothing covers.
  struct Cases {
    Mask has_part, is_whole, is_bare;
  };

  Step(const LayerParts& parts, int step)
      : rows_(parts.steps + step * LayerParts::rows_each * width) {}

  void write(const Cases& cases, const V& from, const V& to, const Share& share) const {
    set_row(rows_, 0, select(cases.has_part, select(cases.is_whole, V(whole), from), V(none)));
    set_row(rows_, 1, to);
    set_row(rows_, 2,
            select(cases.has_part, share.step, select(cases.is_bare, V(not_a_number), V(0))));
  }

  // In cell widths from the centre.
  [[nodiscard]] V from() const { return row_of(rows_, 0); }
  [[nodiscard]] V to() const { return row_of(rows_, 1); }
  [[nodiscard]] Mask has_part() const { return from() != V(none); }
  [[nodiscard]] Mask is_whole() const { return from() == V(whole); }
  [[nodiscard]] Share share() const { return {row_of(rows_, 2)}; }
  [[nodiscard]] V without_a_part(const V& mean) const { return mean + row_of(rows_, 2); }

 private:
  static constexpr double whole = 1, none = 2;  // no place in a cell

  double* rows_;
};

template <class T>
class Merge {
 public:
  [[gnu::flatten]] static int run(const WindowRows& window, int count, NewLayers& layers,
                                  LayerParts& parts) {
    Merge merge(layers);
    if (!std::exchange(layers.begun, true)) {
      merge.upper_ = merge.ashore(merge.sum_);
      merge.next_ = merge.after_;
      merge.fetch_next(merge.left_ > V(1));
      merge.left_ = merge.left_ + V(1);
      merge.advance(all_lanes());
    }
    Mask active = load(layers.is_active.data()) > V(0);
    double* const covered = parts.covered;
    int row = 0;
    int step = 0;
    for (; row < count && step < parts.capacity; ++row, active = all_lanes()) {
      const Old old(window, row);
      do {
        parts.rows[step] = static_cast<std::uint8_t>(row);
        parts.closes[step] =
            merge.take_part(old, active, Step(parts, step),
                            covered == nullptr ? covered : covered + (step + 1) * width);
      } while (++step < parts.capacity && any(active));
      if (any(active)) break;
    }
    parts.count = step;
    merge.save(active);
    return row;
  }

 private:
  // No comparison holds for an absent layer, whatever its grid.
  struct Old {
    V lower, upper, per_width;
    Mask is_thick;

    Old(const WindowRows& window, int row) {
      const Mask is_present = row_of(window.present, row) > V(0);
      lower = select(is_present, row_of(window.edges, row), V(not_a_number));
      upper = select(is_present, row_of(window.edges, row + 1), V(not_a_number));
      if (row == window.cells) lower = upper = V(infinity);
      per_width = V(1) / (upper - lower);
      is_thick = row_of(window.widths, row) > V(0) && lower < upper;
    }

    [[nodiscard]] V position(const V& y) const {
      return select(y >= upper, V(0.5), larger(fused(y - lower, per_width, V(-0.5)), V(-0.5)));
    }
  };

  explicit Merge(NewLayers& layers)
      : layers_(layers),
        place_(load(layers.place.data()) + V(whole_numbers)),
        next_(load(layers.next.data())),
        after_(fetch()),
        lower_(load(layers.lower.data())),
        upper_(load(layers.upper.data())),
        covered_(load(layers.covered.data())),
        left_(load(layers.left.data())),
        sum_(load(layers.sum.data())),
        after_point_(load(layers.after_point.data())) {}

  void save(const Mask& active) const {
    store(layers_.place.data(), place_ - V(whole_numbers));
    store(layers_.next.data(), next_);
    store(layers_.lower.data(), lower_);
    store(layers_.upper.data(), upper_);
    store(layers_.covered.data(), covered_);
    store(layers_.left.data(), left_);
    store(layers_.sum.data(), sum_);
    store(layers_.after_point.data(), after_point_);
    store(layers_.is_active.data(), select(active, V(1), V(0)));
  }

  // Returns the lanes that it closes. Those stay active whose next layer meets the old one too.
  unsigned take_part(const Old& old, Mask& active, const Step& step, double* covered) {
    V weight = smaller(upper_, old.upper) - larger(lower_, old.lower);
    Mask closes = active && upper_ <= old.upper;
    Mask may_go_on = closes;
    Mask repeats = no_lanes();
    // A layer of no width copies an old one at the same point, or else repeats the one before it,
    // or else takes the mean of the sides. On an upper edge it stays open, for the other side.
    if (const Mask is_point = upper_ == lower_; any(is_point)) [[unlikely]] {
      const Mask meets = is_point && old.lower <= lower_ && lower_ <= old.upper;
      const Mask copies = active && meets && old.lower == old.upper;
      repeats = is_point && after_point_ > V(0) && !copies;
      weight = select(is_point, select(meets && !repeats, V(1), V(0)), weight);
      covered_ = select(copies, V(0), covered_);
      may_go_on = closes && !(is_point && lower_ == old.upper);
      closes = may_go_on || copies;
      after_point_ = select(closes, select(is_point, V(1), V(0)), after_point_);
    } else {
      after_point_ = select(closes, V(0), after_point_);
    }
    const Mask counts = active && weight > V(0);
    const V before = covered_;
    covered_ = select(counts, before + weight, before);
    if (covered != nullptr) store(covered, select(upper_ == lower_, V(0), covered_));
    const V from = old.position(lower_);
    const V to = old.position(upper_);
    step.write({.has_part = counts,
                .is_whole = !(old.is_thick && to - from < V(1)),
                .is_bare = closes && covered_ == V(0) && !repeats},
               from, to, Share::of(weight, before));

    advance(closes);
    active = may_go_on && (lower_ < old.upper || upper_ == lower_);
    return bits_of(closes);
  }

  // An edge that rounding has put just beside an end of the column is at that end.
  [[nodiscard]] V ashore(const V& edge) const {
    const Shores<ByLane<double>>& shores = layers_.shores;
    const auto lies = [&](const ByLane<double>& least, const ByLane<double>& most) {
      return edge >= load(least.data()) && edge <= load(most.data());
    };
    return select(lies(shores.outer_start, shores.inner_start), load(shores.start.data()),
                  select(lies(shores.inner_end, shores.outer_end), load(shores.end.data()), edge));
  }

  // Each entry is fetched two layers ahead, so that the next steps need not wait for it.
  void advance(const Mask& closes) {
    left_ = select(closes, left_ - V(1), left_);
    if (!layers_.are_edges) sum_ = select(closes, sum_ + next_, sum_);
    const V edge = ashore(layers_.are_edges ? load(layers_.sign.data()) * next_ : sum_);
    lower_ = select(closes, upper_, lower_);
    upper_ = select(closes, select(left_ > V(0), edge, V(not_a_number)), upper_);
    covered_ = select(closes, V(0), covered_);
    next_ = select(closes, after_, next_);
    fetch_next(closes && left_ > V(2));
  }

  void fetch_next(const Mask& moves) {
    place_ = select(moves, place_ + load(layers_.stride.data()), place_);
    after_ = fetch();
  }

  V fetch() {
    const auto places = lanes_of(place_);
    const auto* bits = opaque(places.data());  // loads are cheaper than extracting each lane
    const auto entry = [&](int lane) {
      return static_cast<const T*>(layers_.entries) + whole_number_in(bits[lane]);
    };
    prefetch(entry(++turn_ & (width - 1)), layers_.ahead);
    return from_each_lane([&](int lane) { return *entry(lane); });
  }

  NewLayers& layers_;
  int turn_ = 0;
  V place_, next_, after_, lower_, upper_, covered_, left_, sum_, after_point_;
};

template <int Degree>
[[gnu::flatten]] void integrate(Rows<const double> polynomial, const LayerParts& parts,
                                double* means) {
  V mean = load(means);
  for (int k = 0, steps = parts.count; k < steps; ++k) {
    const Step step(parts, k);
    const auto coefficient = [&, row = parts.rows[k]](int n) { return row_of(polynomial[n], row); };
    const V part = mean_of_part<Degree>(step.from(), step.to(), step.is_whole(), coefficient);
    mean = select(step.has_part(), step.share().moved(mean, part), step.without_a_part(mean));
    set_row(means, k + 1, mean);
  }
}

}  // namespace cweno::kernels::inline CWENO_PATH
