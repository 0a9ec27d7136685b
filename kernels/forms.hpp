// Which schemes have a form for stretched grids.
#pragma once

#include "cweno/schemes/all.hpp"

namespace cweno::kernels {

// These compare indicators of nested fits only. The others rest on linear weights, or on a
// cancellation in tau, that need equal cells.
template <class S>
inline constexpr bool stretches =
    std::is_same_v<S, schemes::Cwz753> || std::is_same_v<S, schemes::Cwz9753> || requires {
  S::levels;
};

}  // namespace cweno::kernels
