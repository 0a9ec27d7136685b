#include <unistd.h>

#include <chrono>
#include <iostream>

#include "apps/cli/commands.hpp"
#include "apps/cli/output.hpp"
#include "apps/table/table.hpp"

namespace cweno::cli {
namespace {

using solver::Column;
using solver::Solution;

// A line on the terminal, once a run has taken a while.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (shown_) std::fputs("\r\033[K", stderr);
  }

  void show(double time, double end) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_ < std::chrono::milliseconds(500)) return;
    fmt::print(stderr, "\r\033[Kt = {:.4g} of {:g} ({:.0f}%)", time, end, 100 * time / end);
    last_ = now;
    shown_ = true;
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
  bool shown_ = false;
};

Solution solve_with_progress(const solver::Problem& problem, solver::Settings settings) {
  Progress progress;
  if (isatty(STDERR_FILENO) != 0)
    settings.progress = [&](double time) { progress.show(time, problem.time); };
  return solve(problem, settings);
}

void summarise(const RunArguments& a, double time, const Solution& s) {
  fmt::print(stderr, "{} with {}: {} cells to t = {:g} in {} steps, {:.3g} s\n", a.problem,
             a.scheme, s.x.size(), time, s.steps, s.seconds);
  fmt::print(stderr, "redone steps: {}, limited cells: {}\n", s.redone_steps, s.limited_cells);
  for (const Column& column : s.columns) {
    if (!column.exact.empty())
      fmt::print(stderr, "{}: L1 error {:.4e}, maximum error {:.4e}\n", column.name,
                 column.l1_error, column.max_error);
  }
}

}  // namespace

void run(RunArguments a) {
  if (!a.initial.empty()) {
    if (a.table.columns.empty() && a.equation == "euler")
      a.table.columns = {"density", "velocity", "pressure"};
    a.averages = read_table(a.initial, a.table, std::cerr);
  }
  auto [problem, settings] = interpret(a);
  if (a.exact && !problem.exact)
    detail::misuse("--exact is set, but this problem's exact solution is not known");
  ThreadPool pool(a.threads);
  settings.pool = &pool;
  Output output(a.output, {a.initial});
  const Solution solution = solve_with_progress(problem, settings);

  const std::span<const Column> exact(solution.columns.data(),
                                      a.exact ? solution.columns.size() : 0);
  output.print("x");
  for (const Column& column : solution.columns) output.print(",{}", column.name);
  for (const Column& column : exact) output.print(",exact_{}", column.name);
  for (std::size_t cell = 0; cell < solution.x.size(); ++cell) {
    output.print("\n{}", solution.x[cell]);
    for (const Column& column : solution.columns) output.print(",{}", column.values[cell]);
    for (const Column& column : exact) output.print(",{}", column.exact[cell]);
  }
  output.print("\n");
  output.finish();
  summarise(a, problem.time, solution);
}

}  // namespace cweno::cli
