// The eigenvectors of the Euler equations in conserved variables. Faces take those of a cell,
// through eigensystems.hpp, and fluxes those of the Roe average at a face.
#pragma once

#include "kernels/gas/stencils.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The fields are rho, the momenta and E. The waves, in the same places, are u - c, entropy, the
// shears and u + c. With K = |v|^2 / 2 and H = K + c^2 / (gamma - 1), the right eigenvectors are
//
//   (1, u - c, v, H - u c),   (1, u, v, K),   (0, 0, 1, v),   (1, u + c, v, H + u c).
//
// They are so simple that they need no matrix.
template <int Velocities>
struct ConservedWaves {
  static constexpr int count = Velocities + 2;
  static constexpr int energy = count - 1;  // the place of a field
  static constexpr int entropy = 1;         // the place of a wave
  static constexpr GasForm form = GasForm::conserved;
  using Vectors = Array<V, count>;

  Array<V, Velocities> velocity;
  V kinetic;
  V sound_speed;
  V enthalpy;           // c^2 / (gamma - 1)
  V wave_per_heat;      // 1 / (2 enthalpy)
  V wave_per_momentum;  // 1 / (2 c)

  // own_velocity(k) gives each component, from 0.
  CWENO_INLINE void set_flow(const auto& own_velocity) {
    kinetic = detail::empty_term<V>();
    unrolled<0, Velocities>([&]<int K>() {
      velocity[K] = own_velocity(K);
      kinetic = fused(V(Real{0.5}) * velocity[K], velocity[K], kinetic);
    });
  }

  CWENO_INLINE void set_sound(const V& sound_squared, Real gamma) {
    const V half_inverse = V(Real{0.5}) / sound_squared;
    sound_speed = sqrt(sound_squared);
    enthalpy = sound_squared * V(1 / (gamma - 1));
    wave_per_heat = V(gamma - 1) * half_inverse;
    wave_per_momentum = sound_speed * half_inverse;
  }

  // The largest difference between a component and velocity_at(k, j), for j over the reach.
  [[nodiscard]] CWENO_INLINE V spread(Reach reach, const auto& velocity_at) const {
    V most(0);
    unrolled<0, Velocities>([&]<int K>() {
      most =
          larger(spread_about(velocity[K], reach, [&](int j) { return velocity_at(K, j); }), most);
    });
    return most;
  }

  CWENO_INLINE void set(const GasStencils& u) {
    const V volume = V(1) / u(0);
    const Real gamma = u.gas.gamma;
    set_flow([&](int k) { return u(k + 1) * volume; });
    V sound_squared = V(gamma * (gamma - 1)) * fused(u(energy), volume, -kinetic);
    if (!u.gas.everywhere) {
      auto rows = array_of<0, energy>([&](int f) { return u.rows(f); });
      V volumes[max_degree + 1];
#pragma GCC unroll 7
      for (int j = u.reach.first; j <= u.reach.last; ++j) {
        // A neighbour with no density counts as at rest.
        const V density = load_once(rows[0][j]);
        volumes[j - u.reach.first] = j == 0 ? volume : select(density > V(0), V(1) / density, V(0));
      }
      sound_squared = conditioned(sound_squared, spread(u.reach, [&](int k, int j) {
                                    return load(rows[k + 1][j]) * volumes[j - u.reach.first];
                                  }));
    }
    set_sound(or_huge_if_zero(sound_squared), gamma);
  }

  [[nodiscard]] CWENO_INLINE Vectors to_waves(const Vectors& change) const {
    // In the frame that moves with the gas, the change of energy is all heat.
    Vectors waves;
    V heat = less_product(change[energy], kinetic, change[0]);
    unrolled<1, energy>([&]<int F>() {
      waves[F] = less_product(change[F], velocity[F - 1], change[0]);
      heat = less_product(heat, velocity[F - 1], waves[F]);
    });
    const V acoustic = wave_per_heat * heat;
    waves[0] = less_product(acoustic, wave_per_momentum, waves[1]);
    waves[energy] = fused(wave_per_momentum, waves[1], acoustic);
    waves[entropy] = fused(V(-2), acoustic, change[0]);
    return waves;
  }

  [[nodiscard]] CWENO_INLINE Vectors from_waves(const Vectors& waves) const {
    Vectors change;
    const V acoustic = waves[0] + waves[energy];
    change[0] = waves[entropy] + acoustic;
    change[energy] = fused(enthalpy, acoustic, kinetic * change[0]);
    unrolled<1, energy>([&]<int F>() {
      const V momentum = F == 1 ? sound_speed * (waves[energy] - waves[0]) : waves[F];
      change[F] = fused(velocity[F - 1], change[0], momentum);
      change[energy] = fused(velocity[F - 1], momentum, change[energy]);
    });
    return change;
  }
};

// The wave of a scalar rho Y is the part of its change that the change of density does not bring.
CWENO_INLINE V scalar_to_wave(const V& fraction, const V& change, const V& change_of_density) {
  return less_product(change, fraction, change_of_density);
}

CWENO_INLINE V scalar_from_wave(const V& fraction, const V& wave, const V& change_of_density) {
  return fused(fraction, change_of_density, wave);
}

}  // namespace cweno::kernels::inline CWENO_PATH
