// Builds, at compile time, the matrices from a polynomial's coefficients to its Bernstein
// coefficients. A polynomial lies within the range of those, so a Job limits them where its limits
// must hold in the whole cell.
#pragma once

#include "kernels/columns/basis.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::detail {

// Returns Bernstein coefficient j of p, at the given degree. It is the blossom of p at j copies of
// 1/2 and degree - j copies of -1/2. The blossom of x^n is e_n / binomial(degree, n), where e_n is
// the elementary symmetric function of those points.
constexpr double bernstein_coefficient(const ExactPolynomial& p, int degree, int j) {
  std::array<double, max_degree + 1> symmetric{1};  // e_0, e_1, ...
  for (int point = 0; point < degree; ++point) {
    for (int n = degree; n >= 1; --n) symmetric[n] += symmetric[n - 1] * (point < j ? 0.5 : -0.5);
  }
  double sum = 0;
  double binomial = 1;
  for (int n = 0; n <= degree; binomial = binomial * (degree - n) / (n + 1), ++n)
    sum += p[n].as<double>() * symmetric[n] / binomial;
  return sum;
}

// Returns the matrix of an even degree, for Legendre's basis or for that of
// kernels/columns/basis.hpp. The entries are enlarged by a margin that covers the rounding of any
// mean within the cell.
template <class T>
const kernels::Bernstein<T>& bernstein(int degree, bool of_columns) {
  static constexpr auto tables = [] {
    constexpr double margin = 1 + 32 * double{std::numeric_limits<T>::epsilon()};
    std::array<std::array<kernels::Bernstein<T>, kernels::max_radius + 1>, 2> all{};
    for (int k = 1; k <= kernels::max_degree; ++k) {
      for (int basis = 0; basis < 2; ++basis) {
        const ExactPolynomial p = basis == 0 ? legendre(k) : kernels::anchored_function(k);
        for (int radius = (k + 1) / 2; radius <= kernels::max_radius; ++radius) {
          kernels::Bernstein<T>& table = all[basis][radius];
          table.degree = 2 * radius;
          for (int j = k % 2; j <= radius; ++j) {
            const T entry = table.matrix[j][k - 1] =
                static_cast<T>(margin * bernstein_coefficient(p, 2 * radius, radius + j));
            table.most[k - 1] = std::max({table.most[k - 1], entry, -entry});
          }
        }
      }
    }
    return all;
  }();
  return tables[of_columns][degree / 2];
}

}  // namespace cweno::detail
