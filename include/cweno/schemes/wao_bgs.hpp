#pragma once

#include "cweno/detail/adaptive_order.hpp"

namespace cweno::detail {

// WENO-AO of Balsara, Garain and Shu. R5 = AO(5,3), and Rn blends AO(n,3) with R(n-2) by Z weights
// on the two central indicators, with l = 1.
template <int... Radius>
struct WaoBgs : AdaptiveOrder<Radius...> {
  using Base = AdaptiveOrder<Radius...>;

  template <int Level = 0, class T, class Set>
  CWENO_INLINE static auto weigh(const Indicators<T, Set>& s, const auto& p) {
    auto shares = Base::template against_parabolas<Level>(s, p);
    if constexpr (Level < Base::quartic) {
      auto lower = weigh<Level + 1>(s, p);
      Tuning<T, 1, decltype(own_power<1>(p.l))> tuning{{{Base::lower_weight(p.linear)}},
                                                       own_power<1>(p.l)};
      auto outer = z_weights(s[Level] - s[Level + 1], s.template among<Level, Level + 1>(), tuning);
      const T own = outer[0] / sum_of<Set>(shares);
      const T rest = outer[1] / sum_of<Set>(lower);
      shares[Level] = own * shares[Level];
      unrolled<Level + 1, Base::levels>([&]<int K>() { shares[K] = rest * lower[K]; });
      unrolled<Base::levels, Set::count>(
          [&]<int K>() { shares[K] = fused(own, shares[K], rest * lower[K]); });
    }
    return shares;
  }
};

}  // namespace cweno::detail

namespace cweno::schemes {

using Wao53 = detail::WaoBgs<2>;
using WaoBgs753 = detail::WaoBgs<3, 2>;
using WaoBgs9753 = detail::WaoBgs<4, 3, 2>;

}  // namespace cweno::schemes
