// To and from characteristic variables.
#pragma once

#include "kernels/simd.hpp"
#include "kernels/table.hpp"

namespace cweno::kernels {

// Projects differences from the cell's own average, so that an offset cancels before it is rounded.
template <int Radius, class T>
CWENO_INLINE void project_stencil(std::span<const Rows<const T>> fields, Rows<const T> vector,
                                  Rows<T> wave, Index i) {
  using V = Vector<T>;
  detail::Array<V, 2 * Radius + 1> sums;
  for (V& sum : sums.items) sum = V(0);
  const T* entry = vector.data + i;
  for (const Rows<const T>& field : fields) {
    const V mean = load(field[0] + i);
    detail::unrolled<0, 2 * Radius + 1>([&]<int J>() {
      if (J != Radius)
        sums[J] = detail::fused(load(entry), load(field[J - Radius] + i) - mean, sums[J]);
    });
    entry += vector.pitch;
  }
  detail::unrolled<0, 2 * Radius + 1>([&]<int J>() { store(wave[J - Radius] + i, sums[J]); });
}

template <class T>
[[gnu::flatten]] void project(std::span<const Rows<const T>> fields, Rows<const T> vector,
                              int radius, Rows<T> wave, Index count) {
  detail::unrolled<1, detail::max_degree / 2 + 1>([&]<int Radius>() {
    if (radius != Radius) return;
    for_each_vector<T>(count, [&](Index i) { project_stencil<Radius>(fields, vector, wave, i); });
  });
}

// A reflection reverses the order of the waves, so they are summed in pairs from both ends.
template <class T>
[[gnu::flatten]] void combine(std::span<const Rows<T>> waves, Rows<const T> vector, const T* means,
                              int first_row, int rows, Rows<T> field, Index count) {
  using V = Vector<T>;
  const int n = static_cast<int>(waves.size());
  for (int row = 0; row < rows; ++row) {
    for_each_vector<T>(count, [&](Index i) {
      const auto term = [&](int k) {
        return load(vector[k] + i) * load(waves[k][first_row + row] + i);
      };
      V sum = n % 2 == 1 ? term(n / 2) : V(0);
      for (int k = 0; k < n / 2; ++k) sum = sum + (term(k) + term(n - 1 - k));
      store(field[row] + i, load(means + i) + sum);
    });
  }
}

// The eigenvectors of the Euler equations, as n by n matrices in row order. The fields are density,
// normal momentum, other momenta and energy; the waves u - c, entropy, shears and u + c.
template <class T>
[[gnu::flatten]] void ideal_gas(std::span<const Rows<const T>> fields, T gamma, Rows<T> left,
                                Rows<T> right, Index count) {
  using V = Vector<T>;
  const int n = static_cast<int>(fields.size());
  const int last = n - 1;
  const V zero(0);
  const V half(T{0.5});
  const V one(1);
  for_each_vector<T>(count, [&](Index i) {
    const V volume = one / load(fields[0].data + i);
    const auto per_mass = [&](int f) { return load(fields[f].data + i) * volume; };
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

}  // namespace cweno::kernels
