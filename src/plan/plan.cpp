#include "src/plan/plan.hpp"

#include <limits>

#include "cweno/detail/named.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/float_mode.hpp"
#include "src/plan/fit_matrices.hpp"
#include "src/plan/limits.hpp"
#include "src/plan/sample_pairs.hpp"

namespace cweno::detail {

CWENO_DISPATCH_BOTH(kernels::SchemeKernels, sweeps)

CWENO_DISPATCH_BOTH(kernels::FusedKernels, fused)
CWENO_DISPATCH_BOTH(kernels::KernelSet, stages)

namespace {

struct Definition {
  SchemeDefaults defaults;
  std::span<const CellRange> stencils;
  bool convex;
};

#define CWENO_DEFINITION(id, name, Struct)                           \
  {defaults_of<schemes::Struct>(), schemes::Struct::Stencils::cells, \
   schemes::Struct::Stencils::convex},
constexpr Definition definitions[] = {CWENO_SCHEMES(CWENO_DEFINITION)};

// Builds the columns of a plan's tables.
template <class T>
class Tabulator {
 public:
  Tabulator(const Definition& definition, const Weights& weights, Index first_used, int lanes)
      : definition_(definition), weights_(weights), first_used_(first_used), lanes_(lanes) {}

  void stretched(const std::vector<double>& widths, Ends rules, int radius,
                 StoredFitTable<T>& table) {
    const Index n = std::ssize(widths);
    for (Index cell = -1; cell <= n; ++cell) {
      std::array<double, max_degree + 1> around{};
      for (int j = -radius; j <= radius; ++j)
        around[radius + j] = widths[rules.source(cell + j, n).cell];
      start_column(around[radius]);
      append_stretch_matrices(definition_.stencils, &around[radius], entries_);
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
      if (definition_.convex) std::swap(entries_[2], entries_[1 + centred_candidate(depth)]);
      append_end_matrix(depths, definition_.convex, depth, inward.data(), upper, entries_);
      finish_column(table, column, Index{2} * depths, upper ? n - 1 - depth : depth);
    }
  }

 private:
  void start_column(std::optional<double> width) {
    const Parameters<T> p = parameters_for<T>(weights_, definition_.defaults, width);
    entries_.assign(1, p.root_epsilon);
    entries_.insert(entries_.end(), p.linear.items,
                    p.linear.items + definition_.defaults.linear.size());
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
    if (column == 0) table.allocate(std::ssize(entries_), columns, first_used_, lanes_);
    table.set_column(column, entries_);
  }

  const Definition& definition_;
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
  if (!options.odd.empty() && !ends.either(Boundary::mirror))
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
      input(options.input),
      listed_fields(static_cast<int>(std::max(options.floors.size(), options.ceilings.size()))),
      odd(options.odd),
      shared(options.shared),
      gas(options.gas) {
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
  has_fields = listed_fields > 0 || !odd.empty() || shared || gas;
  is_plain = ends.lower == Boundary::ghost && ends.upper == Boundary::ghost &&
             options.edges.empty() && !has_fields && hull_rows == 0 && input != Input::nodes;

  const kernels::FloatMode mode;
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
  Tabulator<T> tabulator(definition, options.weights, 1 + ghosts(ends.lower), kernels->lanes);
  if (!widths.empty()) tabulator.stretched(widths, ends, scheme.radius, grid);
  if (ends.either(Boundary::one_sided)) tabulator.ends(widths, scheme.radius, near_ends);
}

template struct Plan<double>;
template struct Plan<float>;

}  // namespace cweno::detail
