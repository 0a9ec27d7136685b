// The kernels of a transform, for src/columns/transform.cpp. In a layer the coordinate is a
// parabola or a line. The layer is cut where that crosses an edge of the bins, and each part brings
// its bin a thickness and the mean of each field's polynomial. The lanes go through their layers
// together.
#pragma once

#include "kernels/columns/part.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Reads the bins' edges so that they rise, and opens each end bin toward the outside unless a given
// value of the coordinate lies there.
[[gnu::flatten]] inline void open_bins(const Columns& edges, const Columns& coordinate,
                                       bool is_on_edges, const Columns& mask, Index cells,
                                       Bins& bins) {
  double* const rows = bins.edges + width;
  take(edges, 0, bins.count + 1, rows);
  const V sign = select(row_of(rows, bins.count) < row_of(rows, 0), V(-1), V(1));
  for (Index j = 0; j <= bins.count; ++j) set_row(rows, j, sign * row_of(rows, j));
  set_row(rows, -1, V(-infinity));
  set_row(rows, bins.count + 1, V(infinity));

  V least(infinity), most(-infinity);
  const auto presence = entries_of<std::uint8_t>(mask);
  with_entries(coordinate, [&](const auto& entry) {
    for (Index i = 0; i < cells; ++i) {
      const Mask is_present = (mask.size != 0 ? presence(i) : V(1)) > V(0);
      for (Index k = i; k <= i + Index{is_on_edges}; ++k) {
        const V value = sign * entry(k);
        least = select(is_present && value < least, value, least);
        most = select(is_present && value > most, value, most);
      }
    }
  });
  const auto count = static_cast<double>(bins.count);
  store(bins.sign.data(), sign);
  store(bins.lowest.data(), select(least < row_of(rows, 0), V(-1), V(0)));
  store(bins.highest.data(), select(most > row_of(rows, bins.count), V(count), V(count - 1)));
  store(bins.current.data(), V(0));
  store(bins.is_spoiled.data(), V(0));
}

// mean + slope x + bend (x^2 - 1/12), for x from -1/2 to 1/2. It has two monotone branches, which
// meet at `turn`. If it does not turn, that is 1/2.
struct Parabola {
  V mean, slope, bend, turn;
  V at_lower, at_turn, at_upper;

  // The coordinate of a layer, times `sign`. One that turns is scaled to stay within its bounds.
  Parabola(const LayerCoordinate& layers, int row, const V& sign)
      : bend(0),
        turn(0.5),
        at_lower(sign * row_of(layers.lower, row)),
        at_upper(sign * row_of(layers.upper, row)) {
    slope = at_upper - at_lower;
    at_turn = at_upper;
    if (layers.mean == nullptr) {
      mean = fused(V(0.5), slope, at_lower);
      return;
    }
    mean = sign * row_of(layers.mean, row);
    bend = V(3) * ((at_lower - mean) + (at_upper - mean));
    const Mask turns = magnitude(slope) < magnitude(bend);
    if (!any(turns)) return;
    const V one = sign * row_of(layers.least, row), other = sign * row_of(layers.most, row);
    turn = select(turns, V(-0.5) * slope / bend, turn);
    const V peak = mean + (slope * turn + bend * (turn * turn - V(1.0 / 12)));
    const V bounded = larger(smaller(one, other), smaller(peak, larger(one, other)));
    const Mask is_scaled = turns && bounded != peak;
    const V factor = select(is_scaled, (bounded - mean) / (peak - mean), V(1));
    slope = factor * slope;
    bend = factor * bend;
    at_lower = select(is_scaled, mean + factor * (at_lower - mean), at_lower);
    at_upper = select(is_scaled, mean + factor * (at_upper - mean), at_upper);
    at_turn = select(turns, bounded, at_upper);
  }

  // Where it has this value as it rises, or else falls. The root is taken without cancellation.
  [[nodiscard]] V crossing(const V& value, const Mask& rises) const {
    const V unit = detail::rescaler(magnitude(slope) + magnitude(bend));
    const V a = unit * bend, b = unit * slope, c = unit * (mean - value) - a * V(1.0 / 12);
    const V direction = select(rises, V(1), V(-1));
    const V root = direction * sqrt(larger(b * b - V(4) * a * c, V(0)));
    const Mask adds = b * direction > V(0);
    return select(adds, V(-2) * c, root - b) / select(adds, b + root, a + a);
  }
};

// The bin that each lane is in, from -1 below them all to `count` above them all.
class BinWalk {
 public:
  explicit BinWalk(const Bins& bins)
      : edges_(bins.edges),
        count_(static_cast<double>(bins.count)),
        lowest_(load(bins.lowest.data())),
        highest_(load(bins.highest.data())) {
    move_to(load(bins.current.data()));
  }

