// The fluxes of a gas with clamp7, wave by wave, for one vector of faces. face_loop.hpp calls this
// in place of a tile of parts and a sweep.
//
// clamp7 needs only the differences of a stencil, so the steps from each point to the next are
// projected, and not the points. With the face between points -1 and 0, the flux is then
//
//   (F_-1 + F_0) / 2 + the sum over the waves of their right eigenvector times
//
//     (the rise of (f + a w) / 2 from point -1 to the face)
//       - (the rise of (f - a w) / 2 from the face to point 0) - a (w_0 - w_-1) / 2,
//
// where F is the flux of the fields, w the wave's amplitude, f its flux and a its speed.
#pragma once

#include <cassert>

#include "kernels/fluxes/splittings.hpp"
#include "kernels/sweep/slots.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <int Velocities>
class ClampedFlux {
  using Waves = ConservedWaves<Velocities>;
  static constexpr int count = Waves::count;
  static constexpr Reach reach{-4, 3};
  static constexpr int steps = reach.last - reach.first;
  using Steps = Array<V, steps>;

 public:
  ClampedFlux(const FluxRow<Real>& row, Index i)
      : row_(row), i_(i), peaks_(row.rule->for_waves.parameters->clamp.peaks) {
    assert(row.rule->reach.first == reach.first && row.rule->reach.last == reach.last &&
           "both stencils are centred, since lean7 stands in for clamp7 at a one-sided end");
  }

  // Calls put(field, flux) for each field.
  void find(const GasSplitting<Velocities>& splitting, const auto& put) const {
    const FluxPoints<Real>& points = row_.points;
    auto speeds = splitting.speeds(row_, reach, i_);
    Array<Steps, count> amplitudes, fluxes;
    project(splitting.waves(), points.values, amplitudes);
    project(splitting.waves(), points.fluxes, fluxes);
    Array<V, count> of_waves;
#pragma GCC unroll 1
    for (int k = 0; k < count; ++k)
      of_waves[k] = beyond_the_mean(speeds[k], amplitudes[k], fluxes[k]);
    auto of_fields = splitting.waves().from_waves(of_waves);
    unrolled<0, count>([&]<int F>() { put(F, mean_flux(F) + of_fields[F]); });

    for (int f = count; f < points.fields; ++f) {
      const V fraction = splitting.fraction_of(row_, f, i_);
      const auto steps_of_wave = [&](Rows<Real> of) {
        return array_of<reach.first, reach.last>(
            [&](int j) { return scalar_to_wave(fraction, step(of[f], j), step(of[0], j)); });
      };
      const V wave = beyond_the_mean(speeds[Waves::entropy], steps_of_wave(points.values),
                                     steps_of_wave(points.fluxes));
      put(f, mean_flux(f) + scalar_from_wave(fraction, wave, of_fields[0]));
    }
  }

 private:
  [[nodiscard]] V step(const Real* field, int point) const {
    return load(field + i_ + point + 1) - load(field + i_ + point);
  }

  // The points' fluxes are halved already.
  [[nodiscard]] V mean_flux(int field) const {
    const Real* above = row_.points.fluxes[field] + i_;
    return load(above - 1) + load(above);
  }

  // Inlined, its two calls would be interleaved and run out of registers, which costs a tenth.
  [[gnu::noinline, gnu::flatten]] void project(const Waves& given, Rows<const Real> fields,
                                               Array<Steps, count>& of_waves) const {
    Waves waves = given;  // No store can alias this copy.
    const Rows<const Real> first{opaque(fields.data + i_ + reach.first), fields.pitch};
    auto before = load_rows<count>(first);
    unrolled<0, steps>([&]<int J>() {
      auto after = load_rows<count>({first.data + J + 1, first.pitch});
      auto change = waves.to_waves(array_of<0, count>([&](int f) { return after[f] - before[f]; }));
      unrolled<0, count>([&]<int K>() {
        of_waves[K][J] = change[K];
        before[K] = after[K];
      });
    });
  }

  // One wave's term of the sum above. Its speed and its flux are halved already, and its middle
  // step is the one across the face. A wave has no meaningful zero, so no sign is kept.
  [[nodiscard]] V beyond_the_mean(const V& speed, const Steps& wave, const Steps& flux) const {
    using schemes::Clamp7;
    auto plus = array_of<0, steps - 1>([&](int j) { return fused(speed, wave[j], flux[j]); });
    auto minus = array_of<1, steps>([&](int j) { return less_product(flux[j], speed, wave[j]); });
    return less_product(Clamp7::rises(plus, peaks_, Clamp7::AnySign{}).from_average -
                            Clamp7::rises(minus, peaks_, Clamp7::AnySign{}).to_average,
                        speed, wave[steps / 2]);
  }

  const FluxRow<Real>& row_;
  Index i_;
  V peaks_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
