#pragma once

#include "cweno/solver.hpp"

namespace cweno::solver {

// The exact solution of the Riemann problem for an ideal gas.
class RiemannSolution {
 public:
  RiemannSolution(GasState left, GasState right, double gamma);

  [[nodiscard]] GasState at(double speed) const;

 private:
  [[nodiscard]] double sound(const GasState& s) const;
  [[nodiscard]] double velocity_drop(const GasState& side, double pressure) const;
  [[nodiscard]] GasState across_left_wave(const GasState& side, double speed) const;

  GasState left_;
  GasState right_;
  double gamma_;
  double pressure_ = 0;  // between the waves; 0 for a vacuum
};

}  // namespace cweno::solver
