#pragma once

#include <algorithm>

#include "apps/solver/gas.hpp"
#include "apps/solver/kernel_set.hpp"

namespace cweno::solver {

// If one of cell i's reconstructed states is not admissible, scales them all toward its mean, after
// Zhang and Shu, and returns true. The mean is untouched, so the method still conserves.
//
// `states` starts with the two faces. If they hold more than the cell has, a step of any size can
// drain it, so `with_interior` also looks at the state that they leave for the rest of the cell.
inline bool limit_cell(Fields means, std::span<const Fields> states, Index i, bool with_interior) {
  const auto at = [i](Fields fields) {
    return Gas<double>{fields[0][i], fields[1][i], fields[2][i]};
  };
  const Gas<double> mean = at(means);
  const auto for_each_state = [&](const auto& visit) {
    for (const Fields state : states) visit(at(state));
    constexpr double face_weight = 1.0 / 20;  // in the five-point Gauss-Lobatto rule
    const auto rest = [&](int f) {
      return (means[f][i] - face_weight * (states[0][f][i] + states[1][f][i])) /
             (1 - 2 * face_weight);
    };
    if (with_interior) visit({rest(0), rest(1), rest(2)});
  };
  bool admissible = true;
  for_each_state(
      [&](const Gas<double>& gas) { admissible = admissible && is_admissible_beside(gas, mean); });
  if (admissible) return false;

  // A state left at the threshold would have a speed of sound that no time step could follow.
  constexpr double kept_share = 0.25;
  const auto scale_to_keep = [&](auto quantity) {
    double least = quantity(mean);
    for_each_state([&](const Gas<double>& gas) { least = std::min(least, quantity(gas)); });
    if (least >= kept_share * quantity(mean)) return;
    const double factor = (1 - kept_share) * quantity(mean) / (quantity(mean) - least);
    for (const Fields state : states) {
      for (int f = 0; f < 3; ++f) state[f][i] = means[f][i] + factor * (state[f][i] - means[f][i]);
    }
  };
  scale_to_keep([](const Gas<double>& gas) { return gas.density; });
  // It is concave where the density is positive, so the chord is a safe bound.
  scale_to_keep([](const Gas<double>& gas) { return gas.internal_energy(); });
  return true;
}

}  // namespace cweno::solver
