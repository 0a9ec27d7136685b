/// \file
/// The settings of the nonlinear weights, and those of clamp7, for plans and the header-only form.
#pragma once

#include "cweno/detail/standard.hpp"

#include <optional>
#include <vector>

namespace cweno {

/// How the nonlinear weights are set. Start from one of the settings, then override any member.
struct Weights {
  /// No parameter and no unit: epsilon tends to 0, and delta is 0.01.
  static Weights scale_free() { return {}; }

  /// The literature's: epsilon = value_scale^2 h^m and delta = min(h^r, 0.01), where
  /// h = dx / length_scale is at most 1. Omit dx on a stretched grid: each cell uses its width.
  static Weights paper(std::optional<double> dx = std::nullopt, double length_scale = 1,
                       double value_scale = 1) {
    return {.is_paper = true, .dx = dx, .length_scale = length_scale, .value_scale = value_scale};
  }

  bool is_paper = false;            ///< whether epsilon and delta follow the cell's width
  std::optional<double> dx{};       ///< the width of a cell
  double length_scale = 1;          ///< the size of the domain, in the unit of dx
  double value_scale = 1;           ///< the size of the data, in their unit
  std::optional<double> m{};        ///< the power of h in the paper's epsilon
  std::optional<double> r{};        ///< the power of h in the paper's delta
  std::optional<int> l{};           ///< the exponent of every set of weights, from 1 to 8
  std::optional<double> epsilon{};  ///< in the squared unit of the data
  /// The candidates' linear weights, in the order of the manual's page on the mathematics.
  std::vector<double> linear{};
};

/// The settings of clamp7, which has no weights, for the header-only form.
struct Clamping {
  double peaks = 0.625;   ///< as Options::peaks
  bool keep_sign = true;  ///< as Options::keep_sign
};

}  // namespace cweno
