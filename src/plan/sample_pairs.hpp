// The linear functions of a cell's polynomial that the kernels evaluate.
#pragma once

#include <vector>

#include "cweno/samples.hpp"
#include "kernels/kernel_set.hpp"
#include "src/plan/basis_values.hpp"

namespace cweno::detail {

using Basis = Monomials<long double>;

// The average of B_k from a to b, or its value if they are equal.
template <class Real>
Real basis_average(const Monomials<Real>& basis, int k, Real a, Real b) {
  Real sum = 0;
  Real power = 1;
  Real symmetric = 0;  // (b^(n+1) - a^(n+1)) / (b - a)
  for (int n = 0; n <= k; ++n, power *= b) {
    symmetric = symmetric * a + power;
    sum += basis[n] * symmetric / (n + 1);
  }
  return sum;
}

// Bernstein coefficient j of B_k on the cell, at that degree: its blossom at j copies of 1/2 and
// the rest of -1/2. A polynomial lies within the range of these.
inline long double bernstein_coefficient(const Basis& basis, int k, int degree, int j) {
  Monomials<long double> symmetric{1};  // the elementary symmetric functions of those points
  for (int point = 0; point < degree; ++point) {
    for (int n = degree; n >= 1; --n) symmetric[n] += symmetric[n - 1] * (point < j ? 0.5L : -0.5L);
  }
  long double sum = 0;
  long double binomial = 1;
  for (int n = 0; n <= std::min(k, degree); binomial = binomial * (degree - n) / (n + 1), ++n)
    sum += basis[n] * symmetric[n] / binomial;
  return sum;
}

// The first `hull_rows` rows are the Bernstein coefficients, and the samples follow.
template <class T>
std::vector<kernels::SamplePair<T>> pair_up(const Samples& samples, int hull_rows,
                                            bool points = false) {
  const auto& bases = points ? basis_monomials<long double, true> : basis_monomials<long double>;
  using Pair = kernels::SamplePair<T>;
  std::vector<Pair> pairs;
  const auto add = [&](bool centred, const auto& of_basis) -> Pair& {
    Pair& pair = pairs.emplace_back(Pair{{}, -1, -1});
    for (int k = 1; k <= kernels::max_degree; ++k)
      pair.basis[k - 1] =
          centred && k % 2 == 1 ? 0 : static_cast<T>(static_cast<double>(of_basis(k)));
    return pair;
  };
  for (int j = hull_rows / 2; j < hull_rows; ++j) {
    Pair& pair = add(j == hull_rows / 2,
                     [&](int k) { return bernstein_coefficient(bases[k], k, hull_rows - 1, j); });
    pair.lower_row = hull_rows - 1 - j;
    pair.upper_row = j;
  }

  const long double half_width = samples.are_parts() ? 0.5L / samples.size() : 0;
  std::vector<double> distances(pairs.size(), -1);
  for (int row = 0; row < samples.size(); ++row) {
    const double x = std::abs(samples.positions()[row]);
    const auto side = samples.positions()[row] < 0 ? &Pair::lower_row : &Pair::upper_row;
    std::size_t p = 0;
    while (p < pairs.size() && (distances[p] != x || pairs[p].*side >= 0)) ++p;
    if (p == pairs.size()) {
      distances.push_back(x);
      add(x == 0, [&](int k) {
        return half_width == 0.5L
                   ? 0
                   : basis_average<long double>(bases[k], k, x - half_width, x + half_width);
      });
    }
    pairs[p].*side = hull_rows + row;
  }
  return pairs;
}

}  // namespace cweno::detail
