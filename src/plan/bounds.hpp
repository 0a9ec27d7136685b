// Checks the floors and ceilings of the options, and rounds them inward to a plan's precision, so
// that a result which keeps the rounded bound keeps the user's. Plan::make calls bounds_for.
#pragma once

#include "cweno/detail/misuse.hpp"
#include "cweno/options.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// Returns the least T at or above `bound`. The kernels take subnormals as zero, so it skips those.
template <class T>
T rounded_up(double bound) {
  using Limits = std::numeric_limits<T>;
  if (bound < Limits::lowest()) return -Limits::infinity();
  if (bound > Limits::max()) return Limits::infinity();
  if (std::abs(bound) < Limits::min()) return bound > 0 ? Limits::min() : 0;
  const T nearest = static_cast<T>(bound);
  return nearest < bound ? std::nextafter(nearest, Limits::infinity()) : nearest;
}

template <class T>
kernels::Bounds<T> rounded_inward(double floor, double ceiling) {
  if (!(floor <= ceiling) || floor == infinity || ceiling == -infinity) {
    misuse("floor is ", floor, " and ceiling is ", ceiling,
           ", but there must be numbers from the one to the other");
  }
  const kernels::Bounds<T> bounds{rounded_up<T>(floor), -rounded_up<T>(-ceiling)};
  if (bounds.floor > bounds.ceiling) {
    misuse("floor is ", floor, " and ceiling is ", ceiling,
           ", but this precision must have a number between them");
  }
  return bounds;
}

// Returns no bounds, one pair for all the fields, or one pair for each.
template <class T>
std::vector<kernels::Bounds<T>> bounds_for(const Options& o) {
  std::vector<kernels::Bounds<T>> bounds(
      std::max({o.floors.size(), o.ceilings.size(), std::size_t{o.floor || o.ceiling}}));
  for (std::size_t f = 0; f < bounds.size(); ++f) {
    bounds[f] =
        rounded_inward<T>((o.floors.empty() ? o.floor : o.floors[f]).value_or(-infinity),
                          (o.ceilings.empty() ? o.ceiling : o.ceilings[f]).value_or(infinity));
  }
  return bounds;
}

}  // namespace cweno::detail
