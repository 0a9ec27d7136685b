/// \file
/// The positions inside a cell at which a plan gives Outputs::values.
#pragma once

#include "cweno/detail/standard.hpp"

#include <vector>

#include "cweno/export.h"

namespace cweno {

/// Where in each cell the polynomial is wanted. Positions are in cell widths, from -0.5 to 0.5.
class CWENO_API Samples {
 public:
  static constexpr int max_count = 128;  ///< the most samples that a cell may have

  Samples() = default;
  /// Samples at these positions. Throws std::invalid_argument for one outside the cell.
  static Samples at(std::vector<double> positions);
  /// The n Gauss-Legendre nodes, rising.
  static Samples gauss(int n);
  /// The averages over k equal parts of the cell: a conservative refinement.
  static Samples parts(int k);

  /// How many samples a cell has.
  [[nodiscard]] int size() const { return static_cast<int>(positions_.size()); }
  /// The positions of the samples, or the centres of the parts.
  [[nodiscard]] const std::vector<double>& positions() const { return positions_; }
  /// Quadrature weights that sum to 1. Empty for `at`.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  [[nodiscard]] bool are_parts() const { return parts_; }  ///< whether they are averages

 private:
  std::vector<double> positions_;
  std::vector<double> weights_;
  bool parts_ = false;
};

}  // namespace cweno
