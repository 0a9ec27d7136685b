// Computes the smoothness indicator of each fit of a cell,
//
//   I[P] = sum over n >= 1 of the integral over the cell of (the n-th derivative of P)^2,
//
// and the quotients by those indicators from which weigh.hpp makes the weights. The kernels and the
// header-only form call indicators_of, and pass the result to a scheme's `weigh`.
#pragma once

#include "cweno/detail/fit.hpp"

namespace cweno::detail {

// What a scheme weighs: s[k] is I_k + epsilon for stencil k, in a unit that cancels in the weights.
// In a lean scheme, s[0] is instead tau = I[Pn - P(n-2)], less its dead zone.
template <class T, class Stencils>
struct Indicators {
  using Set = Stencils;

  using Budget = ExponentBudget<ScalarOf<T>>;

  Array<T, Set::count> values;
  // The reference is the size of the indicators that matter. No s[k] counts as less than
  // Budget::floor times it, which stands in for epsilon under scale-free weights.
  T reference;
  T unit;  // 1 / reference, which a lean scheme does without

  CWENO_INLINE const T& operator[](int k) const { return values[k]; }

  // Returns tau' / s[k] for each candidate of a lean scheme, where tau' = max(s[0], 0) is what lies
  // beyond the dead zone. With a division each, the ratios need no common unit, which takes fewer
  // operations than sharing a division would.
  [[nodiscard]] CWENO_INLINE Array<T, Set::candidates> ratios() const {
    const T tau = larger(T(ScalarOf<T>{0}), values[0]);
    Array<T, Set::candidates> result;
    unrolled<0, Set::candidates>([&]<int K>() {
      const T& candidate = values[K + 1];
      result[K] = tau / (Set::uneven ? fused(reference, T(Budget::floor), candidate) : candidate);
    });
    return result;
  }

  // Returns x / s[k] for every k, given relative = x / reference.
  [[nodiscard]] CWENO_INLINE Array<T, Set::count> quotients(const T& relative) const {
    Array<T, Set::count> result;
    if constexpr (Set::uneven) {
      unrolled<0, Set::count>([&]<int K>() {
        result[K] = relative * reference / fused(reference, T(Budget::floor), values[K]);
      });
    } else {
      // The candidates share a division, as many as a product of relative indicators has range for.
      constexpr int group = Set::candidates <= 5 ? 5 : 4;
      if constexpr (Set::has_top) result[0] = relative;
      unrolled<0, (Set::candidates + group - 1) / group>([&]<int G>() {
        constexpr int rest = Set::candidates - G * group;
        constexpr int size = rest < group ? rest : group;
        Array<T, size> divisors;
        unrolled<0, size>([&]<int K>() {
          divisors[K] = fused(values[Set::template mirrored<G * group + K>], unit * T(Budget::lift),
                              T(Budget::floor * Budget::lift));
        });
        auto shared_quotients = tree_quotients(relative * T(Budget::lift), divisors);
        unrolled<0, size>(
            [&]<int K>() { result[Set::template mirrored<G * group + K>] = shared_quotients[K]; });
      });
    }
    return result;
  }

  // Sets `reference` and `unit` from the values. For a lean scheme it sets `reference`, and takes
  // the dead zone off s[0]. That scheme's other candidates may be far rougher than its reference,
  // but they then get no weight even if their indicators overflow.
  CWENO_INLINE void complete(const T& mean, int centred_parabola = Set::count - 2) {
    if constexpr (Set::is_lean) {
      reference = values[0] + values[centred_parabola];
      const T centred = values[centred_parabola];
      if constexpr (!Set::uneven)
        values[centred_parabola] = fused(values[0], T(Budget::floor), centred);
      values[0] = Set::beyond_dead_zone(values[0], centred, mean);
    } else {
      reference = Set::has_top ? values[0] : sum_of<Set>(values);
      unit = T(1) / reference;
    }
  }

  // Returns the indicators of a blend of only the stencils Top and K..., for WENO-AO's nested sets
  // of weights.
  template <int Top, int... K>
  [[nodiscard]] CWENO_INLINE auto among() const;
};

// Some of a scheme's indicators. All such subsets take their quotients from one division.
template <class T, class Stencils>
struct IndicatorSubset : Indicators<T, Stencils> {
  Array<T, Stencils::count> inverses;  // the whole scheme's reference / s[k]

