// To and from characteristic variables.
#pragma once

#include "kernels/kernel_set.hpp"
#include "kernels/simd.hpp"

namespace cweno::kernels {

// Projects differences from the cell's own average, so that an offset cancels before it is rounded.
template <int Radius, class T>
void project_stencils(std::span<const Line<T>> fields, Rows<const T> vector, int first,
                      Rows<T> wave, Index count) {
  using V = Vector<T>;
  const auto neighbour = [=](int k) { return first + k + (first + k < 0 ? 0 : 1); };
  for_each_vector<T>(count, [&](Index i) {
    detail::Array<V, 2 * Radius> sums;
    for (V& sum : sums.items) sum = V(0);
    const T* entry = vector.data + i;
    for (const Line<T>& field : fields) {
      const V mean = load(field.averages[0] + i);
      detail::unrolled<0, 2 * Radius>([&]<int K>() {
        sums[K] =
            detail::fused(load(entry), load(field.averages[neighbour(K)] + i) - mean, sums[K]);
      });
      entry += vector.pitch;
    }
    store(wave[0] + i, V(0));
    detail::unrolled<0, 2 * Radius>([&]<int K>() { store(wave[neighbour(K)] + i, sums[K]); });
  });
}

template <class T>
[[gnu::flatten]] void project(std::span<const Line<T>> fields, Rows<const T> vector, Reach reach,
                              Rows<T> wave, Index count) {
  detail::unrolled<1, max_radius + 1>([&]<int Radius>() {
    if (reach.radius != Radius) return;
    if (reach.first == -Radius)
      project_stencils<Radius>(fields, vector, -Radius, wave, count);
    else
      project_stencils<Radius>(fields, vector, reach.first, wave, count);
  });
}

// Calls visit(row_of, whether that row includes the mean) for each output of a field's polynomial.
template <class T>
void for_each_output(const Line<T>& field, int degree, int samples, const auto& visit) {
  if (field.lower != nullptr) {
    visit([](const Line<T>& line) { return line.lower; }, true);
    visit([](const Line<T>& line) { return line.upper; }, true);
  }
  for (int k = 0; k < samples && field.values.data != nullptr; ++k)
    visit([k](const Line<T>& line) { return line.values[k]; }, true);
  for (int k = 0; k <= degree && field.coefficients.data != nullptr; ++k)
    visit([k](const Line<T>& line) { return line.coefficients[k]; }, k == 0);
}

// A reflection reverses the order of the waves, so they are summed in pairs from both ends.
// `Waves` is their number, if that is known.
template <int Waves, class T>
void combine_waves(std::span<const Line<T>> waves, Rows<const T> vector, const Line<T>& field,
                   int degree, int samples, Index count) {
  using V = Vector<T>;
  const int n = Waves > 0 ? Waves : static_cast<int>(waves.size());
  const auto combine = [&](const auto& row_of, bool with_mean) {
    detail::Array<const T*, Waves + 1> rows;  // so that they are not read again after each store
    for (int k = 0; k < Waves; ++k) rows[k] = row_of(waves[k]);
    for_each_vector<T>(count, [&, means = field.averages[0], to = row_of(field)](Index i) {
      const auto term = [&](int k) {
        return load(vector[k] + i) * load((Waves > 0 ? rows[k] : row_of(waves[k])) + i);
      };
      V sum = n % 2 == 1 ? term(n / 2) : V(0);
      for (int k = 0; k < n / 2; ++k) sum = sum + (term(k) + term(n - 1 - k));
      store(to + i, with_mean ? load(means + i) + sum : sum);
    });
  };
  for_each_output(field, degree, samples, combine);
}

template <class T>
[[gnu::flatten]] void project_back(std::span<const Line<T>> waves, Rows<const T> vector,
                                   const Line<T>& field, int degree, int samples, Index count) {
  if (waves.size() == 3) return combine_waves<3>(waves, vector, field, degree, samples, count);
  combine_waves<0>(waves, vector, field, degree, samples, count);
}

// The eigenvectors of the Euler equations, as n by n matrices in row order. The fields are density,
// normal momentum, other momenta and energy; the waves u - c, entropy, shears and u + c.
template <class T>
[[gnu::flatten]] void conserved_eigenvectors(std::span<const Line<T>> fields, T gamma, Rows<T> left,
                                             Rows<T> right, Index count) {
  using V = Vector<T>;
  const int n = static_cast<int>(fields.size());
  const int last = n - 1;
  const V zero(0);
  const V half(T{0.5});
  const V one(1);
  for_each_vector<T>(count, [&](Index i) {
    const V volume = one / load(fields[0].averages[0] + i);
    const auto per_mass = [&](int f) { return load(fields[f].averages[0] + i) * volume; };
    const V u = per_mass(1);
    V kinetic = half * u * u;
    for (int f = 2; f < last; ++f) kinetic = kinetic + half * per_mass(f) * per_mass(f);
    const V heat = V(gamma) * (per_mass(last) - kinetic);  // c^2 / (gamma - 1)
    const V c = sqrt(V(gamma - 1) * heat);
    const V b = half / heat;
    const V a = half / c;
    // Column f of the left matrix and row f of the right one, for the three waves of a line.
    const auto put = [&](int f, V l_minus, V l_entropy, V l_plus, V r_minus, V r_entropy,
                         V r_plus) {
      store(left[f] + i, l_minus);
      store(left[n + f] + i, l_entropy);
      store(left[last * n + f] + i, l_plus);
      store(right[f * n] + i, r_minus);
      store(right[f * n + 1] + i, r_entropy);
      store(right[f * n + last] + i, r_plus);
    };
    put(0, b * kinetic + a * u, one - (b + b) * kinetic, b * kinetic - a * u, one, one, one);
    put(1, -(b * u) - a, (b + b) * u, a - b * u, u - c, u, u + c);
    put(last, b, -(b + b), b, (heat + kinetic) - u * c, kinetic, (heat + kinetic) + u * c);
    for (int shear = 2; shear < last; ++shear) {
      const V v = per_mass(shear);
      put(shear, -(b * v), (b + b) * v, -(b * v), v, v, v);
      for (int f = 0; f < n; ++f) {
        const V own = f == shear ? one : zero;
        store(left[shear * n + f] + i, f == 0 ? -v : own);
        store(right[f * n + shear] + i, f == last ? v : own);
      }
    }
  });
}

// The waves of density, normal velocity and pressure are so simple that they need no matrices. The
// other velocities are their own waves. `sound` gets c / density and c^2, for the way back.
template <class T>
[[gnu::flatten]] void to_primitive_waves(const Line<T>* gas, T gamma, Reach reach, Rows<T> waves,
                                         Rows<T> sound, Index count) {
  using V = Vector<T>;
  const Rows<const T> density = gas[0].averages, velocity = gas[1].averages,
                      pressure = gas[2].averages;
  const int order = 2 * reach.radius + 1;
  const Index next_wave = order * waves.pitch;
  for_each_vector<T>(count, [&](Index i) {
    const V own[] = {load(density[0] + i), load(velocity[0] + i), load(pressure[0] + i)};
    const V volume = V(1) / own[0];
    const V square = V(gamma) * own[2] * volume;
    const V c = sqrt(square);
    const V b = V(T{0.5}) / square;
    const V a = b * c * own[0];
    store(sound[0] + i, c * volume);
    store(sound[1] + i, square);
    const T* from[] = {density[reach.first] + i, velocity[reach.first] + i,
                       pressure[reach.first] + i};
    T* to = waves[reach.first] + i;
    for (int k = 0; k < order; ++k, to += waves.pitch) {
      const V acoustic = b * (load(from[2]) - own[2]);
      const V jump = load(from[1]) - own[1];
      const V entropy = detail::fused(V(-2), acoustic, load(from[0]) - own[0]);
      store(to, detail::fused(-a, jump, acoustic));
      store(to + next_wave, entropy);
      store(to + 2 * next_wave, detail::fused(a, jump, acoustic));
      from[0] += density.pitch;
      from[1] += velocity.pitch;
      from[2] += pressure.pitch;
    }
  });
}

// In place: each field's outputs hold those of its wave.
template <class T>
[[gnu::flatten]] void from_primitive_waves(const Line<T>* gas, Rows<const T> sound, int degree,
                                           int samples, Index count) {
  using V = Vector<T>;
  for_each_output(gas[0], degree, samples, [&](const auto& row_of, bool with_mean) {
    T* const rows[] = {row_of(gas[0]), row_of(gas[1]), row_of(gas[2])};
    const T* const means[] = {gas[0].averages[0], gas[1].averages[0], gas[2].averages[0]};
    const auto fields_at = [&](Index i) {
      const V minus = load(rows[0] + i);
      const V plus = load(rows[2] + i);
      const auto mean = [&](int f) { return with_mean ? load(means[f] + i) : V(0); };
      return detail::Array<V, 3>{{mean(0) + (load(rows[1] + i) + (minus + plus)),
                                  detail::fused(load(sound[0] + i), plus - minus, mean(1)),
                                  detail::fused(load(sound[1] + i), minus + plus, mean(2))}};
    };
    auto last = fields_at(count - lanes<T>);  // before the vector that it overlaps is replaced
    for (Index i = 0; i < count - lanes<T>; i += lanes<T>) {
      auto fields = fields_at(i);
      for (int f = 0; f < 3; ++f) store(rows[f] + i, fields[f]);
    }
    for (int f = 0; f < 3; ++f) store(rows[f] + count - lanes<T>, last[f]);
  });
}

// A passive scalar q = density times Y has the wave q - Y density, and rides on the three waves
// that carry density. Rows 0 and 1 are for density and q; 2 to 5 for u - c, entropy, its own and u
// + c.
template <class T>
[[gnu::flatten]] void scalar_eigenvectors(const T* density, const T* scalar, Rows<T> vectors,
                                          Index count) {
  for_each_vector<T>(count, [&](Index i) {
    const Vector<T> fraction = load(scalar + i) / load(density + i);
    store(vectors[0] + i, -fraction);
    for (const int row : {1, 4}) store(vectors[row] + i, Vector<T>(1));
    for (const int row : {2, 3, 5}) store(vectors[row] + i, fraction);
  });
}

}  // namespace cweno::kernels
