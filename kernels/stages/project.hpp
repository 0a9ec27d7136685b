// To and from characteristic variables. Differences from the cell's own average are projected, so
// that an offset cancels before it is rounded.
#pragma once

#include "kernels/fit/uniform.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The lean scheme's own test, in a unit in which its squares are in range.
template <class S>
[[gnu::noinline, gnu::flatten]] Mask is_resolved(Rows<const Real> u, const V& root_epsilon) {
  using Set = typename S::Stencils;
  auto fits = fit_equal_cells<Set>(u);
  const V amplitude = larger(
      larger(magnitude(fits.slots[0]), magnitude(fits.slots[1])),
      larger(magnitude(fits.slots[Set::degree - 2]), magnitude(fits.slots[Set::degree - 1])));
  const V scale = detail::safe_scale(amplitude, root_epsilon);
  for (V& coefficient : fits.slots.items) coefficient = coefficient * scale;
  const V epsilon = detail::epsilon_from(root_epsilon * scale);
  return detail::indicators_of<detail::Differences<>>(fits, load(u[0]) * scale, epsilon)[0] <= V(0);
}

template <class S>
[[gnu::flatten]] Trouble find_trouble_as(const Cells<Real>& cells, Real root_epsilon,
                                         bool gives_faces, Real* troubled) {
  using Set = typename S::Stencils;
  const Lines lines = cells.lines;
  const int middle = cells.reach.first + Set::radius;
  Trouble trouble{};
  std::uint64_t bit = 1;
  for_each_vector(cells.first, cells.end, [&](Index i) {
    Mask resolved = V(0) == V(0);
    for (const Line<Real>& line : lines) {
      const Rows<const Real> u{line.averages[middle] + i, line.averages.pitch};
      auto fits = fit_equal_cells<Set>(u);
      const V mean = load_once(u[0]);
      if (gives_faces) store_faces(line, i, top_faces(fits, mean));
      if (all(margin_of<detail::Differences<>>(fits, mean) >= V(0))) [[likely]]
        continue;
      resolved = resolved && is_resolved<S>(u, V(root_epsilon));
      if (!any(resolved)) break;
    }
    store(troubled + i, select(resolved, V(0), V(1)));
    trouble.some |= all(resolved) ? 0 : bit;
    trouble.all |= any(resolved) ? 0 : bit;
    bit <<= 1U;
  });
  return trouble;
}

inline Trouble find_trouble(const Cells<Real>& cells, Real root_epsilon, bool gives_faces,
                            Real* troubled) {
  const int degree = cells.reach.last - cells.reach.first;
  return (degree == 4 ? find_trouble_as<schemes::Lean5>
          : degree == 6
              ? find_trouble_as<schemes::Lean7>
              : find_trouble_as<schemes::Lean9>)(cells, root_epsilon, gives_faces, troubled);
}

// The waves' stencils are scratch of the library's own.
CWENO_INLINE Real* stencil_of(const Line<Real>& wave, int row) {
  return const_cast<Real*>(wave.averages[row]);
}

// Calls visit(first cell, wave, put) for each vector, and each row that is linear in the
// polynomial. wave(k) is that row of a wave. put(field, deviation) sets it in the projected cells.
CWENO_INLINE void for_each_result(const Cells<Real>& cells, const Waves<Real>& waves,
                                  const auto& visit) {
  const Line<Real>* fields = cells.lines.data();
  const Real* troubled = waves.troubled;
  const Index first = cells.first, end = cells.end;
  cells.request->wanted.for_each_linear([&](int result, int row, bool with_mean) {
    for_each_vector(first, end, [&](Index i) {
      const Mask own = load(troubled + i) > V(0);
      const auto wave = [&](int k) { return load(waves.lines[k].out[result][row] + i); };
      visit(i, wave, [&](int f, const V& deviation) {
        Real* to = fields[f].out[result][row] + i;
        const V value = with_mean ? load(fields[f].averages[0] + i) + deviation : deviation;
        store(to, select(own, value, load(to)));
      });
    });
  });
}

