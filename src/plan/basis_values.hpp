// The basis of cweno/detail/basis.hpp and Legendre's polynomials as tables of floating-point
// numbers. Plans and shifts use them for positions that are not known at compile time.
#pragma once

#include <array>

#include "cweno/detail/basis.hpp"

namespace cweno::detail {

template <class Real>
using Monomials = std::array<Real, max_degree + 1>;

// Row k holds the coefficients of 1, x, x^2, ... in B_k.
template <class Real, bool Points = false>
inline constexpr auto basis_monomials = [] {
  std::array<Monomials<Real>, max_degree + 1> table{};
  for (int k = 0; k <= max_degree; ++k) {
    const ExactPolynomial p = Points ? stirling_term(k) : from_averages(stirling_term(k));
    for (int n = 0; n <= max_degree; ++n) table[k][n] = p[n].template as<Real>();
  }
  return table;
}();

// Entry k is B_k(1/2), rounded from the exact fraction as the kernels' constant is.
template <class Real, bool Points>
inline constexpr auto basis_at_face = []<int... K>(std::integer_sequence<int, K...>) {
  return Monomials<Real>{1, face_coefficient<Real, K + 1, Points>...};
}
(std::make_integer_sequence<int, max_degree>{});

// Row n holds the coefficients of 1, x, x^2, ... in P_n(2x).
inline constexpr auto legendre_monomials = [] {
  std::array<Monomials<double>, max_degree + 1> table{};
  for (int k = 0; k <= max_degree; ++k) {
    const ExactPolynomial p = legendre(k);
    for (int n = 0; n <= max_degree; ++n) table[k][n] = p[n].as<double>();
  }
  return table;
}();

}  // namespace cweno::detail
