#pragma once

#include <algorithm>

#include "src/solver/gas.hpp"
#include "src/solver/kernel_table.hpp"

namespace cweno::solver {

// If one of cell i's reconstructed states is not admissible, scales them all toward its mean, after
// Zhang and Shu, and returns true. The mean is untouched, so the method still conserves.
inline bool limit_cell(Fields means, std::span<const Fields> states, Index i) {
  const auto at = [i](Fields fields) {
    return Gas<double>{fields[0][i], fields[1][i], fields[2][i]};
  };
  const Gas<double> mean = at(means);
  if (std::ranges::all_of(states,
                          [&](Fields state) { return is_admissible_beside(at(state), mean); }))
    return false;

  // A state left at the threshold would have a speed of sound that no time step could follow.
  constexpr double kept_share = 0.25;
  const auto scale_to_keep = [&](auto quantity) {
    double least = quantity(mean);
    for (const Fields state : states) least = std::min(least, quantity(at(state)));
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
