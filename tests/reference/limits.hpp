// The limits of docs/limits.md and gases.md, in any geometry. Each scales a cell about its mean.
#pragma once

#include <cmath>

#include "tests/reference/method.hpp"

namespace reference {

struct Range {
  Real least = -INFINITY, most = INFINITY;
};

Range range_of(const Numbers& values);
Real minmod(const Numbers& values);

// The largest factor in [0, 1] that keeps the values within the bounds, or within `slack` of them.
Real factor_to_keep(Real mean, const Numbers& values, Range bounds, Real slack = 0);

// 1 if the values surely break the bounds, 0 if they surely keep them, and else `either_mark`.
Real mark_of(const Method& method, const Numbers& values, Range bounds, Real size);

// The range of a cell and its neighbours, with more room below and above, but not across zero.
Range widened(Range range, Real down, Real up);

// A cell's fields, as the limits see them.
struct LimitedCell {
  Index first_field;
  Numbers means;
  Fields neighbours;  // over which a gas's scalar has to be a fraction, to be kept one
  Numbers factors = Numbers(means.size(), 1);
  Numbers marks = Numbers(means.size());
  Numbers after_a_step{};  // one more state, at which only a gas's density and pressure hold

  // Scales the fields further, so that the plan's limits and the `local` bounds hold at the
  // `points`. Those are the values of each field before any scaling.
  void limit(const Method& method, Fields points, const std::vector<Range>& local);
};

}  // namespace reference
