#pragma once

#include "cweno/compose.hpp"

namespace cweno::detail {

// Our schemes of order n = 2 R + 1. They keep CWZ753's idea, one set of weights with small
// candidates of tiny weight, and drop its quartic and its two large indicators:
//
//   tau = I[Pn - P(n-2)],   tau' = max(tau - kappa I[QC] - (eta u_0)^2, 0),
//   alpha_k = delta_k (tau' / I[Q_k])^2,
//   result = (Pn + sum of alpha_k Q_k) / (1 + sum of alpha_k).
//
// A cell with tau' = 0 is resolved: its result is exactly Pn, and the kernels need not weigh it.
//
//   cell      -3 -2 -1  0 +1 +2 +3
//   P7         x  x  x  x  x  x  x
//   P5            x  x  x  x  x       for tau alone
//   parabolas     x  x  x             and shifted by one and by two
template <int R, int InverseDelta, Serves Features>
struct Lean {
  struct Stencils
      : LeanBlend<Cells<-R, R>, Cells<1 - R, R - 1>, Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>> {
    // Much larger, and the wiggles of Pn itself would count as resolved.
    static constexpr double kappa = R < 4 ? 1.0 / 8 : 1.0 / 16;

    // Under shared weights, this is summed over the guiding fields.
    template <class T, class Scalar = ScalarOf<T>>
    CWENO_INLINE static T beyond_dead_zone(const T& tau, const T& centred, const T& mean) {
      constexpr Scalar eta = root_of_indicator_scale * ExponentBudget<Scalar>::eta;
      return fused(T(static_cast<Scalar>(-kappa)), centred, fused(T(-eta * eta) * mean, mean, tau));
    }
  };
  static constexpr Defaults<3> defaults{
      .m = 4, .l = 2, .linear = {1.0 / InverseDelta, 10.0 / InverseDelta, 1.0 / InverseDelta}};
  static constexpr Serves serves = Features;

  CWENO_INLINE static auto weigh(const auto& indicator, const auto& p) {
    return lean_weights(indicator.ratios(), p);
  }
};

}  // namespace cweno::detail

namespace cweno::schemes {

using Lean5 = detail::Lean<2, 100, Serves::everything>;           ///< order 5
using Lean7 = detail::Lean<3, 1'000, Serves::everything>;         ///< order 7
using Lean9 = detail::Lean<4, 100'000, Serves::stretched_grids>;  ///< order 9

}  // namespace cweno::schemes
