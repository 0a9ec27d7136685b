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

  V sound_squared;
  V velocity_per_wave;  // c / rho
  V wave_per_pressure;  // 1 / (2 c^2)
  V wave_per_velocity;  // rho / (2 c)

  CWENO_INLINE void set(const GasStencils& u) {
    const V volume = V(1) / u(0);
    sound_squared = primitive_sound_squared(u, volume);
    const V sound_speed = sqrt(sound_squared);
    velocity_per_wave = sound_speed * volume;
    wave_per_pressure = V(Real{0.5}) / sound_squared;
    wave_per_velocity = u(0) * (sound_speed * wave_per_pressure);
  }

  [[nodiscard]] CWENO_INLINE Vectors to_waves(const Vectors& change) const {
    const V acoustic = wave_per_pressure * change[2];
    return {{less_product(acoustic, wave_per_velocity, change[1]),
             fused(V(-2), acoustic, change[0]), fused(wave_per_velocity, change[1], acoustic)}};
  }

  [[nodiscard]] CWENO_INLINE Vectors from_waves(const Vectors& waves) const {
    const V acoustic = waves[0] + waves[2];
    return {
        {waves[1] + acoustic, velocity_per_wave * (waves[2] - waves[0]), sound_squared * acoustic}};
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
