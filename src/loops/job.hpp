// What is done to every cell of a call, whatever its geometry:
//
//   gather -> [project] -> fit, measure, weigh, blend, evaluate -> [project back] -> [limit] ->
//   scatter
//
// A geometry gathers and scatters, and names the kernel that fits its cells. A job does the rest.
#pragma once

#include <cassert>

#include "kernels/simd/float_mode.hpp"
#include "src/call/call.hpp"
#include "src/loops/gather.hpp"
#include "src/loops/needs.hpp"
#include "src/loops/scratch.hpp"

namespace cweno::detail {

// Cells that a geometry has gathered.
template <class T>
struct Batch : kernels::SweptCells<T> {
  kernels::Sweep<T> sweep;                 // which fits them
  Index end_of_cells;                      // The lanes from here on only fill a vector.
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
  Job(const Plan& plan, const Method<T>& method, const Purpose& call,
      Counting counting = Counting::quickest);
  // A job that gives each cell's bare polynomial, in the basis of its fits, and its theta.
  Job(const Method<T>& method, const System& fields, int order);

  [[nodiscard]] int lanes() const { return stages->lanes; }
  [[nodiscard]] const kernels::Wanted& wanted() const { return request.wanted; }
  [[nodiscard]] int result_rows() const;
  [[nodiscard]] bool has_limits() const { return passes > 0; }
  [[nodiscard]] int lines() const { return system.together() + system.guides; }

  // Gives the line scratch for all its results.
  void lay_out(Line<T>& line, Scratch& scratch, Index pitch) const;

  // Makes a batch of cells 0 to `end` - 1. In `all`, the lines of any guides follow the fields'.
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
    assert_is_fit_for_kernels(cells);
    if (gas_sweep_ == nullptr)
      reconstruct(cells, scratch);
    else if (!gas_sweep_(cells, gas_) && has_only_gas_limit_)
      return 0;
    if (passes == 0 && !request.wanted[limited]) return 0;
    return limit(cells);
  }

  // Runs fewer cells than a vector has, or returns false if they have to be padded to one.
  [[gnu::always_inline]] bool run_short(const Batch<T>& cells) const {
    return cells.end >= stages->fewest_cells && is_fused(cells) && !has_limits() && !projects_ &&
           cells.fused(cells, cells.sweep);
  }

  // `reconstruct` and `limit` are the two halves of `run`, for a geometry that has work between
  // them.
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

  void clear_marks(const kernels::SweptCells<T>& cells) const;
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
  // What the kernels take for granted. The sanitizers' build checks it.
  void assert_is_fit_for_kernels([[maybe_unused]] const Batch<T>& cells) const {
    assert(cells.end - cells.first >= lanes() && "a last vector steps back, so there must be one");
    assert(cells.end_of_cells <= cells.end && cells.request == &request);
    assert(cells.reach.first <= 0 && cells.reach.last >= 0 && "a stencil holds its own cell");
    assert((system.together() == 1 || std::ssize(cells.lines) == system.fields) &&
           "coupled fields come together");
    assert(!system.has_vectors || cells.vectors != nullptr);
    assert((cells.fused == nullptr && gas_sweep_ == nullptr) || cells.are_equal());
    // Limits and projections read both faces, so those must not have one place.
    assert(!wanted()[lower] || (!has_limits() && !projects_) ||
           cells.lines[0].out[lower].data != cells.lines[0].out[upper].data);
  }

  [[nodiscard]] bool is_fused(const Batch<T>& batch) const {
    return batch.fused != nullptr && request.wanted.faces_only && !system.shared &&
           !request.has_shares;
  }
  [[gnu::always_inline]] void sweep(const Batch<T>& batch,
                                    const kernels::SweptCells<T>& cells) const {
    if (is_fused(batch))
      batch.fused(cells, batch.sweep);
    else
      batch.sweep(cells);
  }
  void set_limiters(const Plan& plan, const Method<T>& method, const Needs& needs);
  void project(const Batch<T>& cells, const Scratch* scratch) const;
  void sweep_waves(const Batch<T>& batch, const kernels::SweptCells<T>& cells, const T* unresolved,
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
