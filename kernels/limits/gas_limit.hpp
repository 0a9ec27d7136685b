// Keeps a vector of cells a gas: their density, their pressure, and their scalars between 0 and the
// density. The fused gas kernel asks whether a vector is suspect, and limit.hpp scales those that
// are.
#pragma once

#include "kernels/limits/gas_floors.hpp"
#include "kernels/limits/points.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// A state is a function from a line to its value at one point of the cell.
class GasLimit {
 public:
  // In the lanes of `spared`, density and pressure need not hold after a step.
  GasLimit(std::span<const Line<Real>> lines, const Gas<Real>& gas, Points points, Index i,
           Mask spared = no_lanes())
      : lines_(lines),
        fields_(gas.fields),
        is_primitive_(gas.is_primitive()),
        has_step_(gas.step_weight != 0),
        step_weight_(select(spared, V(0), V(gas.step_weight))),
        points_(points),
        i_(i) {
    if (is_primitive_)
      floors_.set(mean(lines[0]), mean(lines[2]), gas.positive);
    else
      floors_.set_conserved(
          fields_, [&](int f) { return mean(lines[f]); }, gas.positive);
  }

  [[nodiscard]] Mask is_suspect() const {
    Mask broken = breaks();
    for (const Line<Real>& scalar : scalars()) {
      const Mask within = is_fraction(scalar, 0);
      for_each_scalar_state([&](const auto& state) {
        broken = broken || (within && (state(scalar) < V(0) || state(scalar) > state(lines_[0])));
      });
    }
    return broken;
  }

  // Scales the cells among `live` that need it, and returns those that it changed.
  [[nodiscard]] Mask keep(Reach reach, const Limiter<Real>& limiter, Mask live) const {
    live = live && has_finite_stencil(reach);
    Scaling scaling;
    scaling.touched = scaling.scaled = live && breaks();
    scaling.factor = any(scaling.scaled) ? select(scaling.scaled, gas_factor(), V(1)) : V(1);
    for (const Line<Real>& scalar : scalars()) {
      const Mask within = live && stays_fraction(scalar, reach);
      keep_positive([&](const auto& state) { return state(scalar); }, within, scaling);
      keep_positive([&](const auto& state) { return state(lines_[0]) - state(scalar); }, within,
                    scaling);
    }
    if (!any(scaling.touched)) return scaling.touched;

    const V none(Numbers::infinity());
    for (int f = 0; f < std::ssize(lines_); ++f) {
      const Line<Real>& line = lines_[f];
      const Mask within =
          f >= fields_ && !is_primitive_ ? live && stays_fraction(line, reach) : no_lanes();
      const V floor = f == 0                    ? floors_.least_density
                      : f == 2 && is_primitive_ ? floors_.least_heat
                                                : -none;
      scale(line, limiter, i_, scaling.scaled, scaling.touched, scaling.factor,
            [&](const auto& point) {
              return Interval{select(within, V(0), floor), select(within, point(lines_[0]), none)};
            });
      if (!limiter.changes[theta]) continue;
      Real* share = line.out[theta].data + i_;
      store(share, select(live && floors_.is_no_gas(), V(0), load(share)));
    }
    return scaling.touched;
  }

 private:
  struct Scaling {
    V factor;
    Mask scaled;
    Mask touched;  // scaled, or only clamped
  };

  [[nodiscard]] V mean(const Line<Real>& line) const { return load(line.averages[0] + i_); }

  // Those of a primitive gas are per mass, and so are not tied to its density.
  [[nodiscard]] std::span<const Line<Real>> scalars() const {
    return lines_.subspan(is_primitive_ ? lines_.size() : fields_);
  }
  [[nodiscard]] Mask is_fraction(const Line<Real>& scalar, int row) const {
    const V amount = load(scalar.averages[row] + i_);
    return amount >= V(0) && amount <= load(lines_[0].averages[row] + i_);
  }
  [[nodiscard]] Mask stays_fraction(const Line<Real>& scalar, Reach reach) const {
    Mask within = all_lanes();
    for (int j = reach.first; j <= reach.last; ++j) within = within && is_fraction(scalar, j);
    return within;
  }

  // An average that is not finite must show in the results, and scaling to the mean would hide it.
  [[nodiscard]] Mask has_finite_stencil(Reach reach) const {
    Mask finite = all_lanes();
    for (const Line<Real>& line : lines_.first(fields_)) {
      for (int j = reach.first; j <= reach.last; ++j)
        finite = finite && magnitude(load(line.averages[j] + i_)) < V(Numbers::infinity());
    }
    return finite;
  }

  void for_each_gas_state(const auto& visit) const {
    points_.for_each(i_, visit);
    if (has_step_)
      visit([&](const Line<Real>& line) { return inner_state(line, i_, step_weight_); });
  }

  // The scalars hold after a step only if the caller has asked for one.
  void for_each_scalar_state(const auto& visit) const {
    points_.for_each(i_, visit);
    if (points_.step_weight != 0)
      visit([&](const Line<Real>& line) { return inner_state(line, i_, V(points_.step_weight)); });
  }

  [[nodiscard]] V least_of(V least, const auto& quantity) const {
    for_each_gas_state([&](const auto& state) { least = smaller(quantity(state), least); });
    return least;
  }
  [[nodiscard]] V least_density() const {
    return least_of(floors_.density, [&](const auto& state) { return state(lines_[0]); });
  }

  [[nodiscard]] V heat_of(const auto& state) const {
    if (is_primitive_) return state(lines_[2]);
    return internal_energy(fields_, [&](int f) { return state(lines_[f]); });
  }

  [[nodiscard]] Mask breaks() const {
    const Mask broken = least_density() < floors_.least_density ||
                        least_of(floors_.heat, [&](const auto& state) { return heat_of(state); }) <
                            floors_.least_heat;
    return is_primitive_ ? broken : broken || floors_.is_no_gas();
  }

  // The factor for density comes first. That for the heat is then found for the scaled states,
  // since the lesser of two separate factors would not be safe.
  [[nodiscard]] V gas_factor() const {
    const V first = floors_.share_for_density(least_density());
    const V second = floors_.share_for_heat(least_of(floors_.heat, [&](const auto& state) {
      return heat_of([&](const Line<Real>& line) {
        const V at_point = state(line);
        const V scaled =
            select(first < V(1), mean(line) + first * (at_point - mean(line)), at_point);
        return &line == lines_.data() ? larger(floors_.least_density, scaled) : scaled;
      });
    }));
    return select(floors_.is_no_gas(), V(0), first * second);
  }

  // For a quantity that is linear in the state. Rounding must not flatten the whole gas, so a
  // value that is negative only by that is clamped, and does not set the factor.
  void keep_positive(const auto& quantity, Mask within, Scaling& scaling) const {
    const V at_mean = quantity([&](const Line<Real>& line) { return mean(line); });
    V least = at_mean;
    for_each_scalar_state([&](const auto& state) { least = smaller(quantity(state), least); });
    const Mask out = within && least < V(-16 * Numbers::epsilon()) * floors_.density;
    scaling.factor =
        select(out, smaller(at_mean / (at_mean - least), scaling.factor), scaling.factor);
    scaling.scaled = scaling.scaled || out;
    scaling.touched = scaling.touched || (within && least < V(0));
  }

  std::span<const Line<Real>> lines_;
  int fields_;
  bool is_primitive_;
  bool has_step_;
  V step_weight_;
  Points points_;
  Index i_;
  GasFloors floors_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
