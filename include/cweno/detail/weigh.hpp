// Turns a cell's indicators into the shares of its fits, by Z, Jiang-Shu or lean weights. Each
// scheme's `weigh` calls one of z_weights, js_weights and lean_weights, and blend.hpp uses the
// shares.
#pragma once

#include "cweno/detail/indicators.hpp"

namespace cweno::detail {

// An exponent l of the weights that is known at compile time, as a scheme's default is.
template <int L>
struct FixedPower {
  static constexpr int value = L;
  static constexpr bool even = L % 2 == 0;
  template <class Scalar>
  static constexpr bool may_overflow = L*(ExponentBudget<Scalar>::floor_bits +
                                          12) > ExponentBudget<Scalar>::max_exponent;
};

// An exponent that is known only at run time.
struct ChosenPower {
  int value;
  bool is_own = false;  // whether it is the scheme's default, which a set of weights may replace
  static constexpr bool even = false;
  template <class Scalar>
  static constexpr bool may_overflow = true;
};

// Returns the exponent of a set of weights whose default is L. That is L, unless the user chose
// one, which then holds for every set.
template <int L, int Other>
CWENO_INLINE FixedPower<L> own_power(FixedPower<Other>) {
  return {};
}
template <int L>
CWENO_INLINE ChosenPower own_power(ChosenPower chosen) {
  return {chosen.is_own ? L : chosen.value, chosen.is_own};
}

// A user's exponent that is known at compile time.
template <int L>
struct FixedChosenPower : FixedPower<L> {};

template <int L, int Chosen>
CWENO_INLINE FixedChosenPower<Chosen> own_power(FixedChosenPower<Chosen> chosen) {
  return chosen;
}

// Returns x^l + addend.
template <class T, int L>
CWENO_INLINE T power_plus(const T& x, FixedPower<L>, const T& addend) {
  if constexpr (L == 1)
    return x + addend;
  else if constexpr (L % 2 == 0 && L > 2)
    return power_plus(x * x, FixedPower<L / 2>{}, addend);
  else
    return fused(power_plus(x, FixedPower<L - 1>{}, empty_term<T>()), x, addend);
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
  return power_plus(x, l, empty_term<T>());
}

// A scheme's parameters, as its `weigh` gets them.
template <class T, int N, class Power>
struct Tuning {
  Array<T, N> linear;
  Power l;
};

// The nonlinear weights are proportional to d_k (base + terms[k]^l). Z weights have base = 1 and
// terms[k] = tau / s[k], and Jiang and Shu's have base = 0 and terms[k] proportional to 1 / s[k].
template <class T, int N>
struct Boosts {
  T base;
  Array<T, N> terms;
};

// If a term's power could overflow, this multiplies the terms by a power of two and the base by its
// l-th power. The normalised weights stay the same.
template <class T, int N, class Power>
CWENO_INLINE Boosts<T, N> within_range(Boosts<T, N> boosts, Power l) {
  if constexpr (Power::template may_overflow<ScalarOf<T>>) {
    T largest(1);
    unrolled<0, N>([&]<int K>() { largest = larger(magnitude(boosts.terms[K]), largest); });
    const T scale = rescaler(largest) * T(ScalarOf<T>{0.5});
    boosts.base = boosts.base * power(scale, l);
    unrolled<0, N>([&]<int K>() { boosts.terms[K] = boosts.terms[K] * scale; });
  }
  return boosts;
}

// Returns each polynomial's share in the blend, up to a common factor. With t = terms, those are
//
//   for the top:       theta = omega_top / d_top,   which goes as base + t_0^l,
//   for a candidate:   omega_k - theta d_k,         which goes as d_k (t_k^l - t_0^l),
//
// so the top's linear weight is never needed. Without a top, it returns the factors base + t_k^l by
// which each face multiplies its d_k.
template <class Set, class T, class Power>
CWENO_INLINE Array<T, Set::count> shares_from(const T& base, const Array<T, Set::count>& terms,
                                              const Tuning<T, Set::candidates, Power>& p) {
  auto boosts = within_range(Boosts<T, Set::count>{base, terms}, p.l);
  Array<T, Set::count> shares;
  if constexpr (Set::has_top) {
    const T top = power(boosts.terms[0], p.l);
    shares[0] = boosts.base + top;
    unrolled<1, Set::count>(
        [&]<int K>() { shares[K] = p.linear[K - 1] * power_plus(boosts.terms[K], p.l, -top); });
  } else {
    unrolled<0, Set::count>(
        [&]<int K>() { shares[K] = power_plus(boosts.terms[K], p.l, boosts.base); });
  }
  return shares;
}

// Returns a lean scheme's shares, up to a common factor: 1 for the top, and d_k ratios[k]^l for
// each candidate.
template <class T, int N, class Power>
CWENO_INLINE auto lean_weights(const Array<T, N>& ratios, const Tuning<T, N, Power>& p) {
  Boosts<T, N> given;
  given.base = T(1);
  unrolled<0, N>([&]<int K>() { given.terms[K] = ratios[K]; });
  auto boosts = within_range(given, p.l);
  Array<T, N + 1> shares;
  shares[0] = boosts.base;
  unrolled<0, N>([&]<int K>() { shares[K + 1] = p.linear[K] * power(boosts.terms[K], p.l); });
  return shares;
}

// Returns the shares from Jiang and Shu's weights, alpha_k = d_k / (I_k + epsilon)^l.
template <class T, class Set, class Power>
CWENO_INLINE auto js_weights(const Indicators<T, Set>& s,
                             const Tuning<T, Set::candidates, Power>& p) {
  return shares_from<Set>(empty_term<T>(), s.quotients(T(1)), p);
}

}  // namespace cweno::detail

namespace cweno {

/// Z weights, d_k (1 + (|tau| / (I_k + epsilon))^l). `tau` is a combination of the indicators
/// s[k] whose coefficients sum to zero.
template <class T, class S, class Power>
CWENO_INLINE auto z_weights(const T& tau, const S& s,
                            const detail::Tuning<T, S::Set::candidates, Power>& p) {
  const T relative = (Power::even ? tau : detail::magnitude(tau)) * s.unit;
  return detail::shares_from<typename S::Set>(T(1), s.quotients(relative), p);
}

/// The sum of Lambda_k s[k], top first, in an order that keeps a symmetric scheme's bits symmetric.
template <int... Lambda, class T, class Set>
CWENO_INLINE T combination(const detail::Indicators<T, Set>& s) {
  static_assert(sizeof...(Lambda) == Set::count && (Lambda + ...) == 0,
                "give one coefficient a stencil, and make them sum to zero");
  constexpr detail::Array<int, Set::count> lambda{{Lambda...}};
  const auto term = [&]<int K>() {
    constexpr auto factor = static_cast<detail::ScalarOf<T>>(lambda.items[K]);
    return factor == 0 ? detail::empty_term<T>() : T(factor) * s[K];
  };
  const T candidates = detail::sum_over_candidates<Set>(term);
  if constexpr (Set::has_top)
    return candidates + term.template operator()<0>();
  else
    return candidates;
}

}  // namespace cweno
