// A gas and its waves, as the rest of the library describes them to the kernels.
#pragma once

#include "kernels/sweep/sweep_set.hpp"

namespace cweno::kernels {

// The kernels take a gas's fields in an order that does not depend on the axis, so that sums over
// them round alike along every axis. Any scalars follow.
enum class GasForm {
  conserved,  // density, the normal momentum, the other momenta, energy
  primitive,  // density, the normal velocity, pressure, the other velocities
  magnetic,   // as primitive, and then the two transverse components of B and the normal one
};

template <class T>
struct Gas {
  int fields = 0;  // without the scalars; 0 if the fields are not a gas
  GasForm form = GasForm::conserved;
  T gamma = 0;
  bool everywhere = false;  // whether every cell is projected, on its true eigenvectors
  T positive = 0;           // the share of the mean's density and pressure that each state keeps
  // `positive` also holds for what the faces leave of the cell in a step at the Courant number c.
  // This is c / (1 - 2 c), or 0 for no step.
  T step_weight = 0;
  bool step_spares_resolved = false;

  [[nodiscard, gnu::always_inline]] bool is_primitive() const { return form != GasForm::conserved; }
  [[nodiscard, gnu::always_inline]] int velocities() const {
    return form == GasForm::magnetic ? 3 : fields - 2;
  }
  // How many of `lines` fields are replaced by waves. Each of the others is a wave by itself.
  [[nodiscard]] int projected(int lines) const {
    return form == GasForm::conserved ? lines : form == GasForm::primitive ? 3 : 7;
  }
  // How many numbers hold a cell's eigenvectors.
  [[nodiscard]] constexpr int eigensystem_size() const {
    return form == GasForm::conserved ? fields + 3 : form == GasForm::primitive ? 6 : 18;
  }
};

// A host's matrix for each cell.
template <class T>
struct Matrices {
  Rows<const T> rows;
  Index entry_pitch;
};

// The waves of some cells, in scratch space. Their stencils are laid out as the fields' are.
template <class T>
struct Waves {
  std::span<const Line<T>> lines;
  const T* unresolved;  // 1 in the cells that are projected, and 0 in those that keep their results
  Gas<T> gas;
  T* eigensystems;  // room for a gas's, from the way there to the way back
  Matrices<T> left, right;
};

// Both faces of a gas on equal cells, in one loop. It returns false if they surely keep `positive`.
template <class T>
using GasSweep = bool (*)(const SweptCells<T>&, const Gas<T>&);

}  // namespace cweno::kernels
