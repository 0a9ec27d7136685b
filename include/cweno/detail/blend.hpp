// From the fits and their shares to the result.
#pragma once

#include "cweno/detail/fit.hpp"

namespace cweno::detail {

// Coefficient K of the sum of shares[s] times fit s. The terms of mirror images are rounded alike
// and added to each other first; fits that have the coefficient in common pool their shares.
template <int K, class T, class Where>
CWENO_INLINE T blended_coefficient(const Fits<T, Where>& fits,
                                   const Array<T, Where::Set::count>& shares) {
  using Set = typename Where::Set;
  const T own = sum_over_candidates<Set>([&]<int S>() {
    if constexpr (K > degree_of<typename Set::template At<S>> || Where::template shared<S, K>)
      return nothing<T>();
    else
      return shares[S] * fits.slots[Where::template slot<S, K>];
  });
  const T pooled = sum_over_candidates<Set>(
      [&]<int S>() { return Where::template shared<S, K> ? shares[S] : nothing<T>(); });
  const T& top = fits.slots[Where::template slot<0, K>];
  if constexpr (Where::template top_alone<K>)
    return (shares[0] + pooled) * top;
  else
    return fused(shares[0] + pooled, top, own);
}

template <class T, class Where>
CWENO_INLINE auto blend(const Fits<T, Where>& fits, const Array<T, Where::Set::count>& shares) {
  Polynomial<T, Where::Set::degree> p;
  unrolled<1, Where::Set::degree + 1>(
      [&]<int K>() { p(K) = blended_coefficient<K>(fits, shares); });
  return p;
}

// Classical WENO. `linear` holds the upper face's weights; the lower face's are their reverse.
template <class T, class Where, int N, class Linear>
CWENO_INLINE Faces<T> weighted_faces(const T& mean, const Fits<T, Where>& fits,
                                     const Array<T, N>& factors, const Linear& linear) {
  Array<Faces<T>, N> candidates;
  unrolled<0, N>(
      [&]<int S>() { candidates[S] = face_values(nothing<T>(), fits.template polynomial<S>()); });
  const auto face = [&]<bool Upper>() {
    Array<T, N> alpha;
    unrolled<0, N>([&]<int K>() { alpha[K] = linear[K] * factors[Upper ? K : N - 1 - K]; });
    // Normalised before use: alpha times a large value could overflow.
    const T norm = T(1) / tree_sum(alpha);
    T sum = (alpha[0] * norm) * (Upper ? candidates[0].upper : candidates[N - 1].lower);
    unrolled<1, N>([&]<int K>() {
      sum = fused(alpha[K] * norm, Upper ? candidates[K].upper : candidates[N - 1 - K].lower, sum);
    });
    return mean + sum;
  };
  return {face.template operator()<false>(), face.template operator()<true>()};
}

}  // namespace cweno::detail
