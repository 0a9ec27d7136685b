// One cell of WENO5-Z, as host codes write it. It is the body of the baseline, both in the loop of
// baselines.cpp and in the kernel of gpu/baselines.cu.
#pragma once

#include <cstddef>

#include "cweno/detail/unrolled.hpp"

namespace cweno::bench::textbook {

template <class T>
constexpr T epsilon = sizeof(T) == sizeof(double) ? T(1e-40) : T(1e-12);

// This is static, so that no two instruction sets share its code.
template <class T>
CWENO_DEVICE static T square(T x) {
  return x * x;
}

// Writes both faces of cell i, whose neighbours are s elements apart.
template <class T>
CWENO_INLINE void weno5_z(const T* u, std::ptrdiff_t s, T* lower, T* upper, std::ptrdiff_t i) {
  const T a = u[i - 2 * s], b = u[i - s], c = u[i], d = u[i + s], e = u[i + 2 * s];
  const T beta0 = T(13. / 12) * square(a - 2 * b + c) + T(0.25) * square(a - 4 * b + 3 * c);
  const T beta1 = T(13. / 12) * square(b - 2 * c + d) + T(0.25) * square(b - d);
  const T beta2 = T(13. / 12) * square(e - 2 * d + c) + T(0.25) * square(e - 4 * d + 3 * c);
  const T tau = beta0 - beta2;
  const T z0 = 1 + square(tau / (beta0 + epsilon<T>));
  const T z1 = 6 * (1 + square(tau / (beta1 + epsilon<T>)));
  const T z2 = 1 + square(tau / (beta2 + epsilon<T>));
  upper[i] =
      (z0 * (2 * a - 7 * b + 11 * c) + z1 * (5 * c + 2 * d - b) + 3 * z2 * (2 * c + 5 * d - e)) /
      (6 * (z0 + z1 + 3 * z2));
  lower[i] =
      (z2 * (2 * e - 7 * d + 11 * c) + z1 * (5 * c + 2 * b - d) + 3 * z0 * (2 * c + 5 * b - a)) /
      (6 * (z2 + z1 + 3 * z0));
}

}  // namespace cweno::bench::textbook
