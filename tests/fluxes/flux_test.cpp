// Finite-difference fluxes, and weights that one call takes from another.
#include <cweno/solver.hpp>

#include "tests/gas/hard_problems.hpp"

namespace test {
namespace {

Values fluxes_of(const Reconstructor<double>& r, const Values& u, Index fields,
                 const Inputs<double>& inputs = {}) {
  const Index n = std::ssize(u) / fields;
  const Index faces = n + 1 - (r.ghosts() > 0 ? 2 * r.ghosts() + 2 : 0);
  Values found(fields * faces);
  r.run({u.data(), {fields, n}}, 1, inputs, {.fluxes{found.data(), {fields, faces}}});
  return found;
}

// Density, three momenta, energy and a scalar: smooth in the first half, and then rough.
Values mixed_gas(Index n) {
  const Values rough = mixed_data<double>(6 * n, 5);
  Values q(6 * n);
  for (Index i = 0; i < n; ++i) {
    const auto at = [&](int f) {
      return 2 * i < n ? std::sin(0.05 * static_cast<double>(i) + f) : rough[f * n + i];
    };
    q[i] = 1.5 + at(0);
    q[4 * n + i] = 1.2 + at(4);
    q[5 * n + i] = q[i] * (1 + at(5)) / 2;
    for (int f = 1; f < 4; ++f) {
      q[f * n + i] = q[i] * at(f);
      q[4 * n + i] += q[i] * at(f) * at(f) / 2;
    }
  }
  return q;
}

// With open ends. The problem's [0, length] is scaled to [0, 1], and its time alike.
Values density_after(Index n, double length, double end,
                     const std::function<Primitive(double)>& initial) {
  const Reconstructor<double> r(Scheme::lean7, {.boundary = Boundary::extend, .gas = IdealGas{}});
  const HardProblem problem{"", 1.4, end / length, Boundary::extend,
                            [&](double x) { return initial(x * length); }};
  Values q =
      evolve(problem, n, [&](const Values& state) { return fluxes_of(r, state, 3); }).value();
  q.resize(n);
  return q;
}

double mean_distance(const Values& a, const Values& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0, std::plus(),
                               [](double x, double y) { return std::abs(x - y); }) /
         static_cast<double>(a.size());
}

}  // namespace

TEST(Fluxes, ConserveAndMirrorToTheBitUnderEveryRule) {
  constexpr Index n = 141;
  const Values q = mixed_gas(n);
  // A mirror negates the normal momentum, and the flux of everything else.
  const auto mirrored = [](Values rows, double sign) {
    const Index length = std::ssize(rows) / 6;
    for (Index f = 0; f < 6; ++f) std::reverse(&rows[f * length], &rows[f * length] + length);
    for (Index k = 0; k < 6 * length; ++k) rows[k] *= k / length == 1 ? -sign : sign;
    return rows;
  };
  for (const SchemeInfo& scheme : all_schemes()) {
    for (const Boundary rule : {Boundary::ghost, Boundary::periodic, Boundary::mirror,
                                Boundary::extend, Boundary::one_sided}) {
      SCOPED_TRACE(std::string(scheme.name) + ", rule " + std::to_string(static_cast<int>(rule)));
      Options options{.boundary = rule, .gas = IdealGas{.scalars = 1}};
      if (rule == Boundary::mirror) options.odd = {1};
      for_each_isa<double>(scheme.scheme, options, [&](const auto& r) {
        const Values found = fluxes_of(r, q, 6);
        ASSERT_EQ(fluxes_of(r, mirrored(q, 1), 6), mirrored(found, -1));
        for (Index f = 0; f < 6 && rule == Boundary::periodic; ++f)
          ASSERT_EQ(found[f * (n + 1)], found[f * (n + 1) + n]);
        for (const Index f : {0, 2, 3, 4, 5})
          ASSERT_TRUE(rule != Boundary::mirror ||
                      (found[f * (n + 1)] == 0 && found[f * (n + 1) + n] == 0));
      });
    }
  }
}

