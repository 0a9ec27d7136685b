#include "tests/reference/weights.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace reference {
namespace {

Real raised(Real x, int l) {
  return l == 1 ? x : x * raised(x, l - 1);
}

Numbers normalised(Numbers weights) {
  const Real sum = total(weights);
  for (Real& weight : weights) weight /= sum;
  return weights;
}

// Z weights, or JS weights without a tau.
Numbers nonlinear_weights(const Numbers& indicators, Numbers d, std::optional<Real> tau, int l) {
  const Real least = std::ranges::min(indicators);
  for (std::size_t k = 0; k < d.size(); ++k)
    d[k] *= tau ? 1 + raised(std::abs(*tau) / indicators[k], l) : raised(least / indicators[k], l);
  return normalised(d);
}

// theta T + the sum of (omega - theta d) C, where the top has the linear weight that is left.
Numbers blended(const Numbers& indicators, Numbers d, std::optional<Real> tau, int l) {
  d.insert(d.begin(), 1 - total(d));
  Numbers shares = nonlinear_weights(indicators, d, tau, l);
  shares[0] /= d[0];
  for (std::size_t k = 1; k < d.size(); ++k) shares[k] -= shares[0] * d[k];
  return shares;
}

// A sum that is only rounding counts as 0, as it is at order 7 on a symmetric stencil. Beside a
// plateau's indicators of 0, it would pass for a jump.
Real combination(const Numbers& indicators, const Numbers& lambda) {
  Real sum = 0, size = 0;
  for (std::size_t k = 0; k < lambda.size(); ++k) {
    sum += lambda[k] * indicators[k];
    size += std::abs(lambda[k] * indicators[k]);
  }
  return std::abs(sum) < 64 * std::numeric_limits<Real>::epsilon() * size ? 0 : sum;
}

// Each central polynomial keeps its part of the linear weight that reaches it, and tau is the mean
// distance from the top's indicator.
Numbers by_mean_distance(const Numbers& indicators, const Numbers& parabolas, int l) {
  const Real passed = total(parabolas);
  Numbers d;
  Real rest = 1;
  while (d.size() + 4 < indicators.size()) d.push_back((rest *= passed) * (1 - passed));
  for (const Real weight : parabolas) d.push_back(rest * weight);
  Real tau = 0;
  for (const Real indicator : indicators) tau += std::abs(indicators[0] - indicator) / d.size();
  return blended(indicators, d, tau, l);
}

// Rn = share times (AO(n,3) for Balsara, Garain and Shu, or else Pn) + (1 - share) R(n-2).
Numbers adaptive_order(bool balsara, const Numbers& indicators, const Numbers& parabolas,
                       const Setting& setting) {
  const int radius = static_cast<int>(indicators.size()) - 2;
  if (radius == 2) return by_mean_distance(indicators, parabolas, setting.l.value_or(2));
  Numbers upper(indicators.size());
  upper[0] = 1;
  Real share = by_mean_distance(indicators, parabolas, setting.l.value_or(radius))[0];
  if (balsara) {
    share = blended({indicators[0], indicators[1]}, {total(parabolas)},
                    indicators[0] - indicators[1], setting.l.value_or(1))[0];
    Numbers own = indicators;
    own.erase(own.begin() + 1, own.end() - 3);
    upper = by_mean_distance(own, parabolas, setting.l.value_or(2));
    upper.insert(upper.begin() + 1, radius - 2, 0);
  }
  const Numbers lower =
      adaptive_order(balsara, {indicators.begin() + 1, indicators.end()}, parabolas, setting);
  for (std::size_t k = 0; k < upper.size(); ++k)
    upper[k] = share * upper[k] + (k == 0 ? 0 : (1 - share) * lower[k - 1]);
  return upper;
}

}  // namespace

Real epsilon_of(std::string_view scheme, const Setting& setting, Real scale) {
  if (setting.epsilon) return *setting.epsilon;
  if (!setting.h) return setting.floor * scale + 1e-2000L;
  const bool is_fourth_power = scheme.starts_with("cwz") || scheme.starts_with("lean") ||
                               scheme.ends_with("-z") ||
                               (scheme.starts_with("cwenoz") && scheme != "cwenoz3");
  return setting.value_scale * setting.value_scale *
         std::pow(*setting.h, setting.m.value_or(is_fourth_power ? 4 : 2));
}

Numbers linear_weights(std::string_view scheme, int order, const Setting& setting) {
  if (!setting.linear.empty()) return setting.linear;
  if (scheme.starts_with("lean")) {
    const Real delta = order == 5 ? 1e-2L : order == 7 ? 1e-3L : 1e-5L;
    return {delta, 10 * delta, delta};
  }
  const Real delta = setting.h ? std::min(std::pow(*setting.h, setting.r), 0.01L) : 0.01L;
  if (scheme == "cwz753") return {0.15L, delta, delta, delta};
  if (scheme == "cwz9753") return {0.15L, 0.05L, delta, delta, delta};
  if (scheme.starts_with("wao")) return {0.15L * 0.075L, 0.15L * 0.85L, 0.15L * 0.075L};
  if (scheme.starts_with("weno")) return order == 5 ? Numbers{1, 6, 3} : Numbers{1, 12, 18, 4};
  static const std::map<int, Numbers> parts{
      {3, {1, 1}}, {5, {1, 2, 1}}, {7, {1, 2, 2, 1}}, {9, {1, 2, 4, 2, 1}}};
  Numbers d = normalised(parts.at(order));
  for (Real& weight : d) weight /= 4;
  return d;
}

Numbers blend_shares(std::string_view scheme, const Numbers& indicators, const Numbers& linear,
                     const Setting& setting) {
  const int l = setting.l.value_or(2);
  if (scheme.starts_with("wao"))
    return adaptive_order(!scheme.starts_with("wao-ahz"), indicators, linear, setting);
  if (scheme.starts_with("cwz"))
    return blended(indicators, linear, indicators[0] - indicators[1], l);
  if (!scheme.starts_with("cwenoz")) return blended(indicators, linear, std::nullopt, l);
  static const std::map<char, Numbers> lambda{{'3', {-2, 1, 1}},
                                              {'5', {-6, 1, 4, 1}},
                                              {'7', {0, 1, 3, -3, -1}},
                                              {'9', {0, 1, 2, -6, 2, 1}}};
  return blended(indicators, linear, combination(indicators, lambda.at(scheme.back())), l);
}

Numbers lean_shares(int order, const Numbers& indicators, int centred, Real level,
                    const Numbers& linear, const Setting& setting) {
  const Real kappa = order == 9 ? 1.0L / 16 : 1.0L / 8;
  const Real tau = std::max<Real>(
      indicators[0] - kappa * indicators[centred] - setting.eta * setting.eta * level, 0);
  Numbers alpha{1};
  for (std::size_t k = 1; k < indicators.size(); ++k)
    alpha.push_back(linear[k - 1] * raised(tau / indicators[k], setting.l.value_or(2)));
  return normalised(alpha);
}

Numbers classical_shares(std::string_view scheme, const Numbers& indicators, const Numbers& linear,
                         const Setting& setting) {
  std::optional<Real> tau;
  if (scheme == "weno5-z") tau = combination(indicators, {1, 0, -1});
  if (scheme == "weno7-z") tau = combination(indicators, {1, 3, -3, -1});
  return nonlinear_weights(indicators, linear, tau, setting.l.value_or(2));
}

}  // namespace reference
