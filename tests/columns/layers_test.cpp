// Transforms, amounts and radial grids.
#include "tests/support.hpp"

namespace test {
namespace {

using Values = std::vector<double>;

struct Binned {
  Values means, thickness;
};

Binned binned(const Reconstructor<double>& r, const Values& u, const Values& edges,
              const Values& coordinate, const Values& bins) {
  Binned found{Values(bins.size() - 1), Values(bins.size() - 1)};
  Inputs<double> inputs{.edges = edges, .new_edges = bins};
  if (!coordinate.empty()) inputs.coordinate = coordinate;
  r.run(u, 0, inputs, {.remapped = found.means, .covered = found.thickness});
  return found;
}

Values spaced(int cells, const auto& at) {
  Values x;
  for (int i = 0; i <= cells; ++i) x.push_back(at(static_cast<double>(i) / cells));
  return x;
}

// From the integrals of the function and of its weight.
Values means_of(const Values& x, const auto& integral, const auto& measure) {
  Values u;
  for (std::size_t i = 1; i < x.size(); ++i)
    u.push_back(static_cast<double>((integral(x[i]) - integral(x[i - 1])) /
                                    (measure(x[i]) - measure(x[i - 1]))));
  return u;
}

long double itself(long double x) {
  return x;
}

}  // namespace

// The coordinate cos(z) falls and then rises, so each bin takes two stretches, which mirror each
// other.
TEST(Transform, IsOfOrderThreeOnACoordinateThatTurns) {
  const Values bins = spaced(7, [](double s) { return 1.7 * s - 0.9; });
  const auto error = [&](int n) {
    const Values z =
        spaced(n, [](double s) { return 2 * M_PI * s + 0.3 * std::sin(2 * M_PI * s); });
    const Binned found = binned(Reconstructor<double>(),
                                means_of(
                                    z, [](long double x) { return x * x * x / 3; }, itself),
                                z,
                                means_of(
                                    z, [](long double x) { return std::sin(x); }, itself),
                                bins);
    double most = 0;
    for (int j = 0; j < 7; ++j) {
      const double a = std::acos(bins[j + 1]), b = std::acos(bins[j]);
      const double content = (std::pow(b, 3) - std::pow(a, 3) + std::pow(2 * M_PI - a, 3) -
                              std::pow(2 * M_PI - b, 3)) /
                             3;
      most = std::max({most, std::abs(found.thickness[j] - 2 * (b - a)),
                       std::abs(found.means[j] * found.thickness[j] - content) / 20});
    }
    return most;
  };
  EXPECT_LT(error(40), 1e-3);
  EXPECT_LT(error(320), error(40) / std::pow(8, 2.7));
}

TEST(Transform, KeepsContentThicknessAndBoundsOnRoughColumns) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const int n = 1 + static_cast<int>(random() % 150);
    Values u = mixed_data<double>(n, seed), z{0};
    const Values coordinate = mixed_data<double>(n, seed + 100);
    double content = 0;
    for (double& x : u) {
      z.push_back(z.back() +
                  (z.size() == 1 ? 1 : std::array{0.0, 1e-9, 0.3, 1.0, 2.0}[random() % 5]));
      content += (x = std::max(x, 0.0)) * (z.back() - z.end()[-2]);
    }
    const Values bins =
        spaced(1 + static_cast<int>(random() % (seed % 5 == 0 ? 700 : 20)),
               [&](double s) { return (seed % 2 == 0 ? 1 : -1) * (2.02 * s - 1.01); });
    for_each_full_plan<double>({.monotone = seed % 3 == 0}, [&](const auto& r) {
      const auto [means, thickness] = binned(r, u, z, coordinate, bins);
      double sum = 0;
      for (std::size_t j = 0; j < means.size(); ++j) {
        ASSERT_EQ(std::isnan(means[j]), thickness[j] == 0);
        if (thickness[j] == 0) continue;
        sum += means[j] * thickness[j];
        ASSERT_TRUE(means[j] >= 0 && (seed % 3 != 0 || means[j] <= std::ranges::max(u))) << seed;
      }
      ASSERT_NEAR(sum, content, 1e-14 * z.back()) << seed;
      ASSERT_NEAR(std::accumulate(thickness.begin(), thickness.end(), 0.0), z.back(),
                  1e-14 * z.back())
          << seed;
    });
  }
}

