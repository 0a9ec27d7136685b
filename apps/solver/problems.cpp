#include <numbers>

#include "apps/solver/riemann.hpp"
#include "apps/solver/states.hpp"
#include "cweno/detail/named.hpp"

namespace cweno::solver {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;
constexpr double air = 1.4;

Problem from_the_paper(Problem problem, double cfl = 0.9) {
  problem.cfl = cfl;
  problem.weights = Weights::paper();
  problem.projects_everywhere = true;
  return problem;
}

// A periodic problem, from its solution.
Problem periodic(Equation equation, double lower, double time,
                 Conserved (*exact)(double x, double t)) {
  return {.equation = equation,
          .lower = lower,
          .time = time,
          .ends = Ends::periodic,
          .initial = [exact](double x) { return exact(x, 0); },
          .exact = exact};
}

// A Gaussian, a square, a triangle and an ellipse.
Conserved jiang_shu_waves(double x, double t) {
  x = std::remainder(x - std::remainder(t, 2), 2);
  constexpr double delta = 0.005;
  const auto smeared = [&](auto shape, double centre) {
    return (shape(x - centre - delta) + shape(x - centre + delta) + 4 * shape(x - centre)) / 6;
  };
  if (x >= -0.8 && x <= -0.6)
    return {smeared(
        [](double y) { return std::exp(-std::numbers::ln2 / (36 * delta * delta) * y * y); },
        -0.7)};
  if (x >= -0.4 && x <= -0.2) return {1};
  if (x >= 0 && x <= 0.2) return {1 - std::abs(10 * (x - 0.1))};
  if (x >= 0.4 && x <= 0.6)
    return {smeared([](double y) { return std::sqrt(std::max(1 - 100 * y * y, 0.0)); }, 0.5)};
  return {};
}

// From 1/2 + sin 2 pi x. In the frame that moves at 1/2 it is odd, and its shock stays at x = 1/2.
Conserved steepening_sine(double x, double t) {
  const double place = std::remainder(x - 0.5 * t, 1);
  double foot = 0;  // of the characteristic through |place|
  for (int bit = 2; bit < 60; ++bit) {
    const double next = foot + std::ldexp(1.0, -bit);
    if (next + t * std::sin(two_pi * next) <= std::abs(place)) foot = next;
  }
  return {0.5 + std::copysign(std::sin(two_pi * foot), place)};
}

Problem sod() {
  return riemann_problem({1, 0, 1}, {0.125, 0, 0.1}, 0.2);
}

Problem jiang_shu() {
  return from_the_paper(periodic(Equation::advection, -1, 8, jiang_shu_waves));
}

Problem shu_osher() {
  const auto initial = [](double x) {
    return conserved(x < -4 ? GasState{3.857143, 2.629369, 10.333333}
                            : GasState{1 + 0.2 * std::sin(5 * x), 0, 1},
                     air);
  };
  return from_the_paper({.lower = -5, .upper = 5, .time = 1.8, .initial = initial}, 0.75);
}

Problem lax() {
  return from_the_paper(riemann_problem({0.445, 0.6989, 3.5277}, {0.5, 0, 0.571}, 0.15));
}

Problem spherical_sod() {
  Problem problem = from_the_paper(sod());
  problem.time = 0.5;
  problem.ends = Ends::wall;
  problem.geometry = Geometry::spherical;
  problem.plain_averages = true;
  problem.exact = nullptr;
  return problem;
}

Problem blast() {
  return {.time = 0.038, .ends = Ends::wall, .initial = [](double x) {
            return conserved({1, 0, x < 0.1 ? 1000 : x > 0.9 ? 100 : 0.01}, air);
          }};
}

Problem density_wave() {
  return periodic(Equation::euler, 0, 1, [](double x, double t) {
    return conserved({1 + 0.2 * std::sin(two_pi * (x - t)), 1, 1}, air);
  });
}

Problem burgers() {
  return periodic(Equation::burgers, 0, 0.3, steepening_sine);
}

constexpr std::pair<std::string_view, Problem (*)()> problems[] = {{"jiang-shu", jiang_shu},
                                                                   {"shu-osher", shu_osher},
                                                                   {"lax", lax},
                                                                   {"spherical-sod", spherical_sod},
                                                                   {"sod", sod},
                                                                   {"blast", blast},
                                                                   {"density-wave", density_wave},
                                                                   {"burgers", burgers}};

}  // namespace

std::vector<std::string_view> problem_names() {
  std::vector<std::string_view> names;
  for (const auto& problem : problems) names.push_back(problem.first);
  return names;
}

Problem problem_named(std::string_view name) {
  return problems[detail::index_named("problem", name, problem_names())].second();
}

Problem riemann_problem(GasState left, GasState right, double time, double jump, double gamma) {
  if (!std::isfinite(jump)) detail::misuse("jump is ", jump, ", but must be finite");
  const auto initial = [=](double x) { return conserved(x < jump ? left : right, gamma); };
  const auto exact = [=, solution = RiemannSolution(left, right, gamma)](double x, double t) {
    return t > 0 ? conserved(solution.at((x - jump) / t), gamma) : initial(x);
  };
  return {.time = time, .gamma = gamma, .initial = initial, .exact = exact};
}

}  // namespace cweno::solver
