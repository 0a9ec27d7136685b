// What the WENO-AO schemes have in common. Their stencils are the central ones, widest first, and
// then the three parabolas. However deep the nesting, the result is one share for each.
#pragma once

#include "cweno/compose.hpp"

namespace cweno::detail {

template <int... Radius>
struct AdaptiveOrder {
  using Stencils = Blend<Cells<-Radius, Radius>..., Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>>;
  // The parabolas' weights in AO(n,3). Every other linear weight follows from their sum.
  static constexpr Defaults<3> defaults{
      .m = 2, .l = 2, .linear = {0.15 * 0.075, 0.15 * 0.85, 0.15 * 0.075}};
  static constexpr Serves serves = Serves::stretched_grids;
  // Some sets of weights have an exponent other than defaults.l.
  static constexpr bool mixed_powers = sizeof...(Radius) > 1;

  static constexpr int levels = sizeof...(Radius);
  static constexpr int quartic = levels - 1;

  template <class T>
  CWENO_INLINE static T lower_weight(const Array<T, 3>& parabolas) {
    return (parabolas[0] + parabolas[2]) + parabolas[1];
  }

  // Z weights whose tau is the mean distance of the candidates' indicators from the top's.
  template <class T, class Set>
  CWENO_INLINE static auto mean_distance_weights(const IndicatorSubset<T, Set>& s, const auto& p) {
    const T total = sum_over_candidates<Set>([&]<int K>() { return magnitude(s[0] - s[K]); });
    return z_weights(total * T(ScalarOf<T>{1} / Set::candidates), s, p);
  }

  // AO(n,3): the central polynomial at `Level` against the parabolas.
  template <int Level, class T, class Set>
  CWENO_INLINE static Array<T, levels + 3> against_parabolas(const Indicators<T, Set>& s,
                                                             const auto& p) {
    auto own = mean_distance_weights(s.template among<Level, levels, levels + 1, levels + 2>(), p);
    Array<T, levels + 3> shares;
    unrolled<0, levels>([&]<int K>() { shares[K] = K == Level ? own[0] : empty_term<T>(); });
    unrolled<0, 3>([&]<int K>() { shares[levels + K] = own[1 + K]; });
    return shares;
  }
};

}  // namespace cweno::detail
