// Split fluxes for finite differences. The flux at a face is the upper face of (f + a u) / 2 at the
// point below it, plus the lower face of (f - a u) / 2 at the point above. Each face has its own a,
// and so its own two stencils. The second is laid out backward, so that both give their upper face.
#pragma once

#include "kernels/gas/projection.hpp"

namespace cweno::kernels::inline CWENO_PATH {

CWENO_INLINE V largest(const Real* row, int first, int last) {
  V most = load(row + first);
  for (int j = first + 1; j <= last; ++j) most = larger(most, load(row + j));
  return most;
}

// f / 2 + a u / 2 on side 0, and f / 2 - a u / 2 on side 1.
CWENO_INLINE V part_of(int side, const V& half_speed, const V& value, const V& half_flux) {
  return fused(side == 0 ? half_speed : -half_speed, value, half_flux);
}

// Halves the host's fluxes and speeds. A speed that is not finite spoils the flux.
[[gnu::flatten]] inline void halve_fluxes(const FluxRows<Real>& rows, Index first, Index end) {
  const V half(Real{0.5});
  for (Index i = first; i < end; i += width) {
    V fastest(0), speed(0);
    for (int f = 0; f < rows.fields; ++f) {
      if (f == 0 || rows.speeds.pitch != 0)
        store(rows.speeds[f] + i, speed = half * magnitude(load(rows.speeds[f] + i)));
      store(rows.fluxes[f] + i, fused(speed, V(0), half * load(rows.fluxes[f] + i)));
      fastest = larger(fastest, speed);
    }
    store(rows.fastest + i, fastest);
  }
}

template <class S>
[[gnu::noinline, gnu::flatten]] Mask are_parts_resolved(const Real* u, const Real* flux,
                                                        const V& speed, Real root_epsilon) {
  constexpr int radius = S::Stencils::radius;
  alignas(V) Real stencil[(2 * radius + 1) * width];
  Mask resolved = V(0) == V(0);
  for (int side = 0; side < 2 && any(resolved); ++side) {
    for (int j = -radius; j <= radius; ++j) {
      const int point = side == 0 ? j - 1 : -j;
      store(stencil + (radius + j) * width,
            part_of(side, speed, load(u + point), load(flux + point)));
    }
    resolved = resolved && is_resolved<S>({stencil + radius * width, width}, V(root_epsilon));
  }
  return resolved;
}

// The lean test of both parts of every field. Resolved faces get the flux of the lean scheme S.
template <class S>
[[gnu::flatten]] Trouble resolve_fluxes_as(const FluxRows<Real>& rows, Index count,
                                           Real root_epsilon) {
  using Set = typename S::Stencils;
  const FluxRows<Real> own = rows;  // a copy, which the stores cannot alias
  Trouble trouble{};
  std::uint64_t bit = 1;
  for (Index i = 0; i < count; i += width, bit <<= 1U) {
    const V speed = largest(own.fastest + i, -Set::radius - 1, Set::radius);
    Mask resolved = V(0) == V(0);
    for (int f = 0; f < own.fields && any(resolved); ++f) {
      const Real* u = own.values[f] + i;
      const Real* flux = own.fluxes[f] + i;
      Array<V, 2> faces, margins;
      unrolled<0, 2>([&]<int Side>() {
        const auto part = [&](int j) {
          return part_of(Side, speed, load(u + (Side == 0 ? j - 1 : -j)),
                         load(flux + (Side == 0 ? j - 1 : -j)));
        };
        auto fits = detail::fit_from<Set>(part);
        faces[Side] = top_faces(fits, part(0)).upper;
        margins[Side] = margin_of<detail::Differences<>>(fits, part(0), V(root_epsilon));
      });
      store(own.out[f] + i, faces[0] + faces[1]);
      if (!all(margins[0] >= V(0) && margins[1] >= V(0))) [[unlikely]]
        resolved = resolved && are_parts_resolved<S>(u, flux, speed, root_epsilon);
    }
    store(own.troubled + i, select(resolved, V(0), V(1)));
    trouble.some |= all(resolved) ? 0 : bit;
    trouble.all |= any(resolved) ? 0 : bit;
  }
  return trouble;
}

inline Trouble resolve_fluxes(const FluxRows<Real>& rows, Index count, int radius,
                              Real root_epsilon) {
  return (radius == 2   ? resolve_fluxes_as<schemes::Lean5>
          : radius == 3 ? resolve_fluxes_as<schemes::Lean7>
                        : resolve_fluxes_as<schemes::Lean9>)(rows, count, root_epsilon);
}

// Returns put(wave, speed, value, flux), for one point. A stencil that lacks it gives it a spare
// row.
CWENO_INLINE auto parts_at(const Split<Real>& split, int point, Index i) {
  const auto row_in = [&](const Split<Real>::Side& side) {
    return side.stencils[std::min<unsigned>((point - side.first) * side.step, split.order)] + i;
  };
  return [plus = row_in(split.sides[0]), minus = row_in(split.sides[1]),
          step = (split.order + 1) * split.sides[0].stencils.pitch](int k, const V& speed,
                                                                    const V& value, const V& flux) {
    store(plus + k * step, part_of(0, speed, value, flux));
    store(minus + k * step, part_of(1, speed, value, flux));
  };
}

CWENO_INLINE V flux_of_wave(const Split<Real>& split, int k, Index i) {
  return load(split.sides[0].faces[k] + i) + load(split.sides[1].faces[k] + i);
}

CWENO_INLINE void put_if_troubled(const FluxRows<Real>& rows, int f, Index i, const V& flux) {
  store(rows.out[f] + i, select(load(rows.troubled + i) > V(0), flux, load(rows.out[f] + i)));
}

// The sum over k of matrix(row, k) times entry(k).
CWENO_INLINE V row_times(const Matrices<Real>& matrix, int row, int count, Index i,
                         const auto& entry) {
  V sum(0);
  for (int k = 0; k < count; ++k)
    sum = fused(load(matrix.rows[row] + k * matrix.entry_pitch + i), entry(k), sum);
  return sum;
}

// The fields themselves, or their waves on the host's eigenvectors.
[[gnu::flatten]] inline void split_fields(const FluxRows<Real>& given_rows,
                                          const Split<Real>& given) {
  const FluxRows<Real> rows = given_rows;
  const Split<Real> split = given;
  const int first = split.reach.first, last = split.reach.last;
  for (Index i = split.first; i < split.end && !split.projects; i += width) {
    const V speed = largest(rows.fastest + i, first, last);
    for (int j = first; j <= last; ++j) {
      const auto put = parts_at(split, j, i);
      for (int f = 0; f < rows.fields; ++f)
        put(f, speed, load(rows.values[f] + i + j), load(rows.fluxes[f] + i + j));
    }
  }
  for (Index i = split.first; i < split.end && split.projects; i += width) {
    for (int k = 0; k < rows.fields; ++k) {
      const V speed = largest(rows.speeds[k] + i, first, last);
      for (int j = first; j <= last; ++j) {
        const auto wave = [&](Rows<Real> of) {
          return row_times(split.left, k, rows.fields, i,
                           [&](int f) { return load(of[f] + i + j); });
        };
        parts_at(split, j, i)(k, speed, wave(rows.values), wave(rows.fluxes));
      }
    }
  }
}

[[gnu::flatten]] inline void join_fields(const FluxRows<Real>& rows, const Split<Real>& split) {
  for (Index i = split.first; i < split.end; i += width) {
    const auto wave = [&](int k) { return flux_of_wave(split, k, i); };
    for (int f = 0; f < rows.fields; ++f) {
      if (split.projects)
        put_if_troubled(rows, f, i, row_times(split.right, f, rows.fields, i, wave));
      else
        store(rows.out[f] + i, wave(f));
    }
  }
}

// An ideal gas, as density, the normal momentum, the others, energy and scalars. Its waves, in the
// same places, are u - c, entropy, the shears, u + c and the scalars, at the Roe average of a face.
template <int Fields>
class GasFluxes {
  static constexpr int last = Fields - 1;

