// Checks a user's Weights, and turns them into the numbers that a scheme computes with: epsilon,
// the linear weights and the exponent. Plans and the header-only form call this when they are made.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "cweno/compose.hpp"
#include "cweno/detail/misuse.hpp"
#include "cweno/weights.hpp"

namespace cweno::detail {

inline constexpr int max_candidates = 12;

template <class Scalar>
struct ClampParameters {
  Scalar peaks;
  Scalar beyond_the_sign;  // how far a peak may exceed peaks |u_0|: 0 under keep_sign, or infinity
};

template <class Scalar>
struct Parameters {
  Scalar root_epsilon;  // the root of 4 epsilon, since indicators are held as 4 I
  Array<Scalar, max_candidates> linear;
  int chosen_power;  // the user's exponent l, or 0 for the scheme's default
  ClampParameters<Scalar> clamp;
};

// Whether a scheme weighs its stencils, as all but clamp7 do.
template <class S>
inline constexpr bool has_weights = [] {
  if constexpr (requires { S::has_weights; }) return S::has_weights;
  return true;
}();

// A scheme's defaults as plain values, for code that is not a template on the scheme.
struct SchemeDefaults {
  double m;
  int only_power;  // 0 if its sets of weights differ in l
  std::span<const double> linear;
  bool has_top;
  bool has_weights = true;
};

template <class S>
requires(!has_weights<S>) constexpr SchemeDefaults defaults_of() {
  return {.m = 0, .only_power = 0, .linear = {}, .has_top = false, .has_weights = false};
}

template <class S>
requires has_weights<S>
constexpr SchemeDefaults defaults_of() {
  static_assert(S::defaults.linear.size() <= max_candidates, "a scheme has at most 12 candidates");
  static_assert(!S::Stencils::has_top || S::Stencils::top_holds_all,
                "the top stencil must hold every candidate");
  bool mixed = false;
  if constexpr (requires { S::mixed_powers; }) mixed = S::mixed_powers;
  return {S::defaults.m, mixed ? 0 : S::defaults.l, S::defaults.linear, S::Stencils::has_top};
}

inline void check_positive(const char* name, double value) {
  if (!(value > 0) || !std::isfinite(value))
    misuse(name, " is ", value, ", but must be positive and finite");
}

inline void check_linear(const std::vector<double>& linear, const SchemeDefaults& scheme) {
  if (linear.size() != scheme.linear.size()) {
    misuse("weights.linear has ", linear.size(), " entries, but this scheme takes ",
           scheme.linear.size());
  }
  const double sum = std::accumulate(linear.begin(), linear.end(), 0.0);
  for (const double weight : linear) {
    check_positive("an entry of weights.linear", weight);
    if (!(weight >= 1e-12 * (scheme.has_top ? 1 : sum))) {
      misuse("an entry of weights.linear is ", weight, ", but must be at least 1e-12 of the whole");
    }
  }
  if (scheme.has_top && sum > 0.99) {
    misuse("weights.linear sums to ", sum, ", but must leave at least 0.01 to the top polynomial");
  }
}

inline void check_no_weights(const Weights& w) {
  const std::pair<const char*, bool> settings[] = {{"weights is paper", w.is_paper},
                                                   {"dx is set", w.dx.has_value()},
                                                   {"length_scale is set", w.length_scale != 1},
                                                   {"value_scale is set", w.value_scale != 1},
                                                   {"m is set", w.m.has_value()},
                                                   {"r is set", w.r.has_value()},
                                                   {"l is set", w.l.has_value()},
                                                   {"epsilon is set", w.epsilon.has_value()},
                                                   {"linear is set", !w.linear.empty()}};
  for (const auto& [setting, is_given] : settings) {
    if (is_given) misuse(setting, ", but clamp7 has no weights: it takes peaks and keep_sign");
  }
}

inline void check_weights(const Weights& w, const SchemeDefaults& scheme) {
  if (!scheme.has_weights) return check_no_weights(w);
  check_positive("weights.length_scale", w.length_scale);
  check_positive("weights.value_scale", w.value_scale);
  const auto check_paper_only = [&](const char* name, std::optional<double> value) {
    if (!value) return;
    check_positive(name, *value);
    if (!w.is_paper) misuse(name, " is ", *value, ", but only the paper's weights use it");
  };
  check_paper_only("weights.dx", w.dx);
  check_paper_only("weights.m", w.m);
  check_paper_only("weights.r", w.r);
  if (w.length_scale != 1) check_paper_only("weights.length_scale", w.length_scale);
  if (w.value_scale != 1) check_paper_only("weights.value_scale", w.value_scale);
  if (w.epsilon) check_positive("weights.epsilon", *w.epsilon);
  if (w.l && (*w.l < 1 || *w.l > 8)) misuse("weights.l is ", *w.l, ", but must be from 1 to 8");
  if (!w.linear.empty()) check_linear(w.linear, scheme);
}

// Returns the parameters of a cell of width dx, from checked weights. The paper's setting is
//
//   epsilon = value_scale^2 h^m,   delta = min(h^r, 0.01),   where h = dx / length_scale.
//
// The scale-free setting has epsilon = 0 and delta = 0.01.
template <class Scalar>
Parameters<Scalar> parameters_for(const Weights& w, const SchemeDefaults& scheme,
                                  std::optional<double> dx) {
  double root_epsilon = 0;
  double delta = 0.01;
  if (w.is_paper) {
    if (!dx) misuse("weights.dx is not set, but the paper's weights need it or the grid's edges");
    const double h = *dx / w.length_scale;
    if (h > 1) {
      misuse("dx / length_scale is ", h,
             ", but must be at most 1: a larger one turns the limiting ",
             "off. Set length_scale to the size of the domain, or use scale-free weights");
    }
    root_epsilon = w.value_scale * std::pow(h, w.m.value_or(scheme.m) / 2);
    delta = std::min(std::pow(h, w.r.value_or(1)), delta);
  }
  if (w.epsilon) root_epsilon = std::sqrt(*w.epsilon);

  Parameters<Scalar> p{};
  p.root_epsilon = static_cast<Scalar>(std::min(root_of_indicator_scale * root_epsilon,
                                                static_cast<double>(ExponentBudget<Scalar>::most)));
  p.chosen_power = w.l && *w.l != scheme.only_power ? *w.l : 0;
  const std::span<const double> linear = w.linear.empty() ? scheme.linear : w.linear;
  const double whole = scheme.has_top ? 1 : std::accumulate(linear.begin(), linear.end(), 0.0);
  // A weight that rounds to 0 could make every weight 0.
  delta = std::max(delta, 16 * static_cast<double>(ExponentBudget<Scalar>::least_normal));
  for (int k = 0; k < static_cast<int>(linear.size()); ++k) {
    p.linear[k] = static_cast<Scalar>(linear[k] == infinitesimal ? delta : linear[k] / whole);
  }
  return p;
}

template <class Scalar>
ClampParameters<Scalar> clamp_parameters_for(const Clamping& clamping) {
  if (!(clamping.peaks >= 0 && clamping.peaks <= 1))
    misuse("peaks is ", clamping.peaks, ", but must be from 0 to 1");
  return {static_cast<Scalar>(clamping.peaks),
          clamping.keep_sign ? Scalar{0} : static_cast<Scalar>(INFINITY)};
}

template <class S>
inline constexpr int linear_count = static_cast<int>(S::defaults.linear.size());

template <class S>
inline constexpr Serves served_by = [] {
  if constexpr (requires { S::serves; }) return S::serves;
  return Serves::uniform_grids;
}();

// The default exponent of the scheme S.
template <class S>
using OwnPower = FixedPower<S::defaults.l>;

template <class T, int N>
CWENO_INLINE Array<T, N> linear_weights(const Parameters<ScalarOf<T>>& p) {
  Array<T, N> linear;
  unrolled<0, N>([&]<int K>() { linear[K] = T(p.linear[K]); });
  return linear;
}

}  // namespace cweno::detail
