#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Bounds);

TYPED_TEST(Bounds, HoldAndChangeOnlyTheCellsThatBreakThem) {
  using T = TypeParam;
  constexpr double floor = -0.7;
  constexpr double ceiling = 0.6;
  std::vector<T> u = mixed_data<T>(211);
  for (std::size_t i = 30; i < u.size(); ++i) u[i] = std::clamp(u[i], T(-0.69), T(0.59));
  for_each_setting([&](const SchemeInfo& scheme, Options options) {
    options.floor = floor;
    options.ceiling = ceiling;
    for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
      const Line<T> free =
          faces(Reconstructor<T>(scheme.scheme, {.weights = options.weights, .isa = r.isa()}), u);
      Line<T> held = free;
      std::vector<std::uint8_t> marks(free.lower.size(), 7);
      const auto count = r.run(u, 0, {.lower = held.lower, .upper = held.upper, .limited = marks});
      EXPECT_EQ(count, std::ranges::count(marks, 1));
      EXPECT_EQ(count, r.faces(u, held.lower, held.upper));
      for (std::size_t i = 0; i < marks.size(); ++i) {
        const double mean = u[i + r.radius()];
        const auto inside = [&](double value) { return value >= floor && value <= ceiling; };
        ASSERT_EQ(marks[i], !inside(mean) || !inside(free.lower[i]) || !inside(free.upper[i]));
        if (marks[i] == 0) {
          ASSERT_TRUE(held.lower[i] == free.lower[i] && held.upper[i] == free.upper[i]);
        } else if (!inside(mean)) {
          ASSERT_TRUE(held.lower[i] == mean && held.upper[i] == mean);
        } else {
          ASSERT_TRUE(inside(held.lower[i]) && inside(held.upper[i]));
          const double rounding = 4 * std::numeric_limits<T>::epsilon();
          // One factor serves both faces, and it is the largest that will do.
          ASSERT_NEAR((held.lower[i] - mean) * (free.upper[i] - mean),
                      (held.upper[i] - mean) * (free.lower[i] - mean), rounding);
          ASSERT_LT(std::min(std::min(held.lower[i], held.upper[i]) - floor,
                             ceiling - std::max(held.lower[i], held.upper[i])),
                    rounding);
        }
      }
    });
  });
}

TEST(Floor, CuresANegativeDensityAndKeepsTheMean) {
  const std::vector<double> u{1, 1, 1, 1e-6, 1e-6, 1, 1};
  EXPECT_NEAR(faces(Reconstructor<double>(), u).upper[0], -0.22, 0.005);
  for_each_isa<double>(
      Scheme::cwz753, {.floor = 1e-7, .samples = Samples::gauss(4)}, [&](const auto& r) {
        std::vector<double> upper(1), nodes(4), coefficients(7);
        EXPECT_EQ(r.run(u, 0,
                        {.upper = upper,
                         .coefficients{coefficients.data(), {7, 1}},
                         .values{nodes.data(), {4, 1}}}),
                  1);
        EXPECT_GE(std::min(upper[0], std::ranges::min(nodes)), 1e-7);
        EXPECT_NEAR(
            std::inner_product(nodes.begin(), nodes.end(), r.samples().weights().begin(), 0.0),
            1e-6, 1e-20);
        EXPECT_NEAR(std::accumulate(coefficients.begin(), coefficients.end(), 0.0), upper[0],
                    1e-20);
        // Coefficients alone are held to the bounds at the faces.
        EXPECT_EQ(r.run(u, 0, {.coefficients{coefficients.data(), {7, 1}}}), 1);
        EXPECT_NEAR(std::accumulate(coefficients.begin(), coefficients.end(), 0.0), 1e-7, 1e-20);
      });
}

TYPED_TEST(Bounds, CountAFewShortRowsAsTheyCountEach) {
  using T = TypeParam;
  const std::vector<T> u = mixed_data<T>(5 * 26);
  for_each_isa<T>(Scheme::lean7, {.monotone = true}, [&](const auto& r) {
    Line<T> found{std::vector<T>(100), std::vector<T>(100)};
    Line<T> expected = found;
    std::size_t limited = 0;
    for (int row = 0; row < 5; ++row)
      limited += r.faces({&u[26 * row], 26}, {&expected.lower[20 * row], 20},
                         {&expected.upper[20 * row], 20});
    EXPECT_GT(limited, 0);
    EXPECT_EQ(r.run({u.data(), {5, 26}}, 1,
                    {.lower{found.lower.data(), {5, 20}}, .upper{found.upper.data(), {5, 20}}}),
              limited);
    EXPECT_EQ(found, expected);
  });
}

TYPED_TEST(Bounds, ANanPassesThrough) {
  using T = TypeParam;
  std::vector<T> u(40, -1);
  u[20] = std::numeric_limits<T>::quiet_NaN();
  for_each_isa<T>(Scheme::cwz753, {.floor = 0}, [&](const auto& r) {
    Line<T> found = faces(r, u);
    EXPECT_EQ(r.faces(u, found.lower, found.upper), 34 - 7);
    for (int i = 0; i < 34; ++i)
      EXPECT_TRUE(std::abs(i - 17) <= 3 ? std::isnan(found.upper[i]) : found.upper[i] == -1) << i;
  });
}

}  // namespace test
