// Limits a gas's fluxes so that a step keeps it positive. The idea is Hu, Adams and Shu's, in a
// form that needs no time step. face_loop.hpp calls it for the faces that are not resolved.
//
// Let A be the larger |u| + c of the two points beside a face, and F its flux. Then
//
//   F_low = (f_below + f_above) / 2 - A (q_above - q_below) / 2       is Rusanov's flux, and
//   q*    = (q_below + q_above) / 2 - (f_above - f_below) / (2 A)     is a gas.
//
// A step at the Courant number C is the mean of two half steps, one from each face of a point.
// With the flux F_low + theta (F - F_low), this face's are
//
//   (1 - 2 C) q + 2 C (q* -+ theta (F - F_low) / A),
//
// for the point below and the one above. Each has to keep the share `positive` of the density and
// the pressure that it has at theta = 0. All of them are held times A, which spares a division.
#pragma once

#include "kernels/fluxes/flux_set.hpp"
#include "kernels/limits/gas_floors.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <int Velocities>
class PositiveFlux {
  static constexpr int count = Velocities + 2;
  using State = Array<V, count>;

 public:
  PositiveFlux(const FluxRow<Real>& row, Index i)
      : row_(row),
        i_(i),
        below_(i + row.rule->below),
        above_(i + row.rule->above),
        half_speed_(larger(load(row.points.fastest + below_), load(row.points.fastest + above_))) {}

  // Limits the fluxes in the lanes that need it, and returns those.
  [[nodiscard]] Mask keep(Mask lanes) const {
    const Real courant = row_.rule->courant;
    State star = array_of<0, count>([&](int f) { return star_state(f); });
    GasFloors of_star;
    set_floors(of_star, star);
    State excess = array_of<0, count>([&](int f) { return load(row_.out[f] + i_) - low_flux(f); });
    if (courant == Real{0.5}) return keep(lanes, of_star, {star, of_star}, {star, of_star}, excess);

    const auto start_at = [&](Index point) {
      return array_of<0, count>([&](int f) {
        return fused(V(2 - 4 * courant) * half_speed_, value(f, point), V(2 * courant) * star[f]);
      });
    };
    State below = start_at(below_), above = start_at(above_);
    GasFloors of_below, of_above;
    set_floors(of_below, below);
    set_floors(of_above, above);
    return keep(lanes, of_star, {below, of_below}, {above, of_above},
                array_of<0, count>([&](int f) { return V(2 * courant) * excess[f]; }));
  }

 private:
  // One point's half step, at theta = 0.
  struct HalfStep {
    const State& start;
    const GasFloors& floors;

    [[nodiscard]] V density(const V& theta, const State& change) const {
      return fused(theta, change[0], start[0]);
    }
    // For a theta that has kept the density, but for its rounding.
    [[nodiscard]] V heat(const V& theta, const State& change) const {
      return internal_energy(count, [&](int f) {
        const V field = fused(theta, change[f], start[f]);
        return f == 0 ? larger(floors.least_density, field) : field;
      });
    }
    [[nodiscard]] Mask falls_short(const V& theta, const State& change) const {
      return density(theta, change) < floors.least_density ||
             heat(theta, change) < floors.least_heat;
    }
  };

  [[nodiscard]] Mask keep(Mask lanes, const GasFloors& of_star, const HalfStep& below,
                          const HalfStep& above, const State& change) const {
    const V one(1);
    const Mask limited = lanes && (of_star.is_no_gas() || below.falls_short(-one, change) ||
                                   above.falls_short(one, change));
    if (!any(limited)) [[likely]]
      return limited;
    // As for a cell, the share for the heat is found after that for the density.
    const V first = smaller(below.floors.share_for_density(below.density(-one, change)),
                            above.floors.share_for_density(above.density(one, change)));
    const V second = smaller(below.floors.share_for_heat(below.heat(-first, change)),
                             above.floors.share_for_heat(above.heat(first, change)));
    const V theta = select(of_star.is_no_gas(), V(0), larger(first * second, V(0)));
    for (int f = 0; f < row_.points.fields; ++f) {
      const V high = load(row_.out[f] + i_), low = low_flux(f);
      store(row_.out[f] + i_, select(limited, fused(theta, high - low, low), high));
    }
    return limited;
  }

  void set_floors(GasFloors& floors, const State& state) const {
    floors.set_conserved(
        count, [&](int f) { return state[f]; }, row_.points.gas.positive);
  }

  [[nodiscard]] V value(int f, Index point) const { return load(row_.points.values[f] + point); }
  [[nodiscard]] V half_flux(int f, Index point) const {
    return load(row_.points.fluxes[f] + point);
  }

  [[nodiscard]] V low_flux(int f) const {
    return fused(half_speed_, value(f, below_) - value(f, above_),
                 half_flux(f, below_) + half_flux(f, above_));
  }
  [[nodiscard]] V star_state(int f) const {
    return fused(half_speed_, value(f, below_) + value(f, above_),
                 half_flux(f, below_) - half_flux(f, above_));
  }

  const FluxRow<Real>& row_;
  Index i_, below_, above_;
  V half_speed_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
