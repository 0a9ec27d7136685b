#include "apps/solver/riemann.hpp"

#include <bit>

#include "apps/solver/states.hpp"

namespace cweno::solver {

RiemannSolution::RiemannSolution(GasState left, GasState right, double gamma)
    : left_(left), right_(right), gamma_(gamma) {
  check_state("the left state", left);
  check_state("the right state", right);
  check_gamma(gamma);
  // The gap between the two sides' velocities rises with the pressure. Positive doubles are in the
  // order of their bits, so 63 bisections find the root from any data.
  std::uint64_t low = 0;
  auto high = std::bit_cast<std::uint64_t>(std::numeric_limits<double>::max());
  while (high - low > 1) {
    const std::uint64_t middle = low + (high - low) / 2;
    const auto p = std::bit_cast<double>(middle);
    (velocity_drop(left, p) + velocity_drop(right, p) + (right.velocity - left.velocity) <= 0
         ? low
         : high) = middle;
  }
  pressure_ = std::bit_cast<double>(low);
}

double RiemannSolution::sound(const GasState& s) const {
  return std::sqrt(gamma_ * s.pressure / s.density);
}

// Across the shock or the rarefaction that takes a left state to `pressure`.
double RiemannSolution::velocity_drop(const GasState& side, double pressure) const {
  const double g = gamma_;
  if (pressure > side.pressure) {
    return (pressure - side.pressure) / std::sqrt(side.density) /
           std::sqrt(0.5 * (g + 1) * pressure + 0.5 * (g - 1) * side.pressure);
  }
  return 2 * sound(side) / (g - 1) * (std::pow(pressure / side.pressure, (g - 1) / (2 * g)) - 1);
}

GasState RiemannSolution::across_left_wave(const GasState& side, double speed) const {
  const double g = gamma_;
  const double ratio = pressure_ / side.pressure;
  const double velocity = side.velocity - velocity_drop(side, pressure_);
  const double c = sound(side);
  if (ratio > 1) {
    if (speed < side.velocity - c * std::sqrt(((g + 1) * ratio + g - 1) / (2 * g))) return side;
    return {side.density * ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1), velocity,
            pressure_};
  }
  if (speed < side.velocity - c) return side;
  const double fan =
      (2 + (g - 1) * (side.velocity - speed) / c) / (g + 1);  // the local c over the side's
  if (fan <= std::pow(ratio, (g - 1) / (2 * g)))
    return {side.density * std::pow(ratio, 1 / g), velocity, pressure_};
  return {side.density * std::pow(fan, 2 / (g - 1)), speed + fan * c,
          side.pressure * std::pow(fan, 2 * g / (g - 1))};
}

GasState RiemannSolution::at(double speed) const {
  if (speed < left_.velocity - velocity_drop(left_, pressure_))
    return across_left_wave(left_, speed);
  const auto reflect = [](const GasState& s) {
    return GasState{s.density, -s.velocity, s.pressure};
  };
  return reflect(across_left_wave(reflect(right_), -speed));
}

GasState exact_riemann(GasState left, GasState right, double gamma, double speed) {
  return RiemannSolution(left, right, gamma).at(speed);
}

}  // namespace cweno::solver
