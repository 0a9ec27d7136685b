// Classical WENO. There is no top polynomial: each face has its own weights, and the linear ones
// here are the upper face's.
#pragma once

#include "cweno/compose.hpp"

namespace cweno::schemes {

/// Jiang and Shu.
struct Weno5Js {
  using Stencils = detail::StencilSet<false, Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>>;
  static constexpr Defaults<3> defaults{.m = 2, .l = 2, .linear = {1, 6, 3}};

  CWENO_INLINE static auto weigh(const auto& s, const auto& p) { return detail::js_weights(s, p); }
};

/// Borges, Carmona, Costa and Don.
struct Weno5Z {
  using Stencils = Weno5Js::Stencils;
  static constexpr Defaults<3> defaults{.m = 4, .l = 2, .linear = {1, 6, 3}};

  CWENO_INLINE static auto weigh(const auto& s, const auto& p) {
    return z_weights(s[0] - s[2], s, p);
  }
};

/// Castro, Costa and Don.
struct Weno7Z {
  using Stencils = detail::StencilSet<false, Cells<-3, 0>, Cells<-2, 1>, Cells<-1, 2>, Cells<0, 3>>;
  static constexpr Defaults<4> defaults{.m = 4, .l = 2, .linear = {1, 12, 18, 4}};

  CWENO_INLINE static auto weigh(const auto& s, const auto& p) {
    return z_weights(combination<1, 3, -3, -1>(s), s, p);
  }
};

}  // namespace cweno::schemes
