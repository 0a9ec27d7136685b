// A vector of a gas's cells with their neighbours, from which each form of gas takes its
// eigenvectors.
#pragma once

#include "kernels/gas/gas_set.hpp"
#include "kernels/simd/vector.hpp"

namespace cweno::kernels::inline CWENO_PATH {

struct GasStencils {
  const Line<Real>* lines;
  Index i;
  Reach reach;
  const Gas<Real>& gas;

  // Row j holds neighbour j. With one address for the cells, the rows' offsets are shared.
  [[nodiscard]] CWENO_INLINE Rows<const Real> rows(int field) const {
    return {opaque(lines[field].averages.data + i), lines[field].averages.pitch};
  }
  // The cells' own averages.
  CWENO_INLINE V operator()(int field) const { return load_once(lines[field].averages.data + i); }
};

// The largest |velocity(j) - centre| for j over the reach.
CWENO_INLINE V spread_about(const V& centre, Reach reach, const auto& velocity) {
  V least = velocity(reach.first);
  V most = least;
#pragma GCC unroll 7
  for (int j = reach.first + 1; j <= reach.last; ++j) {
    const V next = velocity(j);
    least = smaller(next, least);
    most = larger(next, most);
  }
  return larger(most - centre, centre - least);
}

// The sum of term(k) over n waves. A reflection reverses their order, so they are added in pairs
// from both ends, and the sum keeps its bits.
CWENO_INLINE V sum_over_waves(int n, const auto& term) {
  V sum = n % 2 == 1 ? term(n / 2) : V(0);
  for (int k = 0; k < n / 2; ++k) sum = sum + (term(k) + term(n - 1 - k));
  return sum;
}

// In a cold, fast flow the true eigenvectors are nearly parallel, and amplify every error. Any
// basis keeps the order, so they take c^2 = max(gamma p / rho, spread^2 / 4) instead.
CWENO_INLINE V conditioned(const V& sound_squared, const V& spread) {
  const V half_spread = V(Real{0.5}) * spread;
  return larger(half_spread * half_spread, sound_squared);
}

// A cell with no pressure in a uniform flow has c = 0, and so no eigenvectors. As c grows without
// bound, the waves become the fields themselves, so such a cell takes a huge c instead.
CWENO_INLINE V or_huge_if_zero(const V& sound_squared) {
  constexpr Real huge = detail::power_of_two<Real>(std::numeric_limits<Real>::max_exponent * 3 / 8);
  return select(sound_squared == V(0), V(huge), sound_squared);
}

// The c^2 of the eigenvectors of a gas in primitive variables, where `volume` is 1 / rho.
CWENO_INLINE V primitive_sound_squared(const GasStencils& u, const V& volume) {
  const V square = V(u.gas.gamma) * u(2) * volume;
  if (u.gas.everywhere) return or_huge_if_zero(square);
  const auto spread_of = [&](int field) {
    const Rows<const Real> rows = u.rows(field);
    return spread_about(load(rows[0]), u.reach, [&](int j) { return load_once(rows[j]); });
  };
  V spread = spread_of(1);
  for (int field = 3; field < u.gas.velocities() + 2; ++field)
    spread = larger(spread_of(field), spread);
  return or_huge_if_zero(conditioned(square, spread));
}

}  // namespace cweno::kernels::inline CWENO_PATH
