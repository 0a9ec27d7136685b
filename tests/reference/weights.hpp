// The nonlinear weights, from the definitions in docs/mathematics.md. Each function takes the
// polynomials' indicators, the top's first, and returns their shares in the blend.
#pragma once

#include <optional>
#include <string_view>

#include "tests/reference/polynomial.hpp"

namespace reference {

struct Setting {
  std::optional<Real> h{};  // unset for scale-free weights
  std::optional<Real> m{};
  Real r = 1;
  std::optional<int> l{};
  Real value_scale = 1;
  std::optional<Real> epsilon{};
  Numbers linear{};     // empty for the scheme's own
  Real eta = 0x1p-45L;  // of the dead zone
  Real floor = 1e-40L;  // of scale-free weights, as a share of the indicators
  // clamp7 has these in place of all the above.
  Real peaks = 0.625;
  bool keep_sign = true;
  bool clamps = true;  // false where a resolved cell takes the faces of P7
};

// `scale` is the size of the cell's indicators, beside which a scale-free epsilon vanishes.
Real epsilon_of(std::string_view scheme, const Setting& setting, Real scale);

// The candidates' linear weights, for a scheme of that order.
Numbers linear_weights(std::string_view scheme, int order, const Setting& setting);

// In all of these, the indicators have epsilon added.

// For every scheme that blends polynomials, except the lean ones.
Numbers blend_shares(std::string_view scheme, const Numbers& indicators, const Numbers& linear,
                     const Setting& setting);

// indicators[0] is I[Pn - P(n-2)], and has no epsilon. `level` is the square of the cell's average.
Numbers lean_shares(int order, const Numbers& indicators, int centred, Real level,
                    const Numbers& linear, const Setting& setting);

// For one face of classical WENO, which has no top.
Numbers classical_shares(std::string_view scheme, const Numbers& indicators, const Numbers& linear,
                         const Setting& setting);

}  // namespace reference
