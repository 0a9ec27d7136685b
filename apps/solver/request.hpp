// A run as the command line and Python describe it: by names, with the problem's own defaults.
#pragma once

#include "cweno/solver.hpp"

namespace cweno::solver {

struct Request {
  std::string problem;  // a problem's name, "riemann" or "file"
  std::string scheme = "cwz753";
  std::string variables = "characteristic";
  int runge_kutta = 7;
  bool everywhere = false;
  std::optional<std::ptrdiff_t> cells;
  std::optional<double> cfl, time, length_scale, value_scale;
  std::optional<std::string> weights;
  // For "riemann" and "file" only.
  std::optional<std::array<double, 3>> left, right;
  std::optional<std::array<double, 2>> domain;
  std::optional<double> jump, gamma;
  std::optional<std::string> equation, ends, geometry;
  std::vector<std::vector<double>> averages;
};

CWENO_API std::pair<Problem, Settings> interpret(Request request);

}  // namespace cweno::solver
