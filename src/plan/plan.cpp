#include "src/plan/plan.hpp"

#include <limits>

#include "cweno/detail/named.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/float_mode.hpp"
#include "src/plan/basis_values.hpp"
#include "src/plan/boundary.hpp"
#include "src/plan/fit_matrices.hpp"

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

// The average of B_k from a to b, or its value if they are equal.
long double basis_average(int k, long double a, long double b) {
  long double sum = 0;
  long double power = 1;
  long double symmetric = 0;  // (b^(n+1) - a^(n+1)) / (b - a)
  for (int n = 0; n <= k; ++n, power *= b) {
    symmetric = symmetric * a + power;
    sum += basis_monomials<long double>[k][n] * symmetric / (n + 1);
  }
  return sum;
}

template <class T>
std::vector<kernels::SamplePair<T>> pair_up(const Samples& samples) {
  const long double half_width = samples.are_parts() ? 0.5L / samples.size() : 0;
  std::vector<kernels::SamplePair<T>> pairs;
  std::vector<double> distances;
  for (int row = 0; row < samples.size(); ++row) {
    const double x = std::abs(samples.positions()[row]);
    const auto side = samples.positions()[row] < 0 ? &kernels::SamplePair<T>::lower_row
                                                   : &kernels::SamplePair<T>::upper_row;
    std::size_t p = 0;
    while (p < pairs.size() && (distances[p] != x || pairs[p].*side >= 0)) ++p;
    if (p == pairs.size()) {
      distances.push_back(x);
      pairs.push_back({{}, -1, -1});
      for (int k = 1; k <= kernels::max_degree; ++k) {
        const bool vanishes = (x == 0 && k % 2 == 1) || half_width == 0.5L;
        pairs[p].basis[k - 1] = vanishes ? 0
                                         : static_cast<T>(static_cast<double>(
                                               basis_average(k, x - half_width, x + half_width)));
      }
    }
    pairs[p].*side = row;
  }
  return pairs;
}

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
kernels::Limiter<T> limiter_for(const Options& options, int degree) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double floor = options.floor.value_or(-infinity);
  const double ceiling = options.ceiling.value_or(infinity);
  if (!(floor <= ceiling) || floor == infinity || ceiling == -infinity) {
    misuse("floor is ", floor, " and ceiling is ", ceiling,
           ", but there must be numbers from the one to the other");
  }
  const kernels::Limiter<T> limiter{rounded_up<T>(floor), -rounded_up<T>(-ceiling), degree,
                                    options.samples.size()};
  if (limiter.floor > limiter.ceiling)
    misuse("floor is ", floor, " and ceiling is ", ceiling,
           ", but this precision must have a number between them");
  return limiter;
}

// Builds the columns of a plan's tables.
template <class T>
class Tabulator {
 public:
  Tabulator(const Definition& definition, const Weights& weights, Index first_used, int lanes)
      : definition_(definition), weights_(weights), first_used_(first_used), lanes_(lanes) {}

  void stretched(const std::vector<double>& widths, Boundary boundary, int radius,
                 StoredFitTable<T>& table) {
    const Index n = std::ssize(widths);
    for (Index cell = -1; cell <= n; ++cell) {
      std::array<double, max_degree + 1> around{};
      for (int j = -radius; j <= radius; ++j)
        around[radius + j] = widths[source_cell(boundary, cell + j, n)];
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

void check_options(const SchemeInfo& scheme, const Options& options) {
  checked_index("boundary", options.boundary, static_cast<int>(Boundary::one_sided) + 1);
  if (options.boundary == Boundary::one_sided) require_every_feature(scheme, "one-sided ends");
  if (options.samples.size() > 0 && !scheme.has_polynomial) refuse_polynomial(scheme, "samples");
  if (options.edges.empty()) return;
  if (!scheme.stretches)
    misuse("scheme is ", scheme.name,
           ", but a grid's edges need one of:", schemes_with(&SchemeInfo::stretches));
  if (options.weights.dx)
    misuse("weights.dx is ", *options.weights.dx,
           ", but must not be set with edges: each cell uses its own width");
  if (options.boundary == Boundary::one_sided && std::ssize(options.edges) <= scheme.order) {
    misuse("edges has ", options.edges.size(), " entries, but one-sided ends need at least ",
           scheme.order + 1);
  }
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

template <class T>
Plan<T>::Plan(Scheme id, const Options& options)
    : scheme(info(id)),
      isa(choose_isa(options.isa)),
      boundary(options.boundary),
      samples(options.samples),
      kernels(stages_for<T>(isa)),
      sweeps(sweeps_for<T>(isa)->schemes[static_cast<int>(id)]) {
  const Definition& definition = definitions[static_cast<int>(id)];
  check_weights(options.weights, definition.defaults);
  check_options(scheme, options);
  if (options.floor || options.ceiling) limiter = limiter_for<T>(options, 2 * scheme.radius);

  const kernels::FloatMode mode;
  sample_pairs = pair_up<T>(samples);
  const std::vector<double> widths =
      options.edges.empty() ? std::vector<double>{} : widths_of(options.edges);
  grid_cells = std::ssize(widths);
  parameters = parameters_for<T>(options.weights, definition.defaults,
                                 widths.empty() ? options.weights.dx : widths[0]);
  if (parameters.chosen_power == 0) fused = fused_for<T>(isa)->schemes[static_cast<int>(id)];
  Tabulator<T> tabulator(definition, options.weights,
                         1 + (boundary == Boundary::ghost ? scheme.radius : 0), kernels->lanes);
  if (!widths.empty()) tabulator.stretched(widths, boundary, scheme.radius, grid);
  if (boundary == Boundary::one_sided) tabulator.ends(widths, scheme.radius, ends);
}

template struct Plan<double>;
template struct Plan<float>;

}  // namespace cweno::detail
