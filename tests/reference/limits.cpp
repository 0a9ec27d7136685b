#include "tests/reference/limits.hpp"

#include <algorithm>
#include <functional>

#include "tests/reference/gas.hpp"

namespace reference {
namespace {

void scale(Numbers& values, Real mean, Real factor) {
  for (Real& value : values)
    value = factor == 1 ? value : factor == 0 ? mean : mean + factor * (value - mean);
}

Range plan_bounds(const cweno::Options& o, Index field) {
  return {(o.floors.empty() ? o.floor : o.floors[field]).value_or(-INFINITY),
          (o.ceilings.empty() ? o.ceiling : o.ceilings[field]).value_or(INFINITY)};
}

// Density comes first, and then the pressure of that scaled state, along the chord to the mean.
void keep_gas(const Method& method, Fields& points, LimitedCell& cell) {
  const cweno::IdealGas& gas = method.o.gas.value();
  using Quantity = std::function<Real(const Numbers&)>;
  std::vector<std::pair<Quantity, Real>> least_shares{
      {[](const Numbers& state) { return state[0]; }, gas.positive},
      {[&](const Numbers& state) { return heat_of(state, gas); }, gas.positive}};
  const auto is_fraction = [](Real scalar, Real rho) { return scalar >= 0 && scalar <= rho; };
  for (std::size_t f = points.size() - gas.scalars; f < points.size() && !gas.primitive; ++f) {
    if (!std::ranges::equal(cell.neighbours[f], cell.neighbours[0], is_fraction)) continue;
    least_shares.emplace_back([f](const Numbers& state) { return state[f]; }, 0);
    least_shares.emplace_back([f](const Numbers& state) { return state[0] - state[f]; }, 0);
  }
  const bool is_gas = cell.means[0] > 0 && heat_of(cell.means, gas) > 0;
  for (const auto& [quantity, share] : least_shares) {
    Numbers values;
    for (Index k = 0; k < std::ssize(points[0]); ++k)
      values.push_back(quantity(state_at(points, k)));
    if (share > 0 && !cell.after_a_step.empty()) {
      Numbers state = cell.after_a_step;
      for (std::size_t f = 0; f < state.size(); ++f)
        state[f] = cell.factors[f] == 0
                       ? cell.means[f]
                       : cell.means[f] + cell.factors[f] * (state[f] - cell.means[f]);
      values.push_back(quantity(state));
    }
    const Real mean = quantity(cell.means);
    const Range bounds{.least = share * mean};
    const Real slack = share == 0 ? 16 * method.ulp * cell.means[0] : 0;
    const Real factor = is_gas ? factor_to_keep(mean, values, bounds, slack) : 0;
    const Real mark = is_gas ? mark_of(method, values, bounds, range_of(cell.means).most) : 1;
    for (std::size_t f = 0; f < points.size(); ++f) {
      scale(points[f], cell.means[f], factor);
      cell.factors[f] *= factor;
      cell.marks[f] = std::max(cell.marks[f], mark);
    }
  }
}

}  // namespace

Range range_of(const Numbers& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return {least, most};
}

Real minmod(const Numbers& values) {
  if (values.empty()) return 0;
  const auto [least, most] = range_of(values);
  return least > 0 ? least : most < 0 ? most : 0;
}

Real factor_to_keep(Real mean, const Numbers& values, Range bounds, Real slack) {
  const auto [least, most] = range_of(values);
  slack = std::max(slack, 1e-18L * std::abs(mean));  // The reference rounds too.
  const bool is_low = least<bounds.least - slack, is_high = most> bounds.most + slack;
  if (mean < bounds.least || mean > bounds.most) return 0;
  return std::min(is_low ? (mean - bounds.least) / (mean - least) : 1,
                  is_high ? (bounds.most - mean) / (most - mean) : 1);
}

Real mark_of(const Method& method, const Numbers& values, Range bounds, Real size) {
  const auto [least, most] = range_of(values);
  const Real excess = std::max(bounds.least - least, most - bounds.most);
  const Real doubt = (method.call.single ? 1e-4 : 1e-12) * std::max({size, -least, most});
  return excess > doubt ? 1 : excess < -doubt ? 0 : either_mark;
}

Range widened(Range range, Real down, Real up) {
  const Real least = range.least - down, most = range.most + up;
  return {range.least >= 0 ? std::max<Real>(least, 0) : least,
          range.most <= 0 ? std::min<Real>(most, 0) : most};
}

void LimitedCell::limit(const Method& method, Fields points, const std::vector<Range>& local) {
  // Under one factor, a field that is out by the rounding of the largest does not set it.
  const Real size = std::max(-range_of(means).least, range_of(means).most);
  const Real slack = method.shared || method.call.overlooks_rounding ? 4 * method.ulp * size : 0;
  Numbers own_factors, own_marks;
  for (Index f = 0; f < std::ssize(points); ++f) {
    scale(points[f], means[f], factors[f]);
    Range bounds = plan_bounds(method.o, first_field + f);
    bounds = {std::max(bounds.least, local[f].least), std::min(bounds.most, local[f].most)};
    own_factors.push_back(factor_to_keep(means[f], points[f], bounds, slack));
    Numbers with_mean = points[f];
    with_mean.push_back(means[f]);
    own_marks.push_back(mark_of(method, with_mean, bounds, size));
  }
  for (std::size_t f = 0; f < points.size(); ++f) {
    const Real factor = method.shared ? range_of(own_factors).least : own_factors[f];
    scale(points[f], means[f], factor);
    factors[f] *= factor;
    marks[f] = std::max(marks[f], method.shared ? range_of(own_marks).most : own_marks[f]);
  }
  if (method.o.gas && method.o.gas->positive > 0) keep_gas(method, points, *this);
}

}  // namespace reference
