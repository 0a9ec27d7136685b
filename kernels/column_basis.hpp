// The basis in which columns are fitted. A cell's polynomial, less its mean, is the slope of
// (x^2 - 1/4) g(x), and coefficient K is that of x^(K - 1) in g. Newton's form gives these
// directly, and the mean over any part of the cell follows from them by Horner's rule.
#pragma once

#include "kernels/fitters.hpp"

namespace cweno::kernels {

// D_k of the slope of x^n, about cell `at`. These numbers are all exact in double.
constexpr double slope_difference(int n, int k, int at = 0) {
  if (k == 1) return slope_difference(n, 0, at + 1) - slope_difference(n, 0, at - 1);
  if (k > 1) {
    return slope_difference(n, k - 2, at + 1) + slope_difference(n, k - 2, at - 1) -
           2 * slope_difference(n, k - 2, at);
  }
  double upper = 1;
  double lower = 1;
  for (int j = 0; j < n; ++j) {
    upper *= at + 0.5;
    lower *= at - 0.5;
  }
  return upper - lower;
}

// D_K of basis function J.
template <int J, int K>
inline constexpr double anchored_difference = slope_difference(J + 1, K) -
                                              slope_difference(J - 1, K) / 4;

constexpr detail::ExactPolynomial anchored_function(int k) {
  detail::ExactPolynomial integral{};
  for (int n = 0; n <= k + 1; ++n)
    integral[n] = n == k - 1 ? detail::Rational{-1, 4} : detail::Rational{n == k + 1 ? 1 : 0};
  return derivative(integral);
}

// As detail::indicator_coefficient, for this basis.
template <int J, int K>
inline constexpr double anchored_coefficient =
    smoothness_form(anchored_function(J), anchored_function(K)).template as<double>() *
    detail::root_of_indicator_scale* detail::root_of_indicator_scale*(J == K ? 1 : 2);

// start + 4 I[p]
template <class V, int Degree>
CWENO_INLINE V anchored_indicator(const detail::Polynomial<V, Degree>& p, V start) {
  V sums[] = {detail::empty_term<V>(), start};  // of the even terms and the odd
  unrolled<1, Degree + 1>([&]<int K>() {
    const auto factor = []<int J>() { return anchored_coefficient<J, K>; };
    V& sum = sums[Degree > 2 ? K % 2 : 1];
    sum = fused(p(K), detail::alternate_sum<2 - K % 2, K>(p, factor), sum);
  });
  return Degree > 2 ? sums[0] + sums[1] : sums[1];
}

// To the basis of detail/basis.hpp. Each D_K takes only the coefficients from K on.
template <class V, int Degree>
CWENO_INLINE void to_differences(detail::Polynomial<V, Degree>& p) {
  unrolled<1, Degree + 1>([&]<int K>() {
    p(K) = detail::alternate_sum<K, Degree>(p, []<int J>() { return anchored_difference<J, K>; });
  });
}

// The mean from a to b, less the cell's own. It is a divided difference of the integral, taken
// without a subtraction: so a thin part loses no digits, and a point needs no special case.
template <int Degree, class V>
CWENO_INLINE V excess_between(const V& a, const V& b, const auto& coefficient) {
  V divided = coefficient(Degree);  // g[a, b]
  V at_b = fused(divided, b, coefficient(Degree - 1));
  for (int k = Degree - 2; k > 0; --k) {
    divided = fused(divided, a, at_b);
    at_b = fused(at_b, b, coefficient(k));
  }
  return fused(a + b, at_b, fused(a, a, V(-0.25)) * divided);
}

}  // namespace cweno::kernels
