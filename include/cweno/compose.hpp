/// \file
/// What a scheme is made of. A scheme is a struct with `Stencils`, `defaults` and `weigh`:
/// schemes/cwz753.hpp is the model, and cell.hpp runs any such struct.
#pragma once

#include "cweno/detail/standard.hpp"

#include <array>

#include "cweno/detail/weigh.hpp"

namespace cweno {

/// As a linear weight: the infinitesimal delta, which the weight setting decides.
inline constexpr double infinitesimal = -1;

/// What the library builds for a scheme, which may say so in a member `serves`. Stretched grids
/// need weights that compare nested fits only. The rest costs build time, and needs a top with
/// the central fit below it and the three parabolas.
enum class Serves { uniform_grids, stretched_grids, everything };

/// A scheme's parameters unless the user sets others.
template <int N>
struct Defaults {
  double m;                      ///< epsilon = h^m under the paper's weights
  int l;                         ///< the exponent of the weights
  std::array<double, N> linear;  ///< the candidates' linear weights; the top takes the rest
};

}  // namespace cweno