// The eigenvectors of the Euler equations are so simple that they need no matrices. The waves are
// u - c, entropy, the shears, u + c and the scalars; or, for a primitive gas, u - c, entropy and u
// + c, with the other fields as their own. Each right eigenvector has a density of 1, if it has
// any.
template <int Fields, bool Primitive>
class GasWaves {
  static constexpr int last = Primitive ? 2 : Fields - 1;  // energy or pressure, and u + c
  static constexpr int velocities = Fields - 2;
  static constexpr int field_of(int velocity) {
    return Primitive && velocity > 0 ? velocity + 2 : velocity + 1;
  }
  // The rows that are kept. Row f has field f per mass; these take the rest.
  static constexpr int sound = 0, heat_row = -1, kinetic_row = -2;

 public:
  [[gnu::flatten]] static void project(const Cells<Real>& cells, const Waves<Real>& waves,
                                       bool conditions) {
    const Lines fields = cells.lines;
    const Rows<Real> kept = waves.kept.from(2);
    const V gamma(waves.gas.gamma);
    const V half(Real{0.5});
    const int first = cells.reach.first, end = cells.reach.last;
    for_each_vector(cells.first, cells.end, [&](Index i) {
      const auto u = [&](int f, int j) { return load(fields[f].averages[j] + i); };
      Array<V, Fields> mean;
      unrolled<0, Fields>([&]<int F>() { mean[F] = u(F, 0); });
      const V volume = V(1) / mean[0];
      Array<V, velocities> velocity;
      V kinetic = detail::empty_term<V>();
      unrolled<0, velocities>([&]<int K>() {
        velocity[K] = Primitive ? mean[field_of(K)] : mean[field_of(K)] * volume;
        kinetic = fused(half * velocity[K], velocity[K], kinetic);
      });
      V square = Primitive ? gamma * mean[last] * volume
                           : gamma * (gamma - V(1)) * (mean[last] * volume - kinetic);

      // In a cold, fast flow the true eigenvectors are nearly parallel. Any others keep the order.
      V spread(0);
      for (int j = first; j <= end && conditions; ++j) {
        if (j == 0) continue;
        const V per_mass = Primitive ? V(1) : select(u(0, j) > V(0), V(1) / u(0, j), V(0));
        unrolled<0, velocities>([&]<int K>() {
          spread = larger(magnitude(u(field_of(K), j) * per_mass - velocity[K]), spread);
        });
      }
      square = larger((half * spread) * (half * spread), square);
      const V c = sqrt(square);
      const V inverse = half / square;
      const V to_acoustic = Primitive ? inverse : (gamma - V(1)) * inverse;
      const V to_flow = inverse * c;
      store(kept[sound] + i, c);
      store(kept[heat_row] + i, Primitive ? square : square * V(1 / (waves.gas.gamma - 1)));
      store(kept[kinetic_row] + i, Primitive ? volume : kinetic);
      if constexpr (!Primitive) {
        for (int f = 1; f < std::ssize(fields); ++f) store(kept[f] + i, u(f, 0) * volume);
      }

      for (int j = first; j <= end; ++j) {
        const auto put = [&](int k, const V& wave) {
          store(stencil_of(waves.lines[k], j) + i, wave);
        };
        const V density = u(0, j) - mean[0];
        V pressure = u(last, j) - mean[last];  // over gamma - 1, if the gas is conserved
        V flow = u(1, j) - mean[1];            // density times the change of velocity
        if constexpr (Primitive) {
          flow = flow * to_flow * mean[0];
        } else {
          flow = fused(-velocity[0], density, flow);
          pressure = fused(-velocity[0], flow, fused(-kinetic, density, pressure));
          flow = flow * to_flow;
          unrolled<2, last>([&]<int F>() {
            const V shear = fused(-velocity[F - 1], density, u(F, j) - mean[F]);
            pressure = fused(-velocity[F - 1], shear, pressure);
            put(F, shear);
          });
          for (int f = Fields; f < std::ssize(fields); ++f)
            put(f, fused(-load(kept[f] + i), density, u(f, j) - u(f, 0)));
        }
        const V acoustic = to_acoustic * pressure;
        put(0, acoustic - flow);
        put(1, fused(V(-2), acoustic, density));
        put(last, acoustic + flow);
      }
    });
  }