  [[nodiscard]] CWENO_INLINE auto quotients(const T& relative) const {
    Array<T, Stencils::count> result;
    unrolled<0, Stencils::count>([&]<int K>() { result[K] = relative * inverses[K]; });
    return result;
  }
};

template <class T, class Stencils>
template <int Top, int... K>
CWENO_INLINE auto Indicators<T, Stencils>::among() const {
  auto inverses = quotients(T(1));
  IndicatorSubset<T, Blend<typename Set::template At<Top>, typename Set::template At<K>...>> subset;
  subset.values = {{values[Top], values[K]...}};
  subset.unit = unit;
  subset.inverses = {{inverses[Top], inverses[K]...}};
  return subset;
}

// Returns root^2, kept within the range that the weights can use. Plans hold the root of epsilon,
// which has the unit of the data and so fits wherever they do.
template <class T>
CWENO_INLINE T epsilon_from(const T& root) {
  using Limits = ExponentBudget<ScalarOf<T>>;
  return smaller(larger(root * root, T(Limits::least)), T(Limits::most));
}

// This is a variable because device code may not call a constexpr function.
template <class Slots, int S>
inline constexpr int shared_degree_of = Slots::shared_degree(S);

// A lean scheme's gap is its top less the fit below it, Pn - P(n-2). On equal cells only the last
// two terms are left, and gap_start is the first of them.
template <class Slots>
inline constexpr int gap_start = shared_degree_of<Slots, Slots::Set::count> + 1;

template <class T, class Slots>
CWENO_INLINE auto gap_below(const Fits<T, Slots>& fits) {
  constexpr int below = Slots::Set::count;
  auto gap = fits.template polynomial<0>();
  auto lower = fits.template polynomial<below>();
  unrolled<gap_start<Slots>, Fits<T, Slots>::template degree<below> + 1>(
      [&]<int K>() { gap(K) = gap(K) - lower(K); });
  return gap;
}

// Returns the indicators with only `values` set, and the caller then calls `complete`. On equal
// cells a lean scheme adds its floor to epsilon here. The centred parabola gets the floor only in
// `complete`, so that the dead zone need not wait for it.
template <class Basis, class T, class Slots>
CWENO_INLINE auto bare_indicators_of(const Fits<T, Slots>& fits, const T& epsilon) {
  using Set = typename Slots::Set;
  Indicators<T, Set> s;
  if constexpr (Set::is_lean)
    s.values[0] = indicator<Basis, gap_start<Slots>>(gap_below(fits), empty_term<T>());
  T floored_epsilon = epsilon;
  if constexpr (Set::is_lean && !Set::uneven)
    floored_epsilon = fused(s[0], T(ExponentBudget<ScalarOf<T>>::floor), epsilon);
  unrolled<Set::is_lean ? 1 : 0, Set::count>([&]<int S>() {
    s.values[S] = indicator<Basis>(fits.template polynomial<S>(),
                                   S == Set::count - 2 ? epsilon : floored_epsilon);
  });
  return s;
}

template <class Basis, class T, class Slots>
CWENO_INLINE auto indicators_of(const Fits<T, Slots>& fits, const T& mean, const T& epsilon) {
  auto s = bare_indicators_of<Basis>(fits, epsilon);
  s.complete(mean);
  return s;
}

// Returns the largest |value(j)| for j from First to Last. It works by halves, so that the chain of
// dependent operations is short.
template <int First, int Last>
CWENO_INLINE auto largest_magnitude(const auto& value) {
  constexpr int middle = First + (Last - First) / 2;
  if constexpr (First == Last)
    return magnitude(value(First));
  else
    return larger(largest_magnitude<First, middle>(value),
                  largest_magnitude<middle + 1, Last>(value));
}

// Returns a factor for the data that puts their indicators near 1, or epsilon if that is larger.
template <class T>
CWENO_INLINE T safe_scale(const T& amplitude, const T& root_epsilon) {
  return rescaler(
      larger(amplitude, larger(root_epsilon, T(ExponentBudget<ScalarOf<T>>::least_normal))));
}

}  // namespace cweno::detail
