// To and from characteristic variables. Differences from the cell's own average are projected, so
// that an offset cancels before it is rounded.
#pragma once

#include "kernels/stage_set.hpp"
#include "kernels/sweep/equal_cells.hpp"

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
  const V epsilon = detail::epsilon_from(V(root_epsilon));
  Trouble trouble{};
  std::uint64_t bit = 1;
  for_each_vector(cells.first, cells.end, [&](Index i) {
    Mask resolved = V(0) == V(0);
    for (const Line<Real>& line : lines) {
      const Rows<const Real> u{line.averages[middle] + i, line.averages.pitch};
      auto fits = fit_equal_cells<Set>(u);
      const V mean = load_once(u[0]);
      if (gives_faces) store_faces(line, i, top_faces(fits, mean));
      if (all(margin_of<detail::Differences<>>(fits, mean, V(root_epsilon)) >= V(0))) [[likely]]
        continue;
      auto s = detail::indicators_of<detail::Differences<>>(fits, mean, epsilon);
      resolved = resolved &&
                 (all(is_ordinary(s.reference, s.reference)) ? s[0] <= V(0)
                                                             : is_resolved<S>(u, V(root_epsilon)));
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
CWENO_INLINE Rows<Real> stencil_of(const Line<Real>& wave) {
  return {const_cast<Real*>(wave.averages.data), wave.averages.pitch};
}

// find(k), of which the first Known are found in advance. After each store of a vector, the
// compiler would find them again.
template <int Known>
CWENO_INLINE auto remembered(const auto& find) {
  return [find, known = array_of<0, Known>(find)](int k) { return k < Known ? known[k] : find(k); };
}

// Calls visit(first cell, wave, put) for each vector, and each row that is linear in the
// polynomial. wave(k) is that row of a wave. put(field, deviation) sets it in the projected cells.
template <int LeastFields>
CWENO_INLINE void for_each_result(const Cells<Real>& cells, const Waves<Real>& waves,
                                  const auto& visit) {
  const Real* troubled = waves.troubled;
  const Index first = cells.first, end = cells.end;
  const auto means = remembered<LeastFields>([&](int f) { return cells.lines[f].averages.data; });
  cells.request->wanted.for_each_linear([&](int result, int row, bool with_mean) {
    const auto from =
        remembered<LeastFields>([&](int k) { return waves.lines[k].out[result][row]; });
    const auto to = remembered<LeastFields>([&](int f) { return cells.lines[f].out[result][row]; });
    for_each_vector(first, end, [&](Index i) {
      const Mask own = load(troubled + i) > V(0);
      const auto wave = [&](int k) { return load(from(k) + i); };
      visit(i, wave, [&](int f, const V& deviation) {
        const V value = with_mean ? load(means(f) + i) + deviation : deviation;
        store(to(f) + i, select(own, value, load(to(f) + i)));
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

  // A root and a division take long, so they have a pass of their own.
  static void find_speeds(const Cells<Real>& cells, const Waves<Real>& waves, const auto& field) {
    const Rows<Real> kept = waves.kept.from(2);
    const V gamma(waves.gas.gamma);
    const V half(Real{0.5});
    const int count = static_cast<int>(cells.lines.size());
    const int first = cells.reach.first, end = waves.conditions ? cells.reach.last + 1 : first;
    for_each_vector(cells.first, cells.end, [&](Index i) {
      const auto u = [&](int f, int j) { return load_once(field(f)[j] + i); };
      const V volume = V(1) / u(0, 0);
      Array<V, velocities> velocity, least, most;
      V kinetic = detail::empty_term<V>();
      unrolled<0, velocities>([&]<int K>() {
        least[K] = most[K] = velocity[K] =
            Primitive ? u(field_of(K), 0) : u(field_of(K), 0) * volume;
        kinetic = fused(half * velocity[K], velocity[K], kinetic);
      });
      V square = Primitive ? gamma * u(last, 0) * volume
                           : gamma * (gamma - V(1)) * (u(last, 0) * volume - kinetic);

      // In a cold, fast flow the true eigenvectors are nearly parallel. Any others keep the order.
      for (int j = first; j < end; ++j) {
        const V per_mass = Primitive ? V(1) : select(u(0, j) > V(0), V(1) / u(0, j), V(0));
        unrolled<0, velocities>([&]<int K>() {
          const V own = u(field_of(K), j) * per_mass;
          least[K] = smaller(own, least[K]);
          most[K] = larger(own, most[K]);
        });
      }
      V spread(0);
      unrolled<0, velocities>([&]<int K>() {
        spread = larger(larger(most[K] - velocity[K], velocity[K] - least[K]), spread);
      });
      square = larger((half * spread) * (half * spread), square);
      store(kept[sound] + i, sqrt(square));
      store(kept[heat_row] + i, Primitive ? square : square * (V(1) / (gamma - V(1))));
      store(kept[kinetic_row] + i, Primitive ? volume : kinetic);
      for (int f = 1; f < count && !Primitive; ++f) store(kept[f] + i, u(f, 0) * volume);
    });
  }

 public:
  [[gnu::flatten]] static void project(const Cells<Real>& cells, const Waves<Real>& waves) {
    const auto field = remembered<Fields>([&](int f) { return cells.lines[f].averages; });
    const auto wave = remembered<last + 1>([&](int k) { return stencil_of(waves.lines[k]); });
    find_speeds(cells, waves, field);
    const Rows<Real> rows = waves.kept.from(2);
    const int count = static_cast<int>(cells.lines.size());
    const int first = cells.reach.first, end = cells.reach.last + 1;
    for_each_vector(cells.first, cells.end, [&](Index i) {
      const auto kept = [&](int row) { return load(rows[row] + i); };
      const auto u = [&](int f, int j) { return load(field(f)[j] + i); };
      auto mean = array_of<0, last + 1>([&](int f) { return u(f, 0); });
      auto velocity = array_of<0, last>(kept);  // from row 1
      const V kinetic = kept(kinetic_row);
      const V to_acoustic = V(Real{0.5}) / kept(heat_row);
      const V to_flow = (Primitive ? V(Real{0.5}) * mean[0] : V(Real{0.5})) / kept(sound);
      for (int j = first; j < end; ++j) {
        const auto put = [&](int k, const V& value) { store(wave(k)[j] + i, value); };
        const V density = u(0, j) - mean[0];
        V pressure = u(last, j) - mean[last];  // over gamma - 1, if the gas is conserved
        V flow = u(1, j) - mean[1];            // density times the change of velocity
        if constexpr (!Primitive) {
          flow = fused(-velocity[1], density, flow);
          pressure = fused(-velocity[1], flow, fused(-kinetic, density, pressure));
          unrolled<2, last>([&]<int F>() {
            const V shear = fused(-velocity[F], density, u(F, j) - mean[F]);
            pressure = fused(-velocity[F], shear, pressure);
            put(F, shear);
          });
          for (int f = Fields; f < count; ++f) put(f, fused(-kept(f), density, u(f, j) - u(f, 0)));
        }
        const V acoustic = to_acoustic * pressure;
        put(0, fused(-to_flow, flow, acoustic));
        put(1, fused(V(-2), acoustic, density));
        put(last, fused(to_flow, flow, acoustic));
      }
    });
  }

  [[gnu::flatten]] static void project_back(const Cells<Real>& cells, const Waves<Real>& waves) {
    const int count = static_cast<int>(waves.lines.size());
    for_each_result<last + 1>(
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
    return with_waves_of(waves.gas, [&](auto gas) { gas.project(cells, waves); });
  const Lines fields = cells.lines;
  for (Index k = 0; k < std::ssize(fields); ++k) {
    for (int j = cells.reach.first; j <= cells.reach.last; ++j) {
      for_each_vector(cells.first, cells.end, [&, to = stencil_of(waves.lines[k])[j]](Index i) {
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
  for_each_result<1>(cells, waves, [&](Index i, const auto& wave, const auto& put) {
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
