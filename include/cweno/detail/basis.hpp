// Derives, exactly and at compile time, the constants that the fits, indicators and blends use.
// A polynomial is held as p = mean + sum of D_k B_k(x), where D_k is the k-th central difference of
// p's own averages over unit cells:
//
//   D_1 = u_1 - u_-1,   D_2 = u_1 - 2 u_0 + u_-1,   D_(k+2) = D_k of the second differences.
//
// A central fit's coefficients are then the differences of the data, each central fit is a
// truncation of the next, and a reflection only negates the odd coefficients.
#pragma once

#include "cweno/detail/rational.hpp"

namespace cweno::detail {

// The average of B_k over cell t: term k of Stirling's interpolation formula.
constexpr ExactPolynomial stirling_term(int k) {
  ExactPolynomial term{Rational{1}};
  if (k == 0) return term;
  const int reach = (k - 1) / 2;
  for (int i = 0; i <= 2 * reach; ++i) term = with_root(term, i - reach, i + 1);
  if (k % 2 == 0) return with_root(term, 0, k);
  for (Rational& c : term) c = c / 2;
  return term;
}

template <class Scalar, int K, int Cell>
inline constexpr Scalar stirling_value = value_at(stirling_term(K), Cell).template as<Scalar>();

// The polynomial whose average over the unit cell at t is averages(t).
constexpr ExactPolynomial from_averages(ExactPolynomial averages) {
  // The average of x^n is the sum over j of binomial(n, j) moment(j) t^(n - j).
  for (int n = max_degree; n >= 2; --n) {
    Rational binomial = 1;
    for (int j = 1; j <= n; ++j) {
      binomial = binomial * (n - j + 1) / j;
      averages[n - j] = averages[n - j] - averages[n] * binomial * moment(j);
    }
  }
  return averages;
}

// For point values, B_k is Stirling's term itself, and all else is the same.
template <int K, bool Points>
inline constexpr ExactPolynomial basis = Points ? stirling_term(K)
                                                : from_averages(stirling_term(K));

// D_k of a sequence that is given as a polynomial in the cell index.
constexpr Rational central_difference(const ExactPolynomial& averages, int k, int at = 0) {
  if (k == 0) return value_at(averages, at);
  if (k == 1) return value_at(averages, at + 1) - value_at(averages, at - 1);
  return central_difference(averages, k - 2, at + 1) + central_difference(averages, k - 2, at - 1) -
         central_difference(averages, k - 2, at) * 2;
}

// P_n(2x), by Bonnet's recurrence.
constexpr ExactPolynomial legendre(int n) {
  ExactPolynomial previous{};
  ExactPolynomial current{Rational{1}};
  for (int m = 0; m < n; ++m) {
    ExactPolynomial next = with_root(current, 0, m + 1);
    for (int i = 0; i <= max_degree; ++i) {
      next[i] = next[i] * (4 * m + 2) - previous[i] * m / (m + 1);
    }
    previous = current;
    current = next;
  }
  return current;
}

// The smoothness indicator of Jiang and Shu, as a bilinear form.
constexpr Rational smoothness_form(ExactPolynomial p, ExactPolynomial q) {
  Rational sum;
  for (int n = 1; n <= max_degree; ++n) {
    p = derivative(p);
    q = derivative(q);
    sum = sum + inner_product(p, q);
  }
  return sum;
}

// Indicators are held as 4 I, which starts with D_1^2 and so saves a multiplication.
inline constexpr int root_of_indicator_scale = 2;

// The coefficient of D_J D_K in 4 I.
template <class Scalar, int J, int K, bool Points = false>
inline constexpr Scalar indicator_coefficient = (smoothness_form(basis<J, Points>,
                                                                 basis<K, Points>) *
                                                 root_of_indicator_scale * root_of_indicator_scale *
                                                 (J == K ? 1 : 2))
                                                    .template as<Scalar>();

// B_K(1/2).
template <class Scalar, int K, bool Points = false>
inline constexpr Scalar face_coefficient =
    value_at(basis<K, Points>, Rational{1, 2}).template as<Scalar>();

// The coefficient of P_N(2x) in B_K.
template <class Scalar, int N, int K, bool Points = false>
inline constexpr Scalar legendre_coefficient =
    (inner_product(legendre(N), basis<K, Points>) * (2 * N + 1)).template as<Scalar>();

}  // namespace cweno::detail
