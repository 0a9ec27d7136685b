#include "tests/reference_system.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace reference {
namespace {

using cweno::Boundary;
using Values = std::vector<Real>;

// Cell i of a line, unfolded at its ends. Each reflection multiplies by `parity`.
Real beyond(const Values& u, int i, const cweno::Options& o, Real parity) {
  const int n = static_cast<int>(u.size());
  if (i >= 0 && i < n) return u[i];
  const Boundary rule = i < 0 ? o.boundary : o.upper_boundary.value_or(o.boundary);
  if (rule == Boundary::periodic) return u[(i % n + n) % n];
  if (rule == Boundary::mirror)
    return parity * beyond(u, i < 0 ? -1 - i : 2 * n - 1 - i, o, parity);
  return i < 0 ? u.front() : u.back();
}

// The right eigenvectors, as columns.
Fields eigenvectors(const Values& mean, const cweno::IdealGas& gas) {
  const int n = static_cast<int>(mean.size());
  const int last = n - gas.scalars - 1;
  const int normal = gas.normal + 1;
  const Real c =
      std::sqrt(gas.gamma * heat_of(mean, gas) * (gas.primitive ? 1 : gas.gamma - 1) / mean[0]);
  Fields right(n, Values(n));
  for (int f = 0; f < n; ++f) right[f][f] = 1;
  for (const auto& [wave, sign] : {std::pair{0, -1}, {normal, 0}, {last, 1}}) {
    for (int f = 0; f < n; ++f) right[f][wave] = gas.primitive ? f == 0 : mean[f] / mean[0];
    right[normal][wave] += sign * c / (gas.primitive ? mean[0] : 1);
    const Real kinetic = (mean[last] - heat_of(mean, gas)) / mean[0];
    right[last][wave] = gas.primitive ? sign * sign * c * c
                                      : kinetic + sign * c * mean[normal] / mean[0] +
                                            sign * sign * c * c / (gas.gamma - 1);
  }
  for (int f = 1; f < last && !gas.primitive; ++f) {
    if (f != normal) right[last][f] = mean[f] / mean[0];
  }
  return right;
}

// Replaces `rows` with the inverse of `matrix` times them.
void divide(Fields matrix, Fields& rows) {
  for (std::size_t k = 0; k < rows.size(); ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < rows.size(); ++i)
      pivot = std::abs(matrix[i][k]) > std::abs(matrix[pivot][k]) ? i : pivot;
    std::swap(matrix[k], matrix[pivot]);
    std::swap(rows[k], rows[pivot]);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const Real factor = (matrix[i][k] - (i == k)) / matrix[k][k];
      for (Fields* both : {&rows, &matrix}) {
        for (std::size_t j = 0; j < (*both)[i].size(); ++j) (*both)[i][j] -= factor * (*both)[k][j];
      }
    }
  }
}

// The values at which the limits hold.
Values checked_values(const Polynomial& p, const cweno::Options& o) {
  Values values{p(-0.5), p(0.5)};
  if (o.courant)
    values.push_back((p.average(-0.5, 0.5) - *o.courant * (values[0] + values[1])) /
                     (1 - 2 * *o.courant));
  for (const double x : o.samples.positions()) values.push_back(p(x));
  if (!o.whole_cell) return values;
  // Bernstein's coefficients, from the powers of t = x + 1/2.
  Polynomial in_t = p;
  const int degree = static_cast<int>(p.size()) - 1;
  for (int i = 0; i < degree; ++i) {
    for (int k = degree - 1; k >= i; --k) in_t[k] -= in_t[k + 1] / 2;
  }
  for (int j = 0; j <= degree; ++j) {
    Real sum = in_t[0];
    Real ratio = 1;
    for (int k = 1; k <= j; ++k) sum += (ratio *= Real(j - k + 1) / (degree - k + 1)) * in_t[k];
    values.push_back(sum);
  }
  return values;
}

Real factor_to_keep(Real mean, const Values& values, Real floor, Real ceiling) {
  const auto [least, most] = std::ranges::minmax(values);
  if (mean < floor || mean > ceiling) return 0;
  return std::min(least < floor ? (mean - floor) / (mean - least) : 1,
                  most > ceiling ? (ceiling - mean) / (most - mean) : 1);
}

void scale(Polynomial& p, Real mean, Real factor) {
  for (Real& c : p) c *= factor;
  p[0] += (1 - factor) * mean;
}

