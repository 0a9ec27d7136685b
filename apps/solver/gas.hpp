// The ideal gas, for numbers and for vectors. Nothing is fused, so both give the same bits.
#pragma once

namespace cweno::solver {

template <class V>
struct Gas {
  V density;
  V momentum;
  V energy;

  [[nodiscard]] V velocity() const { return momentum / density; }
  // Pressure is (gamma - 1) times this.
  [[nodiscard]] V internal_energy() const { return energy - V(0.5) * momentum * velocity(); }
};

inline constexpr double least_share = 1e-13;

// Whether a reconstructed state has enough of its cell's density and pressure to be left alone.
template <class V>
auto is_admissible_beside(const Gas<V>& state, const Gas<V>& mean) {
  return (state.density >= V(least_share) * mean.density) &&
         (state.internal_energy() >= V(least_share) * mean.internal_energy());
}

}  // namespace cweno::solver
