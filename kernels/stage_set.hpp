// The table of the stages around the schemes, which stages.cpp fills for each instruction set and
// type. A Job calls them.
#pragma once

#include "kernels/fluxes/flux_set.hpp"
#include "kernels/limits/limit_set.hpp"

namespace cweno::kernels {

template <class T>
struct StageKernels {
  int lanes;
  int fewest_cells;  // that a FusedSweep takes
  // The test of the lean scheme of the stencil's width, on up to 64 vectors. With `gives_faces`,
  // resolved cells get the faces of its top.
  Unresolved (*find_unresolved)(const SweptCells<T>&, bool gives_faces, T* unresolved);
  void (*project)(const SweptCells<T>&, const Waves<T>&);
  void (*project_back)(const SweptCells<T>&, const Waves<T>&);
  // Returns how many of the cells before `own_end` it changed.
  Index (*limit)(const SweptCells<T>&, const Limiter<T>&, Index own_end);
  // Sets `to` to (next - nodes) times `factors`, whose step is 0 or 1.
  void (*slopes)(const T* nodes, const T* next, const T* factors, Index step, T* to, Index count);
  // For fewer cells than a vector has: `widen` copies each line's stencil to whole vectors, and
  // `narrow` copies its faces back.
  void (*widen)(const SweptCells<T>&, Line<T>* to, T* rows);
  void (*narrow)(const SweptCells<T>&, const Line<T>* from);
  FluxKernels<T> fluxes;
};

// The table of faces.cpp. The pairs are for averages and for points, and are null where a scheme
// has no loop of its own.
template <class T>
struct FusedKernels {
  FusedSweep<T> schemes[scheme_count][2];
  Sweep<T> clamped;         // clamp7 needs no general sweep, so this stands for it
  GasSweep<T> clamped_gas;  // clamp7, for a gas in characteristic variables
};

}  // namespace cweno::kernels
