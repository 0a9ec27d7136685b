// Implements checks.hpp. Each function checks one topic of the options, and each message states the
// rule.
#include "src/plan/checks.hpp"

#include "cweno/detail/parameters.hpp"
#include "src/plan/boundary.hpp"

namespace cweno::detail {
namespace {

std::string schemes_with(bool SchemeInfo::*feature) {
  std::string names;
  for (const SchemeInfo& scheme : all_schemes()) {
    if (scheme.*feature) names.append(" ").append(scheme.name);
  }
  return names;
}

void check_line(const SchemeInfo& scheme, const Options& options) {
  const Ends ends(options.boundary, options.upper_boundary.value_or(options.boundary));
  if (scheme.has_weights && (options.peaks || options.keep_sign))
    misuse(options.peaks ? "peaks" : "keep_sign",
           " is set, but that is for clamp7, and the scheme is ", scheme.name);
  if (options.shared) require_every_feature(scheme, "shared weights");
  if (options.dimensions < 1 || options.dimensions > 3)
    misuse("dimensions is ", options.dimensions, ", but must be 1, 2 or 3");
  if (options.dimensions == 1 &&
      (!options.axis_boundaries.empty() || !options.axis_odd.empty() ||
       !options.axis_parts.empty() || !options.positions.empty() || options.face_gauss != 0))
    misuse("dimensions is 1, but the options by axis, positions and face_gauss are for several");
  if (!options.odd.empty() && options.axis_boundaries.empty() && !ends.either(Boundary::mirror))
    misuse("odd is set, but neither end is a mirror");
  for (const int field : options.odd) {
    if (field < 0) misuse("odd holds ", field, ", but fields count from 0");
  }
  if (options.samples.size() > 0 && !scheme.has_polynomial) refuse_polynomial(scheme, "samples");
  if (options.edges.empty()) return;
  if (!scheme.stretches)
    misuse("scheme is ", scheme.name,
           ", but a grid's edges need one of:", schemes_with(&SchemeInfo::stretches));
  if (options.weights.dx)
    misuse("weights.dx is ", *options.weights.dx,
           ", but must not be set with edges: each cell uses its own width");
}

void check_input(const SchemeInfo& scheme, const Options& o) {
  checked_index("input", o.input, static_cast<int>(Input::nodes) + 1);
  if (!(o.thin >= 1e-30 && o.thin < 1))
    misuse("thin is ", o.thin, ", but must be from 1e-30 to below 1");
  if (checked_index("geometry", o.geometry, static_cast<int>(Geometry::spherical) + 1) > 0) {
    if (o.input != Input::averages || o.boundary == Boundary::periodic || o.dimensions > 1 ||
        o.courant > 0)
      misuse(
          "geometry is radial, but that needs averages on one axis, ends that are not periodic, "
          "and no courant");
    if (!o.edges.empty() && o.edges[0] < 0 && std::ranges::count(o.edges, 0.0) == 0)
      misuse("edges[0] is ", o.edges[0],
             ", but radii may be negative only if one edge is the axis, 0");
  }
  if (o.spacing) check_positive("spacing", *o.spacing);
  if (o.input == Input::nodes ? o.spacing.has_value() != o.edges.empty() : o.spacing.has_value())
    misuse("spacing is for evenly spaced nodes alone, and nodes need either it or edges");
  if (o.input == Input::nodes && o.gas)
    misuse("input is nodes, but their derivatives are not a gas");
  if (o.input != Input::points) return;
  require_every_feature(scheme, "point values");
  if (!o.edges.empty()) misuse("input is points, but those need a uniform grid");
  if (o.samples.are_parts() || o.courant > 0)
    misuse("input is points, but ", o.courant > 0 ? "courant needs" : "parts need", " averages");
}

void check_limits(const SchemeInfo& scheme, const Options& o) {
  if ((o.floor && !o.floors.empty()) || (o.ceiling && !o.ceilings.empty()))
    misuse("a bound is set both for all the fields and for each, but a plan takes one of them");
  if (!o.floors.empty() && !o.ceilings.empty() && o.floors.size() != o.ceilings.size())
    misuse("floors has ", o.floors.size(), " entries and ceilings ", o.ceilings.size(),
           ", but each must have one a field");
  if (o.courant && !(*o.courant >= 0 && (*o.courant < 0.5 || (*o.courant == 0.5 && o.gas))))
    misuse("courant is ", *o.courant,
           ", but must be from 0 to below 0.5, or 0.5 for a gas's fluxes");
  const bool has_limit = sets_bounds(o) || (o.gas && o.gas->positive > 0);
  if (!has_limit && (o.courant > 0 || o.whole_cell)) {
    misuse(o.courant > 0 ? "courant" : "whole_cell",
           " is set, but has no limit to keep: set a floor, a ceiling, monotone, bounded or a "
           "positive gas");
  }
  if (o.whole_cell && !scheme.has_polynomial) refuse_polynomial(scheme, "bounds on the whole cell");
  if (o.gas) check_gas(*o.gas);
}

void check_box(const SchemeInfo& scheme, const Options& o) {
  require_every_feature(scheme, "several dimensions");
  if (!o.edges.empty() || o.input != Input::averages || o.courant > 0 || o.whole_cell)
    misuse("dimensions is ", o.dimensions,
           ", but edges, other inputs, courant and whole_cell are for one");
  const int kinds = int{o.samples.size() > 0} + int{!o.positions.empty()} + int{o.face_gauss != 0} +
                    int{!o.axis_parts.empty()};
  if (kinds > 1)
    misuse("samples, positions, face_gauss and axis_parts exclude each other, but ", kinds,
           " are set");
  const auto check_length = [&](const char* name, std::size_t size, bool fits) {
    if (size != 0 && !fits)
      misuse(name, " has ", size, " entries, which does not fit ", o.dimensions, " dimensions");
  };
  const auto n = static_cast<std::size_t>(o.dimensions);
  check_length("axis_boundaries", o.axis_boundaries.size(), o.axis_boundaries.size() == n);
  check_length("axis_parts", o.axis_parts.size(),
               o.axis_parts.size() == n || o.axis_parts.size() == 1);
  check_length("positions", o.positions.size(), o.positions.size() % n == 0);
  for (const double x : o.positions) static_cast<void>(Samples::at({x}));
  for (const auto& [axis, field] : o.axis_odd) {
    if (axis < 0 || axis >= o.dimensions || field < 0)
      misuse("axis_odd holds axis ", axis, " and field ", field, ", but both must exist");
  }
}

}  // namespace

bool sets_bounds(const Options& o) {
  return o.floor || o.ceiling || !o.floors.empty() || !o.ceilings.empty() || o.monotone ||
         o.bounded.value_or(false);
}

void check_options(const SchemeInfo& scheme, const Options& options) {
  check_line(scheme, options);
  check_limits(scheme, options);
  check_input(scheme, options);
  if (options.dimensions > 1) check_box(scheme, options);
}

void check_gas(const IdealGas& gas) {
  if (!(gas.gamma > 1) || std::isinf(gas.gamma))
    misuse("gas.gamma is ", gas.gamma, ", but must be finite and above 1");
  if (gas.normal < 0 || gas.normal > 2)
    misuse("gas.normal is ", gas.normal, ", but must be from 0 to 2");
  if (gas.magnetic && !gas.primitive)
    misuse(
        "gas.magnetic is set, but a magnetised gas is reconstructed only in primitive variables, "
        "where its pressure can be kept positive: set primitive");
  if (gas.scalars < 0) misuse("gas.scalars is ", gas.scalars, ", but must not be negative");
  if (!(gas.positive >= 0 && gas.positive <= 1))
    misuse("gas.positive is ", gas.positive, ", but must be from 0 to 1");
}

void refuse_polynomial(const SchemeInfo& scheme, const char* wanted) {
  misuse("scheme is ", scheme.name, ", which cannot give ", wanted,
         scheme.has_weights ? ": classical WENO weighs" : ": it clamps",
         " each face apart, so it has no polynomial");
}

void require_every_feature(const SchemeInfo& scheme, const char* wanted) {
  if (scheme.every_feature) return;
  misuse("scheme is ", scheme.name, ", but ", wanted,
         " need one of:", schemes_with(&SchemeInfo::every_feature));
}

void check_sharing(const SchemeInfo& scheme, bool projects) {
  require_every_feature(scheme, "shared weights");
  if (projects)
    misuse("weights are shared, but then characteristic variables change nothing: turn one off");
}

}  // namespace cweno::detail
