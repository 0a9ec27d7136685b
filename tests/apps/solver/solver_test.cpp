#include <cweno/solver.hpp>

#include "tests/support.hpp"

namespace test {

using namespace cweno::solver;

double total(const std::vector<double>& values) {
  return static_cast<double>(std::accumulate(values.begin(), values.end(), 0.0L));
}

TEST(Solver, MatchesTheStoredProfiles) {
  for (const std::string name : {"jiang-shu", "shu-osher", "lax", "spherical-sod"}) {
    Problem problem = problem_named(name);
    problem.cfl = 0.45;
    const Csv rows = data_file(name + ".cwz753.200.csv");
    ASSERT_EQ(rows.size(), 200);
    for (const Isa isa : available_isas()) {
      const Solution s = solve(problem, {.cells = 200, .isa = isa});
      EXPECT_EQ(s.redone_steps + s.limited_cells, 0);
      for (std::size_t i = 0; i < 200; ++i) {
        ASSERT_NEAR(s.x[i], std::stod(rows[i][0]), 1e-12);
        for (std::size_t f = 0; f < s.columns.size(); ++f)
          ASSERT_NEAR(s.columns[f].values[i], std::stod(rows[i][f + 1]), 1e-8) << name;
      }
    }
  }
}

double order_of(const Problem& problem, Settings settings) {
  const double coarse = solve(problem, settings).columns[0].l1_error;
  settings.cells *= 2;
  return std::log2(coarse / solve(problem, settings).columns[0].l1_error);
}

TEST(Solver, ConvergesAtTheOrderOfItsWeakerHalf) {
  Problem wave = problem_named("density-wave");
  EXPECT_NEAR(order_of(wave, {.cells = 32}), 7, 0.2);
  EXPECT_NEAR(order_of(wave, {.cells = 32, .variables = Variables::conservative}), 7, 0.2);
  EXPECT_NEAR(order_of(wave, {.cells = 64, .runge_kutta = 3}), 3, 0.2);
  Problem burgers = problem_named("burgers");
  EXPECT_GT(order_of(burgers, {.cells = 100}), 0.7);  // with its shock
  burgers.time = 0.05;
  EXPECT_GT(order_of(burgers, {.cells = 128}), 6.5);
}

TEST(Solver, EachRungeKuttaMethodHasItsOrder) {
  // The grid is fixed and the weights linear, so only the error in time changes.
  Problem problem = problem_named("burgers");

  problem.weights.epsilon = 1e60;
  problem.equation = Equation::advection;
  problem.time = 1;
  for (const int order : {3, 5, 7}) {
    const auto value = [&](double cfl) {
      problem.cfl = cfl;
      return solve(problem, {.cells = 16, .runge_kutta = order}).columns[0].values;
    };
    const auto a = value(0.5), b = value(0.25), c = value(0.125);
    double coarse = 0, fine = 0;
    for (int i = 0; i < 16; ++i) {
      coarse += std::abs(a[i] - b[i]);
      fine += std::abs(b[i] - c[i]);
    }
    EXPECT_NEAR(std::log2(coarse / fine), order, 0.3);
  }
}

TEST(Solver, ConservesToRoundingWhileItLimits) {
  Problem blast = problem_named("blast");
  const Solution s = solve(blast, {.cells = 200});
  ASSERT_GT(s.limited_cells, 0);
  std::vector<double> energy(200);
  for (int i = 0; i < 200; ++i)
    energy[i] = s.columns[2].values[i] / 0.4 +
                s.columns[0].values[i] * std::pow(s.columns[1].values[i], 2) / 2;
  EXPECT_NEAR(total(s.columns[0].values) / 200, 1, 1e-14);
  EXPECT_NEAR(total(energy) / 200 / (110.008 / 0.4), 1, 1e-14);
  EXPECT_NEAR(total(solve(problem_named("burgers")).columns[0].values) / 400, 0.5, 1e-14);
}

TEST(Solver, ThreadsKeepTheBits) {
  for (const char* name : {"jiang-shu", "blast", "spherical-sod"}) {
    Problem problem = problem_named(name);
    problem.time /= 400;
    const Solution alone = solve(problem, {.cells = 1543});
    for (const int threads : {2, 3}) {
      ThreadPool pool(threads);
      const Solution shared = solve(problem, {.cells = 1543, .pool = &pool});
      EXPECT_EQ(shared.limited_cells, alone.limited_cells);
      for (std::size_t f = 0; f < alone.columns.size(); ++f)
        EXPECT_TRUE(shared.columns[f].values == alone.columns[f].values) << name;
    }
  }
}

TEST(Solver, SurvivesThePapersCflNumbersWithEveryScheme) {
  std::int64_t redone = 0;
  for (const SchemeInfo& scheme : all_schemes()) {
    for (const char* name : {"shu-osher", "lax", "spherical-sod"}) {
      const Solution s = solve(problem_named(name), {.scheme = scheme.scheme, .cells = 100});
      EXPECT_GT(std::ranges::min(s.columns[2].values), 0) << scheme.name << " on " << name;
      redone += s.redone_steps;
    }
  }
  EXPECT_GT(redone, 0);
}

TEST(Solver, SurvivesVacuumsAndStrongShocks) {
  Problem leblanc = riemann_problem({1, 0, 2.0 / 30}, {1e-3, 0, 2e-10 / 3}, 6, 3, 5.0 / 3);
  leblanc.upper = 9;
  for (const Problem& problem : {riemann_problem({1, -2, 0.4}, {1, 2, 0.4}, 0.15),
                                 riemann_problem({1, -7, 0.4}, {1, 7, 0.4}, 0.05),
                                 riemann_problem({1, 0, 1000}, {1, 0, 0.01}, 0.012), leblanc}) {
    for (const Scheme scheme : {Scheme::cwz753, Scheme::cwz9753, Scheme::wao_bgs753}) {
      for (const Variables variables : {Variables::characteristic, Variables::conservative}) {
        const Solution s = solve(problem, {.scheme = scheme, .cells = 200, .variables = variables});
        EXPECT_LT(s.columns[0].l1_error, 0.08 * total(s.columns[0].exact) * (problem.upper / 200));
      }
    }
  }
}

TEST(Solver, RadialSourcesThinAUniformExpansionExactly) {
  // With u = r / (1 + t), the density is (1 + t)^-d.
  for (const Geometry geometry : {Geometry::cylindrical, Geometry::spherical}) {
    const Problem problem{
        .time = 0.1, .ends = Ends::wall, .geometry = geometry, .initial = [](double r) {
          return Conserved{1, r, 2.5 + r * r / 2};
        }};
    for (const Scheme scheme : {Scheme::cwz753, Scheme::lean5}) {
      const Solution s = solve(problem, {.scheme = scheme, .cells = 100});
      const double d = geometry == Geometry::spherical ? 3 : 2;
      for (int i = 0; i < 30; ++i) ASSERT_NEAR(s.columns[0].values[i], std::pow(1.1, -d), 1e-9);
    }
  }
}

TEST(Solver, RadialRunsRestConserveAndKeepTheirOrder) {
  for (const Geometry geometry : {Geometry::cylindrical, Geometry::spherical}) {
    Problem problem{.time = 0.1, .ends = Ends::wall, .geometry = geometry, .initial = [](double r) {
                      return Conserved{2 + std::cos(3 * r), 0, 2.5};
                    }};
    const Solution at_rest = solve(problem, {.cells = 50});
    for (const double u : at_rest.columns[1].values) ASSERT_NEAR(u, 0, 1e-13);

    problem.initial = [](double r) {
      const double density = 1 + 0.2 * std::exp(-60 * r * r);
      return Conserved{density, 0, 2.5 * std::pow(density, 1.4)};
    };
    const auto distance = [&](int n) {
      const Solution coarse = solve(problem, {.scheme = Scheme::lean7, .cells = n}),
                     fine = solve(problem, {.scheme = Scheme::lean7, .cells = 2 * n});
      for (const auto& [name, drift] : fine.drift) EXPECT_NEAR(drift, 0, 1e-13) << name;
      const auto volume = [&](int j) {
        return std::pow(j + 1, static_cast<int>(geometry) + 1) -
               std::pow(j, static_cast<int>(geometry) + 1);
      };
      double sum = 0;
      for (int i = 0; i < n; ++i) {
        const double* halves = &fine.columns[0].values[2 * i];
        sum += std::abs(coarse.columns[0].values[i] -
                        (halves[0] * volume(2 * i) + halves[1] * volume(2 * i + 1)) /
                            (volume(2 * i) + volume(2 * i + 1)));
      }
      return sum / n;
    };
    EXPECT_GT(std::log2(distance(50) / distance(100)), 6.3);
  }
}

// Without pressure each shell coasts, so the density is (1 - u t / r)^(d - 1) outside a vacuum.
TEST(Solver, ARadialOutflowLeavesAVacuum) {
  for (const Geometry geometry : {Geometry::cylindrical, Geometry::spherical}) {
    for (const auto& [scheme, state] : {std::pair{Scheme::cwz753, GasState{1, 5, 0.01}},
                                        {Scheme::lean7, {1, 1, 0.01}},
                                        {Scheme::lean5, {1, 20, 1e-6}}}) {
      SCOPED_TRACE(info(scheme).name);
      Problem problem = riemann_problem(state, state, 0.5 / state.velocity);
      problem.geometry = geometry;
      problem.exact = nullptr;
      const Solution s = solve(problem, {.scheme = scheme, .cells = 100});
      EXPECT_GT(std::ranges::min(s.columns[2].values), 0);
      EXPECT_LT(s.columns[0].values[10], 1e-4);
      EXPECT_NEAR(s.columns[0].values[85], std::pow(1 - 0.5 / s.x[85], static_cast<int>(geometry)),
                  0.01);
    }
  }
}

TEST(Solver, ARadialVacuumOutlastsUnderflowAndConserves) {
  Problem problem = riemann_problem({1, 1, 0.01}, {1, 1, 0.01}, 20);
  problem.geometry = Geometry::spherical;
  problem.exact = nullptr;
  EXPECT_LT(std::ranges::max(solve(problem, {.cells = 16}).columns[0].values), 1e-20);

  problem.ends = Ends::wall;
  problem.time = 2;  // The gas rebounds, and fills the vacuum again.
  const Solution closed = solve(problem, {.cells = 64});
  ASSERT_EQ(closed.drift.size(), 2);
  for (const auto& [name, drift] : closed.drift) EXPECT_NEAR(drift, 0, 1e-13) << name;
}

// With gamma = 1.4, the energy 0.851072 puts the shock at r = t^(2/5) (Kamm and Timmes).
TEST(Solver, ASedovBlastReachesItsExactRadius) {
  constexpr double core = 2.0 / 200, time = 0.5;
  const Problem sedov{
      .time = time, .ends = Ends::wall, .geometry = Geometry::spherical, .initial = [](double r) {
        return Conserved{1, 0, r < core ? 0.851072 / (4 * M_PI / 3 * core * core * core) : 1e-6};
      }};
  const Solution s = solve(sedov, {.scheme = Scheme::lean7, .cells = 200, .runge_kutta = 3});
  const std::vector<double>& density = s.columns[0].values;
  const auto front =
      std::find_if(density.rbegin(), density.rend(), [](double x) { return x > 3; }).base() -
      density.begin();
  EXPECT_NEAR(static_cast<double>(front) / 200, std::pow(time, 0.4), 1.0 / 200);
  ASSERT_EQ(s.drift.size(), 2);
  for (const auto& [name, drift] : s.drift) EXPECT_NEAR(drift, 0, 1e-12) << name;
}

TEST(Riemann, StarStatesAreThePublishedOnes) {
  const auto check = [](GasState left, GasState right, double p, double u, double below,
                        double above) {
    EXPECT_NEAR(exact_riemann(left, right, 1.4, u).pressure, p, 1e-9);
    EXPECT_NEAR(exact_riemann(left, right, 1.4, u).velocity, u, 1e-8);
    EXPECT_NEAR(exact_riemann(left, right, 1.4, u - 0.01).density, below, 1e-9);
    EXPECT_NEAR(exact_riemann(left, right, 1.4, u + 0.01).density, above, 1e-9);
  };
  check({1, 0, 1}, {0.125, 0, 0.1}, 0.3031301781, 0.92745262, 0.4263194282, 0.2655737117);
  check({0.445, 0.6989, 3.5277}, {0.5, 0, 0.571}, 2.466569808, 1.528962844, 0.3446365011,
        1.304220344);
  EXPECT_EQ(exact_riemann({1, -7, 0.4}, {1, 7, 0.4}, 1.4, 0.5).density, 0);
}

TEST(Solver, RefusesOrStopsWithTheCause) {
  const auto changed = [](const char* name, const auto& change) {
    Problem problem = problem_named(name);
    change(problem);
    return [problem] { solve(problem, {.cells = 50}); };
  };
  EXPECT_TRUE(refuses(
      [] {
        riemann_problem({1, 0, -1}, {}, 1);
      },
      "pressure of the left state is -1"));
  EXPECT_TRUE(refuses(changed("sod", [](Problem& p) { p.cfl = 0; }), "cfl is 0"));
  EXPECT_TRUE(refuses(changed("burgers", [](Problem& p) { p.ends = Ends::wall; }), "walls"));
  EXPECT_TRUE(
      refuses([] { solve(problem_named("sod"), {.cells = 1'000'000'000'000}); }, "3.76e+08 MB"));
  EXPECT_TRUE(refuses<std::runtime_error>(changed("jiang-shu", [](Problem& p) { p.cfl = 10; }),
                                          "lower the CFL number"));
  EXPECT_TRUE(refuses<std::runtime_error>(changed("sod", [](Problem& p) { p.time = p.cfl = 1e12; }),
                                          "at time 0, in cell"));
}

}  // namespace test
