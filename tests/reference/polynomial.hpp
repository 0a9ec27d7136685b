// Polynomials in powers of x, for the reference. Positions are in cell widths, from -1/2 to 1/2.
#pragma once

#include <cstddef>
#include <vector>

namespace reference {

using Real = long double;
using Index = std::ptrdiff_t;
using Numbers = std::vector<Real>;
using Fields = std::vector<Numbers>;

// Averages are weighted by (centre + x)^power, which is 1 on a planar grid.
struct Weight {
  int power = 0;
  Real centre = 0;
};

// Coefficients of 1, x, x^2, ...
struct Polynomial : Numbers {
  using Numbers::vector;

  Real operator()(Real x) const;
  // Over no width, this is the value at the point.
  [[nodiscard]] Real average(Real from, Real to, Weight weight = {}) const;
  // The coefficient of P_n(2x).
  [[nodiscard]] Real legendre(int n) const;
  // The polynomial lies within the range of these, which are degree + 1.
  [[nodiscard]] Numbers bernstein(int degree) const;
  // The sum, over every derivative, of the integral of its square.
  [[nodiscard]] Real indicator() const;

  void add(Real factor, const Polynomial& other);
  void reflect();
  void scale_about(Real mean, Real factor);
};

// The average of x^n.
Real power_average(int n, Real from, Real to, Weight weight = {});

// The x for which matrix x = right_side, by Gaussian elimination.
Numbers solve(Fields matrix, Numbers right_side);

Real total(const Numbers& numbers);

}  // namespace reference
