// Implements cweno/samples.hpp: computes the positions and weights of Gauss nodes and of equal
// parts, which a plan then takes as an option.
#include "cweno/samples.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "cweno/detail/misuse.hpp"
#include "src/plan/planning_mode.hpp"

namespace cweno {
namespace {

void check_count(const char* what, long count) {
  if (count < 1 || count > Samples::max_count)
    detail::misuse(what, " is ", count, ", but must be from 1 to ", Samples::max_count);
}

struct Legendre {
  double value;
  double slope;
};

// Returns P_n(x) and its derivative, for |x| < 1, from
//
//   (m + 1) P_(m+1) = (2 m + 1) x P_m - m P_(m-1),   (1 - x^2) P_n' = n (P_(n-1) - x P_n).
Legendre legendre_at(int n, double x) {
  double previous = 1;
  double value = x;
  for (int m = 1; m < n; ++m)
    previous = std::exchange(value, ((2 * m + 1) * x * value - m * previous) / (m + 1));
  return {value, n * (previous - x * value) / (1 - x * x)};
}

}  // namespace

Samples Samples::at(std::vector<double> positions) {
  check_count("the number of positions", std::ssize(positions));
  for (const double x : positions) {
    if (!(std::abs(x) <= 0.5))
      detail::misuse("a position is ", x, ", but must be from -0.5 to 0.5");
  }
  Samples samples;
  samples.positions_ = std::move(positions);
  return samples;
}

Samples Samples::gauss(int n) {
  check_count("the number of Gauss nodes", n);
  const detail::PlanningMode mode;
  Samples samples;
  samples.positions_.resize(n);
  samples.weights_.resize(n);
  for (int k = 0; 2 * k < n; ++k) {
    // Newton's method finds root k of P_n, starting from its asymptotic place.
    double x = 2 * k + 1 == n ? 0 : std::cos(std::numbers::pi * (k + 0.75) / (n + 0.5));
    for (int iteration = 0; iteration < 8; ++iteration) {
      const Legendre p = legendre_at(n, x);
      x -= p.value / p.slope;
    }
    // On [-1, 1] the weight is 2 / ((1 - x^2) P_n'(x)^2). A cell is half as wide.
    const double slope = legendre_at(n, x).slope;
    samples.positions_[k] = static_cast<double>(-x / 2);
    samples.positions_[n - 1 - k] = static_cast<double>(x / 2);
    samples.weights_[k] = samples.weights_[n - 1 - k] =
        static_cast<double>(1 / ((1 - x * x) * slope * slope));
  }
  return samples;
}

Samples Samples::parts(int k) {
  check_count("the number of parts", k);
  const detail::PlanningMode mode;
  Samples samples;
  for (int part = 0; part < k; ++part) samples.positions_.push_back((2 * part + 1 - k) / (2.0 * k));
  samples.weights_.assign(k, 1.0 / k);
  samples.parts_ = true;
  return samples;
}

}  // namespace cweno
