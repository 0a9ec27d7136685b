// What a scheme is made of. A scheme is a struct with `Stencils`, `defaults` and `weigh`:
// schemes/cwz753.hpp is the model, and cell.hpp runs any such struct.
#pragma once

#include <array>

#include "cweno/detail/weigh.hpp"

namespace cweno {

/// As a linear weight: the infinitesimal delta, which the weight setting decides.
inline constexpr double infinitesimal = -1;

/// A scheme's parameters unless the user sets others.
template <int N>
struct Defaults {
  double m;                      ///< epsilon = h^m under the paper's weights
  int l;                         ///< the exponent of the weights
  std::array<double, N> linear;  ///< the candidates' linear weights; the top takes the rest
};

}  // namespace cweno
