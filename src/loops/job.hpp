// What is done to every cell of a call, whatever its geometry:
//
//   gather -> [project] -> fit, measure, weigh, blend, evaluate -> [project back] -> [limit] ->
//   scatter
//
// A geometry gathers and scatters, and names the kernel that fits its cells. A job does the rest.
#pragma once

#include "src/call/call.hpp"
#include "src/loops/gather.hpp"
#include "src/loops/needs.hpp"
#include "src/loops/scratch.hpp"

namespace cweno::detail {

// Cells that a geometry has gathered.
template <class T>
struct Batch : kernels::Cells<T> {
  kernels::Sweep<T> sweep;
  Index own_end;                           // the cells from here on only fill a vector
  kernels::FusedSweep<T> fused = nullptr;  // may stand in for `sweep`
  const double* radii = nullptr;           // on a radial grid: of the centres, in cell widths
  const kernels::Matrices<T>* vectors = nullptr;  // the host's: left, then right
};

// The system's gas, without a step. It has no fields if there is none.
template <class T>
kernels::Gas<T> gas_for_kernels(const System& system) {
  if (!system.gas) return {};
  using enum kernels::GasForm;
  return {.fields = system.gas_fields(),
          .form = system.gas->magnetic    ? magnetic
                  : system.gas->primitive ? primitive
                                          : conserved,
          .gamma = static_cast<T>(system.gas->gamma),
          .everywhere = system.everywhere,
          .positive = static_cast<T>(system.gas->positive)};
}

template <class T>
class Job {
 public:
  Job(const Plan& plan, const Method<T>& method, const Call& call,
      Counting counting = Counting::quickest);
  // For each cell's bare polynomial, in the basis of its fits, and its theta.
  Job(const Method<T>& method, const System& fields, int order);

  [[nodiscard]] int lanes() const { return stages->lanes; }
  [[nodiscard]] const kernels::Wanted& wanted() const { return request.wanted; }
  [[nodiscard]] int result_rows() const;
  [[nodiscard]] bool has_limits() const { return passes > 0; }
  [[nodiscard]] int lines() const { return system.together() + system.guides; }

  // Gives the line scratch for all its results.
  void lay_out(Line<T>& line, Scratch& scratch, Index pitch) const;

  // Cells 0 to `end` - 1 of the fields' lines, which those of any guides follow.
  [[nodiscard]] Batch<T> batch(std::span<const Line<T>> all, Index end, kernels::Reach reach,
                               const kernels::Grid<T>& grid, kernels::Sweep<T> sweep) const {
    const auto fields = all.first(all.size() - system.guides);
    const auto guides = !system.shared      ? all.first(0)
                        : system.guides > 0 ? all.last(system.guides)
                                            : fields;
    return {{&request, fields, 0, end, reach, &grid, guides}, sweep, end};
  }

  // Returns how many cells were limited. Scratch is needed only for a projection.
  [[gnu::always_inline]] Index run(const Batch<T>& cells, const Scratch* scratch = nullptr) const {
    if (gas_sweep_ == nullptr)
      reconstruct(cells, scratch);
    else if (!gas_sweep_(cells, gas_) && has_only_gas_limit_)
      return 0;
    if (passes == 0 && !request.wanted[limited]) return 0;
    return limit(cells);
  }

  // For fewer cells than a vector has. Returns false if they have to be padded to one instead.
  [[gnu::always_inline]] bool run_short(const Batch<T>& cells) const {
    return cells.end >= stages->fewest_cells && is_fused(cells) && !has_limits() && !projects_ &&
           cells.fused(cells, cells.sweep);
  }

  // The two halves of `run`, for a geometry that has work between them.
  [[gnu::always_inline]] void reconstruct(const Batch<T>& cells, const Scratch* scratch) const {
    if (projects_)
      project(cells, scratch);
    else
      sweep(cells, cells);
    if (cells.radii != nullptr) weight_the_mean(cells);
  }
  Index limit(const Batch<T>& cells) const;
  // Keeps the faces of runs of under five cells near their averages. The faces must be wanted.
  void restrain_short_runs(const Batch<T>& cells) const;

  void clear_marks(const kernels::Cells<T>& cells) const;
  // How many of these cells are marked in any of the lines.
  static Index count_marks(std::span<const Line<T>> lines, Index first, Index end);

  const kernels::StageKernels<T>* stages;
  System system;
  kernels::Request<T> request;
  // New averages are bounded by default, but faces and coefficients are not. So a call that wants
  // both kinds has a second pass, for its values alone.
  int passes = 0;
  std::array<kernels::Limiter<T>, 2> limiters;
  bool totals = false;  // whether the caller's numbers are amounts

 private:
  [[nodiscard]] bool is_fused(const Batch<T>& batch) const {
    return batch.fused != nullptr && request.wanted.faces_only && !system.shared &&
           !request.has_shares;
  }
  [[gnu::always_inline]] void sweep(const Batch<T>& batch, const kernels::Cells<T>& cells) const {
    if (is_fused(batch))
      batch.fused(cells, batch.sweep);
    else
      batch.sweep(cells);
  }
  void set_limiters(const Plan& plan, const Method<T>& method, const Needs& needs);
  void project(const Batch<T>& cells, const Scratch* scratch) const;
  void sweep_waves(const Batch<T>& batch, const kernels::Cells<T>& cells, const T* unresolved,
                   const Scratch& outer) const;
  void weight_the_mean(const Batch<T>& cells) const;

  Geometry geometry_ = Geometry::planar;
  std::span<const std::array<double, 3>> part_moments_;
  bool projects_ = false;
  bool projects_everywhere_ = false;
  bool resolved_cells_take_top_ = false;  // whether the test can give their faces, on equal cells
  const Parameters<T>* wave_parameters_ = nullptr;
  kernels::Gas<T> gas_{};
  kernels::GasSweep<T> gas_sweep_ = nullptr;  // if the scheme has one for this gas
  bool has_only_gas_limit_ = false;           // so that the gas's own test is the only one
};

}  // namespace cweno::detail
