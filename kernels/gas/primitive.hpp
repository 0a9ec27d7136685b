// The eigenvectors of the Euler equations in primitive variables. The general sweep and the fused
// kernel both use them, through eigensystems.hpp.
#pragma once

#include "kernels/gas/stencils.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The fields are rho, u and p. The waves, in the same places, are u - c, entropy and u + c:
//
//   right eigenvectors   (1, -c / rho, c^2),   (1, 0, 0),   (1, c / rho, c^2).
struct PrimitiveWaves {
  static constexpr int count = 3;
  static constexpr GasForm form = GasForm::primitive;
  using Vectors = Array<V, count>;

  // rho / c can leave the range of float in astrophysical units, so its factors are kept apart.
  V density, volume;
  V sound_speed, sound_squared;
  V wave_per_pressure;  // 1 / (2 c^2)
  V half_per_sound;     // 1 / (2 c)

  CWENO_INLINE void set(const GasStencils& u) {
    density = u(0);
    volume = V(1) / density;
    sound_squared = primitive_sound_squared(u, volume);
    sound_speed = sqrt(sound_squared);
    wave_per_pressure = V(Real{0.5}) / sound_squared;
    half_per_sound = sound_speed * wave_per_pressure;
  }

  [[nodiscard]] CWENO_INLINE Vectors to_waves(const Vectors& change) const {
    const V acoustic = wave_per_pressure * change[2], half_mach = half_per_sound * change[1];
    return {{less_product(acoustic, density, half_mach), fused(V(-2), acoustic, change[0]),
             fused(density, half_mach, acoustic)}};
  }

  [[nodiscard]] CWENO_INLINE Vectors from_waves(const Vectors& waves) const {
    const V acoustic = waves[0] + waves[2];
    return {{waves[1] + acoustic, sound_speed * (volume * (waves[2] - waves[0])),
             sound_squared * acoustic}};
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
