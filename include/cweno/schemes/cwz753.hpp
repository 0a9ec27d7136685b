#pragma once

#include "cweno/compose.hpp"

namespace cweno::schemes {

/// CWENOZ-AO of order 7 (Semplice and Visconti): one set of weights over every level.
//
//   cell      -3 -2 -1  0 +1 +2 +3
//   optimal    x  x  x  x  x  x  x
//   quartic       x  x  x  x  x
//   parabolas     x  x  x            and shifted by one and by two
struct Cwz753 {
  using Stencils = Blend<Cells<-3, 3>, Cells<-2, 2>, Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>>;
  static constexpr Defaults<4> defaults{
      .m = 4, .l = 2, .linear = {0.15, infinitesimal, infinitesimal, infinitesimal}};
  static constexpr Serves serves = Serves::everything;

  CWENO_INLINE static auto weigh(const auto& indicator, const auto& p) {
    auto tau = indicator[0] - indicator[1];
    return z_weights(tau, indicator, p);
  }
};

}  // namespace cweno::schemes
