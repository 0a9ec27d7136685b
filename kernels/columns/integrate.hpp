// The two halves of a remap. `merge` cuts the old layers into parts, once for all the fields, and
// `integrate` takes one field's means over them. The lanes go through the old layers together, so
// that no coefficient need be gathered.
#pragma once

#include <bit>

#include "kernels/columns/basis.hpp"
#include "kernels/columns/survey.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class T>
class Merge {
 public:
  [[gnu::flatten]] static int run(const Window& window, int count, NewLayers& layers,
                                  Parts& parts) {
    Merge merge(layers);
    if (!std::exchange(layers.begun, true)) {
      merge.next_ = merge.after_;
      merge.fetch_next(merge.left_ > V(1));
      merge.left_ = merge.left_ + V(1);
      merge.advance(V(0) == V(0));
    }
    Mask active = load(layers.is_active.data()) > V(0);
    double* const covered = parts.covered;
    int row = 0;
    int step = 0;
    for (; row < count && step < parts.capacity; ++row, active = V(0) == V(0)) {
      const Old old(window, row);
      do {
        parts.rows[step] = static_cast<std::uint8_t>(row);
        parts.closes[step] =
            merge.take_part(old, active, {parts.steps + step * Parts::rows_each * width, width},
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

    Old(const Window& window, int row) {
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
        place_(load(layers.place.data()) + V(whole)),
        next_(load(layers.next.data())),
        after_(fetch()),
        lower_(load(layers.lower.data())),
        upper_(load(layers.upper.data())),
        covered_(load(layers.covered.data())),
        left_(load(layers.left.data())),
        sum_(load(layers.sum.data())),
        after_point_(load(layers.after_point.data())) {}

  void save(const Mask& active) const {
    store(layers_.place.data(), place_ - V(whole));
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
  unsigned take_part(const Old& old, Mask& active, Rows<double> step, double* covered) {
    V weight = smaller(upper_, old.upper) - larger(lower_, old.lower);
    Mask closes = active && upper_ <= old.upper;
    Mask may_go_on = closes;
    V uncovered(not_a_number);
    // A layer of no width copies an old one at the same point, or else repeats the one before it,
    // or else takes the mean of the sides. On an upper edge it stays open, for the other side.
    if (const Mask is_point = upper_ == lower_; any(is_point)) [[unlikely]] {
      const Mask meets = is_point && old.lower <= lower_ && lower_ <= old.upper;
      const Mask copies = active && meets && old.lower == old.upper;
      const Mask repeats = is_point && after_point_ > V(0) && !copies;
      weight = select(is_point, select(meets && !repeats, V(1), V(0)), weight);
      covered_ = select(copies, V(0), covered_);
      uncovered = select(repeats, V(0), uncovered);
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
    const V share = select(weight < before, weight, -before) / covered_;
    store(step[Parts::share],
          select(counts, share, select(closes && covered_ == V(0), uncovered, V(0))));
    const V from = old.position(lower_);
    const V to = old.position(upper_);
    const V place = select(old.is_thick && to - from < V(1), from, V(Parts::whole_cell));
    store(step[Parts::from], select(counts, place, V(not_a_number)));
    store(step[Parts::to], to);

    advance(closes);
    active = may_go_on && (lower_ < old.upper || upper_ == lower_);
    return bits_of(closes);
  }

  // Each entry is fetched two layers ahead, so that the next steps need not wait for it.
  void advance(const Mask& closes) {
    left_ = select(closes, left_ - V(1), left_);
    if (!layers_.are_edges) sum_ = select(closes, sum_ + next_, sum_);
    V edge = layers_.are_edges ? load(layers_.sign.data()) * next_ : sum_;
    // An edge that rounding has put just beyond an end of the column is at that end.
    const V within = smaller(load(layers_.end.data()), larger(load(layers_.start.data()), edge));
    edge = select(magnitude(edge - within) <= load(layers_.slack.data()), within, edge);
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

  // With this added, a whole number is in the low bits of its double.
  static constexpr double whole = 0x1.8p52;

  V fetch() {
    const auto places = lanes_of(place_);
    const auto* bits = opaque(places.data());  // loads are cheaper than extracting each lane
    const auto entry = [&](int lane) {
      return static_cast<const T*>(layers_.entries) +
             (std::bit_cast<std::int64_t>(bits[lane]) - std::bit_cast<std::int64_t>(whole));
    };
    prefetch(entry(++turn_ & (width - 1)), layers_.ahead);
    return from_each_lane([&](int lane) { return *entry(lane); });
  }

  NewLayers& layers_;
  int turn_ = 0;
  V place_, next_, after_, lower_, upper_, covered_, left_, sum_, after_point_;
};

// A running mean that moves from the greater of its two terms never leaves their range, and loses
// neither. So constants, limits and a thin layer's content all survive its rounding.
template <int Degree>
[[gnu::flatten]] void integrate(Rows<const double> polynomial, const Parts& parts, double* means) {
  V mean = load(means);
  Rows<const double> step{parts.steps, width};
  for (int k = 0, steps = parts.count; k < steps; ++k, step = step.from(Parts::rows_each)) {
    const auto coefficient = [&, row = parts.rows[k]](int n) { return row_of(polynomial[n], row); };
    const V from = load(step[Parts::from]);
    const V share = load(step[Parts::share]);
    const V excess = excess_between<Degree>(from, load(step[Parts::to]), coefficient);
    const V part = coefficient(0) + select(from < V(Parts::whole_cell), excess, V(0));
    const V moved =
        select(share == V(0), part, fused(share, part - mean, select(share < V(0), part, mean)));
    mean = select(from <= V(Parts::whole_cell), moved, mean + share);
    set_row(means, k + 1, mean);
  }
}

}  // namespace cweno::kernels::inline CWENO_PATH
