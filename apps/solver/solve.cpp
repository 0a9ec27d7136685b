// Checks a problem, sets up its cells, and reads the solution off them.
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <fstream>

#include "apps/solver/states.hpp"
#include "apps/solver/stepper.hpp"
#include "cweno/detail/named.hpp"

namespace cweno::solver {
namespace {

using detail::misuse;

double memory_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  for (const char* file :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
  }
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return bytes;
}

void check(const Problem& p, const Settings& settings, Index cells) {
  detail::checked_index("equation", p.equation, 3);
  detail::checked_index("ends", p.ends, 3);
  detail::checked_index("geometry", p.geometry, 3);
  detail::checked_index("variables", settings.variables, 2);
  if (!(p.cfl > 0) || std::isinf(p.cfl))
    misuse("cfl is ", p.cfl, ", but must be positive and finite");
  check_gamma(p.gamma);
  if (!(p.time >= 0) || std::isinf(p.time))
    misuse("time is ", p.time, ", but must be finite and not negative");
  if (!(p.lower < p.upper) || std::isinf(p.upper - p.lower))
    misuse("the domain is from ", p.lower, " to ", p.upper, ", but must be finite and rise");
  if (p.equation != Equation::euler && (p.ends == Ends::wall || p.geometry != Geometry::planar)) {
    misuse("the equation is scalar, but walls and radial symmetry need the Euler equations");
  }
  if (p.geometry != Geometry::planar && (p.lower < 0 || p.ends == Ends::periodic)) {
    misuse("the domain starts at ", p.lower,
           ", but a radius must not be negative, nor its ends periodic");
  }
  if (p.averages.empty() && !p.initial)
    misuse("the problem has neither `initial` nor `averages`, but must have one");
  if (!p.averages.empty() && (std::ssize(p.averages) != field_count(p) ||
                              !std::ranges::all_of(p.averages, [&](const auto& column) {
                                return std::ssize(column) == cells;
                              }))) {
    misuse("averages has ", p.averages.size(), " columns, but must have ", field_count(p),
           ", of one length");
  }
  if (cells < Rates::least_cells)
    misuse("cells is ", cells, ", but must be at least ", Rates::least_cells);
  // The state, two stages, the stages' rates, the result and the exact one; the source and x; and
  // the tables of two radial plans.
  const double needed =
      static_cast<double>(cells) * sizeof(double) *
      (field_count(p) * (5 + max_stages) + gauss_nodes + 1 + (is_weighted(p) ? 300 : 0));
  if (needed > memory_bytes())
    misuse("cells is ", cells, ", but that needs ", std::ceil(needed / 1e6),
           " MB, and the machine and its limits (ulimit -v, -d) allow ",
           std::floor(memory_bytes() / 1e6));
}

class Quadrature {
 public:
  Quadrature(const Problem& problem, Index cells)
      : power_(is_weighted(problem) ? static_cast<int>(problem.geometry) : 0),
        lower_(problem.lower),
        dx_((problem.upper - problem.lower) / static_cast<double>(cells)) {}

  [[nodiscard]] double dx() const { return dx_; }
  [[nodiscard]] double centre(Index cell) const {
    return lower_ + (static_cast<double>(cell) + 0.5) * dx_;
  }

  template <class Function>
  Conserved average(const Function& f, Index cell) const {
    Conserved sum{};
    for (int k = 0; k < gauss_nodes; ++k) {
      const double c = centre(cell);
      const double r = c + rule_.positions()[k] * dx_;
      const double weight = power_ == 0   ? 1
                            : power_ == 1 ? r / c
                                          : r * r / (c * c + dx_ * dx_ / 12);
      const Conserved value = f(r);
      for (std::size_t field = 0; field < sum.size(); ++field)
        sum[field] += weight * rule_.weights()[k] * value[field];
    }
    return sum;
  }

 private:
  int power_;  // of the radius, by which averages are weighted
  double lower_;
  double dx_;
  Samples rule_ = Samples::gauss(gauss_nodes);
};

Conserved initial_average(const Problem& p, const Quadrature& grid, Index i) {
  if (p.averages.empty()) return grid.average(p.initial, i);
  if (p.equation != Equation::euler) return {p.averages[0][i]};
  const GasState state{p.averages[0][i], p.averages[1][i], p.averages[2][i]};
  check_state("cell " + std::to_string(i), state);
  return conserved(state, p.gamma);
}

void read_off(const Problem& p, const Quadrature& grid, Fields state, Index cells,
              Solution& solution) {
  const bool gas = p.equation == Equation::euler;
  for (const char* name : gas ? std::vector{"density", "velocity", "pressure"} : std::vector{"u"}) {
    solution.columns.push_back(
        {name, std::vector<double>(cells), std::vector<double>(p.exact ? cells : 0)});
  }
  solution.x.resize(cells);
  for (Index i = 0; i < cells; ++i) {
    solution.x[i] = grid.centre(i);
    const Conserved found =
        gas ? primitive({state[0][i], state[1][i], state[2][i]}, p.gamma) : Conserved{state[0][i]};
    Conserved exact{};
    if (p.exact) exact = grid.average([&](double x) { return p.exact(x, p.time); }, i);
    if (gas) exact = primitive(exact, p.gamma);
    for (std::size_t f = 0; f < solution.columns.size(); ++f) {
      Column& column = solution.columns[f];
      column.values[i] = found[f];
      if (!p.exact) continue;
      column.exact[i] = exact[f];
      column.l1_error += std::abs(found[f] - exact[f]) * grid.dx();
      column.max_error = std::max(column.max_error, std::abs(found[f] - exact[f]));
    }
  }
}

// Over the volumes of the cells, which are shells in a radial run.
double total(const Problem& p, const Quadrature& grid, const double* field, Index cells) {
  const int power = 1 + static_cast<int>(p.geometry);
  long double sum = 0;
  for (Index i = 0; i < cells; ++i) {
    const double r = grid.centre(i);
    sum += field[i] * (power == 1 ? 1 : power == 2 ? r : r * r + grid.dx() * grid.dx() / 12);
  }
  return static_cast<double>(sum);
}

}  // namespace

Solution solve(const Problem& problem, const Settings& settings) {
  const Index cells = problem.averages.empty() ? settings.cells : std::ssize(problem.averages[0]);
  check(problem, settings, cells);
  const Quadrature grid(problem, cells);
  Stepper stepper(problem, settings, cells);
  for (Index i = 0; i < cells; ++i) {
    const Conserved average = initial_average(problem, grid, i);
    for (int f = 0; f < field_count(problem); ++f) stepper.state()[f][i] = average[f];
  }
  Solution solution;
  const bool closed = problem.equation == Equation::euler && problem.ends != Ends::open;
  const auto totals = [&] {
    return std::pair{total(problem, grid, stepper.state()[0], cells),
                     total(problem, grid, stepper.state()[2], cells)};
  };
  const auto before = closed ? totals() : std::pair{1.0, 1.0};
  const auto start = std::chrono::steady_clock::now();
  stepper.run(solution);
  solution.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (closed) {
    const auto [mass, energy] = totals();
    solution.drift = {{"mass", mass / before.first - 1}, {"energy", energy / before.second - 1}};
  }
  read_off(problem, grid, stepper.state(), cells, solution);
  return solution;
}

}  // namespace cweno::solver
