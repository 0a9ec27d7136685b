// Holds a polynomial, less its cell's mean, in the basis of basis.hpp, and computes its values and
// its indicator for blend.hpp and indicators.hpp. Even and odd terms are summed apart, so that a
// reflection gives the same bits.
#pragma once

#include "cweno/detail/arithmetic.hpp"
#include "cweno/detail/basis.hpp"

namespace cweno::detail {

template <class T, int Degree>
struct Polynomial {
  Array<T, Degree> coefficients;

  // Returns D_k, for k from 1 to Degree.
  CWENO_INLINE T& operator()(int k) { return coefficients[k - 1]; }
  CWENO_INLINE const T& operator()(int k) const { return coefficients[k - 1]; }
};

// Returns the sum of factor<K>() p(K) for K = First, First + 2, ... up to Last. It starts from the
// highest K, whose term is the smallest on smooth data.
template <int First, int Last, class T, int Degree, class Factor>
CWENO_INLINE T alternate_sum(const Polynomial<T, Degree>& p, const Factor& factor) {
  if constexpr (First > Last) {
    return T(0);
  } else if constexpr (First + 2 > Last) {
    return T(factor.template operator()<First>()) * p(First);
  } else {
    return fused(T(factor.template operator()<First>()), p(First),
                 alternate_sum<First + 2, Last>(p, factor));
  }
}

// Names the basis of basis.hpp: form<Scalar, J, K> is the factor of D_J D_K in 4 I. Another basis
// has a struct with the same member.
template <bool Points = false>
struct Differences {
  template <class Scalar, int J, int K>
  static constexpr Scalar form = indicator_coefficient<Scalar, J, K, Points>;
};

// Returns start + 4 I[p], where p has no terms below `First`:
//
//   4 I[p] = sum over K of p(K) (sum over J <= K of form(J, K) p(J)),
//
// in which J and K are both even or both odd. The terms are added by rising K, so that nested fits
// share every step that they can.
template <class Basis, int First = 1, class T, int Degree>
CWENO_INLINE T indicator(const Polynomial<T, Degree>& p, T start) {
  unrolled<First, Degree + 1>([&]<int K>() {
    const auto factor = [&]<int J>() { return Basis::template form<ScalarOf<T>, J, K>; };
    start = fused(p(K), alternate_sum<First + (K - First) % 2, K>(p, factor), start);
  });
  return start;
}

template <class T>
struct Faces {
  T lower;
  T upper;
};

}  // namespace cweno::detail
