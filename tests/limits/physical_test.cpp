// Faults of physics that users of other codes report, each with its right result.
#include "tests/reference/gas.hpp"
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Physical);

template <class T>
Line<T> system_faces(const Reconstructor<T>& r, const std::vector<T>& u, Index fields,
                     std::size_t* limited = nullptr) {
  const Shape shape{fields, std::ssize(u) / fields};
  Line<T> found{u, u};
  const std::size_t count = r.run(
      {u.data(), shape}, 1, {.lower{found.lower.data(), shape}, .upper{found.upper.data(), shape}});
  if (limited != nullptr) *limited = count;
  return found;
}

TYPED_TEST(Physical, ANarrowPlateauGainsNoExtremumIfMonotone) {
  using T = TypeParam;
  const std::vector<T> u{0, 0, 1, 1, 0, 0};
  EXPECT_NEAR(faces(Reconstructor<T>(Scheme::cwz753, {.boundary = Boundary::extend}), u).upper[2],
              1.22, 0.005);
  for (const SchemeInfo& scheme : all_schemes()) {
    for_each_isa<T>(scheme.scheme, {.boundary = Boundary::extend, .monotone = true},
                    [&](const auto& r) {
                      EXPECT_EQ(faces(r, u), (Line<T>{u, u})) << scheme.name;
                    });
  }
}

TYPED_TEST(Physical, ATracerStaysWithinItsBoundsStepAfterStep) {
  using T = TypeParam;
  const auto least_after = [](const Reconstructor<T>& r, int steps) {
    std::vector<T> u{1, T(0.1), T(0.1), 1, 0, 0, 0, 0};
    T least = 0;
    for (int step = 0; step < steps; ++step) {
      const std::vector<T> upper = faces(r, u).upper;
      for (int i = 0; i < 8; ++i) u[i] -= T(0.4) * (upper[i] - upper[(i + 7) % 8]);
      least = std::min({least, std::ranges::min(u), 1 - std::ranges::max(u)});
    }
    return least;
  };
  EXPECT_LT(least_after(
                Reconstructor<T>(Scheme::cwz753, {.boundary = Boundary::periodic, .floor = 0}), 1),
            -1e-3);
  for_each_full_plan<T>({.boundary = Boundary::periodic, .floor = 0, .ceiling = 1, .courant = 0.4},
                        [&](const auto& r) { EXPECT_EQ(least_after(r, 50), 0); });
}

TEST(PositiveGas, HoldsInVacuumsBlastsAndFastColdFlows) {
  const std::vector<std::vector<double>> primitives[] = {
      {{1, 1, 0.8, 0.02, 0.02, 0.8, 1, 1},
       {-2, -2, -1.9, -0.7, 0.7, 1.9, 2, 2},
       {0.4, 0.4, 0.3, 1e-3, 1e-3, 0.3, 0.4, 0.4}},
      {std::vector(8, 1.0), std::vector(8, 0.0), {1e8, 1e8, 1e8, 1, 1, 1e8, 1e8, 1e8}},
      {std::vector(8, 1.0), {0, 1, 2, 3, 4, 4, 4, 4}, std::vector(8, 1e-6)}};
  for (const auto& w : primitives) {
    for (int form = 0; form < 4; ++form) {
      const IdealGas gas{.primitive = form % 2 == 0, .characteristic = form < 2, .positive = 0.1};
      std::vector<double> u(24), parts(48);
      for (int i = 0; i < 8; ++i) {
        u[i] = w[0][i];
        u[8 + i] = w[1][i] * (gas.primitive ? 1 : w[0][i]);
        u[16 + i] = gas.primitive ? w[2][i] : w[2][i] / 0.4 + w[0][i] * w[1][i] * w[1][i] / 2;
      }
      for_each_full_plan<double>(
          {.boundary = Boundary::extend, .samples = Samples::parts(2), .gas = gas},
          [&](const auto& r) {
            const Line<double> found = system_faces(r, u, 3);
            r.run({u.data(), {3, 8}}, 1, {.values{parts.data(), {2, 3, 8}}});
            for (int i = 0; i < 8; ++i) {
              const auto heat = [&](const double* q) {
                return reference::heat_of({q[i], q[8 + i], q[16 + i]}, gas);
              };
              for (const double* q : {found.lower.data(), found.upper.data(),
                                      &std::as_const(parts)[0], &std::as_const(parts)[24]}) {
                ASSERT_GE(q[i], 0.1 * u[i]);
                ASSERT_GE(heat(q), 0.1 * heat(u.data()) * (1 - 1e-15));
              }
            }
            for (int k = 0; k < 24; ++k)
              ASSERT_NEAR(parts[k] + parts[24 + k], 2 * u[k], 1e-15 * (1 + std::abs(u[k])) * 4);
          });
    }
  }
}