 public:
  [[gnu::flatten]] static void prepare(const FluxRows<Real>& given, Index first, Index end) {
    const FluxRows<Real> rows = given;
    const V half(Real{0.5});
    const V gamma(rows.gas.gamma);
    const bool primitive = rows.gas.primitive;
    for (Index i = first; i < end; i += width) {
      const auto field = [&](int f) { return load(rows.values[f] + i); };
      const V density = field(0);
      const V volume = V(1) / density;
      const V velocity = primitive ? field(1) : field(1) * volume;
      V kinetic(0);
      unrolled<1, last>([&]<int F>() {
        kinetic = fused(half * field(F), field(F) * (primitive ? density : volume), kinetic);
      });
      const V pressure = primitive ? field(last) : (gamma - V(1)) * (field(last) - kinetic);
      for (int f = 1; f < rows.fields && primitive; ++f)
        store(rows.values[f] + i, f == last ? fused(pressure, V(1 / (rows.gas.gamma - 1)), kinetic)
                                            : density * field(f));
      const V square = gamma * pressure * volume;
      const V sound = half * sqrt(square);
      const V drift = fused(sound, V(0), half * velocity);  // NaN where there is no gas
      for (int f = 0; f < rows.fields; ++f) store(rows.fluxes[f] + i, drift * field(f));
      store(rows.fluxes[1] + i, fused(drift, field(1), half * pressure));
      store(rows.fluxes[last] + i, drift * (field(last) + pressure));
      store(rows.speeds[0] + i, magnitude(drift - sound));
      store(rows.speeds[1] + i, magnitude(drift));
      store(rows.speeds[2] + i, magnitude(drift + sound));
      store(rows.fastest + i, magnitude(drift) + sound);
      store(rows.volume + i, volume);
      store(rows.sound_squared + i, square);
    }
  }

