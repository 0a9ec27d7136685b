// The basis in which columns are fitted. A cell's polynomial, less its mean, is the slope of
// (x^2 - 1/4) g(x), and coefficient K is that of x^(K - 1) in g. Newton's form gives these
// directly, and the mean over any part of the cell follows from them by Horner's rule.
#pragma once

#include "cweno/detail/polynomial.hpp"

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

// D_k of basis function j.
constexpr double anchored_difference(int j, int k) {
  return slope_difference(j + 1, k) - slope_difference(j - 1, k) / 4;
}

constexpr detail::ExactPolynomial anchored_function(int k) {
  detail::ExactPolynomial integral{};
  for (int n = 0; n <= k + 1; ++n)
    integral[n] = n == k - 1 ? detail::Rational{-1, 4} : detail::Rational{n == k + 1 ? 1 : 0};
  return derivative(integral);
}

struct Anchored {
  template <class Scalar, int J, int K>
  static constexpr Scalar form =
      smoothness_form(anchored_function(J), anchored_function(K)).template as<Scalar>() *
      (detail::root_of_indicator_scale * detail::root_of_indicator_scale * (J == K ? 1 : 2));

  // To the basis of detail/basis.hpp. Each D_K takes only the coefficients from K on.
  template <class V, int Degree>
  CWENO_INLINE static void to_differences(detail::Polynomial<V, Degree>& p) {
    detail::unrolled<1, Degree + 1>([&]<int K>() {
      p(K) = detail::alternate_sum<K, Degree>(p, []<int J>() {
        constexpr double factor = anchored_difference(J, K);
        return factor;
      });
    });
  }
};

// The mean from a to b, less the cell's own. It is a divided difference of the integral, taken
// without a subtraction: so a thin part loses no digits, and a point needs no special case.
template <int Degree, class V>
CWENO_INLINE V excess_between(const V& a, const V& b, const auto& coefficient) {
  using detail::fused;
  V divided = coefficient(Degree);  // g[a, b]
  V at_b = fused(divided, b, coefficient(Degree - 1));
  for (int k = Degree - 2; k > 0; --k) {
    divided = fused(divided, a, at_b);
    at_b = fused(at_b, b, coefficient(k));
  }
  return fused(a + b, at_b, fused(a, a, V(-0.25)) * divided);
}

}  // namespace cweno::kernels
