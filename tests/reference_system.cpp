#include "tests/reference_system.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace reference {
namespace {

using cweno::Boundary;
using Values = std::vector<Real>;

// Cell i of a line, unfolded at its ends. Each reflection multiplies by `parity`, which is 0 for a
// width.
Real beyond(const Values& u, int i, const cweno::Options& o, Real parity) {
  const int n = static_cast<int>(u.size());
  if (i >= 0 && i < n) return u[i];
  const Boundary rule = i < 0 ? o.boundary : o.upper_boundary.value_or(o.boundary);
  if (rule == Boundary::periodic) return u[(i % n + n) % n];
  if (rule == Boundary::zero && parity != 0) return 0;
  if (rule == Boundary::mirror)
    return (parity < 0 ? -1 : 1) * beyond(u, i < 0 ? -1 - i : 2 * n - 1 - i, o, parity);
  return i < 0 ? u.front() : u.back();
}

Real sound_of(const Values& state, const cweno::IdealGas& gas) {
  return std::sqrt(gas.gamma * heat_of(state, gas) * (gas.primitive ? 1 : gas.gamma - 1) /
                   state[0]);
}

// Half the largest difference of velocity between a state and the cells of a stencil.
Real half_spread(const Values& state, const Fields& stencils, const cweno::IdealGas& gas) {
  Real most = 0;
  for (std::size_t f = 1; f < state.size() - gas.scalars - 1; ++f) {
    for (std::size_t j = 0; j < stencils[f].size(); ++j) {
      if (gas.primitive || stencils[0][j] > 0)
        most = std::max(
            most, std::abs(gas.primitive ? stencils[f][j] - state[f]
                                         : stencils[f][j] / stencils[0][j] - state[f] / state[0]));
    }
  }
  return most / 2;
}

// By the lean scheme of their width, as if the cells were equal.
bool are_resolved(const Fields& stencils, const Setting& setting) {
  return stencils[0].size() > 3 && std::ranges::all_of(stencils, [&](const Values& u) {
           return reconstruct("lean" + std::to_string(u.size()), u, setting).theta == 1;
         });
}

// The bounded limit, in cell `own` of a stencil.
std::pair<Real, Real> bounded_range(const Values& u, Values h, int own) {
  h.resize(u.size(), 1);
  const auto slope = [&](int j) { return 2 * (u[j + 1] - u[j]) / (h[j + 1] + h[j]); };
  Values bends;
  for (int j = std::max(own - 1, 1); bends.size() < 3; ++j)
    bends.push_back(6 * (slope(j) - slope(j - 1)) / (2 * (h[j - 1] + h[j] + h[j + 1])));
  const auto [low, high] = std::ranges::minmax(bends);
  const Real c = low > 0 ? low : high < 0 ? high : 0;
  const int below = std::max(own - 1, 0);
  const Real area = h[own] * std::max({h[below], h[own], h[own + 1]});
  const Real trend = -slope(0) * h[0] + c * h[0] * (2 * h[0] + h[1]) / 3;
  const Real doubt = 2 * area * std::max(high - c, c - low);
  const Real outer =
      own > 0 ? u[below] : u[0] + std::copysign(std::max<Real>(std::abs(trend) - doubt, 0), trend);
  Real least = std::min({outer, u[own], u[own + 1]}) - std::max<Real>(c, 0) * area / 4;
  Real most = std::max({outer, u[own], u[own + 1]}) - std::min<Real>(c, 0) * area / 4;
  if (std::min({u[below], u[own], u[own + 1]}) >= 0) least = std::max<Real>(least, 0);
  if (std::max({u[below], u[own], u[own + 1]}) <= 0) most = std::min<Real>(most, 0);
  return {least, most};
}

// The right eigenvectors, as columns.
Fields eigenvectors(const Values& mean, const cweno::IdealGas& gas, Real least_sound) {
  const int n = static_cast<int>(mean.size());
  const int last = n - gas.scalars - 1;
  const int normal = gas.normal + 1;
  const Real c = std::max(least_sound, sound_of(mean, gas));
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

void keep_gas(std::vector<Polynomial>& p, const Values& mean, const Fields& stencils,
              const cweno::Options& o) {
  using Quantity = std::function<Real(const Values&)>;
  std::vector<std::pair<Quantity, Real>> floors{
      {[](const Values& state) { return state[0]; }, o.gas->positive},
      {[&](const Values& state) { return heat_of(state, *o.gas); }, o.gas->positive}};
  for (std::size_t f = p.size() - o.gas->scalars; f < p.size() && !o.gas->primitive; ++f) {
    if (!std::ranges::equal(stencils[f], stencils[0], [](Real scalar, Real density) {
          return scalar >= 0 && scalar <= density;
        }))
      continue;
    floors.emplace_back([f](const Values& state) { return state[f]; }, 0);
    floors.emplace_back([f](const Values& state) { return state[0] - state[f]; }, 0);
  }
  for (const auto& [quantity, share] : floors) {
    Fields by_field;
    for (const Polynomial& field : p) by_field.push_back(checked_values(field, o));
    Values values;
    for (std::size_t k = 0; k < by_field[0].size(); ++k) {
      Values state;
      for (const Values& field : by_field) state.push_back(field[k]);
      values.push_back(quantity(state));
    }
    const Real factor = factor_to_keep(quantity(mean), values, share * quantity(mean), INFINITY);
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
                                           const Fields& averages, const Fields& guides, int cell,
                                           Real eta) {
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
  if (!widths.empty()) widths = stencil(widths, 0);
  Fields stencils;
  Values mean;
  for (int f = 0; f < fields; ++f) {
    stencils.push_back(stencil(averages[f], std::ranges::count(o.odd, f) > 0 ? -1 : 1));
    mean.push_back(averages[f][cell]);
  }
  Setting setting{.eta = eta};
  for (const Values& guide : guides) setting.guides.push_back(stencil(guide, 1));
  if (o.shared && guides.empty()) setting.guides = stencils;

  Fields waves = stencils;
  const bool projects =
      o.gas && o.gas->characteristic && (o.everywhere || !are_resolved(stencils, setting));
  const Fields right =
      projects ? eigenvectors(mean, *o.gas, o.everywhere ? 0 : half_spread(mean, stencils, *o.gas))
               : Fields{};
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
        o.monotone ? std::minmax({stencils[f][std::max(own - 1, 0)], mean[f], stencils[f][own + 1]})
                   : bounded_range(stencils[f], widths, own);
    if (o.monotone || o.bounded == true)
      std::tie(floor, ceiling) = std::pair{std::max(floor, least), std::min(ceiling, most)};
    factors.push_back(factor_to_keep(mean[f], checked_values(p[f], o), floor, ceiling));
  }
  for (int f = 0; f < fields; ++f)
    scale(p[f], mean[f], setting.guides.empty() ? factors[f] : std::ranges::min(factors));
  if (o.gas && o.gas->positive > 0) keep_gas(p, mean, stencils, o);
  return p;
}

Values numerical_flux(const cweno::SchemeInfo& scheme, const Fields& values, const Fields& fluxes,
                      const Fields& speeds, const Fields& right) {
  const auto parts_of = [&](const Fields& u, const Fields& flux, bool own_speeds) {
    Fields parts;
    for (std::size_t k = 0; k < 2 * u.size(); ++k) {
      Real a = 0;
      for (std::size_t wave = 0; wave < u.size(); ++wave) {
        for (const Real speed : speeds[own_speeds ? k / 2 : wave]) a = std::max(a, std::abs(speed));
      }
      parts.emplace_back();
      for (std::size_t j = k % 2; j < k % 2 + scheme.order; ++j)
        parts[k].push_back((flux[k / 2][j] + (k % 2 == 0 ? a : -a) * u[k / 2][j]) / 2);
    }
    return parts;
  };
  Fields parts = parts_of(values, fluxes, false);
  const bool projects = !right.empty() && !are_resolved(parts, {});
  if (projects) {
    Fields u = values, flux = fluxes;
    divide(right, u);
    divide(right, flux);
    parts = parts_of(u, flux, true);
  }
  Values found(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Real wave = reconstruct(scheme.name, parts[2 * k], {}).upper +
                      reconstruct(scheme.name, parts[2 * k + 1], {}).lower;
    for (std::size_t f = 0; f < values.size(); ++f)
      found[f] += (projects ? right[f][k] : f == k) * wave;
  }
  return found;
}

Values numerical_flux(const cweno::SchemeInfo& scheme, const Fields& values,
                      const cweno::IdealGas& gas) {
  const std::size_t n = values.size(), last = n - gas.scalars - 1, normal = gas.normal + 1;
  Fields fluxes(n), speeds(n);
  Values roe(n);  // times the root of its density, with the enthalpy for the energy
  for (int j = 0; j <= scheme.order; ++j) {
    Values state;
    for (const Values& field : values) state.push_back(field[j]);
    const Real u = state[normal] / state[0], p = (gas.gamma - 1) * heat_of(state, gas);
    for (std::size_t f = 0; f < n; ++f) {
      fluxes[f].push_back(u * state[f] + (f == normal ? p : f == last ? u * p : 0));
      speeds[f].push_back(u + (f == 0 ? -1 : f == last ? 1 : 0) * sound_of(state, gas));
      if (j == scheme.radius || j == scheme.radius + 1)
        roe[f] += (state[f] + (f == last ? p : 0)) / std::sqrt(state[0]);
    }
  }
  roe[last] -= (gas.gamma - 1) / gas.gamma * heat_of(roe, gas);
  return numerical_flux(scheme, values, fluxes, speeds,
                        eigenvectors(roe, gas, half_spread(roe, values, gas)));
}

}  // namespace reference
