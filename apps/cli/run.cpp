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
  fmt::print(stderr, "redone steps: {}, limited cells: {}, steps by the SSP method: {}\n",
             s.redone_steps, s.limited_cells, s.ssp_steps);
  for (const auto& [name, change] : s.drift)
    fmt::print(stderr, "drift of {}: {:+.2e} of its total\n", name, change);
  for (const Column& column : s.columns) {
    if (!column.exact.empty())
      fmt::print(stderr, "{}: L1 error {:.4e}, maximum error {:.4e}\n", column.name,
                 column.l1_error, column.max_error);
  }
}

void check_domain(const RunArguments& a, const std::vector<double>& x) {
  if (x.size() < 2 || std::isnan(x.front() + x.back())) return;
  const auto [lower, upper] = a.domain.value_or(std::array{0.0, 1.0});
  const auto n = static_cast<double>(x.size());
  const double dx = (x.back() - x.front()) / (n - 1);
  bool agrees = true;
  for (std::size_t i = 0; i < x.size(); ++i)
    agrees =
        agrees && !(std::abs(x[i] - lower - (static_cast<double>(i) + 0.5) * (upper - lower) / n) >
                    0.1 * std::abs(dx));
  const auto tidy = [&](double end) { return std::abs(end) < 1e-6 * std::abs(dx) ? 0 : end; };
  if (!agrees) {
    fmt::print(stderr,
               "{}: its column x is not the centres of equal cells from {:g} to {:g}, which this "
               "run uses. For its own ends, give --domain {:.10g},{:.10g}\n",
               a.initial, lower, upper, tidy(x.front() - dx / 2), tidy(x.back() + dx / 2));
  }
}

}  // namespace

void run(RunArguments a) {
  if (!a.initial.empty()) {
    if (a.table.columns.empty() && a.equation == "euler")
      a.table.columns = {"density", "velocity", "pressure"};
    a.table.optional_column = "x";
    const std::size_t wanted = std::max<std::size_t>(a.table.columns.size(), 1);
    a.averages = read_table(a.initial, a.table, std::cerr);
    if (a.averages.size() > wanted) check_domain(a, a.averages.back());
    a.averages.resize(wanted);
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
