// Computes means that are weighted by the radius or its square, from a polynomial's Legendre
// coefficients. A plan tabulates the moments, and a Job weighs them for each cell of a radial grid.
#pragma once

#include "src/plan/sample_pairs.hpp"

namespace cweno::detail {

using Moments = std::array<double, 3>;  // the means of p, x p and x^2 p

// Returns the moments of P_n(2x) for x from `from` to `to`.
inline Moments moments_of_term(int n, double from, double to) {
  Moments moments{};
  for (int power = 0; power < 3; ++power) {
    std::array<double, max_degree + 3> product{};
    std::ranges::copy(legendre_monomials[n], product.begin() + power);
    moments[power] = basis_average(product, max_degree + 2, from, to);
  }
  return moments;
}

// Returns the moments of P_n(2x) over each part of a cell, at index part * terms + n. It returns
// none unless the samples are parts.
inline std::vector<Moments> moments_of_parts(const Samples& samples, int terms) {
  std::vector<Moments> moments;
  const double half = 0.5 / std::max(samples.size(), 1);
  for (int k = 0; k < samples.size() * terms && samples.are_parts(); ++k) {
    const double centre = samples.positions()[k / terms];
    moments.push_back(moments_of_term(k % terms, centre - half, centre + half));
  }
  return moments;
}

// Returns the mean of p (r + x) on a cylinder, or of p (r + x)^2 on a sphere. Here r is the radius
// of the cell's centre, in cell widths.
inline double weighted(const Moments& m, Geometry geometry, double r) {
  return geometry == Geometry::cylindrical ? r * m[0] + m[1] : r * (r * m[0] + 2 * m[1]) + m[2];
}

// Returns the integral of P_n(2x) |r + x| from `from` to `to`. The ghost cell below a cylindrical
// grid may lie across the axis, where that weight has a kink.
inline double integral_across_axis(int n, double r, double from, double to) {
  const double axis = std::clamp(-r, from, to);
  const auto integral = [&](double a, double b) {
    return (b - a) * weighted(moments_of_term(n, a, b), Geometry::cylindrical, r);
  };
  return integral(axis, to) - integral(from, axis);
}

}  // namespace cweno::detail
