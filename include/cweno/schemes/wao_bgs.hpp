#pragma once

#include "cweno/detail/adaptive_order.hpp"

namespace cweno::detail {

// WENO-AO of Balsara, Garain and Shu. R5 = AO(5,3), and Rn blends AO(n,3) with R(n-2) by Z weights
// on the two central indicators, with l = 1.
template <int... Radius>
struct WaoBgs : AdaptiveOrder<Radius...> {
  using Base = AdaptiveOrder<Radius...>;

  template <int Level = 0, class T, class Set>
  CWENO_INLINE static auto weigh(const Smoothness<T, Set>& s, const auto& p) {
    auto shares = Base::template against_parabolas<Level>(s, p);
    if constexpr (Level < Base::quartic) {
      auto lower = weigh<Level + 1>(s, p);
      auto l = own_power<1>(p.l);
      auto outer =
          z_weights(s[Level] - s[Level + 1], s.template among<Level, Level + 1>(),
                    Tuning<T, 1, std::decay_t<decltype(l)>>{{{Base::lower_weight(p.linear)}}, l});
      shares[Level] = outer[0] * shares[Level];
      unrolled<Level + 1, Base::levels>([&]<int K>() { shares[K] = outer[1] * lower[K]; });
      unrolled<Base::levels, Set::count>(
          [&]<int K>() { shares[K] = fused(outer[0], shares[K], outer[1] * lower[K]); });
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
