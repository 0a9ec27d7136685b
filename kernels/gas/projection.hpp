// The general sweep's way to characteristic variables and back, on a gas's eigenvectors or the
// host's. Job::project calls these before and after it sweeps the waves. Differences from the
// cell's own average are projected, so that an offset cancels before it is rounded.
#pragma once

#include "kernels/gas/eigensystems.hpp"
#include "kernels/sweep/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The waves' stencils are the library's scratch space, so they may be written.
CWENO_INLINE Rows<Real> stencil_of(const Line<Real>& wave) {
  return {const_cast<Real*>(wave.averages.data), wave.averages.pitch};
}

// Returns `find`, with its first Known results worked out in advance. A vector's store may alias
// anything, so the compiler would otherwise work them out again after each.
template <int Known>
CWENO_INLINE auto remembered(const auto& find) {
  return [find, known = array_of<0, Known>(find)](int k) { return k < Known ? known[k] : find(k); };
}

// Calls visit(first cell, wave, put) for each vector, and each row that is linear in the
// polynomial. wave(k) is that row of a wave. put(field, deviation) sets it in the projected cells.
template <int LeastFields>
CWENO_INLINE void for_each_result(const SweptCells<Real>& cells, const Waves<Real>& waves,
                                  const auto& visit) {
  const Real* unresolved = waves.unresolved;
  const Index first = cells.first, end = cells.end;
  const auto means = remembered<LeastFields>([&](int f) { return cells.lines[f].averages.data; });
  cells.request->wanted.for_each_linear([&](int result, int row, bool with_mean) {
    const auto from =
        remembered<LeastFields>([&](int k) { return waves.lines[k].out[result][row]; });
    const auto to = remembered<LeastFields>([&](int f) { return cells.lines[f].out[result][row]; });
    for_each_vector(first, end, [&](Index i) {
      const Mask is_projected = load(unresolved + i) > V(0);
      const auto wave = [&](int k) { return load(from(k) + i); };
      visit(i, wave, [&](int f, const V& deviation) {
        const V value = with_mean ? load(means(f) + i) + deviation : deviation;
        store(to(f) + i, select(is_projected, value, load(to(f) + i)));
      });
    });
  });
}

template <class Eigensystem>
class GasProjection {
  static constexpr int count = Eigensystem::count;

 public:
  GasProjection(const SweptCells<Real>& cells, const Waves<Real>& waves)
      : cells_(cells), waves_(waves), first_(cells.first) {}

  [[gnu::noinline, gnu::flatten]] void project() const {
    // A root and a division take long, so they have a loop of their own.
    for_each_vector(first_, cells_.end, [&](Index i) {
      eigensystem_at(i).set({cells_.lines.data(), i, cells_.reach, waves_.gas});
    });
    const auto field = remembered<count>([&](int f) { return cells_.lines[f].averages; });
    const auto wave = remembered<count>([&](int k) { return stencil_of(waves_.lines[k]); });
    const Reach reach = cells_.reach;
    for_each_vector(first_, cells_.end, [&, lines = std::ssize(waves_.lines)](Index i) {
      const Eigensystem& eigensystem = eigensystem_at(i);
      const auto u = [&](int f, int j) { return load(field(f)[j] + i); };
      auto mean = array_of<0, count>([&](int f) { return u(f, 0); });
      for (int j = reach.first; j <= reach.last; ++j) {
        auto waves =
            eigensystem.to_waves(array_of<0, count>([&](int f) { return u(f, j) - mean[f]; }));
        unrolled<0, count>([&]<int K>() { store(wave(K)[j] + i, waves[K]); });
      }
      for (int f = count; projects_scalars<Eigensystem> && f < lines; ++f) {
        const V fraction = fraction_of(f, i);
        for (int j = reach.first; j <= reach.last; ++j)
          store(wave(f)[j] + i, scalar_to_wave(fraction, u(f, j) - u(f, 0), u(0, j) - mean[0]));
      }
    });
  }

  [[gnu::noinline, gnu::flatten]] void project_back() const {
    const Index lines = std::ssize(waves_.lines);
    for_each_result<count>(cells_, waves_, [&](Index i, const auto& wave, const auto& put) {
      auto change = eigensystem_at(i).from_waves(array_of<0, count>(wave));
      unrolled<0, count>([&]<int F>() { put(F, change[F]); });
      for (int f = count; projects_scalars<Eigensystem> && f < lines; ++f)
        put(f, scalar_from_wave(fraction_of(f, i), wave(f), change[0]));
    });
  }

 private:
  // The last vector may have stepped back, so its number is rounded up.
  [[nodiscard]] Eigensystem& eigensystem_at(Index i) const {
    return reinterpret_cast<Eigensystem*>(waves_.eigensystems)[vectors_for(i - first_)];
  }

  [[nodiscard]] V fraction_of(int scalar, Index i) const {
    return load(cells_.lines[scalar].averages[0] + i) / load(cells_.lines[0].averages[0] + i);
  }

  const SweptCells<Real>& cells_;
  const Waves<Real>& waves_;
  Index first_;
};

// Wave k is the sum over the fields f of left(k, f) (u_f - mean_f).
[[gnu::noinline, gnu::flatten]] inline void project_on_matrices(const SweptCells<Real>& cells,
                                                                const Waves<Real>& waves) {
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

// Field f deviates by the sum over the waves k of right(f, k) wave_k.
[[gnu::noinline, gnu::flatten]] inline void project_back_on_matrices(const SweptCells<Real>& cells,
                                                                     const Waves<Real>& waves) {
  const int n = static_cast<int>(waves.lines.size());
  for_each_result<1>(cells, waves, [&](Index i, const auto& wave, const auto& put) {
    for (int f = 0; f < n; ++f) {
      const auto term = [&](int k) {
        return load(waves.right.rows[f] + k * waves.right.entry_pitch + i) * wave(k);
      };
      put(f, sum_over_waves(n, term));
    }
  });
}

// In a projected cell, theta and the shares belong to the waves, which take the fields' places.
CWENO_INLINE void copy_weights(const SweptCells<Real>& cells, const Waves<Real>& waves) {
  for (int result = 0; result < results; ++result) {
    const int rows = kinds[result] == Kind::weight ? cells.request->wanted.rows[result] : 0;
    for (int row = 0; row < rows; ++row) {
      for (std::size_t k = 0; k < waves.lines.size(); ++k) {
        for_each_vector(cells.first, cells.end, [&](Index i) {
          Real* to = cells.lines[k].out[result][row] + i;
          store(to, select(load(waves.unresolved + i) > V(0),
                           load(waves.lines[k].out[result][row] + i), load(to)));
        });
      }
    }
  }
}

inline void project(const SweptCells<Real>& cells, const Waves<Real>& waves) {
  if (waves.gas.fields == 0) return project_on_matrices(cells, waves);
  with_eigensystem(waves.gas, [&]<class E>() { GasProjection<E>(cells, waves).project(); });
}

[[gnu::flatten]] inline void project_back(const SweptCells<Real>& cells, const Waves<Real>& waves) {
  copy_weights(cells, waves);
  if (waves.gas.fields == 0) return project_back_on_matrices(cells, waves);
  with_eigensystem(waves.gas, [&]<class E>() { GasProjection<E>(cells, waves).project_back(); });
}

}  // namespace cweno::kernels::inline CWENO_PATH