TEST(Transform, PutsALevelLayerInOneBinAndLeavesOutWhatIsBeyondThem) {
  const Reconstructor<double> r;
  const Values u{1, 2, 3, 4, 5, 6}, z{0, 1, 2, 3, 4, 5, 6}, steps{1, 1, 1, 3, 3, 3};
  EXPECT_EQ(binned(r, u, z, steps, {0, 1, 2, 2.5, 3}).thickness, (Values{0, 3, 0, 3}));
  EXPECT_EQ(binned(r, u, z, steps, {2, 3}).means, Values{5});
  EXPECT_EQ(binned(r, u, z, Values(6, 7), {0, 7, 9}).thickness, (Values{0, 6}));
  EXPECT_TRUE(std::isnan(binned(r, u, z, {1, 2, NAN, 4, 5, 6}, {0, 9}).thickness[0]));
}

TEST(Totals, AreTheAveragesTimesWhatIsCovered) {
  const Values from{0, 1, 1, 1 + 1e-9, 3, 4, 6, 7, 9, 10, 12, 13}, to{-2, -1, 0.5, 0.5, 5, 15};
  Values u = mixed_data<double>(11), amounts(11);
  for (int i = 0; i < 11; ++i) amounts[i] = u[i] * (from[i + 1] - from[i]);
  const Reconstructor<double> r(Scheme::lean7, {.totals = true});
  const auto [means, covered] = binned(Reconstructor<double>(Scheme::lean7), u, from, {}, to);
  const Values totals = binned(r, amounts, from, {}, to).means;
  for (int j = 0; j < 5; ++j) {
    EXPECT_NEAR(covered[j], (Values{0, 0.5, 0, 4.5, 8})[j], 1e-15);
    EXPECT_NEAR(totals[j], covered[j] > 0 ? means[j] * covered[j] : 0, 1e-14);
  }
  amounts[1] = 2;
  EXPECT_TRUE(refuses([&] { binned(r, amounts, from, {}, to); }, "layer 1 holds 2"));
  EXPECT_TRUE(refuses([&] { faces(r, u); }, "totals is set"));
}

TEST(RadialGrids, AreRefinedAndRemappedWithTheWeightedTotalKept) {
  for (const Geometry geometry : {Geometry::cylindrical, Geometry::spherical}) {
    const int d = static_cast<int>(geometry) + 1;
    const auto volume = [d](long double r) { return std::pow(r, d) / d; };
    const auto content = [d](long double r) {
      return d == 2 ? r * std::sin(r) + std::cos(r)
                    : (r * r - 2) * std::sin(r) + 2 * r * std::cos(r);
    };
    const Values from = spaced(40, [](double s) { return s + s * s; }),
                 to = spaced(23, [](double s) { return 2 * s; });
    const Values u = means_of(from, content, volume), exact = means_of(to, content, volume);
    const auto [means, volumes] =
        binned(Reconstructor<double>(Scheme::lean7, {.geometry = geometry}), u, from, {}, to);
    EXPECT_NEAR(std::inner_product(means.begin(), means.end(), volumes.begin(), 0.0),
                static_cast<double>(content(2) - content(0)), 1e-14);
    for (int j = 0; j < 23; ++j) EXPECT_NEAR(means[j], exact[j], j < 6 ? 1e-4 : 1e-6) << j;

    Values parts(3 * u.size());
    Reconstructor<double>(Scheme::lean7, {.boundary = Boundary::one_sided,
                                          .samples = Samples::parts(3),
                                          .edges = from,
                                          .bounded = false,
                                          .geometry = geometry})
        .run(u, 0, {.values{parts.data(), {3, 40}, {1, 3}}});
    for (int i = 0; i < 40; ++i) {
      const Values x = spaced(3, [&](double s) { return from[i] + s * (from[i + 1] - from[i]); });
      double total = 0;
      for (int k = 0; k < 3; ++k) {
        total += parts[3 * i + k] * static_cast<double>((volume(x[k + 1]) - volume(x[k])) /
                                                        (volume(x[3]) - volume(x[0])));
        EXPECT_NEAR(parts[3 * i + k], means_of(x, content, volume)[k], 1e-9) << i;
      }
      EXPECT_NEAR(total, u[i], 1e-14) << i;
    }
  }
}

}  // namespace test