  [[gnu::flatten]] static void project_back(const Cells<Real>& cells, const Waves<Real>& waves) {
    const int count = static_cast<int>(waves.lines.size());
    for_each_result(
        cells, waves, [&, rows = waves.kept.from(2)](Index i, const auto& wave, const auto& put) {
          const auto kept = [&](int row) { return load(rows[row] + i); };
          const V acoustic = wave(0) + wave(last);
          const V flow = wave(last) - wave(0);
          const V density = wave(1) + acoustic;
          put(0, density);
          if constexpr (Primitive) {
            put(1, flow * kept(kinetic_row) * kept(sound));
            put(last, kept(heat_row) * acoustic);
          } else {
            V energy = fused(kept(1), flow * kept(sound),
                             fused(kept(heat_row), acoustic, kept(kinetic_row) * density));
            put(1, fused(kept(1), density, flow * kept(sound)));
            unrolled<2, last>([&]<int F>() {
              energy = fused(kept(F), wave(F), energy);
              put(F, fused(kept(F), density, wave(F)));
            });
            put(last, energy);
            for (int f = Fields; f < count; ++f) put(f, fused(kept(f), density, wave(f)));
          }
        });
  }
};

// Calls visit(the GasWaves for this gas).
CWENO_INLINE void with_waves_of(const Gas<Real>& gas, const auto& visit) {
  unrolled<3, 6>([&]<int Fields>() {
    if (gas.fields != Fields) return;
    if (gas.primitive)
      visit(GasWaves<Fields, true>{});
    else
      visit(GasWaves<Fields, false>{});
  });
}

[[gnu::flatten]] inline void project(const Cells<Real>& cells, const Waves<Real>& waves) {
  if (waves.gas.fields > 0)
    return with_waves_of(waves.gas, [&](auto gas) { gas.project(cells, waves, waves.conditions); });
  const Lines fields = cells.lines;
  for (Index k = 0; k < std::ssize(fields); ++k) {
    for (int j = cells.reach.first; j <= cells.reach.last; ++j) {
      for_each_vector(cells.first, cells.end, [&, to = stencil_of(waves.lines[k], j)](Index i) {
        V sum(0);
        const Real* entry = waves.left.rows[k] + i;
        for (const Line<Real>& field : fields) {
          sum = fused(load(entry), load(field.averages[j] + i) - load(field.averages[0] + i), sum);
          entry += waves.left.entry_pitch;
        }
        store(to + i, sum);
      });
    }
  }
}

[[gnu::flatten]] inline void project_back(const Cells<Real>& cells, const Waves<Real>& waves) {
  const int n = static_cast<int>(waves.lines.size());
  for (int result = 0; result < results; ++result) {
    for (int row = 0; row < cells.request->wanted.rows[result] && kinds[result] == Kind::weight;
         ++row) {
      for (int k = 0; k < n; ++k) {
        for_each_vector(cells.first, cells.end, [&](Index i) {
          Real* to = cells.lines[k].out[result][row] + i;
          store(to, select(load(waves.troubled + i) > V(0),
                           load(waves.lines[k].out[result][row] + i), load(to)));
        });
      }
    }
  }
  if (waves.gas.fields > 0)
    return with_waves_of(waves.gas, [&](auto gas) { gas.project_back(cells, waves); });
  for_each_result(cells, waves, [&](Index i, const auto& wave, const auto& put) {
    for (int f = 0; f < n; ++f) {
      const auto term = [&](int k) {
        return load(waves.right.rows[f] + k * waves.right.entry_pitch + i) * wave(k);
      };
      // A reflection reverses the order of the waves, so they are summed in pairs from both ends.
      V sum = n % 2 == 1 ? term(n / 2) : V(0);
      for (int k = 0; k < n / 2; ++k) sum = sum + (term(k) + term(n - 1 - k));
      put(f, sum);
    }
  });
}

}  // namespace cweno::kernels::inline CWENO_PATH
