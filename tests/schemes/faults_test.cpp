// Inputs that break other WENO codes, with the right result for cwz753.
#include <cfenv>

#include "kernels/simd/float_mode.hpp"
#include "tests/support.hpp"

namespace test {

template <class T>
void expect_faces(const std::vector<T>& u, std::optional<double> lower, double upper,
                  double allowed) {
  for_each_isa<T>(Scheme::cwz753, {}, [&](const auto& r) {
    const Line<T> found = faces(r, u);
    EXPECT_NEAR(found.lower[0], lower.value_or(found.lower[0]), allowed);
    EXPECT_NEAR(found.upper[0], upper, allowed);
  });
}

TEST(Faults, WeightsDoNotOverflowInFloat) {
  for (const float s : {3e5F, 1e30F})
    expect_faces<float>({0, 0, 0, 0, 0, s, 2 * s}, 0, 0, 1e-7 * s);
}

TEST(Faults, LinearDataAreNotZeroOverZero) {
  expect_faces<double>({1, 2, 3, 4, 5, 6, 7}, 3.5, 4.5, 1e-15);
  const kernels::FloatMode flush_to_zero;
  expect_faces<float>({1, 2, 3, 4, 5, 6, 7}, 3.5, 4.5, 1e-6);
  expect_faces<float>({0, 0, 0, 0, 0, 0, 0}, 0, 0, 0);
}

TEST(Faults, LimitingDoesNotDependOnUnits) {
  for (const double s : {1e-290, 1e-170, 1e-24, 1.0, 1e150})
    expect_faces<double>({0, 0, 0, 0, s, s, s}, 0, 0, 1e-16 * s);
  for (const float s : {1e-32F, 1e-30F, 1e30F})
    expect_faces<float>({0, 0, 0, 0, s, s, s}, 0, 0, 1e-7 * s);
}

TEST(Faults, ALargeOffsetDoesNotCancel) {
  constexpr double c = 1e12;
  expect_faces<double>({c, c, c, c, c + 1, c + 1, c + 1}, c, c, std::nextafter(c, 2 * c) - c);
  std::vector<float> u(7);
  for (int i = 0; i < 7; ++i) u[i] = static_cast<float>(300 + 0.1 * std::sin(0.3 * i));
  const Line<double> wide = faces(Reconstructor<double>(), {u.begin(), u.end()});
  expect_faces(u, wide.lower[0], wide.upper[0], 4e-5);
}

TEST(Faults, ATallNeighbourLeavesNoRounding) {
  expect_faces<double>({1e8, 1e8, 1e8, 1, 2, 3, 4}, 0.5, 1.5, 1e-6);
}

TEST(Faults, TheInputIsAveragesAndNotPointValues) {
  std::vector<double> u;
  for (int i = -3; i <= 3; ++i) u.push_back(i * i + 1.0 / 12);
  expect_faces(u, 0.25, 0.25, 1e-14);
}

TEST(Faults, EveryCoefficientIsRight) {
  for (const SchemeInfo& scheme : all_schemes()) {
    if (!scheme.has_weights) continue;  // No epsilon turns a clamp off. Its stored values cover it.
    reference::Polynomial power{1};
    for (int k = 1; k < scheme.order; ++k) {
      power.insert(power.begin(), 0);
      std::vector<double> u;
      for (int j = -scheme.radius; j <= scheme.radius; ++j)
        u.push_back(static_cast<double>(power.average(j - 0.2L, j + 0.8L)));
      const Weights weights =
          k <= std::min(2, scheme.radius) ? Weights{} : Weights{.epsilon = 1e60};
      for_each_isa<double>(scheme.scheme, {.weights = weights}, [&](const auto& r) {
        const Line<double> found = faces(r, u);
        EXPECT_NEAR(found.lower[0], power(-0.2L), 1e-14 * u.back())
            << scheme.name << ", degree " << k;
        EXPECT_NEAR(found.upper[0], power(0.8L), 1e-14 * u.back())
            << scheme.name << ", degree " << k;
      });
    }
  }
}

TEST(Weights, TheScalesGiveThePapersWeightsAUnit) {
  const std::vector<double> u = mixed_data<double>(50);
  const Line<double> plain =
      faces(Reconstructor<double>(Scheme::cwz753, {.weights = Weights::paper(0.25)}), u);
  const Line<double> scaled =
      faces(Reconstructor<double>(Scheme::cwz753, {.weights = Weights::paper(1000, 4000, 1e-200)}),
            mixed_data<double>(50, 1, 1e-200));
  for (std::size_t i = 0; i < plain.upper.size(); ++i)
    EXPECT_NEAR(scaled.upper[i] * 1e200, plain.upper[i], 1e-12);
}

TEST(Weights, EpsilonAndLinearWeightsCanBeSet) {
  const std::vector<double> u = mixed_data<double>(50);
  const Weights spelled{.epsilon = std::pow(paper_dx, 4),
                        .linear = {0.15, paper_dx, paper_dx, paper_dx}};
  EXPECT_EQ(faces(Reconstructor<double>(Scheme::cwz753, {.weights = spelled}), u),
            faces(Reconstructor<double>(Scheme::cwz753, {.weights = Weights::paper(paper_dx)}), u));
}

TEST(Weights, TheProofsConditionsAreKnown) {
  const auto proven = [](double m, int l, double r) {
    return order_is_proven(Scheme::cwz753, {.is_paper = true, .m = m, .r = r, .l = l});
  };
  EXPECT_TRUE(proven(5, 1, 1) && proven(6, 2, 1) && proven(6, 1, 2) && proven(7, 3, 1) &&
              proven(7, 2, 2));
  EXPECT_FALSE(proven(6, 1, 1) || proven(7, 2, 1) || proven(7, 1, 3) || proven(8, 4, 4) ||
               proven(4, 2, 0.5));
  EXPECT_FALSE(order_is_proven(Scheme::cwz753, Weights::scale_free()));
}

TEST(Plans, DoNotDependOnTheCallersRoundingMode) {
  const auto results = [] {
    const Reconstructor<double> r(
        Scheme::cwz9753, {.weights = Weights::paper(0.3, 7), .samples = Samples::gauss(128)});
    std::fesetround(FE_TONEAREST);
    std::vector<double> values(128 * 12);
    r.run(mixed_data<double>(20), 0, {.values{values.data(), {128, 12}}});
    return values;
  };
  const std::vector<double> expected = results();
  std::fesetround(FE_DOWNWARD);
  EXPECT_EQ(results(), expected);
}

}  // namespace test
