// Smoothness indicators, and how they are kept within the range of the number type.
#pragma once

#include "cweno/detail/fit.hpp"

namespace cweno::detail {

// The indicator of each stencil, with epsilon added.
template <class T, class Set>
struct Indicators {
  Array<T, Set::count> values;
  T unit;  // 1 / reference()

  // No indicator exceeds this by more than a modest factor, whatever the data.
  [[nodiscard]] CWENO_INLINE T reference() const {
    if constexpr (Set::has_top)
      return values[0];
    else
      return sum_over_candidates<Set>([&]<int K>() { return values[K]; });
  }
};

// Plans hold the root of epsilon, which has the unit of the data and so fits wherever they do.
template <class T>
CWENO_INLINE T epsilon_from(const T& root) {
  using Limits = Range<ScalarOf<T>>;
  return smaller(larger(root * root, T(Limits::least)), T(Limits::most));
}

template <class T, class Where>
CWENO_INLINE auto indicators_of(const Fits<T, Where>& fits, const T& epsilon) {
  Indicators<T, typename Where::Set> result;
  unrolled<0, Where::Set::count>(
      [&]<int S>() { result.values[S] = indicator(fits.template polynomial<S>(), epsilon); });
  result.unit = T(1) / result.reference();
  return result;
}

// The largest coefficient: 0 only on constant data.
template <class T, class Where>
CWENO_INLINE T amplitude(const Fits<T, Where>& fits) {
  using Set = typename Where::Set;
  T largest = magnitude(fits.slots[0]);
  // The top's coefficients come first, and bound the others.
  unrolled<1, Set::has_top ? Set::degree : Where::slots>(
      [&]<int K>() { largest = larger(magnitude(fits.slots[K]), largest); });
  return largest;
}

// A factor for the data that puts their indicators, or else epsilon, near 1.
template <class T>
CWENO_INLINE T safe_scale(const T& amplitude, const T& root_epsilon) {
  return rescaler(larger(amplitude, larger(root_epsilon, T(Range<ScalarOf<T>>::least_normal))));
}

// The indicators of the data times `scale`. The weights depend on their ratios alone.
template <class F, class T>
CWENO_INLINE auto scaled_indicators_of(F fits, const T& root_epsilon, const T& scale) {
  for (T& coefficient : fits.slots.items) coefficient = coefficient * scale;
  return indicators_of(fits, epsilon_from(root_epsilon * scale));
}

// What a scheme weighs: s[k] is I_k + epsilon, in a unit that cancels in the weights.
template <class T, class Stencils>
struct Smoothness {
  using Set = Stencils;

  Array<T, Set::count> values;
  T unit;
  Array<T, Set::count> ratios;  // reference / values[k], at most 1 / Range::floor

  CWENO_INLINE const T& operator[](int k) const { return values[k]; }

  // The same for a blend of only the stencils Top and K...
  template <int Top, int... K>
  [[nodiscard]] CWENO_INLINE auto among() const {
    return Smoothness<T, Blend<typename Set::template At<Top>, typename Set::template At<K>...>>{
        {{values[Top], values[K]...}}, unit, {{ratios[Top], ratios[K]...}}};
  }
};

template <class T, class Set>
CWENO_INLINE Smoothness<T, Set> smoothness_of(const Indicators<T, Set>& indicators) {
  using Limits = Range<ScalarOf<T>>;
  // The candidates share a division, as many as a product of relative indicators has range for.
  constexpr int group = Set::candidates <= 5 ? 5 : 4;
  Smoothness<T, Set> s{indicators.values, indicators.unit, {}};
  const T lifted_unit = indicators.unit * T(Limits::lift);
  if constexpr (Set::has_top) s.ratios[0] = T(1);
  unrolled<0, (Set::candidates + group - 1) / group>([&]<int G>() {
    constexpr int rest = Set::candidates - G * group;
    constexpr int size = rest < group ? rest : group;
    Array<T, size> relative;
    unrolled<0, size>([&]<int K>() {
      relative[K] = fused(s[Set::template mirrored<G * group + K>], lifted_unit,
                          T(Limits::floor * Limits::lift));
    });
    auto ratios = tree_quotients(T(Limits::lift), relative);
    unrolled<0, size>(
        [&]<int K>() { s.ratios[Set::template mirrored<G * group + K>] = ratios[K]; });
  });
  return s;
}

}  // namespace cweno::detail
