/// \file
/// A one-dimensional finite-volume solver on top of the library. Link cweno::solver.
#pragma once

#include "cweno/detail/standard.hpp"

#include <array>
#include <functional>
#include <string>

#include "cweno/cweno.hpp"

namespace cweno::solver {

/// What is solved.
enum class Equation { advection, burgers, euler };
/// The rule at both ends.
enum class Ends { periodic, open, wall };
using cweno::Geometry;
/// What a gas is reconstructed in.
enum class Variables { characteristic, conservative };

/// A gas in primitive variables, in any consistent units.
struct GasState {
  double density = 1;   ///< positive
  double velocity = 0;  ///< along x
  double pressure = 1;  ///< positive
};

/// Density, momentum and energy; or u, in the first entry.
using Conserved = std::array<double, 3>;

/// What to solve.
struct Problem {
  Equation equation = Equation::euler;   ///< advection has a speed of 1
  double lower = 0;                      ///< the lower end of the domain
  double upper = 1;                      ///< its upper end
  double time = 0;                       ///< at which to stop
  double cfl = 0.45;                     ///< the step, in cell widths over the fastest speed
  double gamma = 1.4;                    ///< the ratio of the specific heats
  Ends ends = Ends::open;                ///< at both ends
  Geometry geometry = Geometry::planar;  ///< x is the radius unless this is planar
  Weights weights{};                     ///< the solver sets dx; clamp7 has none, and ignores them
  std::function<Conserved(double x)> initial{};  ///< the state at time 0
  /// In place of `initial`: the cells' averages of u, or their density, velocity and pressure.
  std::vector<std::vector<double>> averages{};
  std::function<Conserved(double x, double t)> exact{};  ///< empty if it is not known
  bool projects_everywhere = false;  ///< as in the paper's problems: see IdealGas::everywhere
  /// A radial run in the paper's form, which evolves plain averages and does not conserve.
  bool plain_averages = false;
};

/// The built-in problems.
CWENO_API std::vector<std::string_view> problem_names();
/// Throws std::invalid_argument, with the names, for an unknown one.
CWENO_API Problem problem_named(std::string_view name);
/// On [0, 1] with open ends, until you change them. The two states meet at `jump`.
CWENO_API Problem riemann_problem(GasState left, GasState right, double time, double jump = 0.5,
                                  double gamma = 1.4);

/// The exact solution of a Riemann problem at x / t = speed. It may be a vacuum.
CWENO_API GasState exact_riemann(GasState left, GasState right, double gamma, double speed);

/// How to solve it.
struct Settings {
  Scheme scheme = Scheme::cwz753;                   ///< of the reconstruction
  std::ptrdiff_t cells = 400;                       ///< unless the problem holds averages
  Variables variables = Variables::characteristic;  ///< for the Euler equations
  int runge_kutta = 7;                              ///< the order: 7, 5 or 3
  std::optional<Isa> isa{};                         ///< forces an instruction set
  ThreadPool* pool = nullptr;                       ///< threads to use, if any
  /// Called after each step with the time reached. It may throw, to stop the run.
  std::function<void(double time)> progress{};
};

/// One field of a solution.
struct Column {
  std::string name;            ///< "u", or "density", "velocity" and "pressure"
  std::vector<double> values;  ///< one for each cell
  /// The rest are set where the exact solution is known, from its cell averages.
  std::vector<double> exact{};
  double l1_error = 0;   ///< the integral of the error's size
  double max_error = 0;  ///< in the worst cell
};

/// The final state, and what it took.
struct Solution {
  std::vector<double> x;           ///< the cells' centres
  std::vector<Column> columns;     ///< the fields
  std::int64_t steps = 0;          ///< in time
  std::int64_t stages = 0;         ///< of Runge-Kutta
  std::int64_t redone_steps = 0;   ///< each halving counts
  std::int64_t limited_cells = 0;  ///< by the positivity limiter, summed over the stages
  double seconds = 0;              ///< in the time steps
  /// The steps that were taken at order 3, because no halving let the chosen method through.
  std::int64_t ssp_steps = 0;
  /// Between walls or periodic ends, the relative change of the totals of mass and energy.
  std::vector<std::pair<std::string, double>> drift{};
};

/// Throws std::invalid_argument for a wrong setting, and std::runtime_error, with the time, the
/// cell and the cause, for a run that cannot go on.
CWENO_API Solution solve(const Problem& problem, const Settings& settings = {});

}  // namespace cweno::solver
