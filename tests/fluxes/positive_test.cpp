// A gas's fluxes keep it positive, and keep a planar shock planar.
#include "tests/gas/hard_problems.hpp"

namespace test {
namespace {

std::optional<Values> run_on_fluxes(const HardProblem& problem, Scheme scheme, Index n,
                                    std::size_t& limited, double positive = IdealGas{}.positive) {
  const FluxPencil row(Reconstructor<double>(
                           scheme, {.boundary = problem.ends,
                                    .gas = IdealGas{.gamma = problem.gamma, .positive = positive}}),
                       {.cells = n, .fields = 3, .field_stride = n});
  return evolve(problem, n, [&](const Values& q) {
    Values fluxes(3 * (n + 1));
    limited += row({q.data(), fluxes.data()});
    return fluxes;
  });
}

// A gas with gamma = 1.4 on nx by ny points that are 1 apart. It is periodic along y.
class Plane {
 public:
  // initial(i, j) gives the density, the velocity along x and the pressure.
  Plane(Index nx, Index ny, const std::function<Primitive(Index, Index)>& initial)
      : nx_(nx), ny_(ny), q_(4 * nx * ny) {
    for (Index k = 0; k < nx * ny; ++k) {
      const Primitive own = conserved_of(initial(k % nx, k / nx), 1.4);
      std::tie(q_[k], q_[nx * ny + k], q_[3 * nx * ny + k]) = std::tuple{own[0], own[1], own[2]};
    }
  }

  // By SSP-RK3, where the CFL numbers of the two axes sum to 0.4. Returns false if the gas is lost.
  bool advance(Scheme scheme, double end) {
    const Reconstructor<double> along_x(scheme, {.boundary = Boundary::extend, .gas = IdealGas{}});
    const Reconstructor<double> along_y(
        scheme, {.boundary = Boundary::periodic, .gas = IdealGas{.normal = 1}});
    Values f(4 * ny_ * (nx_ + 1)), g(4 * (ny_ + 1) * nx_);
    for (double time = 0; time < end;) {
      const double dt = std::min(0.4 / sum_of_speeds(), end - time);
      const Values start = q_;
      for (const double kept : {0.0, 0.75, 1.0 / 3}) {
        along_x.run({q_.data(), {4, ny_, nx_}}, 2, {.fluxes{f.data(), {4, ny_, nx_ + 1}}});
        along_y.run({q_.data(), {4, ny_, nx_}}, 1, {.fluxes{g.data(), {4, ny_ + 1, nx_}}});
        for (Index k = 0; k < std::ssize(q_); ++k) {
          const Index x = k + k / nx_, y = k + k / (nx_ * ny_) * nx_;
          q_[k] = kept * start[k] +
                  (1 - kept) * (q_[k] - dt * ((f[x + 1] - f[x]) + (g[y + nx_] - g[y])));
        }
        if (std::isnan(sum_of_speeds())) return false;
      }
      time += dt;
    }
    return true;
  }

  [[nodiscard]] double density(Index i, Index j) const { return q_[j * nx_ + i]; }

 private:
  // NaN if any point is not a gas.
  [[nodiscard]] double sum_of_speeds() const {
    double most = 0;
    for (Index k = 0, n = nx_ * ny_; k < n; ++k) {
      const double u = q_[n + k] / q_[k], v = q_[2 * n + k] / q_[k];
      const double heat = q_[3 * n + k] / q_[k] - (u * u + v * v) / 2;
      if (!(q_[k] > 0 && heat > 0)) return NAN;
      most = std::max(most, std::abs(u) + std::abs(v) + 2 * std::sqrt(0.56 * heat));
    }
    return most;
  }

  Index nx_, ny_;
  Values q_;
};

}  // namespace

TEST(PositiveFluxes, CarryAHostThroughTheHardProblems) {
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753, Scheme::weno5_js}) {
    std::size_t limited = 0;
    for (const HardProblem& problem : hard_problems())
      EXPECT_TRUE(run_on_fluxes(problem, scheme, 200, limited))
          << problem.name << ", " << info(scheme).name;
    EXPECT_GT(limited, 0) << info(scheme).name;
  }
}