// Where no face of a long row is resolved, the eigenvectors fill all of their scratch space.
TEST(Fluxes, OfALongRoughRowAreTheSameFromPrimitiveValues) {
  constexpr Index n = 500;
  for (const Index fields : {3, 4, 5}) {
    Values primitive(fields * n);
    for (Index k = 0; k < fields * n; ++k)
      primitive[k] = 2 + std::sin(static_cast<double>(k * k)) / 2;
    Values conserved = primitive;
    for (Index i = 0; i < n; ++i) {
      double& energy = conserved[(fields - 1) * n + i] /= 0.4;
      for (Index f = 1; f < fields - 1; ++f) {
        conserved[f * n + i] *= primitive[i];
        energy += conserved[f * n + i] * primitive[f * n + i] / 2;
      }
    }
    const Values wanted =
        fluxes_of(Reconstructor<double>(Scheme::clamp7, {.gas = IdealGas{}}), conserved, fields);
    for_each_isa<double>(Scheme::clamp7, {.gas = IdealGas{.primitive = true}}, [&](const auto& r) {
      EXPECT_LT(mean_distance(fluxes_of(r, primitive, fields), wanted), 1e-12) << fields;
    });
  }
}

// Sound waves, with the fields p and u and the speeds v - 1 and v + 1 of a flow that the wall
// stops.
TEST(Fluxes, OnTheHostsEigenvectorsLetNothingThroughAWall) {
  constexpr Index n = 12;
  const Values u = mixed_data<double>(2 * n, 7);
  Values flux(2 * n), speed(2 * n);
  for (Index i = 0; i < n; ++i) {
    std::tie(flux[i], flux[n + i]) = std::pair{u[n + i], u[i]};
    std::tie(speed[i], speed[n + i]) = std::pair{u[n + i] / 2 - 1, u[n + i] / 2 + 1};
  }
  Values left, right;
  for (const double entry : {0.5, -0.5, 0.5, 0.5}) left.insert(left.end(), n + 1, entry);
  for (const double entry : {1.0, 1.0, -1.0, 1.0}) right.insert(right.end(), n + 1, entry);
  Inputs<double> inputs;
  inputs.flux = {flux.data(), {2, n}};
  inputs.speed = {speed.data(), {2, n}};
  inputs.vectors = {{left.data(), {2, 2, n + 1}}, {right.data(), {2, 2, n + 1}}};
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753}) {
    const Values found =
        fluxes_of(Reconstructor<double>(
                      scheme, {.boundary = Boundary::mirror, .odd = {1}, .everywhere = true}),
                  u, 2, inputs);
    EXPECT_EQ(found[0], 0) << info(scheme).name;
    EXPECT_EQ(found[n], 0) << info(scheme).name;
  }
}

TEST(Fluxes, AreNanWhereDensityAndPressureAreBothNegative) {
  Values w(27, 1);
  w[4] = w[22] = -1;
  const Reconstructor<double> r(Scheme::clamp7,
                                {.boundary = Boundary::extend, .gas = IdealGas{.primitive = true}});
  EXPECT_TRUE(std::isnan(fluxes_of(r, w, 3)[4]));
}

TEST(Fluxes, OfAVortexAreOfOrderSevenUpToAOneSidedEnd) {
  // It moves with the velocity (1, 0), so the fluxes' divergence is the state's derivative along x.
  const auto vortex = [](long double x, long double y) {
    const long double swirl = 0.8L * std::exp((1 - x * x - y * y) / 2),
                      heat = 1 - swirl * swirl / 7;
    const long double density = std::pow(heat, 2.5L), u = 1 - y * swirl, v = x * swirl;
    return std::array{density, density * u, density * v,
                      density * (2.5L * heat + (u * u + v * v) / 2)};
  };
  const auto error = [&](Scheme scheme, Index n, Index margin) {
    const double dx = 4.0 / static_cast<double>(n);
    const auto at = [&](Index k, long double step) {
      return vortex(-2 + (k % n + 0.5L) * dx + step, -2 + (k / n % n + 0.5L) * dx)[k / n / n];
    };  // NOLINT(bugprone-integer-division)
    Values q(4 * n * n), along_x(4 * n * (n + 1)), along_y(along_x);
    for (Index k = 0; k < 4 * n * n; ++k) q[k] = static_cast<double>(at(k, 0));
    const Reconstructor<double> r(scheme, {.boundary = Boundary::one_sided});
    r.run({q.data(), {4, n, n}}, 2, {.gas = IdealGas{}}, {.fluxes{along_x.data(), {4, n, n + 1}}});
    r.run({q.data(), {4, n, n}}, 1, {.gas = IdealGas{.normal = 1}},
          {.fluxes{along_y.data(), {4, n + 1, n}}});
    double most = 0;
    for (Index k = 0; k < 4 * n * n; ++k) {
      if (std::min({k % n, k / n % n, n - 1 - k % n, n - 1 - k / n % n}) < margin) continue;
      const Index x = k + k / n, y = k + k / n / n * n;
      const double divergence = (along_x[x + 1] - along_x[x] + along_y[y + n] - along_y[y]) / dx;
      most = std::max(
          most, std::abs(divergence - static_cast<double>((at(k, 1e-6L) - at(k, -1e-6L)) / 2e-6L)));
    }
    return most;
  };
  for (const Scheme scheme : {Scheme::lean7, Scheme::clamp7})
    EXPECT_NEAR(std::log2(error(scheme, 48, 4) / error(scheme, 96, 4)), 7, 0.3);
  EXPECT_GT(std::log2(error(Scheme::lean7, 48, 0) / error(Scheme::lean7, 96, 0)), 5.5);
}

