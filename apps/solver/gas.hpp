// The ideal gas, for numbers and for vectors. Nothing is fused, so both give the same bits.
#pragma once

namespace cweno::solver {

template <class V>
struct Gas {
  V density;
  V momentum;
  V energy;

  [[nodiscard]] V velocity() const { return momentum / density; }
  // Pressure is (gamma - 1) times this.
  [[nodiscard]] V internal_energy() const { return energy - V(0.5) * momentum * velocity(); }
};

}  // namespace cweno::solver
