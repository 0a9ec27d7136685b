#include "src/plan/plan.hpp"

#include <limits>

#include "cweno/detail/named.hpp"
#include "kernels/dispatch.hpp"

#include "src/box/box_plan.hpp"
#include "src/plan/fit_matrices.hpp"
#include "src/plan/limits.hpp"
#include "src/plan/planning_mode.hpp"
#include "src/plan/sample_pairs.hpp"

namespace cweno::detail {

CWENO_DISPATCH_BOTH(kernels::SchemeKernels, sweeps)

CWENO_DISPATCH_BOTH(kernels::FusedKernels, fused)
CWENO_DISPATCH_BOTH(kernels::KernelSet, stages)
CWENO_DISPATCH(kernels::ColumnKernels, columns)

namespace {

struct Definition {
  SchemeDefaults defaults;
  std::span<const CellRange> stencils;
  int candidates;
  bool convex;
};

#define CWENO_DEFINITION(id, name, Struct)                           \
  {defaults_of<schemes::Struct>(), schemes::Struct::Stencils::cells, \
   schemes::Struct::Stencils::candidates, schemes::Struct::Stencils::convex},
constexpr Definition definitions[] = {CWENO_SCHEMES(CWENO_DEFINITION)};

// Builds the columns of a plan's tables.
template <class T>
class Tabulator {
 public:
  Tabulator(const Definition& definition, const Options& options, Index first_used, int lanes)
      : definition_(definition),
        options_(options),
        weights_(options.weights),
        first_used_(first_used),
        lanes_(lanes) {}

  void stretched(const std::vector<double>& widths, Ends rules, int radius,
                 StoredFitTable<T>& table, std::vector<std::array<T, 2>>& moments) {
    const Index n = std::ssize(widths);
    for (Index cell = -1; cell <= n; ++cell) {
      std::array<double, max_degree + 1> around{};
      for (int j = -radius; j <= radius; ++j)
        around[radius + j] = widths[rules.source(cell + j, n).cell];
      start_column(around[radius]);
      const Radial radial = radial_at(cell, around[radius]);
      if (const double r = radial.centre; radial.power != 0) {
        const double square = r * r + 1.0 / 12;
        moments.push_back({static_cast<T>(radial.power == 1 ? 1 / (6 * r) : r / (3 * square)),
                           static_cast<T>(radial.power == 1 ? 0 : 1 / (30 * square))});
      }
      append_stretch_matrices(definition_.stencils, &around[radius], radial, entries_);
      finish_column(table, cell + 1, n + 2, std::clamp<Index>(cell, 0, n - 1));
    }
  }

  // `widths` is empty on a uniform grid.
  void ends(const std::vector<double>& widths, int depths, StoredFitTable<T>& table) {
    const Index n = std::ssize(widths);
    for (int column = 0; column < 2 * depths; ++column) {
      const bool upper = column >= depths;
      const int depth = column % depths;
      std::array<double, max_degree + 1> inward{};
      for (int j = 0; j <= 2 * depths; ++j) inward[j] = n == 0 ? 1 : widths[upper ? n - 1 - j : j];
      start_column(n == 0 ? weights_.dx : inward[depth]);
      if (definition_.convex) std::swap(entries_[3], entries_[2 + centred_candidate(depth)]);
      Radial radial = radial_at(upper ? n - 1 - depth : depth, inward[depth]);
      if (upper) radial.centre = -radial.centre;
      append_end_matrix(depths, definition_.convex, depth, inward.data(), radial, upper, entries_);
      finish_column(table, column, Index{2} * depths, upper ? n - 1 - depth : depth);
    }
  }

 private:
  [[nodiscard]] Radial radial_at(Index cell, double width) const {
    if (options_.geometry == Geometry::planar) return {};
    return {static_cast<int>(options_.geometry),
            cell < 0 ? options_.edges[0] / width - 0.5 : options_.edges[cell] / width + 0.5};
  }

  void start_column(std::optional<double> width) {
    const Parameters<T> p = parameters_for<T>(weights_, definition_.defaults, width);
    entries_ = {p.root_epsilon, 1};
    entries_.insert(entries_.end(), p.linear.items, p.linear.items + definition_.candidates);
  }

  void finish_column(StoredFitTable<T>& table, Index column, Index columns, Index cell) {
    // A larger entry would turn the rounding of the averages into an error the size of their range.
    const auto too_large = [](double entry) {
      return !(std::abs(entry) < 1 / std::numeric_limits<T>::epsilon());
    };
    if (std::any_of(entries_.begin() + 1, entries_.end(), too_large)) {
      misuse("the widths of the cells around edges[", cell,
             "] differ too much for this precision: merge the thinnest cells");
    }
    // The unit in which large data are fitted. Equal cells need none.
    double& unit = entries_[1];
    for (const double entry : std::span(entries_).subspan(2)) {
      while (!options_.edges.empty() && std::abs(entry) > unit) unit *= 2;
    }
    if (column == 0) table.allocate(std::ssize(entries_), columns, first_used_, lanes_);
    table.set_column(column, entries_);
  }

