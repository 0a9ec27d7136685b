// The solver's loops over cells, as compiled for each instruction set. Every count is at least 8.
#pragma once

#include <span>

#include "kernels/seam.hpp"

namespace cweno::solver {

using kernels::Index;
using Fields = kernels::Rows<double>;  // one row for each conserved variable

inline constexpr int gauss_nodes = 4;

struct Survey {
  bool admissible;
  double speed;  // the largest |u| + c, or |u| for a scalar
};

struct KernelSet {
  // The local Lax-Friedrichs flux between the states below and above each face, by Equation.
  void (*flux[3])(Fields below, Fields above, double gamma, Fields flux, Index count);
  void (*difference)(const double* flux, double inverse_dx, double* rate, Index count);
  // rate - sum over the nodes of factor (rho u, rho u^2, u (E + p)), into `result`.
  void (*add_source)(std::span<const Fields> nodes, Fields factors, double gamma, Fields rate,
                     Fields result, Index count);
  void (*sum_stages)(const double* start, std::span<const double* const> rates,
                     const double* factors, double* state, Index count);
  Survey (*survey_scalar)(const double* state, Index count);
  Survey (*survey_gas)(Fields state, double gamma, bool with_speed, Index count);
};

}  // namespace cweno::solver