TEST(PositiveGas, ACellThatIsNoGasReturnsItsMeanAndIsCounted) {
  std::vector<double> u{1, 1.1, 1.2, 1.3, 1.4, 0, 0, 0, 0, 0, 2, 2, -1, 2, 2};
  for (const bool primitive : {false, true}) {
    for_each_full_plan<double>(
        {.boundary = Boundary::extend, .gas = IdealGas{.primitive = primitive, .positive = 1e-6}},
        [&](const auto& r) {
          std::size_t limited = 0;
          const Line<double> found = system_faces(r, u, 3, &limited);
          EXPECT_GE(limited, 1);
          for (int k = 0; k < 15; ++k)
            EXPECT_TRUE(k % 5 == 2 ? found.lower[k] == u[k] && found.upper[k] == u[k]
                                   : std::isfinite(found.lower[k]));
        });
  }
}

TYPED_TEST(Physical, NoMassCrossesAWall) {
  using T = TypeParam;
  const std::vector<T> u{1, 2, 3, 4, 5, T(0.2), T(0.5), T(0.6), T(0.8), T(0.9)};
  for_each_full_plan<T>(
      {.boundary = Boundary::mirror, .upper_boundary = Boundary::extend, .odd = {1}},
      [&](const auto& r) {
        std::vector<T> below(12), above(12);
        r.run({u.data(), {2, 5}}, 1, {.below{below.data(), {2, 6}}, .above{above.data(), {2, 6}}});
        EXPECT_EQ(below[0], above[0]);
        EXPECT_EQ(below[6], -above[6]);
        EXPECT_NE(below[6], 0);
      });
  std::vector<T> padded{0, 0, 1, 2, 0, 9, 0, 0, 3, 4, 0, 9};
  const int odd[] = {1};
  fill_ghosts(Block<T>(padded.data(), {2, 6}), 1, 2, {Boundary::mirror, Boundary::ghost, odd});
  EXPECT_EQ(padded, (std::vector<T>{2, 1, 1, 2, 0, 9, -4, -3, 3, 4, 0, 9}));
}

TYPED_TEST(Physical, MassFractionsWithSharedWeightsSumToOne) {
  using T = TypeParam;
  constexpr int n = 24;
  std::vector<T> u(3 * n);
  for (int i = 0; i < n; ++i) {
    u[i] = i < 9 ? T(0.5) : i < 11 ? 0 : T(0.125);
    u[n + i] = i < 10 || i == 15 ? T(0.5) : static_cast<T>(i % 4) / 16;
    u[2 * n + i] = 1 - u[i] - u[n + i];
  }
  for (const std::optional<double> floor : {std::optional<double>(), {0.0}}) {
    for_each_full_plan<T>({.boundary = Boundary::periodic, .floor = floor, .shared = true},
                          [&](const auto& r) {
                            const std::vector<T> y = system_faces(r, u, 3).upper;
                            for (int i = 0; i < n; ++i)
                              ASSERT_NEAR(double{y[i]} + y[n + i] + y[2 * n + i], 1,
                                          4 * std::numeric_limits<T>::epsilon());
                            EXPECT_GE(std::ranges::min(y), floor.value_or(-1));
                          });
  }
}

TYPED_TEST(Physical, SharedWeightsAreScaleFreeAndNoiseFlattensNothing) {
  using T = TypeParam;
  for_each_full_plan<T>({.boundary = Boundary::one_sided, .shared = true}, [&](const auto& r) {
    const Line<T> plain = system_faces(r, mixed_data<T>(80), 2);
    for (const int exponent :
         {std::numeric_limits<T>::min_exponent + 40, std::numeric_limits<T>::max_exponent - 11}) {
      const Line<T> found = system_faces(r, mixed_data<T>(80, 1, std::ldexp(1.0, exponent)), 2);
      for (int i = 0; i < 80; ++i)
        ASSERT_NEAR(std::ldexp(found.lower[i], -exponent), plain.lower[i], tolerance<T>({-1, 1}));
    }
  });
  const std::vector<T> u{1, 2, 3, 4, 5, 6, 7, 0, 0, T(1e-20), 0, 0, T(1e-20), 0};
  for_each_full_plan<T>({.boundary = Boundary::one_sided, .floor = 0, .shared = true},
                        [&](const auto& r) {
                          const Line<T> found = system_faces(r, u, 2);
                          EXPECT_NEAR(found.upper[3], 4.5, 1e-5);
                          EXPECT_EQ(std::ranges::min(found.upper), 0);
                        });
}

