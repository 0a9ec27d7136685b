#include "tests/reference/polynomial.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace reference {
namespace {

// The average of x^n over the cell.
Real moment(std::size_t n) {
  return n % 2 == 1 ? 0 : 1 / static_cast<Real>((n + 1) << n);
}

}  // namespace

Real total(const Numbers& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), Real{0});
}

Real power_average(int n, Real from, Real to, Weight weight) {
  // A ghost cell may lie across the axis, where the weight |r| has a kink.
  if (const Real axis = -weight.centre;
      weight.power == 1 && from + 1e-9L < axis && axis < to - 1e-9L) {
    const Real below = (axis - from) * (axis - from), above = (to - axis) * (to - axis);
    return (below * power_average(n, from, axis, weight) +
            above * power_average(n, axis, to, weight)) /
           (below + above);
  }
  // The plain average of x^k is (from^k + from^(k-1) to + ... + to^k) / (k + 1).
  const auto plain = [&](int k) {
    Real sum = 1, power = 1;
    for (int j = 0; j < k; ++j) sum = sum * from + (power *= to);
    return sum / (k + 1);
  };
  const Real r = weight.centre;
  const auto weighted = [&](int k) {
    return weight.power == 1 ? r * plain(k) + plain(k + 1)
                             : r * r * plain(k) + 2 * r * plain(k + 1) + plain(k + 2);
  };
  return weight.power == 0 || from == to ? plain(n) : weighted(n) / weighted(0);
}

Numbers solve(Fields matrix, Numbers right_side) {
  const std::size_t n = matrix.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < n; ++i)
      pivot = std::abs(matrix[i][k]) > std::abs(matrix[pivot][k]) ? i : pivot;
    std::swap(matrix[k], matrix[pivot]);
    std::swap(right_side[k], right_side[pivot]);
    for (std::size_t i = k + 1; i < n; ++i) {
      const Real factor = matrix[i][k] / matrix[k][k];
      for (std::size_t j = k; j < n; ++j) matrix[i][j] -= factor * matrix[k][j];
      right_side[i] -= factor * right_side[k];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    for (std::size_t j = k + 1; j < n; ++j) right_side[k] -= matrix[k][j] * right_side[j];
    right_side[k] /= matrix[k][k];
  }
  return right_side;
}

Real Polynomial::operator()(Real x) const {
  return std::accumulate(rbegin(), rend(), Real{0}, [x](Real sum, Real c) { return sum * x + c; });
}

Real Polynomial::average(Real from, Real to, Weight weight) const {
  Real sum = 0;
  for (int n = 0; n < std::ssize(*this); ++n) sum += at(n) * power_average(n, from, to, weight);
  return sum;
}

Real Polynomial::legendre(int n) const {
  // Bonnet's recurrence: (k + 1) P_(k+1)(y) = (2k + 1) y P_k(y) - k P_(k-1)(y), with y = 2x.
  Polynomial previous{0}, current{1};
  for (int k = 0; k < n; ++k) {
    Polynomial next{0};
    for (const Real c : current) next.push_back(c * (4 * k + 2) / (k + 1));
    next.add(-Real(k) / (k + 1), previous);
    previous = current;
    current = next;
  }
  Real product = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < current.size(); ++j) product += at(i) * current[j] * moment(i + j);
  }
  return (2 * n + 1) * product;
}

Numbers Polynomial::bernstein(int degree) const {
  Polynomial in_t = *this;  // in powers of t = x + 1/2
  in_t.resize(degree + 1);
  for (int i = 0; i < degree; ++i) {
    for (int k = degree - 1; k >= i; --k) in_t[k] -= in_t[k + 1] / 2;
  }
  Numbers coefficients;
  for (int j = 0; j <= degree; ++j) {
    Real sum = in_t[0], ratio = 1;
    for (int k = 1; k <= j; ++k) sum += (ratio *= Real(j - k + 1) / (degree - k + 1)) * in_t[k];
    coefficients.push_back(sum);
  }
  return coefficients;
}

Real Polynomial::indicator() const {
  std::array<Real, 16> derivative{};
  std::ranges::copy(*this, derivative.begin());
  Real sum = 0;
  for (std::size_t terms = size(); terms-- > 1;) {
    for (std::size_t n = 0; n < terms; ++n) derivative[n] = (n + 1) * derivative[n + 1];
    for (std::size_t i = 0; i < terms; ++i) {
      for (std::size_t j = i % 2; j < terms; j += 2)
        sum += derivative[i] * derivative[j] * moment(i + j);
    }
  }
  return sum;
}

void Polynomial::add(Real factor, const Polynomial& other) {
  resize(std::max(size(), other.size()));
  for (std::size_t n = 0; n < other.size(); ++n) at(n) += factor * other[n];
}

void Polynomial::reflect() {
  for (std::size_t n = 1; n < size(); n += 2) at(n) = -at(n);
}

void Polynomial::scale_about(Real mean, Real factor) {
  if (factor == 1) return;
  if (factor == 0) std::ranges::fill(*this, 0);  // even if it is NaN
  at(0) -= mean;
  for (Real& c : *this) c *= factor;
  at(0) += mean;
}

}  // namespace reference
