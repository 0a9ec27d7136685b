// A gas's faces are safe for a step by default, in a finite-volume host that redoes none.
#include <numbers>

#include "tests/gas/hard_problems.hpp"

namespace test {
namespace {

// The HLL flux, with the speeds of Davis.
Primitive hll_flux(const Primitive& below, const Primitive& above, double gamma) {
  const auto sound = [&](const Primitive& w) { return std::sqrt(gamma * w[2] / w[0]); };
  const double down = std::min({below[1] - sound(below), above[1] - sound(above), 0.0});
  const double up = std::max({below[1] + sound(below), above[1] + sound(above), 0.0});
  const Primitive low = conserved_of(below, gamma), high = conserved_of(above, gamma);
  Primitive flux{};
  for (int f = 0; f < 3; ++f) {
    const auto physical = [&](const Primitive& w, const Primitive& q) {
      return w[1] * q[f] + std::array{0.0, w[2], w[1] * w[2]}[f];
    };
    flux[f] = (up * physical(below, low) - down * physical(above, high) +
               up * down * (high[f] - low[f])) /
              (up - down);
  }
  return flux;
}

std::optional<Values> run_on_faces(const HardProblem& problem, Scheme scheme, bool primitive,
                                   std::optional<double> courant = {}, Index n = 100) {
  const double gamma = problem.gamma;
  const Reconstructor<double> r(scheme, {.boundary = problem.ends,
                                         .courant = courant,
                                         .gas = IdealGas{.gamma = gamma, .primitive = primitive}});
  return evolve(problem, n, [&](Values u) {
    for (Index i = 0; i < n && primitive; ++i) set_state(u, i, primitive_of(state_of(u, i), gamma));
    Values below(3 * (n + 1)), above(below), fluxes(below);
    r.run({u.data(), {3, n}}, 1,
          {.below{below.data(), {3, n + 1}}, .above{above.data(), {3, n + 1}}});
    for (Index i = 0; i <= n; ++i) {
      const auto at = [&](const Values& side) {
        return primitive ? state_of(side, i) : primitive_of(state_of(side, i), gamma);
      };
      set_state(fluxes, i, hll_flux(at(below), at(above), gamma));
    }
    return fluxes;
  });
}

}  // namespace

TEST(DefaultStep, CarriesAHostThroughTheHardProblems) {
  for (const HardProblem& problem : hard_problems()) {
    for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753, Scheme::weno5_z}) {
      for (const bool primitive : {false, true})
        EXPECT_TRUE(run_on_faces(problem, scheme, primitive))
            << problem.name << ", " << info(scheme).name << (primitive ? ", primitive" : "");
    }
  }
}

TEST(DefaultStep, IsNeededSinceFacesThatAreOnlyPositiveLoseTheGas) {
  EXPECT_GT(std::ranges::count_if(hard_problems(),
                                  [](const HardProblem& problem) {
                                    return !run_on_faces(problem, Scheme::clamp7, false, 0.0);
                                  }),
            0);
}

TEST(DefaultStep, LeavesNohsPlateauAtItsExactDensity) {
  const Values q = run_on_faces(hard_problems()[0], Scheme::clamp7, false).value();
  EXPECT_NEAR(std::accumulate(&q[35], &q[45], 0.0) / 10, 4, 0.05);
}

TEST(DefaultStep, SparesASmoothColdFlowInConservedVariables) {
  constexpr Index n = 64;
  Values q(3 * n), lower(q), upper(q);
  for (Index i = 0; i < n; ++i) {
    const double x = 2 * std::numbers::pi * static_cast<double>(i) / n;
    set_state(q, i, conserved_of({1, std::sin(x), 4e-4}, 1.4));
  }
  const auto limited = [&](Scheme scheme, std::optional<double> courant) {
    return Reconstructor<double>(
               scheme, {.boundary = Boundary::periodic, .courant = courant, .gas = IdealGas{}})
        .run({q.data(), {3, n}}, 1, {.lower{lower.data(), {3, n}}, .upper{upper.data(), {3, n}}});
  };
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7}) {
    EXPECT_EQ(limited(scheme, {}), limited(scheme, 0.0));
    EXPECT_GT(limited(scheme, 0.4), limited(scheme, 0.0));
  }
}

TEST(Dust, IsReconstructedFieldByFieldAsItHasNoWaves) {
  const Values density{1, 5, 2, 8, 3, 3, 7, 1};
  Values w = density, upper(24);
  w.insert(w.end(), 8, 2.0);
  w.insert(w.end(), 8, 0.0);
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753}) {
    Options options{.boundary = Boundary::extend};
    if (scheme == Scheme::clamp7) options.keep_sign = false;
    const Values expected = faces(Reconstructor<double>(scheme, options), density).upper;
    options.gas = {.primitive = true, .positive = 0};
    Reconstructor<double>(scheme, options)
        .run({w.data(), {3, 8}}, 1, {.upper{upper.data(), {3, 8}}});
    for (Index k = 0; k < 24; ++k) EXPECT_NEAR(upper[k], k < 8 ? expected[k] : w[k], 1e-13) << k;
  }
}

TEST(Walls, KeepTheMassAndTheEnergyOfAGasThatNamesNoOddField) {
  const HardProblem sod{"Sod", 1.4, 0.6, Boundary::mirror, [](double x) {
                          return x < 0.5 ? Primitive{1, 0, 1} : Primitive{0.125, 0, 0.1};
                        }};
  const Values q = run_on_faces(sod, Scheme::cwz753, false).value();
  EXPECT_NEAR(std::accumulate(&q[0], &q[100], 0.0) / 100, 0.5625, 1e-13);
  EXPECT_NEAR(std::accumulate(q.begin() + 200, q.end(), 0.0) / 100, 1.375, 1e-13);
}

}  // namespace test
