// What the WENO-AO schemes of schemes/wao_bgs.hpp and wao_ahz.hpp have in common. Their stencils
// are the central ones, widest first, and then the three parabolas. However deep a scheme nests its
// blends, the result is linear in the fits, so it comes down to one share for each stencil.
#pragma once

#include "cweno/compose.hpp"

namespace cweno::detail {

template <int... Radius>
struct AdaptiveOrder {
  using Stencils = Blend<Cells<-Radius, Radius>..., Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>>;
  // The defaults are the parabolas' weights in AO(n,3). Every other linear weight follows from
  // their sum.
  static constexpr Defaults<3> defaults{
      .m = 2, .l = 2, .linear = {0.15 * 0.075, 0.15 * 0.85, 0.15 * 0.075}};
  static constexpr Serves serves = Serves::stretched_grids;
  // Above order 5, some sets of weights have an exponent other than defaults.l.
  static constexpr bool mixed_powers = sizeof...(Radius) > 1;

  static constexpr int levels = sizeof...(Radius);  // the number of central stencils
  static constexpr int quartic = levels - 1;        // the place of P5 among them

  // Returns the linear weight that the top leaves to the parabolas. QL and QR are added first, so
  // that a reflection gives the same bits.
  template <class T>
  CWENO_INLINE static T lower_weight(const Array<T, 3>& parabolas) {
    return (parabolas[0] + parabolas[2]) + parabolas[1];
  }

  // Returns the shares from Z weights whose tau is the mean of |I_top - I_k| over the candidates.
  template <class T, class Set>
  CWENO_INLINE static auto mean_distance_weights(const IndicatorSubset<T, Set>& s, const auto& p) {
    const T total = sum_over_candidates<Set>([&]<int K>() { return magnitude(s[0] - s[K]); });
    return z_weights(total * T(ScalarOf<T>{1} / Set::candidates), s, p);
  }

  // Returns the shares of AO(n,3), which blends the central polynomial at `Level` with the
  // parabolas. The other central polynomials get no share.
  template <int Level, class T, class Set>
  CWENO_INLINE static Array<T, levels + 3> against_parabolas(const Indicators<T, Set>& s,
                                                             const auto& p) {
    auto ao_shares =
        mean_distance_weights(s.template among<Level, levels, levels + 1, levels + 2>(), p);
    Array<T, levels + 3> shares;
    unrolled<0, levels>([&]<int K>() { shares[K] = K == Level ? ao_shares[0] : empty_term<T>(); });
    unrolled<0, 3>([&]<int K>() { shares[levels + K] = ao_shares[1 + K]; });
    return shares;
  }
};

}  // namespace cweno::detail
