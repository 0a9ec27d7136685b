#pragma once

#include "cweno/compose.hpp"

namespace cweno::detail {

// The central polynomial of 2 R + 1 cells, with weight 3/4, against every polynomial on R + 1 cells
// that hold cell 0. The candidates divide 1/4 in the proportions Share...
template <int... Share>
struct Central {
  static constexpr int radius = sizeof...(Share) - 1;
  template <int... K>
  static auto stencils(std::integer_sequence<int, K...>)
      -> Blend<Cells<-radius, radius>, Cells<K - radius, K>...>;

  using Stencils = decltype(stencils(std::make_integer_sequence<int, radius + 1>{}));
  static constexpr Defaults<radius + 1> defaults{
      .m = 2, .l = 2, .linear = {0.25 * Share / (Share + ...)...}};

  CWENO_INLINE static auto weigh(const auto& s, const auto& p) { return js_weights(s, p); }
};

// The same with Z weights: tau = |sum of Lambda_k I_k|, top first.
template <class Cweno, int M, int... Lambda>
struct CentralZ {
  using Stencils = typename Cweno::Stencils;
  static constexpr Defaults<Stencils::candidates> defaults{
      .m = M, .l = 2, .linear = Cweno::defaults.linear};

  CWENO_INLINE static auto weigh(const auto& s, const auto& p) {
    return z_weights(combination<Lambda...>(s), s, p);
  }
};

}  // namespace cweno::detail

namespace cweno::schemes {

using Cweno3 = detail::Central<1, 1>;
using Cweno5 = detail::Central<1, 2, 1>;
using Cweno7 = detail::Central<1, 2, 2, 1>;
using Cweno9 = detail::Central<1, 2, 4, 2, 1>;

using Cwenoz3 = detail::CentralZ<Cweno3, 2, -2, 1, 1>;
using Cwenoz5 = detail::CentralZ<Cweno5, 4, -6, 1, 4, 1>;
using Cwenoz7 = detail::CentralZ<Cweno7, 4, 0, 1, 3, -3, -1>;
using Cwenoz9 = detail::CentralZ<Cweno9, 4, 0, 1, 2, -6, 2, 1>;

}  // namespace cweno::schemes