TEST(PositiveFluxes, AreNeededAndCountNothingWhenTheyAreOff) {
  std::size_t limited = 0;
  EXPECT_GT(std::ranges::count_if(hard_problems(),
                                  [&](const HardProblem& problem) {
                                    return !run_on_fluxes(problem, Scheme::clamp7, 200, limited, 0);
                                  }),
            0);
  EXPECT_EQ(limited, 0);
}

TEST(PositiveFluxes, LeaveNohsPlateauAtItsExactDensity) {
  std::size_t limited = 0;
  const Values q = run_on_fluxes(hard_problems()[0], Scheme::clamp7, 200, limited).value();
  EXPECT_NEAR(std::accumulate(&q[70], &q[90], 0.0) / 20, 4, 0.05);
}

TEST(PositiveFluxes, CarryAStrongBlastInTwoDimensions) {
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7}) {
    Plane plane(41, 41, [](Index i, Index j) {
      return Primitive{1, 0, i == 20 && j == 20 ? 1e3 : 1e-9};
    });
    ASSERT_TRUE(plane.advance(scheme, 4)) << info(scheme).name;
    // Sedov's cylinder with the energy 2,500 has the radius 1.004 (E t^2)^(1/4), which is 14.2.
    Index densest = 20;
    for (Index i = 20; i < 41; ++i)
      densest = plane.density(i, 20) > plane.density(densest, 20) ? i : densest;
    EXPECT_NEAR(densest - 20, 14.2, 1.5) << info(scheme).name;
  }
}

TEST(Fluxes, KeepAPlanarShockFromBreakingIntoStripes) {
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753}) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> noise(1 - 1e-6, 1 + 1e-6);
    // A shock at Mach 6 runs into a gas whose speed of sound is 1.
    Plane plane(240, 8, [&](Index i, Index /*j*/) {
      const Primitive w =
          i < 10 ? Primitive{1512.0 / 205, 175.0 / 36, 251.0 / 6} : Primitive{1.4, 0, 1};
      return Primitive{w[0] * noise(random), w[1], w[2]};
    });
    ASSERT_TRUE(plane.advance(scheme, 35));
    for (Index k = 0; k < Index{240} * 8; ++k)
      ASSERT_NEAR(plane.density(k % 240, k / 240) / plane.density(k % 240, 0), 1, 1e-3)
          << info(scheme).name;
  }
}

TEST(Fluxes, OfAGasWithNoPressureCarryItsMassAlong) {
  for (const SchemeInfo& scheme : all_schemes()) {
    for (const bool primitive : {true, false}) {
      Values u(24), fluxes(27);
      for (Index i = 0; i < 8; ++i) {
        const Primitive w{1.0 + static_cast<double>(i * i % 7), 1.1, 0};
        set_state(u, i, primitive ? w : conserved_of(w, 1.4));
      }
      Reconstructor<double>(scheme.scheme,
                            {.boundary = Boundary::extend, .gas = IdealGas{.primitive = primitive}})
          .run({u.data(), {3, 8}}, 1, {.fluxes{fluxes.data(), {3, 9}}});
      for (Index i = 0; i <= 8; ++i) {
        ASSERT_GT(fluxes[i], 0) << scheme.name;
        ASSERT_NEAR(fluxes[9 + i], 1.1 * fluxes[i], 1e-6) << scheme.name;
      }
    }
  }
}

TEST(Fluxes, TakeACourantOfOneHalfWhichFacesRefuse) {
  const Reconstructor<double> r(Scheme::clamp7, {.courant = 0.5, .gas = IdealGas{}});
  const PencilShape shape{.cells = 8, .fields = 3, .field_stride = 16};
  EXPECT_NO_THROW(FluxPencil(r, shape));
  EXPECT_TRUE(refuses([&] { Pencil(r, shape); }, "faces need one below 0.5"));
}

}  // namespace test
