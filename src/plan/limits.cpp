#include "src/plan/limits.hpp"

#include <limits>

#include "src/plan/plan.hpp"

namespace cweno::detail {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// The least T at or above `bound`. The kernels take subnormals as zero, so those are skipped.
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

}  // namespace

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

template std::vector<kernels::Bounds<double>> bounds_for(const Options&);
template std::vector<kernels::Bounds<float>> bounds_for(const Options&);

void check_limits(const SchemeInfo& scheme, const Options& o) {
  if ((o.floor && !o.floors.empty()) || (o.ceiling && !o.ceilings.empty()))
    misuse("a bound is set both for all the fields and for each, but a plan takes one of them");
  if (!o.floors.empty() && !o.ceilings.empty() && o.floors.size() != o.ceilings.size())
    misuse("floors has ", o.floors.size(), " entries and ceilings ", o.ceilings.size(),
           ", but each must have one a field");
  if (o.courant && !(*o.courant > 0 && *o.courant < 0.5))
    misuse("courant is ", *o.courant, ", but must be above 0 and below 0.5");
  const bool limited = o.floor || o.ceiling || !o.floors.empty() || !o.ceilings.empty() ||
                       o.monotone || (o.gas && o.gas->positive);
  if (!limited && (o.courant || o.whole_cell)) {
    misuse(o.courant ? "courant" : "whole_cell",
           " is set, but has no limit to keep: set a floor, a ceiling, monotone or a positive gas");
  }
  if (o.whole_cell && !scheme.has_polynomial) refuse_polynomial(scheme, "bounds on the whole cell");
  if (o.gas) check_gas(*o.gas);
}

void check_gas(const IdealGas& gas) {
  if (!(gas.gamma > 1) || std::isinf(gas.gamma))
    misuse("gas.gamma is ", gas.gamma, ", but must be finite and above 1");
  if (gas.normal < 0 || gas.normal > 2)
    misuse("gas.normal is ", gas.normal, ", but must be from 0 to 2");
  if (gas.scalars < 0) misuse("gas.scalars is ", gas.scalars, ", but must not be negative");
  if (gas.positive && !(*gas.positive > 0 && *gas.positive <= 1))
    misuse("gas.positive is ", *gas.positive, ", but must be above 0 and at most 1");
}

}  // namespace cweno::detail
