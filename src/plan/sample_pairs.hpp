// Turns a plan's samples into the factors by which the kernels multiply a polynomial's
// coefficients. A sample is a value at a point or an average over a part, so it is linear in them.
#pragma once

#include <vector>

#include "cweno/samples.hpp"
#include "kernels/sweep/sweep_set.hpp"
#include "src/plan/basis_values.hpp"

namespace cweno::detail {

using Basis = Monomials<double>;

// Returns the average from a to b of the polynomial of degree k whose monomials' coefficients are
// `basis`, or its value if a = b. The average of x^n is (a^n + a^(n-1) b + ... + b^n) / (n + 1),
// which needs no division by b - a.
template <class Real>
Real basis_average(const auto& basis, int k, Real a, Real b) {
  Real sum = 0;
  Real power = 1;
  Real symmetric = 0;  // (b^(n+1) - a^(n+1)) / (b - a)
  for (int n = 0; n <= k; ++n, power *= b) {
    symmetric = symmetric * a + power;
    sum += basis[n] * symmetric / (n + 1);
  }
  return sum;
}

// Pairs each sample with its mirror image, if it has one, since the two have the same even and odd
// parts. A factor that must vanish is left at exactly 0: all of them for a part that is the whole
// cell, and the odd ones at the centre.
template <class T>
std::vector<kernels::SamplePair<T>> pair_up(const Samples& samples, bool points) {
  const auto& bases = points ? basis_monomials<double, true> : basis_monomials<double>;
  using Pair = kernels::SamplePair<T>;
  std::vector<Pair> pairs;
  const double half_width = samples.are_parts() ? 0.5 / samples.size() : 0;
  std::vector<double> distances;
  for (int row = 0; row < samples.size(); ++row) {
    const double x = std::abs(samples.positions()[row]);
    const auto side = samples.positions()[row] < 0 ? &Pair::lower_row : &Pair::upper_row;
    std::size_t p = 0;
    while (p < pairs.size() && (distances[p] != x || pairs[p].*side >= 0)) ++p;
    if (p == pairs.size()) {
      distances.push_back(x);
      Pair& pair = pairs.emplace_back(Pair{{}, -1, -1});
      for (int k = 1; k <= kernels::max_degree && half_width < 0.5; ++k) {
        if (x != 0 || k % 2 == 0)
          pair.basis[k - 1] =
              static_cast<T>(basis_average(bases[k], k, x - half_width, x + half_width));
        // A sample at a face has that face's bits.
        if (x == 0.5)
          pair.basis[k - 1] = (points ? basis_at_face<T, true> : basis_at_face<T, false>)[k];
      }
    }
    pairs[p].*side = row;
  }
  return pairs;
}

}  // namespace cweno::detail