void keep_gas(std::vector<Polynomial>& p, const Values& mean, const cweno::Options& o) {
  using Quantity = std::function<Real(const Values&)>;
  for (const Quantity& quantity :
       {Quantity([](const Values& state) { return state[0]; }),
        Quantity([&](const Values& state) { return heat_of(state, *o.gas); })}) {
    Fields by_field;
    for (const Polynomial& field : p) by_field.push_back(checked_values(field, o));
    Values values;
    for (std::size_t k = 0; k < by_field[0].size(); ++k) {
      Values state;
      for (const Values& field : by_field) state.push_back(field[k]);
      values.push_back(quantity(state));
    }
    const Real factor =
        factor_to_keep(quantity(mean), values, o.gas->positive * quantity(mean), INFINITY);
    for (std::size_t f = 0; f < p.size(); ++f) scale(p[f], mean[f], factor);
  }
}

}  // namespace

Real heat_of(const Values& state, const cweno::IdealGas& gas) {
  const std::size_t last = state.size() - gas.scalars - 1;
  Real heat = state[last];
  for (std::size_t f = 1; f < last && !gas.primitive; ++f)
    heat -= state[f] * state[f] / (2 * state[0]);
  return heat;
}

std::vector<Polynomial> reconstruct_system(const cweno::SchemeInfo& scheme, const cweno::Options& o,
                                           const Fields& averages, const Fields& guides, int cell) {
  const int n = static_cast<int>(averages[0].size());
  const int fields = static_cast<int>(averages.size());
  const bool at_top =
      o.upper_boundary.value_or(o.boundary) == Boundary::one_sided && cell >= n - scheme.radius;
  const int direction = at_top ? -1 : 1;
  const int own = at_top                              ? n - 1 - cell
                  : o.boundary == Boundary::one_sided ? std::min(cell, scheme.radius)
                                                      : scheme.radius;
  const auto stencil = [&](const Values& u, Real parity) {
    Values cells;
    for (int j = 0; j < scheme.order; ++j)
      cells.push_back(beyond(u, cell + direction * (j - own), o, parity));
    return cells;
  };
  Values widths;
  for (std::size_t k = 1; k < o.edges.size(); ++k) widths.push_back(o.edges[k] - o.edges[k - 1]);
  if (!widths.empty()) widths = stencil(widths, 1);
  Fields stencils;
  Values mean;
  for (int f = 0; f < fields; ++f) {
    stencils.push_back(stencil(averages[f], std::ranges::count(o.odd, f) > 0 ? -1 : 1));
    mean.push_back(averages[f][cell]);
  }
  Setting setting;
  for (const Values& guide : guides) setting.guides.push_back(stencil(guide, 1));
  if (o.shared && guides.empty()) setting.guides = stencils;

  Fields waves = stencils;
  const bool projects = o.gas && o.gas->characteristic;
  const Fields right = projects ? eigenvectors(mean, *o.gas) : Fields{};
  if (projects) divide(right, waves);
  std::vector<Polynomial> p(fields, Polynomial(scheme.order));
  for (int k = 0; k < fields; ++k) {
    const Polynomial wave =
        (own == scheme.radius ? reconstruct(scheme.name, waves[k], setting, widths)
                              : reconstruct_near_end(scheme.name, waves[k], own, setting, widths))
            .p;
    for (int f = 0; f < fields; ++f) {
      for (int d = 0; d < scheme.order; ++d)
        p[f][d] += (projects ? right[f][k] : f == k) * wave[d] * (d % 2 == 1 ? direction : 1);
    }
  }

  Values factors;
  for (int f = 0; f < fields; ++f) {
    Real floor = (o.floors.empty() ? o.floor : o.floors[f]).value_or(-INFINITY);
    Real ceiling = (o.ceilings.empty() ? o.ceiling : o.ceilings[f]).value_or(INFINITY);
    const auto [least, most] =
        std::minmax({stencils[f][std::max(own - 1, 0)], mean[f], stencils[f][own + 1]});
    if (o.monotone)
      std::tie(floor, ceiling) = std::pair{std::max(floor, least), std::min(ceiling, most)};
    factors.push_back(factor_to_keep(mean[f], checked_values(p[f], o), floor, ceiling));
  }
  for (int f = 0; f < fields; ++f)
    scale(p[f], mean[f], setting.guides.empty() ? factors[f] : std::ranges::min(factors));
  if (o.gas && o.gas->positive > 0) keep_gas(p, mean, o);
  return p;
}

}  // namespace reference
