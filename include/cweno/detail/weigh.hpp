// Nonlinear weights.
#pragma once

#include "cweno/detail/indicators.hpp"

namespace cweno::detail {

// The exponent l of the weights: a scheme's own is known at compile time, a user's is not.
template <int L>
struct FixedPower {
  static constexpr int value = L;
  static constexpr bool even = L % 2 == 0;
  template <class Scalar>
  static constexpr bool may_overflow = L*(Range<Scalar>::floor_bits +
                                          12) > Range<Scalar>::max_exponent;
};

struct ChosenPower {
  int value;
  static constexpr bool even = false;
  template <class Scalar>
  static constexpr bool may_overflow = true;
};

// For a set of weights whose own exponent is L.
template <int L, int Other>
CWENO_INLINE FixedPower<L> own_power(FixedPower<Other>) {
  return {};
}
template <int L>
CWENO_INLINE ChosenPower own_power(ChosenPower chosen) {
  return chosen;
}

// x^l + addend
template <class T, int L>
CWENO_INLINE T power_plus(const T& x, FixedPower<L>, const T& addend) {
  if constexpr (L == 1)
    return x + addend;
  else if constexpr (L % 2 == 0 && L > 2)
    return power_plus(x * x, FixedPower<L / 2>{}, addend);
  else
    return fused(power_plus(x, FixedPower<L - 1>{}, nothing<T>()), x, addend);
}

template <class T>
CWENO_INLINE T power_plus(const T& x, ChosenPower l, const T& addend) {
  if (l.value == 1) return x + addend;
  T product = x;
  for (int n = 2; n < l.value; ++n) product = product * x;
  return fused(product, x, addend);
}

template <class T, class Power>
CWENO_INLINE T power(const T& x, Power l) {
  return power_plus(x, l, nothing<T>());
}

// A scheme's parameters, as its `weigh` gets them.
template <class T, int N, class Power>
struct Tuning {
  Array<T, N> linear;
  Power l;
};

// Nonlinear weights are proportional to d_k (base + terms[k]^l).
template <class T, int N>
struct Boosts {
  T base;
  Array<T, N> terms;
};

// Divides all of them by a power of two if a term's power could overflow.
template <class T, int N, class Power>
CWENO_INLINE Boosts<T, N> within_range(Boosts<T, N> boosts, Power l) {
  if constexpr (Power::template may_overflow<ScalarOf<T>>) {
    T largest(1);
    unrolled<0, N>([&]<int K>() { largest = larger(magnitude(boosts.terms[K]), largest); });
    const T scale = rescaler(largest);
    boosts.base = boosts.base * power(scale, l);
    unrolled<0, N>([&]<int K>() { boosts.terms[K] = boosts.terms[K] * scale; });
  }
  return boosts;
}

// 1 + (tau / (I_k + epsilon))^l
template <class T, class Set, class Power>
CWENO_INLINE Boosts<T, Set::count> z_boosts(const T& tau, const Smoothness<T, Set>& s, Power l) {
  const T relative_tau = (Power::even ? tau : magnitude(tau)) * s.unit;
  Boosts<T, Set::count> boosts{T(1), {}};
  unrolled<0, Set::count>([&]<int K>() { boosts.terms[K] = relative_tau * s.ratios[K]; });
  return within_range(boosts, l);
}

// 1 / (I_k + epsilon)^l
template <class T, class Set, class Power>
CWENO_INLINE Boosts<T, Set::count> js_boosts(const Smoothness<T, Set>& s, Power l) {
  return within_range(Boosts<T, Set::count>{nothing<T>(), s.ratios}, l);
}

// The share of each polynomial in a blend: theta = omega_top / d_top for the top, and
// omega_k - theta d_k for a candidate. They sum to 1. The top's linear weight is implied.
template <class Set, class T, class Power>
CWENO_INLINE Array<T, Set::count> blend_shares(const Boosts<T, Set::count>& boosts,
                                               const Tuning<T, Set::candidates, Power>& p) {
  const T top = power(boosts.terms[0], p.l);
  Array<T, Set::count> shares;
  shares[0] = boosts.base + top;
  unrolled<1, Set::count>(
      [&]<int K>() { shares[K] = p.linear[K - 1] * power_plus(boosts.terms[K], p.l, -top); });
  const T norm = T(1) / (shares[0] + sum_over_candidates<Set>([&]<int K>() { return shares[K]; }));
  unrolled<0, Set::count>([&]<int K>() { shares[K] = shares[K] * norm; });
  return shares;
}

// A blend's shares; or, without a top, the factors by which each face multiplies its own d_k.
template <class Set, class T, class Power>
CWENO_INLINE Array<T, Set::count> shares_from(const Boosts<T, Set::count>& boosts,
                                              const Tuning<T, Set::candidates, Power>& p) {
  if constexpr (Set::has_top) {
    return blend_shares<Set>(boosts, p);
  } else {
    Array<T, Set::count> factors;
    unrolled<0, Set::count>(
        [&]<int K>() { factors[K] = power_plus(boosts.terms[K], p.l, boosts.base); });
    return factors;
  }
}

template <class T, class Set, class Power>
CWENO_INLINE auto js_weights(const Smoothness<T, Set>& s,
                             const Tuning<T, Set::candidates, Power>& p) {
  return shares_from<Set>(js_boosts(s, p.l), p);
}

}  // namespace cweno::detail

namespace cweno {

/// Z weights, d_k (1 + (|tau| / (I_k + epsilon))^l). `tau` is a combination of the indicators
/// s[k] whose coefficients sum to zero.
template <class T, class Set, class Power>
CWENO_INLINE auto z_weights(const T& tau, const detail::Smoothness<T, Set>& s,
                            const detail::Tuning<T, Set::candidates, Power>& p) {
  return detail::shares_from<Set>(detail::z_boosts(tau, s, p.l), p);
}

/// The sum of Lambda_k s[k], top first, in an order that keeps a symmetric scheme's bits symmetric.
template <int... Lambda, class T, class Set>
CWENO_INLINE T combination(const detail::Smoothness<T, Set>& s) {
  static_assert(sizeof...(Lambda) == Set::count && (Lambda + ...) == 0,
                "give one coefficient a stencil, and make them sum to zero");
  constexpr detail::Array<int, Set::count> lambda{{Lambda...}};
  const auto term = [&]<int K>() {
    constexpr auto factor = static_cast<detail::ScalarOf<T>>(lambda.items[K]);
    return factor == 0 ? detail::nothing<T>() : T(factor) * s[K];
  };
  const T candidates = detail::sum_over_candidates<Set>(term);
  if constexpr (Set::has_top)
    return candidates + term.template operator()<0>();
  else
    return candidates;
}

}  // namespace cweno
