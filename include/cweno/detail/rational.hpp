// Exact fractions and polynomials, with which basis.hpp and fit.hpp derive their coefficients at
// compile time. An overflow there is a compile error, never a wrong coefficient.
#pragma once

#include <array>
#include <cstddef>

namespace cweno::detail {

__extension__ using Integer = __int128;

constexpr Integer gcd(Integer a, Integer b) {
  while (b != 0) {
    const Integer rest = a % b;
    a = b;
    b = rest;
  }
  return a < 0 ? -a : a;
}

struct Rational {
  Integer numerator = 0;
  Integer denominator = 1;

  constexpr Rational() = default;
  constexpr Rational(Integer whole) : numerator(whole) {}
  constexpr Rational(Integer top, Integer bottom) {
    const Integer common = bottom < 0 ? -gcd(top, bottom) : gcd(top, bottom);
    numerator = top / common;
    denominator = bottom / common;
  }

  // Rounds through double, not long double, so that every CPU gets the same coefficient.
  template <class Scalar>
  [[nodiscard]] constexpr Scalar as() const {
    if constexpr (sizeof(Scalar) < sizeof(double)) {
      return static_cast<Scalar>(as<double>());
    } else {
      return static_cast<Scalar>(numerator) / static_cast<Scalar>(denominator);
    }
  }

  friend constexpr Rational operator+(const Rational& a, const Rational& b) {
    const Integer common = gcd(a.denominator, b.denominator);
    return {a.numerator * (b.denominator / common) + b.numerator * (a.denominator / common),
            a.denominator / common * b.denominator};
  }
  friend constexpr Rational operator-(const Rational& a, const Rational& b) {
    return a + Rational{-b.numerator, b.denominator};
  }
  friend constexpr Rational operator*(const Rational& a, const Rational& b) {
    return {a.numerator * b.numerator, a.denominator * b.denominator};
  }
  friend constexpr Rational operator/(const Rational& a, const Rational& b) {
    return {a.numerator * b.denominator, a.denominator * b.numerator};
  }
};

// Beyond this, the indicators' fractions overflow.
inline constexpr int max_degree = 10;

// Coefficients of 1, x, x^2, ...
using ExactPolynomial = std::array<Rational, max_degree + 1>;

// p(x) (x - root) / divisor
constexpr ExactPolynomial with_root(const ExactPolynomial& p, int root, int divisor) {
  ExactPolynomial product{};
  for (int n = 0; n <= max_degree; ++n) {
    product[n] = ((n > 0 ? p[n - 1] : Rational{}) - p[n] * root) / divisor;
  }
  return product;
}

constexpr ExactPolynomial derivative(const ExactPolynomial& p) {
  ExactPolynomial slope{};
  for (int n = 1; n <= max_degree; ++n) slope[n - 1] = p[n] * n;
  return slope;
}

constexpr Rational value_at(const ExactPolynomial& p, const Rational& x) {
  Rational value;
  for (int n = max_degree; n >= 0; --n) value = value * x + p[n];
  return value;
}

// The integral of x^n over the cell, from -1/2 to 1/2.
constexpr Rational moment(int n) {
  return n % 2 == 1 ? Rational{} : Rational{1, Integer{n + 1} << n};
}

// The integral of p q over the cell.
constexpr Rational inner_product(const ExactPolynomial& p, const ExactPolynomial& q) {
  Rational sum;
  for (int i = 0; i <= max_degree; ++i) {
    for (int j = 0; j <= max_degree && p[i].numerator != 0; ++j) {
      if (q[j].numerator != 0) sum = sum + p[i] * q[j] * moment(i + j);
    }
  }
  return sum;
}

}  // namespace cweno::detail
