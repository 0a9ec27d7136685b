#pragma once

#include <vector>

#include "apps/solver/kernel_set.hpp"

namespace cweno::solver {

// Rows of cells. Cell 0 of each starts a cache line, and there is room for ghost cells.
class GridArray {
 public:
  static constexpr Index line = kernels::cache_line / sizeof(double);

  GridArray(int rows, Index cells) : pitch_(pitch_for(cells)), storage_(rows * pitch_ + line) {}

  static Index pitch_for(Index cells) { return (((cells + line - 1) / line + 2) | 1) * line; }

  // The rows from `row`, starting at `cell`.
  [[nodiscard]] Fields at(Index cell, int row = 0) {
    const Index padding = kernels::elements_to_cache_line(storage_.data());
    return {storage_.data() + padding + line + row * pitch_ + cell, pitch_};
  }

 private:
  Index pitch_;
  std::vector<double> storage_;
};

}  // namespace cweno::solver
