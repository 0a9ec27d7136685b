// A characteristic WENO5-Z flux loop for a 3D gas, as finite-difference codes write it. It gets
// fast math, and is laid out so that it vectorises over the faces.
#include <algorithm>
#include <cmath>

#include "bench/yardsticks.hpp"

namespace {

using cweno::bench::flux_row;
constexpr std::ptrdiff_t points = flux_row + 6;
constexpr double gas_gamma = 1.4;

double square(double x) {
  return x * x;
}

double upper_face(double a, double b, double c, double d, double e) {
  const double beta0 = 13. / 12 * square(a - 2 * b + c) + 0.25 * square(a - 4 * b + 3 * c);
  const double beta1 = 13. / 12 * square(b - 2 * c + d) + 0.25 * square(b - d);
  const double beta2 = 13. / 12 * square(e - 2 * d + c) + 0.25 * square(e - 4 * d + 3 * c);
  const double tau = beta0 - beta2;
  const double z0 = 1 + square(tau / (beta0 + 1e-40));
  const double z1 = 6 * (1 + square(tau / (beta1 + 1e-40)));
  const double z2 = 3 * (1 + square(tau / (beta2 + 1e-40)));
  return (z0 * (2 * a - 7 * b + 11 * c) + z1 * (5 * c + 2 * d - b) + z2 * (2 * c + 5 * d - e)) /
         (6 * (z0 + z1 + z2));
}

// `q` has 5 rows of `points`, and `out` 5 of flux_row + 1.
[[gnu::flatten]] void gas_fluxes(const double* __restrict q, double* __restrict out) {
  alignas(64) double f[5][points], speed[3][points], root[points], enthalpy[points],
      velocity[3][points];
  for (std::ptrdiff_t i = 0; i < points; ++i) {
    const double volume = 1 / q[i];
    double kinetic = 0;
    for (int k = 0; k < 3; ++k)
      kinetic +=
          0.5 * q[(k + 1) * points + i] * (velocity[k][i] = q[(k + 1) * points + i] * volume);
    const double p = (gas_gamma - 1) * (q[4 * points + i] - kinetic), u = velocity[0][i],
                 c = std::sqrt(gas_gamma * p * volume);
    for (int k = 0; k < 5; ++k) f[k][i] = u * q[k * points + i] + (k == 1 ? p : k == 4 ? u * p : 0);
    for (int k = 0; k < 3; ++k) speed[k][i] = std::abs(u + (k - 1) * c);
    root[i] = std::sqrt(q[i]);
    enthalpy[i] = (q[4 * points + i] + p) * volume;
  }
  for (std::ptrdiff_t i = 0; i <= flux_row; ++i) {
    const double share = root[i + 2] / (root[i + 2] + root[i + 3]);
    const auto roe = [&](const double* x) { return x[i + 3] + share * (x[i + 2] - x[i + 3]); };
    const double u = roe(velocity[0]), v = roe(velocity[1]), w = roe(velocity[2]),
                 h = roe(enthalpy);
    const double kinetic = (u * u + v * v + w * w) / 2, c2 = (gas_gamma - 1) * (h - kinetic),
                 c = std::sqrt(c2), half = 0.5 / c2;
    double waves[2][5][6], a[3] = {}, flux[5];
#pragma GCC unroll 12
    for (int n = 0; n < 12; ++n) {
      const int j = n / 2;
      const auto x = [&](int k) { return n % 2 == 0 ? q[k * points + i + j] : f[k][i + j]; };
      const double pressure = (gas_gamma - 1) * half *
                              (x(4) + kinetic * x(0) - u * x(1) - v * x(2) - w * x(3)),
                   flow = half * c * (x(1) - u * x(0));
      waves[n % 2][0][j] = pressure - flow;
      waves[n % 2][1][j] = x(0) - 2 * pressure;
      waves[n % 2][2][j] = x(2) - v * x(0);
      waves[n % 2][3][j] = x(3) - w * x(0);
      waves[n % 2][4][j] = pressure + flow;
#pragma GCC unroll 3
      for (int k = 0; k < 3; ++k) a[k] = std::fmax(a[k], speed[k][i + j]);
    }
#pragma GCC unroll 5
    for (int k = 0; k < 5; ++k) {
      const auto part = [&](double sign, int j) {
        return waves[1][k][j] + sign * a[(k + 2) / 3] * waves[0][k][j];
      };
      flux[k] = 0.5 * (upper_face(part(1, 0), part(1, 1), part(1, 2), part(1, 3), part(1, 4)) +
                       upper_face(part(-1, 5), part(-1, 4), part(-1, 3), part(-1, 2), part(-1, 1)));
    }
    const double acoustic = flux[0] + flux[4], mass = flux[1] + acoustic,
                 push = c * (flux[4] - flux[0]);
    out[i] = mass;
    out[(flux_row + 1) + i] = u * mass + push;
    out[2 * (flux_row + 1) + i] = v * mass + flux[2];
    out[3 * (flux_row + 1) + i] = w * mass + flux[3];
    out[4 * (flux_row + 1) + i] =
        h * acoustic + kinetic * flux[1] + u * push + v * flux[2] + w * flux[3];
  }
}

}  // namespace

extern "C" constinit const cweno::bench::FluxLoop CWENO_TABLE = gas_fluxes;
