// Smoothness indicators, and how they are kept within the range of the number type.
#pragma once

#include "cweno/detail/fit.hpp"

namespace cweno::detail {

// The indicator of each stencil, with epsilon added. This is what a scheme weighs: s[k] is
// I_k + epsilon, in a unit that cancels in the weights. In a ConvexBlend, s[0] is I[top - below].
template <class T, class Stencils>
struct Indicators {
  using Set = Stencils;

  Array<T, Set::count> values;
  T unit;  // 1 / reference(), which a ConvexBlend does without

  CWENO_INLINE const T& operator[](int k) const { return values[k]; }

  // The size of the indicators that matter, whatever the data. A ConvexBlend's other candidates may
  // be far rougher, but then get no weight even if their indicators overflow.
  [[nodiscard]] CWENO_INLINE T reference() const {
    if constexpr (Set::convex) {
      return values[0] + values[Set::template mirrored<Set::candidates - 1>];
    } else if constexpr (Set::uneven) {
      const T candidates = sum_over_candidates<Set>([&]<int K>() { return values[K]; });
      return larger(candidates * T(1 / ExponentBudget<ScalarOf<T>>::roughest), values[0]);
    } else {
      return Set::has_top ? values[0] : sum_of<Set>(values);
    }
  }

  // x / s[k] for every k, given x / reference(). No s[k] counts as less than ExponentBudget::floor
  // of that.
  [[nodiscard]] CWENO_INLINE Array<T, Set::count> quotients(const T& relative) const {
    using Limits = ExponentBudget<ScalarOf<T>>;
    // The candidates share a division, as many as a product of relative indicators has range for.
    constexpr int group = Set::candidates <= 5 ? 5 : 4;
    const T lifted_unit = unit * T(Limits::lift);
    Array<T, Set::count> result;
    if constexpr (Set::has_top) result[0] = relative;
    if constexpr (Set::uneven) result[0] = over_top(relative);
    unrolled<0, (Set::candidates + group - 1) / group>([&]<int G>() {
      constexpr int rest = Set::candidates - G * group;
      constexpr int size = rest < group ? rest : group;
      Array<T, size> divisors;
      unrolled<0, size>([&]<int K>() {
        divisors[K] = fused(values[Set::template mirrored<G * group + K>], lifted_unit,
                            T(Limits::floor * Limits::lift));
      });
      auto own = tree_quotients(relative * T(Limits::lift), divisors);
      unrolled<0, size>([&]<int K>() { result[Set::template mirrored<G * group + K>] = own[K]; });
    });
    return result;
  }

  // x / s[0], given x / reference(). Where the two are the same, no rounding is added.
  [[nodiscard]] CWENO_INLINE T over_top(const T& relative) const {
    using Limits = ExponentBudget<ScalarOf<T>>;
    constexpr auto ulp = power_of_two<ScalarOf<T>>(1 - Limits::digits);
    const T top = values[0] * unit;
    if (!Arithmetic<T>::any_less(top, T(1 - ulp))) [[likely]]
      return relative;
    return relative / smaller(fused(top, T(1 + 2 * ulp), T(Limits::floor)), T(1));
  }

  // The indicators of a blend of only the stencils Top and K...
  template <int Top, int... K>
  [[nodiscard]] CWENO_INLINE auto among() const;
};

// Some of a scheme's indicators. All such subsets take their quotients from one division.
template <class T, class Stencils>
struct IndicatorSubset : Indicators<T, Stencils> {
  Array<T, Stencils::count> ratios;  // the whole scheme's reference / s[k]

  [[nodiscard]] CWENO_INLINE auto quotients(const T& relative) const {
    Array<T, Stencils::count> result;
    unrolled<0, Stencils::count>([&]<int K>() { result[K] = relative * ratios[K]; });
    return result;
  }
};

template <class T, class Stencils>
template <int Top, int... K>
CWENO_INLINE auto Indicators<T, Stencils>::among() const {
  auto ratios = quotients(T(1));
  return IndicatorSubset<T, Blend<typename Set::template At<Top>, typename Set::template At<K>...>>{
      {{{values[Top], values[K]...}}, unit}, {{ratios[Top], ratios[K]...}}};
}

// Plans hold the root of epsilon, which has the unit of the data and so fits wherever they do.
template <class T>
CWENO_INLINE T epsilon_from(const T& root) {
  using Limits = ExponentBudget<ScalarOf<T>>;
  return smaller(larger(root * root, T(Limits::least)), T(Limits::most));
}

// A variable, since device code may not call a constexpr function.
template <class Slots, int S>
inline constexpr int shared_degree_of = Slots::shared_degree(S);

// I[top - below]. On equal cells only the top's last two terms are left.
template <class T, class Slots>
CWENO_INLINE T distance_from_below(const Fits<T, Slots>& fits) {
  constexpr int below = Slots::Set::count;
  constexpr int first = shared_degree_of<Slots, below> + 1;
  auto gap = fits.template polynomial<0>();
  auto lower = fits.template polynomial<below>();
  unrolled<first, Fits<T, Slots>::template degree<below> + 1>(
      [&]<int K>() { gap(K) = gap(K) - lower(K); });
  return indicator<Slots::Set::points, first>(gap, empty_term<T>());
}

template <class T, class Slots>
CWENO_INLINE auto indicators_of(const Fits<T, Slots>& fits, const T& epsilon) {
  using Set = typename Slots::Set;
  Indicators<T, Set> result;
  if constexpr (Set::convex) result.values[0] = distance_from_below(fits);
  unrolled<Set::convex ? 1 : 0, Set::count>([&]<int S>() {
    result.values[S] = indicator<Set::points>(fits.template polynomial<S>(), epsilon);
  });
  result.unit = Set::convex ? T(0) : T(1) / result.reference();
  return result;
}

// The largest coefficient: 0 only on constant data.
template <class T, class Slots>
CWENO_INLINE T amplitude(const Fits<T, Slots>& fits) {
  using Set = typename Slots::Set;
  T largest = magnitude(fits.slots[0]);
  // The top's coefficients come first, and bound the others.
  unrolled<1, Set::has_top ? Set::degree : Slots::size>(
      [&]<int K>() { largest = larger(magnitude(fits.slots[K]), largest); });
  return largest;
}

// The largest |value(j)| for j from First to Last, by halves, so that the chain is short.
template <int First, int Last>
CWENO_INLINE auto largest_magnitude(const auto& value) {
  constexpr int middle = First + (Last - First) / 2;
  if constexpr (First == Last)
    return magnitude(value(First));
  else
    return larger(largest_magnitude<First, middle>(value),
                  largest_magnitude<middle + 1, Last>(value));
}

// A factor for the data that puts their indicators, or else epsilon, near 1.
template <class T>
CWENO_INLINE T safe_scale(const T& amplitude, const T& root_epsilon) {
  return rescaler(
      larger(amplitude, larger(root_epsilon, T(ExponentBudget<ScalarOf<T>>::least_normal))));
}

template <class F, class T>
CWENO_INLINE F scaled(F fits, const T& scale) {
  for (T& coefficient : fits.slots.items) coefficient = coefficient * scale;
  return fits;
}

// The indicators of the data times `scale`. The weights depend on their ratios alone.
template <class F, class T>
CWENO_INLINE auto scaled_indicators_of(const F& fits, const T& root_epsilon, const T& scale) {
  return indicators_of(scaled(fits, scale), epsilon_from(root_epsilon * scale));
}

}  // namespace cweno::detail