  [[nodiscard]] V bin() const { return bin_; }
  [[nodiscard]] V edge(const Mask& is_upper) const { return select(is_upper, upper_, lower_); }

  // A bin holds its lower edge, and the last one its upper edge too.
  [[nodiscard]] Mask is_below(const V& value) const {
    return bin_ < highest_ && (value > upper_ || (value == upper_ && bin_ != count_ - V(1)));
  }
  [[nodiscard]] Mask is_above(const V& value) const {
    return bin_ > lowest_ && (value < lower_ || (value == lower_ && bin_ == count_));
  }

  void step(const Mask& up, const Mask& down) {
    move_to(bin_ + select(up, V(1), select(down, V(-1), V(0))));
  }

  // The bin of the next layer's face is usually the same or an adjacent one. So the steps double,
  // until the bin is bracketed and they halve the bracket.
  void find(const V& value, const Mask& counts) {
    V least = lowest_, most = highest_;
    for (V stride(1);; stride = stride + stride) {
      const Mask up = counts && is_below(value), down = counts && is_above(value);
      if (!any(up || down)) return;
      least = select(up, bin_ + V(1), least);
      most = select(down, bin_ - V(1), most);
      const V middle = (V(0.5) * (least + most) + V(whole_numbers)) - V(whole_numbers);
      move_to(select(up, smaller(bin_ + stride, middle),
                     select(down, larger(bin_ - stride, middle), bin_)));
    }
  }

  // Each lane's entry for its bin, in rows that begin with bin -1.
  [[nodiscard]] V fetch(const double* rows) const {
    return from_each_lane([&](int lane) { return rows[places_[lane]]; });
  }
  void put(double* rows, const V& value) const {
    const auto lanes = lanes_of(value);
    const double* each = opaque(lanes.data());  // loads are cheaper than extracting each lane
    unrolled<0, width>([&]<int Lane>() { rows[places_[Lane]] = each[Lane]; });
  }

 private:
  void move_to(const V& bin) {
    bin_ = bin;
    const auto places = lanes_of(fused(bin, V(width), lane_numbers() + V(width + whole_numbers)));
    const double* each = opaque(places.data());
    unrolled<0, width>([&]<int Lane>() { places_[Lane] = whole_number_in(each[Lane]); });
    lower_ = fetch(edges_);
    upper_ = fetch(edges_ + width);
  }

  const double* edges_;
  V count_, lowest_, highest_;
  V bin_, lower_, upper_;
  Index places_[width];
};

// Row 0 of the totals has the bins' thicknesses, and row 1 + k their means of line k.
template <int Degree>
[[gnu::flatten]] void sort(const LayerCoordinate& layers, std::span<const Line<double>> lines,
                           Bins& bins, Rows<double> totals) {
  BinWalk walk(bins);
  const V sign = load(bins.sign.data());
  for (int row = 0; row < layers.count; ++row) {
    const V size = row_of(layers.sizes, row);
    Parabola p(layers, row, sign);
    const Mask is_finite = magnitude(p.slope) + magnitude(p.bend) < V(infinity);
    store(bins.is_spoiled.data(),
          select(size > V(0) && !is_finite, V(1), load(bins.is_spoiled.data())));
    Mask active = size > V(0) && is_finite;
    walk.find(p.at_lower, active);

    V from(-0.5);
    for (Mask before_turn = active; any(active);) {
      before_turn = before_turn && (walk.is_below(p.at_turn) || walk.is_above(p.at_turn));
      const V goal = select(before_turn, p.at_turn, p.at_upper);
      const V end = select(before_turn, p.turn, V(0.5));
      const Mask up = active && walk.is_below(goal), down = active && walk.is_above(goal);
      V to(0.5);
      if (any(up || down)) {
        // An edge that the branch only touches at one of its ends cuts off nothing.
        const V edge = walk.edge(up);
        const V place = select(edge == goal, end, p.crossing(edge, up));
        const Mask moves = place > from && !(before_turn && edge == p.at_lower);
        to = select(up || down, select(moves, smaller(place, end), from), to);
      }

      const V weight = select(active, size * (to - from), V(0));
      const V before = walk.fetch(totals[0]);
      walk.put(totals[0], before + weight);
      const Share share = Share::of(weight, before);
      for (Index k = 0; k < std::ssize(lines); ++k) {
        const Rows<double> polynomial = lines[k].out[coefficients];
        const V part = mean_of_part<Degree>(from, to, to - from == V(1),
                                            [&](int n) { return row_of(polynomial[n], row); });
        const V mean = walk.fetch(totals[1 + k]);
        walk.put(totals[1 + k], select(weight > V(0), share.moved(mean, part), mean));
      }
      from = to;
      active = up || down;
      if (any(active)) walk.step(up, down);
    }
  }
  store(bins.current.data(), walk.bin());
}

}  // namespace cweno::kernels::inline CWENO_PATH
