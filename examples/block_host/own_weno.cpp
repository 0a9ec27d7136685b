#include "mesh.hpp"

namespace {

double square(double x) {
  return x * x;
}

// The upper face of cell c, from the weights of the stencils that end, centre and start on it.
double face(double a, double b, double c, double d, double e, double w0, double w1, double w2) {
  return (w0 * (2 * a - 7 * b + 11 * c) + 6 * w1 * (5 * c + 2 * d - b) +
          3 * w2 * (2 * c + 5 * d - e)) /
         (6 * (w0 + 6 * w1 + 3 * w2));
}

void weno5_z(const double* u, std::ptrdiff_t stride, double* lower, double* upper,
             std::ptrdiff_t count) {
#pragma omp simd
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const double a = u[i - 2 * stride], b = u[i - stride], c = u[i], d = u[i + stride],
                 e = u[i + 2 * stride];
    const double beta0 = 13. / 12 * square(a - 2 * b + c) + 0.25 * square(a - 4 * b + 3 * c);
    const double beta1 = 13. / 12 * square(b - 2 * c + d) + 0.25 * square(b - d);
    const double beta2 = 13. / 12 * square(e - 2 * d + c) + 0.25 * square(e - 4 * d + 3 * c);
    const auto weight = [tau = beta0 - beta2](double beta) {
      return 1 + square(tau / (beta + 1e-40));
    };
    upper[i] = face(a, b, c, d, e, weight(beta0), weight(beta1), weight(beta2));
    lower[i] = face(e, d, c, b, a, weight(beta2), weight(beta1), weight(beta0));
  }
}

}  // namespace

Reconstruct own_loop(const BlockShape& s) {
  return [s](int axis, const double* first, double* lower, double* upper, std::ptrdiff_t count) {
    for (int f = 0; f < fields; ++f)
      weno5_z(first + f * s.volume, s.stride[axis], lower + f * s.side, upper + f * s.side, count);
  };
}
