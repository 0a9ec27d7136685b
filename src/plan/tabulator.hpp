// Builds the tables that kernels/sweep/tabulated_cells.hpp reads, when a plan is made for a
// stretched grid or a one-sided end. A cell's column holds the root of its epsilon, its linear
// weights, and the matrices of fit_matrices.hpp.
#pragma once

#include "kernels/sweep/ends.hpp"
#include "src/plan/fit_matrices.hpp"
#include "src/plan/plan.hpp"

namespace cweno::detail {

// A scheme as plain values, for code that is not a template on the scheme.
struct Definition {
  SchemeDefaults defaults;
  std::span<const CellRange> stencils;
  int candidates;
  bool is_lean;
};

template <class T>
class Tabulator {
 public:
  Tabulator(const Definition& definition, const Options& options, Index first_used, int lanes)
      : definition_(definition),
        options_(options),
        weights_(options.weights),
        first_used_(first_used),
        lanes_(lanes) {}

  // Fills `table` for cells -1 to n, since the states at the two end faces need a cell beyond each
  // end. On a radial grid it also appends each centre's radius to `radii`.
  void stretched(const std::vector<double>& widths, Ends rules, int radius,
                 StoredFitTable<T>& table, std::vector<double>& radii) {
    const Index n = std::ssize(widths);
    for (Index cell = -1; cell <= n; ++cell) {
      std::array<double, max_degree + 1> around{};
      for (int j = -radius; j <= radius; ++j)
        around[radius + j] = widths[rules.source(cell + j, n).cell];
      start_column(around[radius]);
      const Radial radial = radial_at(cell, around[radius]);
      if (radial.power != 0) radii.push_back(radial.centre);
      append_stretch_matrices(definition_.stencils, &around[radius], radial, entries_);
      finish_column(table, cell + 1, n + 2, std::clamp<Index>(cell, 0, n - 1));
    }
  }

  // Fills `table` for the `depths` cells nearest to the lower end, and then for those nearest to
  // the upper. `widths` is empty on a uniform grid.
  void ends(const std::vector<double>& widths, int depths, StoredFitTable<T>& table) {
    const Index n = std::ssize(widths);
    for (int column = 0; column < 2 * depths; ++column) {
      const bool upper = column >= depths;
      const int depth = column % depths;
      std::array<double, max_degree + 1> inward{};
      for (int j = 0; j <= 2 * depths; ++j) inward[j] = n == 0 ? 1 : widths[upper ? n - 1 - j : j];
      start_column(n == 0 ? weights_.dx : inward[depth]);
      // QC's linear weight, in entry 2, goes to the candidate that stands for it at this depth.
      if (definition_.is_lean)
        std::swap(entries_[2], entries_[1 + kernels::centred_candidate[depth]]);
      Radial radial = radial_at(upper ? n - 1 - depth : depth, inward[depth]);
      if (upper) radial.centre = -radial.centre;
      append_end_matrix(depths, definition_.is_lean, depth, inward.data(), radial, upper, entries_);
      finish_column(table, column, Index{2} * depths, upper ? n - 1 - depth : depth);
    }
  }

 private:
  [[nodiscard]] Radial radial_at(Index cell, double width) const {
    if (options_.geometry == Geometry::planar || options_.edges.empty()) return {};
    return {static_cast<int>(options_.geometry),
            cell < 0 ? options_.edges[0] / width - 0.5 : options_.edges[cell] / width + 0.5};
  }

  void start_column(std::optional<double> width) {
    const Parameters<T> p = parameters_for<T>(weights_, definition_.defaults, width);
    entries_ = {p.root_epsilon};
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

}  // namespace cweno::detail
