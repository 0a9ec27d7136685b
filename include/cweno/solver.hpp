// A one-dimensional finite-volume solver on top of the library. Link cweno::solver.
#pragma once

#include "cweno/detail/standard.hpp"

#include <array>
#include <functional>
#include <string>

#include "cweno/cweno.hpp"

namespace cweno::solver {

enum class Equation { advection, burgers, euler };
enum class Ends { periodic, open, wall };
using cweno::Geometry;
enum class Variables { characteristic, conservative };

struct GasState {
  double density = 1;
  double velocity = 0;
  double pressure = 1;
};

/// Density, momentum and energy; or u, in the first entry.
using Conserved = std::array<double, 3>;

struct Problem {
  Equation equation = Equation::euler;
  double lower = 0;  ///< the ends of the domain
  double upper = 1;
  double time = 0;
  double cfl = 0.45;
  double gamma = 1.4;
  Ends ends = Ends::open;
  Geometry geometry = Geometry::planar;
  Weights weights{};  ///< the solver sets dx
  std::function<Conserved(double x)> initial{};
  /// In place of `initial`: the cells' averages of u, or their density, velocity and pressure.
  std::vector<std::vector<double>> averages{};
  std::function<Conserved(double x, double t)> exact{};  ///< empty if it is not known
};

CWENO_API std::vector<std::string_view> problem_names();
CWENO_API Problem problem_named(std::string_view name);
/// On [0, 1] with open ends, until you change them. The two states meet at `jump`.
CWENO_API Problem riemann_problem(GasState left, GasState right, double time, double jump = 0.5,
                                  double gamma = 1.4);

/// The exact solution of a Riemann problem at x / t = speed. It may be a vacuum.
CWENO_API GasState exact_riemann(GasState left, GasState right, double gamma, double speed);

struct Settings {
  Scheme scheme = Scheme::cwz753;
  std::ptrdiff_t cells = 400;  ///< unless the problem holds averages
  Variables variables = Variables::characteristic;
  int runge_kutta = 7;  ///< the order: 7, 5 or 3
  std::optional<Isa> isa{};
  ThreadPool* pool = nullptr;
  /// Called after each step with the time reached. It may throw, to stop the run.
  std::function<void(double time)> progress{};
};

struct Column {
  std::string name;  ///< "u", or "density", "velocity" and "pressure"
  std::vector<double> values;
  /// The rest are set where the exact solution is known, from its cell averages.
  std::vector<double> exact{};
  double l1_error = 0;
  double max_error = 0;
};

struct Solution {
  std::vector<double> x;
  std::vector<Column> columns;
  std::int64_t steps = 0;
  std::int64_t stages = 0;
  std::int64_t redone_steps = 0;   ///< each halving counts
  std::int64_t limited_cells = 0;  ///< by the positivity limiter, summed over the stages
  double seconds = 0;              ///< in the time steps
  std::int64_t ssp_steps =
      0;  ///< taken at order 3, because no halving let the chosen method through
  /// Between walls or periodic ends, the relative change of the totals of mass and energy.
  std::vector<std::pair<std::string, double>> drift{};
};

/// Throws std::invalid_argument for a wrong setting, and std::runtime_error, with the time, the
/// cell and the cause, for a run that cannot go on.
CWENO_API Solution solve(const Problem& problem, const Settings& settings = {});

}  // namespace cweno::solver
