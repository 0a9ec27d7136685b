#include "tests/reference/box_cell.hpp"

#include <algorithm>

namespace reference {
namespace {

constexpr int reach = 6;  // of a one-sided stencil

void add(Numbers& sum, Real factor, const Numbers& p) {
  for (std::size_t n = 0; n < p.size(); ++n) sum[n] += factor * p[n];
}

Offset along(int axis, int step, Offset from = {}) {
  from[axis] += step;
  return from;
}

// The 3^2 or 3^3 cells around one.
std::vector<Offset> cube(int dimensions) {
  std::vector<Offset> cells;
  cells.reserve(27);
  for (int k = 0; k < (dimensions == 2 ? 9 : 27); ++k)
    cells.push_back({k % 3 - 1, k / 3 % 3 - 1, dimensions == 2 ? 0 : k / 9 - 1});
  return cells;
}

}  // namespace

cweno::AxisRules rules_of(const Method& method, int axis) {
  return method.o.axis_boundaries.empty() ? cweno::AxisRules{method.lower, method.upper}
                                          : method.o.axis_boundaries[axis];
}

BoxCell::BoxCell(const Method& method, Index first_field, Place place)
    : method_(method),
      space_(BoxSpace::of(method.scheme.order, method.o.dimensions)),
      first_field_(first_field),
      place_(place),
      setting_(method.setting(method.scheme)) {}

std::optional<Numbers> BoxCell::find(Offset away) const {
  const int dimensions = method_.o.dimensions;
  std::array<Image, 3> images{};
  for (int axis = 0; axis < dimensions; ++axis) {
    const auto [lower, upper] = rules_of(method_, axis);
    const auto image =
        image_at(place_[axis] + away[axis], method_.averages.extents[1 + axis], lower, upper);
    if (!image) return std::nullopt;
    images[axis] = *image;
  }
  const auto entry = [&](const Array& array, Index field) {
    return dimensions == 2 ? array({field, images[0].cell, images[1].cell})
                           : array({field, images[0].cell, images[1].cell, images[2].cell});
  };
  const Arrays& inputs = method_.call.inputs;
  if (inputs.contains("mask") && entry(inputs.at("mask"), first_field_) == 0) return std::nullopt;
  Numbers values;
  for (Index f = first_field_; f < first_field_ + method_.together; ++f) {
    values.push_back(entry(method_.averages, f));
    for (int axis = 0; axis < dimensions; ++axis) {
      const bool is_odd =
          method_.is_odd(f) ||
          std::ranges::count(method_.o.axis_odd, cweno::AxisField{axis, static_cast<int>(f)}) > 0;
      values.back() = images[axis].of(values.back(), is_odd);
    }
  }
  for (Index g = 0; inputs.contains("guide") && g < inputs.at("guide").extents[0]; ++g) {
    values.push_back(entry(inputs.at("guide"), g));
    for (const Image& image : images) values.back() = image.of(values.back(), false);
  }
  return values;
}

const std::optional<Numbers>& BoxCell::at(Offset away) const {
  const auto known = found_.find(away);
  return known != found_.end() ? known->second : found_[away] = find(away);
}

bool BoxCell::is_whole(const BoxFit& fit) const {
  return std::ranges::all_of(fit, [&](const auto& cell) { return at(cell.first).has_value(); });
}

// Less the cell's own average.
Numbers BoxCell::fitted(const BoxFit& fit, Index field) const {
  Numbers p(space_.terms.size());
  const Real mean = at({}).value()[field];
  for (const auto& [away, terms] : fit) add(p, at(away).value()[field] - mean, terms);
  return p;
}

// The fields or the guides whose indicators set this field's weights.
std::vector<Index> BoxCell::measured_for(Index field) const {
  if (!method_.shared) return {field};
  const Index count = std::ssize(at({}).value());
  std::vector<Index> rows;
  for (Index k = count > method_.together ? method_.together : 0; k < count; ++k) rows.push_back(k);
  return rows;
}

// The corners share the linear weights of QL and QR, and the centred candidate has that of QC.
Numbers BoxCell::candidates_weights() const {
  const Numbers line = linear_weights(method_.scheme.name, method_.scheme.order, setting_);
  const std::size_t corners = space_.candidates.size() - 1;
  Numbers weights(corners, (line.end()[-3] + line.back()) / corners);
  weights.push_back(line.end()[-2]);
  return weights;
}

std::pair<Numbers, Real> BoxCell::inland(Index field) const {
  const std::string_view scheme = method_.scheme.name;
  const bool is_lean = scheme.starts_with("lean");
  const auto fits_of = [&](Index row) {
    Fields fits{fitted(space_.top, row)};
    if (!is_lean) fits.push_back(fitted(space_.below, row));
    for (const BoxFit& candidate : space_.candidates) fits.push_back(fitted(candidate, row));
    return fits;
  };
  const Fields own = fits_of(field);
  Numbers indicators(own.size());
  Real level = 0;
  for (const Index row : measured_for(field)) {
    Fields fits = row == field ? own : fits_of(row);
    if (is_lean) add(fits[0], -1, fitted(space_.below, row));
    for (std::size_t k = 0; k < fits.size(); ++k) indicators[k] += space_.indicator(fits[k]);
    level += at({}).value()[row] * at({}).value()[row];
  }
  const Real epsilon = epsilon_of(scheme, setting_, total(indicators));
  for (std::size_t k = is_lean ? 1 : 0; k < own.size(); ++k) indicators[k] += epsilon;
  Numbers linear = candidates_weights();
  if (!is_lean) linear.insert(linear.begin(), linear_weights(scheme, 7, setting_)[0]);
  const Numbers shares = is_lean
                             ? lean_shares(method_.scheme.order, indicators,
                                           static_cast<int>(linear.size()), level, linear, setting_)
                             : blend_shares(scheme, indicators, linear, setting_);
  Numbers p(space_.terms.size());
  for (std::size_t k = 0; k < own.size(); ++k) add(p, shares[k], own[k]);
  return {p, shares[0]};
}

// Those of the candidates that are whole, blended as delta / (I + epsilon)^l.
Numbers BoxCell::mixed_terms(Index field) const {
  Numbers indicators, linear;
  Fields fits;
  for (std::size_t k = 0; k < space_.candidates.size(); ++k) {
    if (!is_whole(space_.candidates[k])) continue;
    fits.push_back(fitted(space_.candidates[k], field));
    linear.push_back(candidates_weights()[k]);
    Real& indicator = indicators.emplace_back();
    for (const Index row : measured_for(field))
      indicator += space_.indicator(fitted(space_.candidates[k], row));
  }
  Numbers p(space_.terms.size());
  if (fits.empty()) return p;
  const Real epsilon = epsilon_of(method_.scheme.name, setting_, total(indicators));
  for (Real& indicator : indicators) indicator += epsilon;
  const Numbers shares = classical_shares("weno5-js", indicators, linear, setting_);
  for (std::size_t k = 0; k < fits.size(); ++k) add(p, shares[k], fits[k]);
  for (std::size_t n = 0; n < p.size(); ++n)
    p[n] = std::ranges::count(space_.terms[n], 1) == 2 ? p[n] : 0;
  return p;
}

// The cells on either side of this one, as a masked line that has it at the place `reach`.
Column BoxCell::column_along(int axis) const {
  const std::size_t rows = at({}).value().size();
  Column column{.first_field = first_field_,
                .fields = Fields(method_.together),
                .guides = Fields(rows - method_.together),
                .is_odd = std::vector<bool>(method_.together)};
  for (int j = -reach; j <= reach; ++j) {
    const Numbers values = at(along(axis, j)).value_or(Numbers(rows));
    for (Index k = 0; k < std::ssize(values); ++k)
      (k < method_.together ? column.fields[k] : column.guides[k - method_.together])
          .push_back(values[k]);
    column.is_present.push_back(at(along(axis, j)).has_value());
    column.fitted.push_back(j + reach);
  }
  return column;
}

std::pair<Fields, Numbers> BoxCell::polynomials() const {
  Fields polynomials;
  Numbers theta(method_.together, 1);
  const bool is_inland = is_whole(space_.top);
  for (Index f = 0; f < method_.together; ++f) {
    Numbers& p = polynomials.emplace_back();
    std::tie(p, theta[f]) = is_inland ? inland(f) : std::pair{mixed_terms(f), Real{1}};
    p[0] += at({}).value()[f];
  }
  // At a coast, each axis adds its own polynomial less the mean.
  for (int axis = 0; axis < method_.o.dimensions && !is_inland; ++axis) {
    Cell cell = reconstruct_cell(method_, column_along(axis), reach);
    for (Index f = 0; f < method_.together; ++f) {
      cell.polynomials[f][0] -= at({}).value()[f];
      for (int n = 0; n < std::ssize(cell.polynomials[f]); ++n)
        polynomials[f][space_.place_of(along(axis, n))] += cell.polynomials[f][n];
      theta[f] = std::min(theta[f], cell.shares[f][0]);
    }
  }
  return {polynomials, theta};
}

// The room below and above. The adjacent rows must bend alike too, and at an end must step alike.
std::pair<Real, Real> BoxCell::room_along(int axis, Index field) const {
  const Stencil run = stencil_of(column_along(axis), reach, method_.scheme.radius);
  const Numbers& u = run.fields[field];
  const int depth = run.cells.own, inward = run.is_reversed ? -1 : 1;
  Numbers bends;
  for (int j = std::max(depth - 1, 1); bends.size() < 3 && j + 1 < run.length(); ++j)
    bends.push_back(u[j + 1] - 2 * u[j] + u[j - 1]);
  Numbers row_bends, row_slopes;  // of the nearest parabola in each row, toward the end
  for (const Offset& row : cube(method_.o.dimensions)) {
    const auto cell = [&](int j) {
      return at(along(axis, inward * (j - std::min(depth, 1)), row));
    };
    if (row[axis] != 0 || !cell(0) || !cell(1) || !cell(2)) continue;
    const auto value = [&](int j) { return cell(j).value()[field]; };
    row_slopes.push_back(value(0) - value(1));
    row_bends.push_back(value(0) - 2 * value(1) + value(2));
  }
  Numbers all = bends;
  all.insert(all.end(), row_bends.begin(), row_bends.end());
  const Real c = run.length() < 5 ? 0 : minmod(all);
  Numbers steps;
  for (std::size_t k = 0; k < row_bends.size() && depth == 0 && run.length() >= 3; ++k) {
    const Real trend = row_slopes[k] + c;
    const Real doubt = 2 * std::max({range_of(bends).most - c, c - range_of(bends).least,
                                     std::abs(row_bends[k] - c)});
    steps.push_back(std::copysign(std::max<Real>(std::abs(trend) - doubt, 0), trend));
  }
  return {std::max<Real>(c / 4, 0) + std::max<Real>(-minmod(steps), 0),
          std::max<Real>(-c / 4, 0) + std::max<Real>(minmod(steps), 0)};
}

Range BoxCell::bounds(Index field, bool is_monotone) const {
  Numbers around;
  for (const Offset& away : cube(method_.o.dimensions)) {
    if (const auto& values = at(away)) around.push_back((*values)[field]);
  }
  Real down = 0, up = 0;
  for (int axis = 0; axis < method_.o.dimensions && !is_monotone; ++axis) {
    const auto [below, above] = room_along(axis, field);
    down += below;
    up += above;
  }
  return widened(range_of(around), down, up);
}

Fields BoxCell::neighbours() const {
  std::vector<Offset> cells = cube(method_.o.dimensions);
  cells.insert(cells.begin(), Offset{});
  for (int axis = 0; axis < method_.o.dimensions; ++axis)
    cells.insert(cells.end(), {along(axis, -2), along(axis, 2)});
  Fields found(method_.together);
  for (const Offset& away : cells) {
    for (Index f = 0; f < method_.together && at(away); ++f)
      found[f].push_back(at(away).value()[f]);
  }
  return found;
}

}  // namespace reference
