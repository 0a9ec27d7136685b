// What is found once for each point of a row, before the loop over its faces: half of its flux and
// of its speeds, and for a gas its conserved state and what the Roe average needs.
#pragma once

#include "kernels/fluxes/flux_set.hpp"
#include "kernels/limits/gas_floors.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The host has given the fluxes and the speeds. A speed that is not finite spoils the flux.
[[gnu::noinline, gnu::flatten]] inline void halve_fluxes(FluxPoints<Real> points, Index first,
                                                         Index end) {
  const V half(Real{0.5});
  for (Index i = first; i < end; i += width) {
    V fastest(0), speed(0);
    for (int f = 0; f < points.fields; ++f) {
      if (f == 0 || points.speeds.pitch != 0)
        store(points.speeds[f] + i, speed = half * magnitude(load(points.speeds[f] + i)));
      store(points.fluxes[f] + i, fused(speed, V(0), half * load(points.fluxes[f] + i)));
      fastest = larger(fastest, speed);
    }
    store(points.fastest + i, fastest);
  }
}

// The flux of the Euler equations is u q, plus p in the normal momentum and u p in the energy.
template <int Velocities>
[[gnu::noinline, gnu::flatten]] void prepare_gas(FluxPoints<Real> points, Index first, Index end) {
  constexpr int energy = Velocities + 1;
  const V half(Real{0.5});
  const Real gamma = points.gas.gamma;
  const bool is_primitive = points.gas.is_primitive();
  for (Index i = first; i < end; i += width) {
    const auto field = [&](int f) { return load(points.values[f] + i); };
    const V density = field(0);
    const V volume = V(1) / density;
    Array<V, Velocities> velocity;
    V kinetic(0);
    unrolled<0, Velocities>([&]<int K>() {
      velocity[K] = is_primitive ? field(K + 1) : field(K + 1) * volume;
      kinetic =
          fused(half * velocity[K], is_primitive ? density * velocity[K] : field(K + 1), kinetic);
      store(points.velocities[K] + i, velocity[K]);
    });
    V pressure = field(energy);
    if (is_primitive) {
      for (int f = 1; f < points.fields; ++f)
        store(points.values[f] + i,
              f == energy ? fused(pressure, V(1 / (gamma - 1)), kinetic) : density * field(f));
    } else {
      // A gas with no pressure has one of either sign after rounding, and both count as 0.
      const V heat = pressure - kinetic;
      pressure = V(gamma - 1) *
                 select(heat > V(-16 * Numbers::epsilon()) * kinetic, larger(V(0), heat), heat);
    }
    const V sound_squared = V(gamma) * pressure * volume;
    const V sound = half * sqrt(sound_squared);
    const V root_density = sqrt(density);
    // One of the two roots is a NaN where there is no gas, and that spoils the flux.
    const V drift = fused(sound + root_density, V(0), half * velocity[0]);
    for (int f = 0; f < points.fields; ++f) store(points.fluxes[f] + i, drift * field(f));
    store(points.fluxes[1] + i, fused(drift, field(1), half * pressure));
    store(points.fluxes[energy] + i, drift * (field(energy) + pressure));
    store(points.speeds[0] + i, magnitude(drift - sound));
    store(points.speeds[1] + i, magnitude(drift));
    store(points.speeds[2] + i, magnitude(drift + sound));
    store(points.fastest + i, magnitude(drift) + sound);
    store(points.root_density + i, root_density);
    store(points.sound_squared + i, sound_squared);
  }
}

// Returns visit<Velocities>() for a gas that has so many.
CWENO_INLINE auto with_velocities(const Gas<Real>& gas, const auto& visit) {
  if (gas.fields == 5) return visit.template operator()<3>();
  if (gas.fields == 4) return visit.template operator()<2>();
  return visit.template operator()<1>();
}

inline void prepare_points(const FluxPoints<Real>& points, Index first, Index end) {
  if (points.gas.fields == 0) return halve_fluxes(points, first, end);
  with_velocities(points.gas,
                  [&]<int Velocities>() { prepare_gas<Velocities>(points, first, end); });
}

// The largest entry of a row over the reach, from entry 0.
CWENO_INLINE V largest_over(const Real* row, Reach reach) {
  V most = load(row + reach.first);
#pragma GCC unroll 7
  for (int j = reach.first + 1; j <= reach.last; ++j) most = larger(most, load(row + j));
  return most;
}

}  // namespace cweno::kernels::inline CWENO_PATH
