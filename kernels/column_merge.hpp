// The two halves of a remap. `merge` cuts the old layers into parts, once for all the fields, and
// `integrate` takes one field's means over them. The lanes go through the old layers together, so
// that no coefficient need be gathered.
#pragma once

#include <bit>

#include "kernels/column_basis.hpp"
#include "kernels/column_grids.hpp"

namespace cweno::kernels {

template <class T>
class Merge {
  using V = Doubles;
  using Mask = decltype(V() < V());

 public:
  [[gnu::flatten]] static int run(const GridWindow& window, int count, NewLayers<T>& layers,
                                  Parts& parts) {
    Merge merge(layers);
    if (!std::exchange(layers.begun, true)) {
      merge.next_ = merge.after_;
      merge.fetch_next(merge.left_ > V(1));
      merge.left_ = merge.left_ + V(1);
      merge.advance(V(0) == V(0));
    }
    Mask active = load(layers.is_active.data()) > V(0);
    int row = 0;
    int step = 0;
    for (; row < count && step < Parts::capacity; ++row, active = V(0) == V(0)) {
      const Old old(window, row);
      do {
        parts.rows[step] = static_cast<std::uint8_t>(row);
        parts.closes[step] = merge.take_part(old, active, parts.steps[step]);
      } while (++step < Parts::capacity && any(active));
      if (any(active)) break;
    }
    parts.count = step;
    merge.save(active);
    return row;
  }

 private:
  struct Old {
    V lower, upper, per_width;
    Mask is_present, is_thick;

    Old(const GridWindow& window, int row)
        : lower(row_of(window.edges, row)),
          upper(row_of(window.edges, row + 1)),
          per_width(V(1) / (upper - lower)),
          is_present(row_of(window.present, row) > V(0)),
          is_thick(row_of(window.spans[0], column_radius + row) > V(0) && lower < upper) {}

    [[nodiscard]] V position(const V& y) const {
      return select(y >= upper, V(0.5),
                    detail::larger(fused(y - lower, per_width, V(-0.5)), V(-0.5)));
    }
  };

  explicit Merge(NewLayers<T>& layers)
      : layers_(layers),
        place_(load(layers.place.data()) + V(whole)),
        next_(load(layers.next.data())),
        after_(fetch()),
        lower_(load(layers.lower.data())),
        upper_(load(layers.upper.data())),
        covered_(load(layers.covered.data())),
        left_(load(layers.left.data())),
        sum_(load(layers.sum.data())),
        is_twin_(load(layers.is_twin.data())) {}

  void save(const Mask& active) const {
    store(layers_.place.data(), place_ - V(whole));
    store(layers_.next.data(), next_);
    store(layers_.lower.data(), lower_);
    store(layers_.upper.data(), upper_);
    store(layers_.covered.data(), covered_);
    store(layers_.left.data(), left_);
    store(layers_.sum.data(), sum_);
    store(layers_.is_twin.data(), is_twin_);
    store(layers_.is_active.data(), select(active, V(1), V(0)));
  }

  // Returns the lanes that it closes. Those stay active whose next layer meets the old one too.
  unsigned take_part(const Old& old, Mask& active, Parts::Step& step) {
    V weight = detail::smaller(upper_, old.upper) - detail::larger(lower_, old.lower);
    Mask closes = active && upper_ <= old.upper;
    Mask may_go_on = closes;
    V uncovered(not_a_number);
    // A layer of no width copies an old one at the same point, or else repeats its twin, or else
    // takes the mean of the sides. On an upper edge it stays open, for the other side.
    if (const Mask is_point = upper_ == lower_; any(is_point)) [[unlikely]] {
      const Mask meets = is_point && old.lower <= lower_ && lower_ <= old.upper;
      const Mask copies = active && meets && old.is_present && old.lower == old.upper;
      const Mask repeats = is_point && is_twin_ > V(0) && !copies;
      weight = select(is_point, select(meets && !repeats, V(1), V(0)), weight);
      covered_ = select(copies, V(0), covered_);
      uncovered = select(repeats, V(0), uncovered);
      may_go_on = closes && !(is_point && lower_ == old.upper);
      closes = may_go_on || copies;
      is_twin_ = select(closes, select(is_point, V(1), V(0)), is_twin_);
    } else {
      is_twin_ = select(closes, V(0), is_twin_);
    }
    const Mask counts = active && old.is_present && weight > V(0);
    covered_ = select(counts, covered_ + weight, covered_);
    store(step.share,
          select(counts, weight / covered_, select(closes && covered_ == V(0), uncovered, V(0))));
    const V from = old.position(lower_);
    const V to = old.position(upper_);
    store(step.from, select(old.is_thick && to - from < V(1), from, V(not_a_number)));
    store(step.to, to);

    advance(closes);
    active = may_go_on && (lower_ < old.upper || upper_ == lower_);
    return bits_of(closes);
  }

  // Each entry is fetched two layers ahead, so that the next steps need not wait for it.
  void advance(const Mask& closes) {
    left_ = select(closes, left_ - V(1), left_);
    V edge = load(layers_.sign.data()) * next_;
    if (!layers_.are_edges) {
      sum_ = select(closes, sum_ + next_, sum_);
      const V total = load(layers_.total.data());
      const Mask snaps = detail::magnitude(sum_ - total) <= load(layers_.slack.data()) &&
                         (sum_ > total || left_ <= load(layers_.empty.data()) + V(1));
      edge = select(snaps, total, sum_);
    }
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

  [[nodiscard]] V fetch() const {
    const auto places = lanes_of<double>(place_);
    const auto* bits = opaque(places.data());  // loads are cheaper than extracting each lane
    return from_each_lane([&](int lane) {
      const Index place =
          std::bit_cast<std::int64_t>(bits[lane]) - std::bit_cast<std::int64_t>(whole);
      return layers_.entries[place];
    });
  }

  NewLayers<T>& layers_;
  V place_, next_, after_, lower_, upper_, covered_, left_, sum_, is_twin_;
};

// A running mean never leaves the range of its terms, so constants and limits survive its rounding.
template <int Degree>
[[gnu::flatten]] void integrate(const Line<double>& cells, int count, const Parts& parts,
                                double* means) {
  using V = Doubles;
  Line<double> line = cells;  // a copy, which the stores cannot alias
  const bool has_hull = line.values.data != nullptr;
  for (int row = 0; row < count && has_hull; ++row) {
    V least = row_of(line.averages[0], row);
    V most = least;
    for (int k = 0; k <= Degree; ++k) {
      least = detail::smaller(row_of(line.values[k], row), least);
      most = detail::larger(row_of(line.values[k], row), most);
    }
    set_row(line.values[0], row, least);
    set_row(line.values[1], row, most);
  }
  V mean = load(means);
  for (int k = 0, steps = parts.count; k < steps; ++k) {
    const Parts::Step& step = parts.steps[k];
    const int row = parts.rows[k];
    const V from = load(step.from);
    const V own = row_of(line.averages[0], row);
    const V excess = excess_between<Degree>(
        from, load(step.to), [&](int n) { return row_of(line.coefficients[n], row); });
    V part = own + excess;
    if (has_hull) {  // the limits hold on the whole cell, so this only takes up the rounding
      part = detail::smaller(row_of(line.values[1], row),
                             detail::larger(row_of(line.values[0], row), part));
    }
    const V share = load(step.share);
    part = select(share > V(0), select(from < V(1), part, own), V(0));
    mean = select(share == V(1), part, fused(share, part - mean, mean));
    set_row(means, k + 1, mean);
  }
}

}  // namespace cweno::kernels