// Weighing is skipped if every guide is resolved nearby. In the second case each guide alone is
// within epsilon's dead zone, but their sum is not.
TYPED_TEST(Physical, SharedWeightsKeepTheirBitsBesideARoughCell) {
  using T = TypeParam;
  constexpr int n = 40;
  for (const bool is_ripple : {false, true}) {
    const int fields = is_ripple ? 250 : 3;
    std::vector<T> u(fields * n);
    for (int k = 0; k < fields * n; ++k)
      u[k] = static_cast<T>(is_ripple ? 6e-4 * (k % 2) : std::sin(2 * M_PI * k / n));
    std::vector<T> rough = u;
    rough.back() = 50;
    Options options{.boundary = Boundary::periodic, .shared = true};
    options.weights.epsilon = 0.25;
    for_each_isa<T>(Scheme::lean7, options, [&](const auto& r) {
      const std::vector<T> calm = system_faces(r, u, fields).upper;
      const std::vector<T> found = system_faces(r, rough, fields).upper;
      for (int i = 3; i < n - 4; ++i) ASSERT_EQ(calm[i], found[i]) << i;
      EXPECT_NE(calm[n - 1], found[n - 1]);
    });
  }
}

TEST(WholeCell, BoundsHoldBetweenTheFacesAndSpareSmoothData) {
  const auto least_inside = [](const Options& options, const std::vector<double>& u,
                               std::vector<double>& c) {
    Reconstructor<double>(Scheme::cwz753, options).run(u, 0, {.coefficients{c.data(), {7, 1}}});
    double least = INFINITY;
    for (int k = -100; k <= 100; ++k) {
      double sum = 0;
      for (unsigned d = 0; d < 7; ++d) sum += c[d] * std::legendre(d, k / 100.0);
      least = std::min(least, sum);
    }
    return least;
  };
  std::vector<double> c(7), free(7);
  const std::vector<double> dip{9, 4, 1, 0.01, 1, 4, 9};
  EXPECT_LT(least_inside({.floor = 0}, dip, c), -0.05);
  EXPECT_GE(least_inside({.floor = 0, .whole_cell = true}, dip, c), 0);
  const std::vector<double> far{10, 5, 2, 1, 2, 5, 10};
  least_inside({}, far, free);
  least_inside({.floor = 0, .whole_cell = true}, far, c);
  EXPECT_EQ(c, free);
}

TEST(Limits, ThatMeanNothingAreRefusedWithTheReason) {
  const auto refused = [](const Options& options, const char* words,
                          Scheme scheme = Scheme::lean7) {
    return refuses([&] { Reconstructor<double>(scheme, options); }, words);
  };
  EXPECT_TRUE(refused({.courant = 0.4}, "no limit to keep"));
  EXPECT_TRUE(refused({.floor = 0, .courant = 0.5}, "courant is 0.5"));
  EXPECT_TRUE(refused({.floor = 0, .floors = {0.0}}, "both for all the fields and for each"));
  EXPECT_TRUE(refused({.floor = 0, .whole_cell = true}, "no polynomial", Scheme::weno5_z));
  EXPECT_TRUE(refused({.odd = {1}}, "neither end is a mirror"));
  EXPECT_TRUE(refused({.upper_boundary = Boundary::periodic}, "periodic at one end only"));
  EXPECT_TRUE(
      refused({.shared = true}, "shared weights need one of: cwz753 lean5 lean7", Scheme::lean9));
  EXPECT_TRUE(refused({.gas = IdealGas{.positive = -1}}, "gas.positive is -1"));
  std::vector<double> q(3 * 7, 1), face(3);
  EXPECT_TRUE(refuses(
      [&] {
        Reconstructor<double>(Scheme::lean7, {.shared = true, .gas = IdealGas{}})
            .run({q.data(), {3, 7}}, 1, {.upper{face.data(), {3, 1}}});
      },
      "characteristic variables change nothing"));
}

}  // namespace test