  // It keeps c, each velocity, c^2 / (gamma - 1) and each scalar per mass for the way back.
  [[gnu::flatten]] static void split(const FluxRows<Real>& given_rows, const Split<Real>& given) {
    const FluxRows<Real> rows = given_rows;
    const Split<Real> split = given;
    const V half(Real{0.5});
    const V gamma_less_one(rows.gas.gamma - 1);
    for (Index i = split.first; i < split.end; i += width) {
      const auto per_mass = [&](int f, int j) {
        return load(rows.values[f] + i + j) * load(rows.volume + i + j);
      };
      const V low = sqrt(load(rows.values[0] + i + split.below));
      const V high = sqrt(load(rows.values[0] + i + split.above));
      const V per_sum = V(1) / (low + high);
      const auto roe = [&](const V& below, const V& above) {
        return (low * per_sum) * below + (high * per_sum) * above;
      };
      Array<V, last> velocity;
      V kinetic(0), jump(0), spread(0);
      unrolled<1, last>([&]<int F>() {
        const V below = per_mass(F, split.below), above = per_mass(F, split.above);
        store(split.kept[F] + i, velocity[F] = roe(below, above));
        kinetic = fused(half * velocity[F], velocity[F], kinetic);
        jump = fused(above - below, above - below, jump);
        // In a cold, fast flow the true eigenvectors are nearly parallel. Any others keep the
        // order.
        for (int j = split.reach.first; j <= split.reach.last && split.conditions; ++j)
          spread = larger(magnitude(per_mass(F, j) - velocity[F]), spread);
      });
      const V mean_square = roe(load(rows.sound_squared + i + split.below),
                                load(rows.sound_squared + i + split.above));
      const V square = larger(
          (half * spread) * (half * spread),
          fused(half * gamma_less_one * ((low * per_sum) * (high * per_sum)), jump, mean_square));
      const V c = sqrt(square);
      const V inverse = half / square;
      const V to_acoustic = gamma_less_one * inverse, to_flow = c * inverse;
      store(split.kept[0] + i, c);
      store(split.kept[last] + i, square * V(1 / (rows.gas.gamma - 1)));

      Array<V, 3> speeds;
      unrolled<0, 3>([&]<int K>() {
        speeds[K] = largest(rows.speeds[K] + i, split.reach.first, split.reach.last);
      });
      for (int j = split.reach.first; j <= split.reach.last; ++j) {
        const auto waves_of = [&](Rows<Real> of, Array<V, Fields>& waves) {
          const V mass = load(of[0] + i + j);
          V heat = fused(-kinetic, mass, load(of[last] + i + j));
          unrolled<1, last>([&]<int F>() {
            waves[F] = fused(-velocity[F], mass, load(of[F] + i + j));
            heat = fused(-velocity[F], waves[F], heat);
          });
          const V acoustic = heat * to_acoustic;
          waves[0] = fused(-to_flow, waves[1], acoustic);
          waves[last] = fused(to_flow, waves[1], acoustic);
          waves[1] = fused(V(-2), acoustic, mass);
        };
        Array<V, Fields> values, fluxes;
        waves_of(rows.values, values);
        waves_of(rows.fluxes, fluxes);
        const auto put = parts_at(split, j, i);
        unrolled<0, Fields>([&]<int K>() {
          put(K, speeds[K == 0 ? 0 : K == last ? 2 : 1], values[K], fluxes[K]);
        });
      }
      for (int f = Fields; f < rows.fields; ++f) {
        const V fraction = roe(per_mass(f, split.below), per_mass(f, split.above));
        store(split.kept[f] + i, fraction);
        for (int j = split.reach.first; j <= split.reach.last; ++j) {
          const auto wave = [&](Rows<Real> of) {
            return fused(-fraction, load(of[0] + i + j), load(of[f] + i + j));
          };
          parts_at(split, j, i)(f, speeds[1], wave(rows.values), wave(rows.fluxes));
        }
      }
    }
  }

  [[gnu::flatten]] static void join(const FluxRows<Real>& rows, const Split<Real>& split) {
    for (Index i = split.first; i < split.end; i += width) {
      const auto wave = [&](int k) { return flux_of_wave(split, k, i); };
      const auto kept = [&](int k) { return load(split.kept[k] + i); };
      const V acoustic = wave(0) + wave(last);
      const V mass = wave(1) + acoustic;
      V energy = acoustic * kept(last);
      put_if_troubled(rows, 0, i, mass);
      for (int f = 1; f < rows.fields; ++f) {
        if (f == last) continue;
        const V own = f == 1 ? kept(0) * (wave(last) - wave(0)) : wave(f);
        put_if_troubled(rows, f, i, fused(kept(f), mass, own));
        if (f < last) energy = fused(kept(f), fused(V(Real{0.5}) * kept(f), mass, own), energy);
      }
      put_if_troubled(rows, last, i, energy);
    }
  }
};

template <int Fields>
inline constexpr FluxSteps<Real> gas_flux_steps{GasFluxes<Fields>::prepare,
                                                GasFluxes<Fields>::split, GasFluxes<Fields>::join};

inline constexpr FluxKernels<Real> flux_kernels{
    resolve_fluxes,
    {halve_fluxes, split_fields, join_fields},
    {gas_flux_steps<3>, gas_flux_steps<4>, gas_flux_steps<5>}};

}  // namespace cweno::kernels::inline CWENO_PATH
