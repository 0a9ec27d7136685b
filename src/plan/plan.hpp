// All that a Reconstructor works out in advance. make_plan.cpp makes it, and after that every call
// and pencil only reads it.
#pragma once

#include <vector>

#include "cweno/reconstructor.hpp"
#include "kernels/columns/column_set.hpp"
#include "kernels/stage_set.hpp"
#include "src/plan/boundary.hpp"
#include "src/plan/fit_table.hpp"

namespace cweno::detail {

using kernels::Index;
using kernels::Line;
using kernels::origin_of;
using kernels::round_up;
using kernels::Rows;

// A plan holds these for the geometries, and does not look inside them.
template <class T>
struct BoxPlan;
template <class T>
class Job;

// What the kernels need in one precision, in any geometry.
template <class T>
struct Method {
  const kernels::StageKernels<T>* stages;
  Parameters<T> parameters;
  Parameters<T> wave_parameters;   // the same, but a wave has no sign for clamp7 to keep
  kernels::GasSweep<T> gas_sweep;  // null unless the scheme has one
  std::vector<kernels::SamplePair<T>> samples;
  std::vector<kernels::Bounds<T>> bounds;           // none, one for all the fields, or one for each
  std::vector<std::array<double, 3>> part_moments;  // on a radial grid: see radial.hpp
};

// What they need on the plan's own grid.
template <class T>
struct GridMethod : Method<T> {
  kernels::Sweep<T> uniform, stretched, one_sided;
  kernels::FusedSweep<T> fused = nullptr;
  StoredFitTable<T> grid;                     // column 0 is the input's cell -1
  StoredFitTable<T> near_ends;                // the cells from the lower end, then from the upper
  std::vector<T> widths;                      // from the input's cell -3
  std::vector<double> radii;                  // of the centres, in cell widths, from cell -1
  std::vector<T> inverse_widths;              // between nodes: one for all, or one for each cell
  std::shared_ptr<const BoxPlan<T>> box;      // over several axes
  std::shared_ptr<const Job<T>> plain_faces;  // if a line needs nothing but its ghost cells
};

// Columns are computed in double, whatever the plan's precision.
struct ColumnMethod : Method<double> {
  const kernels::ColumnKernels* kernels;
  kernels::ColumnSweeps sweeps;
};

struct Plan {
  template <class T>
  static std::shared_ptr<const Plan> make(Scheme id, const Options& options);
  template <class T>
  static const std::shared_ptr<const Plan>& of(const Reconstructor<T>& made) {
    return made.plan_;
  }

  Plan(Scheme id, const Options& given);
  Plan(const Plan&) = delete;  // it points into itself
  Plan& operator=(const Plan&) = delete;

  // How many ghost cells, or ghost points of fluxes, the input has at an end with this rule.
  [[nodiscard]] int ghosts(Boundary rule) const {
    return rule == Boundary::ghost ? scheme.radius : 0;
  }
  [[nodiscard]] int flux_ghosts(Boundary rule) const {
    return rule == Boundary::ghost ? scheme.radius + 1 : 0;
  }
  [[nodiscard]] bool is_box() const { return options.dimensions > 1; }
  [[nodiscard]] Index grid_cells() const { return std::ssize(widths); }  // 0 on a uniform grid
  // The plan that takes the cells near a one-sided end.
  [[nodiscard]] const Plan& at_ends() const { return stand_in ? *stand_in : *this; }
  // A shorter line with a one-sided end takes the rule for short runs.
  [[nodiscard]] int least_one_sided() const {
    return std::max(scheme.order, at_ends().scheme.order);
  }

  template <class T>
  [[nodiscard]] const GridMethod<T>& method() const {
    return *std::get<std::unique_ptr<GridMethod<T>>>(methods);
  }

  SchemeInfo scheme;
  Options options;
  Isa isa;
  Ends ends;
  bool is_lean;
  std::vector<double> widths;
  int listed_fields;  // in the lists of bounds, or 0
  bool has_fields;    // whether an option is about them

  // The rows of the coefficients and of the values. A box has more than its scheme has on a line.
  int term_count;
  int sample_count;
  std::vector<Ends> axis_ends;  // for each axis of a box, or the one of a line
  std::vector<int> axis_parts;  // empty unless a box refines

  std::tuple<std::unique_ptr<GridMethod<double>>, std::unique_ptr<GridMethod<float>>> methods;
  std::optional<ColumnMethod> columns;   // unless the scheme or the weights rule them out
  std::shared_ptr<const Plan> stand_in;  // for a scheme that has no one-sided stencils
};

// The methods of a plan whose results are in T.
template <class T>
std::unique_ptr<GridMethod<T>> grid_method_for(const Plan& plan);
template <class T>
std::optional<ColumnMethod> column_method_for(const Plan& plan);

}  // namespace cweno::detail
