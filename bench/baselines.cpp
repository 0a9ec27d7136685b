// Plain loops, as host codes write them. They get fast math and the widest vectors.
#include <algorithm>
#include <cmath>

#include "bench/textbook.hpp"
#include "bench/yardsticks.hpp"

namespace {

using cweno::bench::textbook::epsilon;
using cweno::bench::textbook::square;

template <class T>
void copy(const T* __restrict u, T* __restrict lower, T* __restrict upper, std::ptrdiff_t n) {
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    lower[i] = -u[i];  // the sign keeps this one pass, not two calls of memcpy
    upper[i] = -u[i];
  }
}

template <class T>
[[gnu::always_inline]] inline void weno5_z_across(const T* __restrict u, std::ptrdiff_t s,
                                                  T* __restrict lower, T* __restrict upper,
                                                  std::ptrdiff_t n) {
  for (std::ptrdiff_t i = 0; i < n; ++i) cweno::bench::textbook::weno5_z(u, s, lower, upper, i);
}

template <class T>
void weno5_z(const T* __restrict u, T* __restrict lower, T* __restrict upper, std::ptrdiff_t n) {
  weno5_z_across(u, 1, lower, upper, n);
}

// The indicators of Balsara and Shu, times 240, for the outer and the inner stencil.
template <class T>
T outer_beta(T a, T b, T c, T d) {
  return a * (547 * a - 3882 * b + 4642 * c - 1854 * d) + b * (7043 * b - 17246 * c + 7042 * d) +
         c * (11003 * c - 9402 * d) + 2107 * d * d;
}

template <class T>
T inner_beta(T a, T b, T c, T d) {
  return a * (267 * a - 1642 * b + 1602 * c - 494 * d) + b * (2843 * b - 5966 * c + 1922 * d) +
         c * (3443 * c - 2522 * d) + 547 * d * d;
}

template <class T>
[[gnu::flatten]] void weno7_z(const T* __restrict u, T* __restrict lower, T* __restrict upper,
                              std::ptrdiff_t n) {
  const auto face = [](T a, T b, T c, T d, T e, T f, T g, T z0, T z1, T z2, T z3) {
    z1 *= 12;
    z2 *= 18;
    z3 *= 4;
    return (z0 * (25 * d - 23 * c + 13 * b - 3 * a) + z1 * (b - 5 * c + 13 * d + 3 * e) +
            z2 * (7 * d + 7 * e - c - f) + z3 * (3 * d + 13 * e - 5 * f + g)) /
           (12 * (z0 + z1 + z2 + z3));
  };
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    const T a = u[i - 3], b = u[i - 2], c = u[i - 1], d = u[i], e = u[i + 1], f = u[i + 2],
            g = u[i + 3];
    const T beta0 = outer_beta(a, b, c, d);
    const T beta1 = inner_beta(b, c, d, e);
    const T beta2 = inner_beta(f, e, d, c);
    const T beta3 = outer_beta(g, f, e, d);
    const T tau = beta0 + 3 * beta1 - 3 * beta2 - beta3;
    const T z0 = 1 + square(tau / (beta0 + epsilon<T>));
    const T z1 = 1 + square(tau / (beta1 + epsilon<T>));
    const T z2 = 1 + square(tau / (beta2 + epsilon<T>));
    const T z3 = 1 + square(tau / (beta3 + epsilon<T>));
    upper[i] = face(a, b, c, d, e, f, g, z0, z1, z2, z3);
    lower[i] = face(g, f, e, d, c, b, a, z3, z2, z1, z0);
  }
}

// The one nearest to zero if all four have one sign, and otherwise zero.
template <class T>
T minmod(T a, T b, T c, T d) {
  const T least = std::min(std::min(a, b), std::min(c, d));
  const T most = std::max(std::max(a, b), std::max(c, d));
  return std::max(least, std::min(most, T(0)));
}

// Suresh and Huynh's MP5, with alpha = 4. It works in differences from the cell's average, and the
// two faces share their curvatures. It limits every face, as a branch would stop the vectoriser.
template <class T>
[[gnu::flatten]] void mp5(const T* __restrict u, T* __restrict lower, T* __restrict upper,
                          std::ptrdiff_t n) {
  // The differences are in order toward the face, and the curvatures are at the cell's two faces.
  const auto step = [](T far_behind, T behind, T ahead, T far_ahead, T bend_behind, T bend_ahead) {
    const T quartic =
        T(11. / 60) * behind + T(0.4) * ahead - T(1. / 30) * far_behind - T(0.05) * far_ahead;
    const T median = T(0.5) * (ahead - bend_ahead);
    const T upper_limit = 4 * behind;
    const T curved = T(0.5) * behind + T(4. / 3) * bend_behind;
    const T least = std::max(std::min(ahead, median), std::min(upper_limit, curved));
    const T most = std::min(std::max(ahead, median), std::max(upper_limit, curved));
    return std::min(std::max(quartic, std::min(least, T(0))), std::max(most, T(0)));
  };
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    const T a = u[i - 1] - u[i - 2], b = u[i] - u[i - 1], c = u[i + 1] - u[i],
            d = u[i + 2] - u[i + 1];
    const T before = b - a, here = c - b, after = d - c;
    const T bend_below = minmod(4 * here - before, 4 * before - here, here, before);
    const T bend_above = minmod(4 * here - after, 4 * after - here, here, after);
    upper[i] = u[i] + step(a, b, c, d, bend_below, bend_above);
    lower[i] = u[i] - step(d, c, b, a, -bend_above, -bend_below);
  }
}

}  // namespace

extern "C" constinit const cweno::bench::Yardsticks CWENO_TABLE{
    {copy<double>, weno5_z<double>, weno7_z<double>, mp5<double>, weno5_z_across<double>},
    {copy<float>, weno5_z<float>, weno7_z<float>, mp5<float>, weno5_z_across<float>}};
