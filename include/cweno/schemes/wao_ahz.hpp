#pragma once

#include "cweno/detail/adaptive_order.hpp"

namespace cweno::detail {

// WENO-AO after Arbogast, Huang and Zhao, with our parameters. R5 = AO(5,3), and
// Rn = theta Pn + (1 - theta) R(n-2), with theta from Z weights over Pn and all that lies below it.
template <int... Radius>
struct WaoAhz : AdaptiveOrder<Radius...> {
  using Base = AdaptiveOrder<Radius...>;

  // theta and 1 - theta, up to a common factor.
  template <int Level, class T, class Set, int... Below>
  CWENO_INLINE static Array<T, 2> split(const Indicators<T, Set>& s, const auto& p,
                                        std::integer_sequence<int, Below...>) {
    constexpr int centrals = Base::quartic - Level;
    constexpr int l = Set::template At<Level>::last;  // (n - 1) / 2
    Tuning<T, centrals + 3, decltype(own_power<l>(p.l))> tuning;
    tuning.l = own_power<l>(p.l);
    // Each central level keeps 0.85 of what reaches it.
    const T passed = Base::lower_weight(p.linear);
    T rest(1);
    unrolled<0, centrals>([&]<int K>() {
      rest = rest * passed;
      tuning.linear[K] = rest * (T(1) - passed);
    });
    unrolled<0, 3>([&]<int K>() { tuning.linear[centrals + K] = rest * p.linear[K]; });
    auto subset = s.template among<Level, Level + 1 + Below...>();
    auto shares = Base::mean_distance_weights(subset, tuning);
    return {{shares[0], sum_over_candidates<typename decltype(subset)::Set>(
                            [&]<int K>() { return shares[K]; })}};
  }

  template <int Level = 0, class T, class Set>
  CWENO_INLINE static auto weigh(const Indicators<T, Set>& s, const auto& p) {
    if constexpr (Level == Base::quartic) {
      return Base::template against_parabolas<Level>(s, p);
    } else {
      auto shares = weigh<Level + 1>(s, p);
      auto outer = split<Level>(s, p, std::make_integer_sequence<int, Set::candidates - Level>{});
      const T rest = outer[1] / sum_of<Set>(shares);
      shares[Level] = outer[0];
      unrolled<Level + 1, Set::count>([&]<int K>() { shares[K] = rest * shares[K]; });
      return shares;
    }
  }
};

}  // namespace cweno::detail

namespace cweno::schemes {

using WaoAhz753 = detail::WaoAhz<3, 2>;
using WaoAhz9753 = detail::WaoAhz<4, 3, 2>;

}  // namespace cweno::schemes
