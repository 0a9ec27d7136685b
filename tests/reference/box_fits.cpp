#include "tests/reference/box_fits.hpp"

#include <algorithm>
#include <cweno/reconstructor.hpp>
#include <map>

#include "tests/reference/schemes.hpp"

namespace reference {
namespace {

// What cell j adds to F_degree. A centred fit of odd degree is the mean of its two nearest
// stencils.
Polynomial fit_along(int degree, int side, int j) {
  Polynomial sum;
  for (const int odd : {0, 1}) {
    const int first = side > 0 ? 0 : side < 0 ? -degree : -(degree + odd) / 2;
    if (degree < 0 || j < first || j > first + degree) continue;
    Numbers impulse(degree + 1);
    impulse[j - first] = 1;
    sum.add(0.5, fit(impulse, {-first}, 0, degree));
    sum[0] += impulse[-first] / 2;
  }
  return sum;
}

// The sum of G_a G_b G_c over a + b + c <= degree, where G_a = F_a - F_(a-1).
BoxFit fit_of(const std::vector<Offset>& terms, int degree, Offset sides) {
  std::map<Offset, Numbers> by_cell;
  for (const Offset& degrees : terms) {
    if (degrees[0] + degrees[1] + degrees[2] > degree) continue;
    std::array<std::map<int, Polynomial>, 3> g;
    for (int axis = 0; axis < 3; ++axis) {
      for (int j = -3; j <= 3; ++j) {
        Polynomial step = fit_along(degrees[axis], sides[axis], j);
        step.add(-1, fit_along(degrees[axis] - 1, sides[axis], j));
        if (!step.empty()) (g[axis][j] = step).resize(7);
      }
    }
    for (const auto& [i, x] : g[0]) {
      for (const auto& [j, y] : g[1]) {
        for (const auto& [k, z] : g[2]) {
          Numbers& sum = by_cell.try_emplace({i, j, k}, terms.size()).first->second;
          for (std::size_t n = 0; n < terms.size(); ++n)
            sum[n] += x[terms[n][0]] * y[terms[n][1]] * z[terms[n][2]];
        }
      }
    }
  }
  // Some of those cells cancel, and are no part of the stencil.
  std::erase_if(by_cell, [](const auto& entry) {
    return std::ranges::all_of(entry.second, [](Real c) { return c * c < 1e-30; });
  });
  return {by_cell.begin(), by_cell.end()};
}

// The mean of the product of the derivatives of x^i and x^j, summed over orders 0 to `most`.
Real derivative_products(int i, int j, int most) {
  Real sum = 0, factor = 1;
  for (int n = 0; n <= std::min({i, j, most}); factor *= (i - n) * (j - n), ++n)
    sum += factor * power_average(i + j - 2 * n, -0.5, 0.5);
  return sum;
}

BoxSpace make_space(int order, int dimensions) {
  BoxSpace space;
  space.terms =
      cweno::box_terms(order == 5 ? cweno::Scheme::lean5 : cweno::Scheme::lean7, dimensions);
  space.top = fit_of(space.terms, order - 1, {});
  space.below = fit_of(space.terms, order - 3, {});
  for (int corner = 0; corner < 1 << dimensions; ++corner) {
    Offset sides{};
    for (int axis = 0; axis < dimensions; ++axis) sides[axis] = (corner >> axis) % 2 * 2 - 1;
    space.candidates.push_back(fit_of(space.terms, 2, sides));
  }
  space.candidates.push_back(fit_of(space.terms, 2, {}));
  for (const Offset& p : space.terms) {
    Numbers& row = space.form.emplace_back();
    for (const Offset& q : space.terms) {
      Real every = 1, underived = 1;
      for (int axis = 0; axis < 3; ++axis) {
        every *= derivative_products(p[axis], q[axis], order);
        underived *= derivative_products(p[axis], q[axis], 0);
      }
      row.push_back(every - underived);
    }
  }
  return space;
}

}  // namespace

const BoxSpace& BoxSpace::of(int order, int dimensions) {
  static std::map<std::pair<int, int>, BoxSpace> made;
  const std::pair key{order, dimensions};
  if (!made.contains(key)) made[key] = make_space(order, dimensions);
  return made[key];
}

Index BoxSpace::place_of(Offset degrees) const {
  return std::ranges::find(terms, degrees) - terms.begin();
}

Real BoxSpace::indicator(const Numbers& p) const {
  Real sum = 0;
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (std::size_t j = 0; j < p.size() && p[i] != 0; ++j) sum += form[i][j] * p[i] * p[j];
  }
  return sum;
}

Real BoxSpace::apply(const Numbers& p, const std::array<Numbers, 3>& functionals) const {
  Real sum = 0;
  for (std::size_t n = 0; n < terms.size(); ++n)
    sum += p[n] * functionals[0][terms[n][0]] * functionals[1][terms[n][1]] *
           functionals[2][terms[n][2]];
  return sum;
}

}  // namespace reference
