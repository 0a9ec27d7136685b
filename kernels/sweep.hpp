// Chooses the loop for a run of cells. Both give the same bits.
#pragma once

#include "kernels/pipeline.hpp"
#include "kernels/tile.hpp"

namespace cweno::kernels {

// Returns the first cell not done, which is `first` if there is no pipeline for the case.
template <class S, class T, class Fitter>
Index try_pipeline([[maybe_unused]] const Run<T>& run, [[maybe_unused]] const Parameters<T>& p,
                   Index first) {
  if constexpr (sizeof(Vector<T>) == 64 && !std::is_same_v<Fitter, EndCells<T>>) {
    if (p.chosen_power != 0) return first;
    if (wants_faces_only(run)) return pipeline<S, T, Fitter, true>(run, p, first);
    if constexpr (S::Stencils::has_top && !Fitter::tabulated)
      return pipeline<S, T, Fitter, false>(run, p, first);
  }
  return first;
}

template <class S, class T, class Fitter>
void sweep(const Run<T>& run, const Parameters<T>& p) {
  // Data that need scaling come in stretches, so the tiles keep them for a while.
  constexpr Index stretch = sizeof(Vector<T>) == 64 ? 32 * lanes<T> : 1 << 20;
  const auto weigh = p.chosen_power == 0 ? weigh_tile<S, T, detail::OwnPower<S>>
                                         : weigh_tile<S, T, detail::ChosenPower>;
  for (Index first = 0; first < run.count; first += stretch) {
    first = try_pipeline<S, T, Fitter>(run, p, first);
    if (first < run.count)
      Tile<T, Fitter>::sweep(run, p, first, std::min(first + stretch, run.count), weigh,
                             detail::linear_count<S>);
  }
}

}  // namespace cweno::kernels
