// The method of lines: the rate of change of the cell averages.
#pragma once

#include "apps/solver/grid_array.hpp"
#include "cweno/pencil.hpp"
#include "cweno/solver.hpp"

namespace cweno::solver {

inline int field_count(const Problem& problem) {
  return problem.equation == Equation::euler ? 3 : 1;
}

// Whether the averages are weighted by r or r^2.
inline bool is_weighted(const Problem& problem) {
  return problem.geometry != Geometry::planar && !problem.plain_averages;
}

class Rates {
 public:
  // The grid is taken in chunks whose face states stay in the first-level cache.
  static constexpr Index chunk_cells = 256;
  static constexpr Index least_cells = GridArray::line;

  Rates(const Problem& problem, const Settings& settings, Index cells);

  [[nodiscard]] const KernelSet& kernels() const { return *kernels_; }
  // What each thread needs for `compute`.
  [[nodiscard]] GridArray make_scratch() const {
    return {fields_ * (4 + gauss_nodes), scratch_cells};
  }

  void fill_ghosts(Fields state) const;

  // For `count` cells from `first`, fewer than chunk_cells + least_cells. Returns how many the
  // positivity limiter changed; it is stricter in a step that is being redone.
  Index compute(Fields state, Index first, Index count, Fields rate, GridArray& scratch,
                bool redoing);

 private:
  static constexpr Index scratch_cells = chunk_cells + 2 * least_cells;

  [[nodiscard]] Pencil<double> pencil_of(const Reconstructor<double>& plan) const;
  // Place 0 of the means is cell `origin`. Returns how many cells were limited.
  [[nodiscard]] Index reconstruct(Fields means, Index origin, Index first, Index count,
                                  std::span<const Fields> states, bool redoing) const;
  void close_ends(Fields means, Index first, Index count, std::span<const Fields> states) const;
  void balance_shells(Fields flux, std::span<const Fields> nodes, Index first, Index count,
                      Fields rate) const;

  const Problem& problem_;
  Index cells_;
  int fields_;
  double dx_;
  bool has_source_;
  Reconstructor<double> plan_;
  Pencil<double> faces_;
  Pencil<double> redone_faces_;
  std::optional<Pencil<double>> nodes_;  // if the faces' scheme cannot give them
  const KernelSet* kernels_;
  // At each node: weight (d - 1) / r, or for weighted averages weight (d - 1) r^(d - 2) dx.
  GridArray source_factors_;
  const Fields factors_ = source_factors_.at(0);
};

}  // namespace cweno::solver
