// What it means for a state to stay a gas. The limit on faces and the limit on fluxes both use it.
#pragma once

#include "kernels/simd/vector.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Numbers = std::numeric_limits<Real>;

// E - |m|^2 / (2 rho), of the conserved state whose field f is state(f). It is concave where the
// density is positive.
CWENO_INLINE V internal_energy(int fields, const auto& state) {
  const V half_volume = V(Real{0.5}) / state(0);
  V heat = state(fields - 1);
  for (int f = 1; f < fields - 1; ++f) {
    const V momentum = state(f);
    heat = less_product(heat, momentum, momentum * half_volume);
  }
  return heat;
}

// The least density and heat that the states around a mean may have. Heat is the pressure of a
// primitive state, and the internal energy of a conserved one.
struct GasFloors {
  V density, heat;  // of the mean
  V least_density, least_heat;

  CWENO_INLINE void set(const V& own_density, const V& own_heat, Real positive) {
    density = own_density;
    heat = own_heat;
    least_density = larger(V(positive) * density, V(Numbers::min()));
    least_heat = larger(V(positive) * heat, V(Numbers::min()));
  }

  // What is left of the total energy is only as good as its rounding, so the floor has a margin.
  CWENO_INLINE void set_conserved(int fields, const auto& mean, Real positive) {
    set(mean(0), internal_energy(fields, mean), positive);
    least_heat = smaller(heat, fused(V(16 * Numbers::epsilon()), mean(fields - 1), least_heat));
  }

  [[nodiscard]] CWENO_INLINE Mask is_no_gas() const { return density <= V(0) || heat <= V(0); }

  // How much of the way from the mean to a value stays at or above the floor.
  [[nodiscard]] CWENO_INLINE V share_for_density(const V& value) const {
    return select(value < least_density, (density - least_density) / (density - value), V(1));
  }
  // Heat is concave, so the chord gives a safe share, if not the largest.
  [[nodiscard]] CWENO_INLINE V share_for_heat(const V& value) const {
    return select(value < least_heat, (heat - least_heat) / (heat - value), V(1));
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
