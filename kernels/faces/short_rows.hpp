// Both faces of rows that have fewer cells than a vector, in place.
#pragma once

#include "kernels/faces/guard.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Returns false if a row needs the range guard, which takes only whole vectors.
template <class S, class Set>
[[gnu::noinline, gnu::flatten]] bool sweep_short_rows(const Cells<Real>& cells) {
  using Basis = detail::Differences<Set::points>;
  const Parameters& p = *cells.request->parameters;
  const V root_epsilon(p.root_epsilon);
  const Index count = cells.end;
  for (const Line<Real>& line : cells.lines) {
    auto u = array_of<-Set::radius, Set::radius + 1>(
        [&](int j) { return load_short(line.averages[j], count); });
    auto fits = detail::fit_uniform<Set>(u);
    const V mean = u[Set::radius];
    const auto put = [&](const detail::Faces<V>& faces) {
      store_short(line.out[lower].data, faces.lower, count);
      store_short(line.out[upper].data, faces.upper, count);
    };
    if constexpr (Set::is_lean) {
      if (all(margin_of<Basis>(fits, mean, root_epsilon) >= V(0))) {
        put(top_faces(fits, mean));
        continue;
      }
    }
    auto s = detail::indicators_of<Basis>(fits, mean, detail::epsilon_from(root_epsilon));
    if (needs_scaling<spanning_terms<Set>>(s.reference, fits.slots.items)) return false;
    auto tuning = tuning_of<S, Set>(p, detail::OwnPower<S>{});
    put(faces_of(mean, fits, S::weigh(s, tuning), tuning.linear));
  }
  return true;
}

// A FusedSweep, from a loop over whole vectors.
template <class S, class Set, auto SweepVectors>
bool sweep_any_rows(const Cells<Real>& cells, Sweep<Real> general) {
  if constexpr (fewest_cells < width) {
    if (cells.end < width) return sweep_short_rows<S, Set>(cells);
  }
  SweepVectors(cells, general);
  return true;
}

}  // namespace cweno::kernels::inline CWENO_PATH