TEST(Fluxes, SolveTheProblemsOfLaxAndOfShuAndOsher) {
  const solver::Problem lax = solver::problem_named("lax");
  const Values tube = density_after(200, 1, lax.time, [](double x) {
    return x < 0.5 ? std::array{0.445, 0.6989, 3.5277} : std::array{0.5, 0.0, 0.571};
  });
  EXPECT_LT(mean_distance(tube, solve(lax, {.cells = 200}).columns[0].exact), 0.009);
  EXPECT_LT(std::ranges::max(tube), 1.3042 + 0.005);

  const Values waves = density_after(400, 10, 1.8, [](double x) {
    return x < 1 ? std::array{3.857143, 2.629369, 10.333333}
                 : std::array{1 + 0.2 * std::sin(5 * (x - 5)), 0.0, 1.0};
  });
  EXPECT_LT(mean_distance(
                waves, solve(solver::problem_named("shu-osher"), {.cells = 400}).columns[0].values),
            0.01);
}

TEST(GivenWeights, RepeatACallsResultsAndKeepALakeLevel) {
  constexpr Index n = 60;
  const Values bottom = mixed_data<double>(n, 4);
  Values depth(n), edges(n + 1);
  std::vector<std::uint8_t> wet(n, 1);
  wet[20] = wet[24] = 0;
  for (Index i = 0; i < n; ++i)
    std::tie(depth[i], edges[i + 1]) = std::pair{2 - bottom[i], edges[i] + 1 + 0.3 * bottom[i]};
  for (const SchemeInfo& scheme : all_schemes()) {
    for (int kind = 0; kind < (scheme.every_feature ? 4 : int{scheme.has_polynomial}); ++kind) {
      SCOPED_TRACE(std::string(scheme.name) + std::to_string(kind));
      const Options options{.boundary = kind == 0 ? Boundary::periodic : Boundary::one_sided,
                            .edges = kind == 1 ? edges : Values{}};
      for_each_isa<double>(scheme.scheme, options, [&](const auto& r) {
        Inputs<double> inputs;
        if (kind == 2) inputs.mask = wet;
        if (kind == 3) inputs.edges = edges;
        Values shares(scheme.polynomials * n), own(n), again(n), floor(n);
        r.run(depth, 0, inputs, {.upper = own, .shares{shares.data(), {scheme.polynomials, n}}});
        inputs.weights_from = {shares.data(), {scheme.polynomials, n}};
        r.run(depth, 0, inputs, {.upper = again});
        r.run(bottom, 0, inputs, {.upper = floor});
        for (Index i = 0; i < n; ++i) {
          if (kind == 2 && wet[i] == 0) continue;
          ASSERT_NEAR(again[i], own[i], 1e-13) << i;
          ASSERT_NEAR(again[i] + floor[i], 2, 1e-13) << i;
        }
      });
    }
  }
}

// With the top's share alone, a step rings as the linear polynomial does.
TEST(GivenWeights, ReplaceTheSchemesOwn) {
  const Values step{0, 0, 0, 0, 1, 1, 1}, shares{1, 0, 0, 0};
  double upper = 0;
  Pencil(Reconstructor<double>(Scheme::lean7),
         {.cells = 1})({.averages = &step[3], .upper = &upper, .weights_from = shares.data()});
  EXPECT_NEAR(upper, (214 - 38 + 4) / 420.0, 1e-15);
}

}  // namespace test
