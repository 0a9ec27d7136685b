#include "tests/reference/cell.hpp"

#include <algorithm>

#include "tests/reference/gas.hpp"

namespace reference {
namespace {

// A line with a one-sided end that is shorter than the stencil takes the rule for short runs.
bool is_short_line(const Method& method, const Column& column) {
  return (column.lower == Boundary::one_sided || column.upper == Boundary::one_sided) &&
         column.cells() < std::max(method.scheme.order, method.at_ends.order);
}

Weight weight_of(const Method& method, Index cell, Real width) {
  const std::vector<double>& edges = method.o.edges;
  if (method.o.geometry == cweno::Geometry::planar || edges.empty()) return {};
  const Real centre = cell < 0 ? edges[0] - width / 2 : edges[cell] + width / 2;
  return {static_cast<int>(method.o.geometry), centre / width};
}

// The test takes the stencil as equal cells about their middle one, and a short run repeats its
// last. Epsilon counts only where they really are so.
bool is_cell_resolved(const Stencil& stencil, int order, Setting setting, bool keeps_epsilon) {
  if (!keeps_epsilon) setting.epsilon.reset();
  return std::ranges::all_of(stencil.fields, [&](Numbers u) {
    u.resize(order, u.back());
    return is_resolved(u, setting);
  });
}

// Under five cells, the faces stay within twice the run's range of its averages.
void restrain_short_run(const Method& method, Cell& cell) {
  const Numbers means = cell.stencil.means();
  Numbers factors;
  for (std::size_t f = 0; f < means.size(); ++f) {
    const auto [least, most] = range_of(cell.stencil.fields[f]);
    const Polynomial& p = cell.polynomials[f];
    factors.push_back(factor_to_keep(means[f], {p(-0.5), p(0.5)},
                                     {least - 2 * (most - least), most + 2 * (most - least)}));
  }
  for (std::size_t f = 0; f < means.size(); ++f)
    cell.polynomials[f].scale_about(means[f], method.shared ? range_of(factors).least : factors[f]);
}

Range neighbours_range(const Stencil& stencil, Index field) {
  const Numbers& u = stencil.fields[field];
  const int own = stencil.cells.own;
  return range_of({u[std::max(own - 1, 0)], u[own], u[std::min(own + 1, stencil.length() - 1)]});
}

// The scalars of a primitive gas, and its normal magnetic field, are not projected.
bool is_left_alone(std::size_t field, const Numbers& state,
                   const std::optional<cweno::IdealGas>& gas) {
  if (!gas || !gas->primitive) return false;
  return field >= state.size() - gas->scalars || (gas->magnetic && field == 5U + gas->normal);
}

bool is_finite(const Fields& fields) {
  return std::ranges::all_of(fields, [](const Numbers& u) { return std::isfinite(total(u)); });
}

}  // namespace

Cell reconstruct_cell(const Method& method, const Column& column, Index index, const Given& given) {
  cweno::SchemeInfo scheme = method.scheme;
  Stencil stencil = stencil_of(column, index, scheme.radius);
  const bool is_short = is_short_line(method, column);
  if (is_short || stencil.cells.own < scheme.radius)
    stencil = stencil_of(column, index, (scheme = method.at_ends).radius);
  const Real width = column.widths.empty() ? 1 : stencil.cells.widths[stencil.cells.own];
  Cell cell{stencil, scheme.order, weight_of(method, index, width)};
  const std::size_t count = stencil.fields.size();
  if (!is_finite(stencil.fields)) {
    cell.polynomials.assign(count, Polynomial(scheme.order, NAN));
    cell.shares.assign(count, Numbers(scheme.polynomials, NAN));
    cell.is_spoiled = true;
    return cell;
  }

  Setting setting = method.setting(scheme, width);
  if (setting.h) setting.epsilon = epsilon_of(scheme.name, setting, 0);
  Cells cells = stencil.cells;
  cells.points = method.o.input == cweno::Input::points;
  cells.weight = {cell.weight.power, cell.weight.centre * (stencil.is_reversed ? -1 : 1)};
  if (method.shared && cells.guides.empty()) cells.guides = stencil.fields;

  const Numbers means = stencil.means();
  const bool is_plain = column.widths.empty() && cells.own == scheme.radius && !is_short;
  if (method.projects || method.o.gas)
    cell.is_resolved = is_cell_resolved(stencil, scheme.order, setting, is_plain);
  const bool projects = method.projects && (method.everywhere || !cell.is_resolved);
  setting.clamps = projects || !method.projects;
  Fields waves = stencil.fields, right = given.right;
  Numbers levels(count);  // about which the fields are projected
  if (projects) {
    if (const auto& gas = method.o.gas) {
      const Real least = method.everywhere ? 0 : half_spread(means, stencil.fields, *gas);
      right = eigenvectors(means, *gas, std::max(sound_speed(means, *gas), least));
    }
    for (std::size_t f = 0; f < count; ++f) {
      levels[f] = is_left_alone(f, means, method.o.gas) ? 0 : means[f];
      for (Real& value : waves[f]) value -= levels[f];
    }
    waves = product(method.o.gas ? inverse_of(right) : given.left, waves);
  }

  Real size_of_changes = 0;
  for (const Numbers& wave : waves)
    size_of_changes = std::max(size_of_changes, range_of(wave).most - range_of(wave).least);
  for (std::size_t f = 0; f < count; ++f) cell.polynomials.push_back({levels[f]});
  for (std::size_t k = 0; k < count; ++k) {
    if (!given.shares.empty()) cells.shares = given.shares[k];
    Setting own = setting;
    own.keep_sign = setting.keep_sign && (!projects || is_left_alone(k, means, method.o.gas));
    Result wave = reconstruct(scheme.name, scheme.order, waves[k], cells, own);
    if (stencil.is_reversed) wave.p.reflect();
    for (std::size_t f = 0; f < count; ++f) {
      if (projects || f == k) cell.polynomials[f].add(projects ? right[f][k] : 1, wave.p);
    }
    // The weights of a wave that is nothing but rounding error can be anything.
    const auto [least, most] = range_of(waves[k]);
    if (projects && given.shares.empty() && most - least < 64 * method.ulp * size_of_changes)
      std::ranges::fill(wave.shares, any_weight);
    cell.shares.push_back(wave.shares);
  }
  if (stencil.length() < std::min(scheme.order, 5)) restrain_short_run(method, cell);
  return cell;
}

Range bounded_range(const Stencil& stencil, Index field) {
  const Numbers& u = stencil.fields[field];
  const int own = stencil.cells.own, length = stencil.length();
  Numbers h = stencil.cells.widths;
  h.resize(length, 1);
  const Range range = neighbours_range(stencil, field);
  if (length < 3) return range;

  const auto slope = [&](int j) { return 2 * (u[j + 1] - u[j]) / (h[j + 1] + h[j]); };
  Numbers bends;  // the second derivatives of the three nearest parabolas
  for (int j = std::max(own - 1, 1); bends.size() < 3 && j + 1 < length; ++j)
    bends.push_back(3 * (slope(j) - slope(j - 1)) / (h[j - 1] + h[j] + h[j + 1]));
  const Real c = length < 5 ? 0 : minmod(bends);
  const Real widest = std::max({h[std::max(own - 1, 0)], h[own], h[own + 1]});
  Real down = std::max<Real>(c, 0) * h[own] * widest / 4;
  Real up = std::max<Real>(-c, 0) * h[own] * widest / 4;
  if (own == 0) {
    const Real trend = -slope(0) * h[0] + c * h[0] * (2 * h[0] + h[1]) / 3;
    const Real unsteadiness = std::max(range_of(bends).most - c, c - range_of(bends).least);
    const Real doubt = 2 * h[0] * std::max(widest, (h[0] + h[1] + h[2]) / 3) * unsteadiness;
    const Real beyond = u[0] + std::copysign(std::max<Real>(std::abs(trend) - doubt, 0), trend);
    down += std::max<Real>(range.least - beyond, 0);
    up += std::max<Real>(beyond - range.most, 0);
  }
  return widened(range, down, up);
}

Real left_by_a_step(const Polynomial& p, Real courant) {
  return (p.average(-0.5, 0.5) - courant * (p(-0.5) + p(0.5))) / (1 - 2 * courant);
}

void limit_cell(const Method& method, const Column& column, const Points& points, bool is_bounded,
                Cell& cell, Real gas_courant) {
  if (cell.is_spoiled) return;
  Fields values;
  std::vector<Range> local;
  for (Index f = 0; f < std::ssize(cell.polynomials); ++f) {
    values.push_back(points(cell.polynomials[f]));
    local.push_back(method.o.monotone                        ? neighbours_range(cell.stencil, f)
                    : is_bounded || method.o.bounded == true ? bounded_range(cell.stencil, f)
                                                             : Range{});
  }
  LimitedCell limited{column.first_field, cell.stencil.means(), cell.stencil.fields};
  limited.marks = cell.marks;
  for (const Polynomial& p : cell.polynomials) {
    if (gas_courant > 0) limited.after_a_step.push_back(left_by_a_step(p, gas_courant));
  }
  limited.limit(method, values, local);
  cell.marks = limited.marks;
  for (std::size_t f = 0; f < values.size(); ++f)
    cell.polynomials[f].scale_about(limited.means[f], limited.factors[f]);
}

}  // namespace reference
