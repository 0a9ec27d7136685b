// The cells of a box whose top lacks a cell, at a coast or a one-sided end, for box.cpp. Such a
// polynomial is the mean, plus each axis's own polynomial less the mean, plus the mixed terms of
// the candidates whose stencils are whole. That is of order 3, and is the line's result for data
// that vary along one axis.
#pragma once

#include "src/boxes/layout.hpp"
#include "src/loops/job.hpp"

namespace cweno::detail {

// A cell's stencil along one axis: the present cells beside it, from the nearer end of their run.
struct AxisRun {
  std::int8_t depth;   // of the cell from that end, or the radius if the stencil is whole
  std::int8_t inward;  // 1 or -1
  std::int8_t length;  // up to the scheme's order

  // How far away cell j of the stencil is. A short run repeats its last.
  [[nodiscard]] int away(int j) const { return inward * (std::min(j, length - 1) - depth); }
};

// Only the index need be set for `fit_coasts`.
struct CoastCell {
  Indices index;
  const Vicinity* around[3];
  AxisRun runs[3];
};

template <class T>
struct CoastSetting {
  const Plan& plan;
  const BoxLayout& layout;
  const Job<T>& job;
  const std::uint8_t* mask;  // of these fields, or null
  bool has_range;
};

// The rows of scratch space that `fit_coasts` takes.
constexpr int coast_rows(int dimensions) {
  return kernels::neighbour_rows(dimensions) + dimensions * kernels::RunRows::count(dimensions);
}

// Gives the lines of the fields and the guides what an inland cell has after its sweep: the cells
// around, the coefficients, theta and, if it is wanted, the range.
template <class T>
void fit_coasts(const CoastSetting<T>& setting, std::span<CoastCell> cells,
                std::span<const Line<T>> lines, const Batch<T>& batch, const Scratch& scratch);

}  // namespace cweno::detail
