#pragma once

#include "cweno/compose.hpp"

namespace cweno::schemes {

/// CWENOZ-AO of order 9. The form is Semplice and Visconti's; the numbers are ours.
struct Cwz9753 {
  using Stencils =
      Blend<Cells<-4, 4>, Cells<-3, 3>, Cells<-2, 2>, Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>>;
  static constexpr Defaults<5> defaults{
      .m = 4, .l = 2, .linear = {0.15, 0.05, infinitesimal, infinitesimal, infinitesimal}};
  static constexpr Serves serves = Serves::stretched_grids;

  CWENO_INLINE static auto weigh(const auto& indicator, const auto& p) {
    auto tau = indicator[0] - indicator[1];
    return z_weights(tau, indicator, p);
  }
};

}  // namespace cweno::schemes
