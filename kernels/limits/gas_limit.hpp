// Keeps a gas a gas: its density, its pressure, and its scalars between 0 and its density.
#pragma once

#include "kernels/limits/points.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// `heat` is the internal energy or the pressure, which is concave where density is positive.
class GasLimit {
 public:
  GasLimit(std::span<const Line<Real>> lines, Gas<Real> gas, Points points, Index i)
      : lines_(lines), gas_(gas), points_(points), i_(i) {
    const auto means = [&](const Line<Real>& line) { return mean(line); };
    density_ = mean(lines[0]);
    heat_ = heat_of(means);
    const auto share_of = [&](const V& own) {
      return larger(V(gas.positive) * own, V(Numbers::min()));
    };
    least_density_ = share_of(density_);
    least_heat_ = share_of(heat_);
    // What is left of the total energy is only as good as its rounding.
    if (!gas.primitive)
      least_heat_ =
          smaller(heat_, least_heat_ + V(16 * Numbers::epsilon()) * mean(lines[gas.fields - 1]));
  }

  [[nodiscard]] Mask is_suspect() const {
    Mask broken = breaks();
    for (const Line<Real>& scalar : scalars()) {
      const Mask within = is_fraction(scalar, 0);
      for_each_state([&](const auto& state) {
        broken = broken || (within && (state(scalar) < V(0) || state(scalar) > state(lines_[0])));
      });
    }
    return broken;
  }

  // Returns the lanes that it changed.
  [[nodiscard]] Mask keep(const Cells<Real>& cells, const Limiter<Real>& limiter, Mask live) const {
    Mask scaled = live && breaks();
    Mask touched = scaled;
    V factor = any(scaled) ? select(scaled, gas_factor(), V(1)) : V(1);
    const auto stays_fraction = [&](const Line<Real>& scalar) {
      Mask within = live;
      for (int j = cells.reach.first; j <= cells.reach.last; ++j)
        within = within && is_fraction(scalar, j);
      return within;
    };
    for (const Line<Real>& scalar : scalars()) {
      const Mask within = stays_fraction(scalar);
      // Rounding must not flatten the gas, so it is only clamped.
      const V slack = V(-16 * Numbers::epsilon()) * density_;
      const auto keep_positive = [&](const auto& quantity) {
        const V own = quantity([&](const Line<Real>& line) { return mean(line); });
        const V least = least_of(own, quantity);
        const Mask out = within && least < slack;
        factor = select(out, smaller(own / (own - least), factor), factor);
        scaled = scaled || out;
        touched = touched || (within && least < V(0));
      };
      keep_positive([&](const auto& state) { return state(scalar); });
      keep_positive([&](const auto& state) { return state(lines_[0]) - state(scalar); });
    }
    if (!any(touched)) return touched;

    const V none(Numbers::infinity());
    for (int f = 0; f < std::ssize(lines_); ++f) {
      const Line<Real>& line = lines_[f];
      const Mask within = f >= gas_.fields && !gas_.primitive ? stays_fraction(line) : V(0) > V(0);
      const V floor = f == 0 ? least_density_ : f == 2 && gas_.primitive ? least_heat_ : -none;
      scale(line, limiter, i_, scaled, touched, factor, [&](const auto& point) {
        return Interval{select(within, V(0), floor), select(within, point(lines_[0]), none)};
      });
      if (!limiter.changes[theta]) continue;
      Real* share = line.out[theta].data + i_;
      store(share, select(live && is_no_gas(), V(0), load(share)));
    }
    return touched;
  }

 private:
  [[nodiscard]] V mean(const Line<Real>& line) const { return load(line.averages[0] + i_); }
  [[nodiscard]] Mask is_no_gas() const { return density_ <= V(0) || heat_ <= V(0); }

  [[nodiscard]] std::span<const Line<Real>> scalars() const {
    return lines_.subspan(gas_.primitive ? lines_.size() : gas_.fields);
  }
  [[nodiscard]] Mask is_fraction(const Line<Real>& scalar, int row) const {
    const V own = load(scalar.averages[row] + i_);
    return own >= V(0) && own <= load(lines_[0].averages[row] + i_);
  }

  void for_each_state(const auto& visit) const {
    points_.for_each(i_, visit);
    if (points_.interior != 0)
      visit([&](const Line<Real>& line) { return points_.inner(line, i_); });
  }

  [[nodiscard]] V least_of(V least, const auto& quantity) const {
    for_each_state([&](const auto& state) { least = smaller(quantity(state), least); });
    return least;
  }

  [[nodiscard]] V heat_of(const auto& state) const {
    if (gas_.primitive) return state(lines_[2]);
    const V half_volume = V(Real{0.5}) / state(lines_[0]);
    V heat = state(lines_[gas_.fields - 1]);
    for (int f = 1; f < gas_.fields - 1; ++f) {
      const V momentum = state(lines_[f]);
      heat = heat - momentum * (momentum * half_volume);
    }
    return heat;
  }

  [[nodiscard]] Mask breaks() const {
    const Mask broken =
        least_of(density_, [&](const auto& state) { return state(lines_[0]); }) < least_density_ ||
        least_of(heat_, [&](const auto& state) { return heat_of(state); }) < least_heat_;
    return gas_.primitive ? broken : broken || is_no_gas();
  }

  // For density first, and then along the chord to that scaled state.
  [[nodiscard]] V gas_factor() const {
    const auto to_keep = [&](const V& own, const V& floor, const auto& quantity) {
      const V least = least_of(own, quantity);
      return select(least < floor, (own - floor) / (own - least), V(1));
    };
    const V first =
        to_keep(density_, least_density_, [&](const auto& state) { return state(lines_[0]); });
    const V second = to_keep(heat_, least_heat_, [&](const auto& state) {
      return heat_of([&](const Line<Real>& line) {
        const V own = state(line);
        const V scaled = select(first < V(1), mean(line) + first * (own - mean(line)), own);
        return &line == lines_.data() ? larger(least_density_, scaled) : scaled;
      });
    });
    return select(is_no_gas(), V(0), first * second);
  }

  std::span<const Line<Real>> lines_;
  Gas<Real> gas_;
  Points points_;
  Index i_;
  V density_, heat_, least_density_, least_heat_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
