#pragma once

#include <cmath>

#include "apps/solver/gas.hpp"
#include "cweno/solver.hpp"

namespace cweno::solver {

inline Conserved conserved(GasState s, double gamma) {
  return {s.density, s.density * s.velocity,
          s.pressure / (gamma - 1) + 0.5 * s.density * s.velocity * s.velocity};
}

// Density, velocity and pressure. A vacuum is at rest.
inline std::array<double, 3> primitive(const Conserved& u, double gamma) {
  if (u[0] == 0) return {};
  const Gas<double> gas{u[0], u[1], u[2]};
  return {gas.density, gas.velocity(), (gamma - 1) * gas.internal_energy()};
}

inline void check_gamma(double gamma) {
  if (!(gamma > 1) || std::isinf(gamma))
    detail::misuse("gamma is ", gamma, ", but must be finite and above 1");
}

inline void check_state(const std::string& name, GasState s) {
  if (!(s.density > 0) || std::isinf(s.density))
    detail::misuse("the density of ", name, " is ", s.density, ", but must be positive and finite");
  if (!(s.pressure > 0) || std::isinf(s.pressure))
    detail::misuse("the pressure of ", name, " is ", s.pressure,
                   ", but must be positive and finite");
  if (!std::isfinite(s.velocity))
    detail::misuse("the velocity of ", name, " is ", s.velocity, ", but must be finite");
}

}  // namespace cweno::solver