  const Definition& definition_;
  const Options& options_;
  const Weights& weights_;
  Index first_used_;
  int lanes_;
  std::vector<double> entries_;
};

std::string schemes_with(bool SchemeInfo::*feature) {
  std::string names;
  for (const SchemeInfo& scheme : all_schemes()) {
    if (scheme.*feature) names.append(" ").append(scheme.name);
  }
  return names;
}

void check_options(const SchemeInfo& scheme, Ends ends, const Options& options) {
  if (ends.either(Boundary::one_sided)) require_every_feature(scheme, "one-sided ends");
  if (options.shared) check_sharing(scheme, options.gas && options.gas->characteristic);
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
  if (ends.either(Boundary::one_sided) && std::ssize(options.edges) <= scheme.order) {
    misuse("edges has ", options.edges.size(), " entries, but one-sided ends need at least ",
           scheme.order + 1);
  }
}

void check_input(const SchemeInfo& scheme, const Options& o) {
  checked_index("input", o.input, static_cast<int>(Input::nodes) + 1);
  if (!(o.thin >= 1e-30 && o.thin < 1))
    misuse("thin is ", o.thin, ", but must be from 1e-30 to below 1");
  if (checked_index("geometry", o.geometry, static_cast<int>(Geometry::spherical) + 1) > 0) {
    if (o.edges.empty() || o.input != Input::averages || o.boundary == Boundary::periodic)
      misuse("geometry is radial, but that needs edges, averages, and ends that are not periodic");
    if (o.samples.are_parts() || o.courant)
      misuse("geometry is radial, but parts and courant are planar");
    if (o.edges[0] < 0 && std::ranges::count(o.edges, 0.0) == 0)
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
  if (o.samples.are_parts() || o.courant)
    misuse("input is points, but ", o.courant ? "courant needs" : "parts need", " averages");
}

}  // namespace

void refuse_polynomial(const SchemeInfo& scheme, const char* wanted) {
  misuse("scheme is ", scheme.name, ", which cannot give ", wanted,
         ": classical WENO weighs each face apart, so it has no polynomial");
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

template <class T>
Plan<T>::Plan(Scheme id, const Options& options)
    : scheme(info(id)),
      isa(choose_isa(options.isa)),
      ends(options.boundary, options.upper_boundary.value_or(options.boundary)),
      samples(options.samples),
      kernels(stages_for<T>(isa)),
      hull_rows(options.whole_cell ? scheme.order : 0),
      geometry(options.geometry),
      input(options.input),
      listed_fields(static_cast<int>(std::max(options.floors.size(), options.ceilings.size()))),
      odd(options.odd),
      shared(options.shared),
      gas(options.gas) {
  const PlanningMode mode;
  const Definition& definition = definitions[static_cast<int>(id)];
  check_weights(options.weights, definition.defaults);
  check_options(scheme, ends, options);
  check_limits(scheme, options);
  check_input(scheme, options);
  const bool points = input == Input::points;
  const auto& all = sweeps_for<T>(isa)->schemes[static_cast<int>(id)];
  sweeps = (points ? all.points : all.averages).own;
  shared_sweeps = (points ? all.points : all.averages).shared;
  bounds = bounds_for<T>(options);
  has_bounds = !bounds.empty() || options.monotone;
  has_fields = listed_fields > 0 || !odd.empty() || shared || gas || !options.axis_odd.empty();
  convex = definition.convex;
  is_plain = ends.lower == Boundary::ghost && ends.upper == Boundary::ghost &&
             options.edges.empty() && !has_fields && hull_rows == 0 && input != Input::nodes &&
             options.dimensions == 1;

  const double courant = options.courant.value_or(0);
  limiter = {bounds, options.monotone, static_cast<T>(courant / (1 - 2 * courant)),
             scheme.order - 1};
  sample_pairs = pair_up<T>(samples, hull_rows, points);
  const std::vector<double> widths =
      options.edges.empty() ? std::vector<double>{} : widths_of(options.edges);
  grid_cells = std::ssize(widths);
  parameters = parameters_for<T>(options.weights, definition.defaults,
                                 widths.empty() ? options.weights.dx : widths[0]);
  if (parameters.chosen_power == 0)
    fused = fused_for<T>(isa)->schemes[static_cast<int>(id)][points];
  if (input == Input::nodes) {
    for (const double width : widths.empty() ? std::vector{*options.spacing} : widths) {
      inverse_widths.push_back(static_cast<T>(1 / width));
      if (!std::isnormal(inverse_widths.back()))
        misuse("two nodes are ", width, " apart, but this precision must hold its inverse");
    }
  }
  Tabulator<T> tabulator(definition, options, 1 + ghosts(ends.lower), kernels->lanes);
  if (!widths.empty()) tabulator.stretched(widths, ends, scheme.radius, grid, radial_moments);
  if (scheme.every_feature && (options.weights.dx || !options.weights.is_paper)) {
    ColumnPlan& c = columns.emplace(ColumnPlan{
        columns_for(isa), columns_for(isa)->schemes[static_cast<int>(id)], stages_for<double>(isa),
        parameters_for<double>(options.weights, definition.defaults, options.weights.dx),
        options.thin, widths});
    c.samples = pair_up<double>(samples, hull_rows);
    if (has_bounds) c.hull = pair_up<double>({}, scheme.order);
    for (const auto& [floor, ceiling] : bounds) c.bounds.push_back({floor, ceiling});
    c.limiter = {c.bounds, limiter.monotone, limiter.interior, limiter.degree};
  }
  if (ends.either(Boundary::one_sided)) tabulator.ends(widths, scheme.radius, near_ends);
  if (options.dimensions > 1) box = std::make_shared<BoxPlan<T>>(*this, options);
}

template struct Plan<double>;
template struct Plan<float>;

}  // namespace cweno::detail
