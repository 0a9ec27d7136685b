#include "bench/study.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cweno/solver.hpp"

namespace cweno::bench {
namespace {

constexpr int fine_cells = 9600;  // which every grid below divides

// The exact averages on the fine grid, or else a run on it with a scheme that is not in the study.
std::vector<double> truth_of(solver::Problem problem) {
  if (!problem.exact)
    return solve(problem, {.scheme = Scheme::cwenoz7, .cells = fine_cells, .runge_kutta = 3})
        .columns[0]
        .values;
  problem.initial = [exact = problem.exact, end = problem.time](double x) { return exact(x, end); };
  problem.time = 0;
  problem.exact = nullptr;
  return solve(problem, {.cells = fine_cells}).columns[0].values;
}

void score(const std::vector<double>& found, const std::vector<double>& truth, StudyRun& run) {
  const int ratio = fine_cells / run.cells;
  const auto edge = [&](int i) { return truth.begin() + std::clamp(i, 0, run.cells) * ratio; };
  run.error = run.overshoot = 0;
  for (int i = 0; i < run.cells; ++i) {
    run.error +=
        std::abs(found[i] - std::accumulate(edge(i), edge(i + 1), 0.0) / ratio) / run.cells;
    // Wide enough that a smeared jump does not count, and narrower than the problems' features.
    const int reach = std::max(run.cells / 32, 3);
    const auto [least, most] = std::minmax_element(edge(i - reach), edge(i + reach + 1));
    run.overshoot = std::max({run.overshoot, *least - found[i], found[i] - *most});
  }
}

}  // namespace

std::vector<StudyRun> error_against_time() {
  std::vector<StudyRun> runs;
  for (const char* name : {"density-wave", "jiang-shu", "shu-osher", "lax"}) {
    solver::Problem problem = solver::problem_named(name);
    problem.cfl = 0.45;
    problem.weights = Weights::scale_free();
    const std::vector<double> truth = truth_of(problem);
    problem.exact = nullptr;
    const std::vector<int> grids =
        problem.equation == solver::Equation::euler && problem.ends == solver::Ends::periodic
            ? std::vector{12, 16, 24, 32, 48, 64, 96, 128}
            : std::vector{100, 150, 200, 300, 400, 600, 800};
    for (const int cells : grids) {
      const std::size_t first = runs.size();
      for (const char* scheme : {"clamp7", "lean5", "lean7", "lean9", "cwz753", "wao-bgs753",
                                 "wao-ahz753", "weno5-z", "weno7-z"})
        runs.push_back({name, scheme, cells, INFINITY, 0, 0});
      for (int round = 0; round < 3; ++round) {
        for (StudyRun& run : std::span(runs).subspan(first)) {
          const auto found = solve(problem, {.scheme = scheme_named(run.scheme), .cells = cells});
          run.seconds = std::min(run.seconds, found.seconds);
          score(found.columns[0].values, truth, run);
        }
      }
    }
  }
  return runs;
}

}  // namespace cweno::bench
