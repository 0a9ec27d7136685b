// All that a Reconstructor works out in advance.
#pragma once

#include <vector>

#include "cweno/reconstructor.hpp"
#include "kernels/column_set.hpp"
#include "src/plan/boundary.hpp"
#include "src/plan/fit_table.hpp"

namespace cweno::detail {

using kernels::Index;
using kernels::Rows;

// What the columns' kernels need. They are in double, whatever the plan's precision.
struct ColumnPlan {
  const kernels::ColumnKernels* kernels;
  kernels::ColumnSweeps sweeps;
  const kernels::KernelSet<double>* stages;
  Parameters<double> parameters;
  double thin;
  std::vector<double> widths;  // of the plan's own grid
  std::vector<kernels::SamplePair<double>> samples{};
  std::vector<kernels::SamplePair<double>> hull{};  // for a remap with limits
  std::vector<kernels::Bounds<double>> bounds{};
  kernels::Limiter<double> limiter{};
};

template <class T>
struct BoxPlan;

template <class T>
struct Plan {
  Plan(Scheme id, const Options& options);
  Plan(const Plan&) = delete;  // it points into itself
  Plan& operator=(const Plan&) = delete;

  [[nodiscard]] int ghosts(Boundary rule) const {
    return rule == Boundary::ghost ? scheme.radius : 0;
  }

  // Runs one of `sweeps`, or the fused kernel that stands in for it.
  void sweep(kernels::Sweep<T> general, const kernels::SweepArguments<T>& arguments) const {
    if (fused != nullptr && general == sweeps.uniform && wants_faces_only(arguments.lines[0]))
      fused(arguments, parameters, general);
    else
      general(arguments, parameters);
  }

  SchemeInfo scheme;
  Isa isa;
  Ends ends;
  Samples samples;
  const kernels::KernelSet<T>* kernels;
  kernels::Sweeps<T> sweeps;
  kernels::Sweeps<T> shared_sweeps;
  kernels::FusedSweep<T> fused = nullptr;
  Parameters<T> parameters{};
  int hull_rows;  // of Bernstein coefficients, which come before the samples
  std::vector<kernels::SamplePair<T>> sample_pairs;

  std::vector<kernels::Bounds<T>> bounds;
  kernels::Limiter<T> limiter{};
  bool has_bounds;  // fixed or monotone

  std::optional<ColumnPlan> columns;      // unless the scheme or the weights rule them out
  std::shared_ptr<const BoxPlan<T>> box;  // over several axes
  bool convex;
  Geometry geometry;
  std::vector<std::array<T, 2>> radial_moments;  // the weighted means of P_1 and P_2, from cell -1
  Input input;
  std::vector<T> inverse_widths;  // between nodes: one for all, or one for each cell

  bool has_fields;    // whether an option is about them
  int listed_fields;  // in the lists of bounds, or 0
  std::vector<int> odd;
  bool shared;
  std::optional<IdealGas> gas;
  bool is_plain;  // ghost cells, a uniform grid, and nothing that needs a stage of its own

  Index grid_cells = 0;         // of the input, along the axis; 0 on a uniform grid
  StoredFitTable<T> grid;       // column 0 is the input's cell -1
  StoredFitTable<T> near_ends;  // the cells from the lower end, then from the upper
};

[[noreturn]] void refuse_polynomial(const SchemeInfo& scheme, const char* wanted);
// Throws unless the scheme is one of those that take every feature.
void require_every_feature(const SchemeInfo& scheme, const char* wanted);

void check_sharing(const SchemeInfo& scheme, bool projects);

}  // namespace cweno::detail
