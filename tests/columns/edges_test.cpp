// Where the edges of two grids and of bins lie: their start, their rounding and their ends.
#include "tests/support.hpp"

namespace test {
namespace {

using Numbers = std::vector<double>;
constexpr double far_away = std::numeric_limits<double>::infinity();

struct Layers {
  Numbers means, covered;
};

Layers run_layers(const Options& options, const Numbers& u, const Inputs<double>& inputs,
                  Index count, Scheme scheme = Scheme::cwz753) {
  Layers found{Numbers(count), Numbers(count)};
  Reconstructor<double>(scheme, options)
      .run(u, 0, inputs, {.remapped = found.means, .covered = found.covered});
  return found;
}

testing::AssertionResult are_near(const Numbers& found, const Numbers& expected,
                                  double allowed = 1e-13) {
  const auto is_near = [&](double a, double b) {
    return std::isnan(b) ? std::isnan(a) : std::abs(a - b) <= allowed;
  };
  if (std::ranges::equal(found, expected, is_near)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << testing::PrintToString(found);
}

double sum_of(const Numbers& amounts) {
  return std::accumulate(amounts.begin(), amounts.end(), 0.0);
}

const Numbers temperature{20, 15, 10, 5}, density{24, 25, 26, 27}, levels{0, 10, 20, 30, 40};

Layers in_bins(const Numbers& coordinate, const Numbers& bins) {
  return run_layers({}, temperature, {.edges = levels, .new_edges = bins, .coordinate = coordinate},
                    std::ssize(bins) - 1);
}

}  // namespace

TEST(Widths, StartAtZeroAndGoTheNewEdgesWay) {
  const Numbers widths(4, 10);
  const auto onto = [&](const Numbers& to) {
    return run_layers({}, temperature, {.widths = widths, .new_edges = to}, 2).means;
  };
  EXPECT_TRUE(are_near(onto({0, 20, 40}), {17.5, 7.5}));
  EXPECT_TRUE(are_near(onto({0, -20, -40}), {17.5, 7.5}));
  EXPECT_TRUE(refuses([&] { onto({20, 30, 40}); }, "new_edges[0] is 20, but widths start at 0"));
  EXPECT_TRUE(refuses([&] { onto({40, 20, 0}); }, "widths start at 0"));
}

TEST(Radii, CannotBeNegative) {
  const Numbers u{1, 2}, across{-1, 0, 1}, outward{0, 1, 2}, inward{2, 1, 0}, widths{1, 2};
  const auto refuses_radii = [&](const Inputs<double>& inputs, const std::string& words) {
    return refuses([&] { run_layers({.geometry = Geometry::spherical}, u, inputs, 2); }, words);
  };
  EXPECT_TRUE(refuses_radii({.edges = across, .new_edges = outward}, "edges[0] is -1"));
  EXPECT_TRUE(refuses_radii({.edges = outward, .new_edges = across}, "new_edges[0] is -1"));
  EXPECT_TRUE(refuses_radii({.edges = inward, .new_widths = widths}, "run 3 inward"));
  const Layers binned =
      run_layers({.geometry = Geometry::cylindrical}, u,
                 {.edges = outward, .new_edges = across, .coordinate = across}, 2);
  EXPECT_TRUE(are_near(binned.covered, {0.5, 1.5})) << "bins are not radii";
}

TEST(SeaFloor, HasNoValuesUnderItWhateverTheRounding) {
  const Numbers u{1, 2, NAN}, exact{0, 10.1, 20.1, 30.1};
  const std::vector<float> rounded(exact.begin(), exact.end()), widths{10.1F, 10, 10};
  const std::vector<std::uint8_t> wet{1, 1, 0}, gap{1, 0, 1};
  for (const Inputs<double>& inputs :
       {Inputs<double>{.mask = wet, .edges = rounded, .new_edges = exact},
        {.mask = wet, .edges = exact, .new_edges = rounded},
        {.mask = wet, .widths = widths, .new_edges = exact},
        {.mask = wet, .edges = exact, .new_widths = widths}})
    EXPECT_TRUE(are_near(run_layers({}, u, inputs, 3).means, u, 0));
  const Numbers hollow{1, NAN, 3};
  EXPECT_TRUE(
      are_near(run_layers({}, hollow, {.mask = gap, .edges = rounded, .new_edges = exact}, 3).means,
               hollow, 0));

  // In double, 0.1 + 0.2 exceeds 0.3.
  const Numbers tenths{0.1, 0.2, 0.3}, to{0, 0.1, 0.3, 0.6};
  EXPECT_TRUE(
      are_near(run_layers({}, u, {.mask = wet, .widths = tenths, .new_edges = to}, 3).means, u, 0));
}

TEST(Amounts, AreKeptInLayersThatTheSumOfTheWidthsRoundsAway) {
  const Numbers ones(3, 1), to{0, 150, 300};
  for (const Numbers& widths : {Numbers{200, 1e-15, 100}, {200, 100, 1e-15}, {1e-300, 200, 100}}) {
    const Layers found = run_layers({.totals = true}, ones, {.widths = widths, .new_edges = to}, 2);
    EXPECT_NEAR(sum_of(found.means), 3, 1e-14);
    EXPECT_TRUE(are_near(
        run_layers({.totals = true}, ones, {.widths = widths, .new_widths = widths}, 3).means,
        ones));
  }
}

// Each layer holds about 1, so a nearly vanished one magnifies any rounding of its place.
TEST(Amounts, DoNotDriftBesideNearlyVanishedLayers) {
  for (unsigned seed = 0; seed < 4000; ++seed) {
    std::mt19937 random(seed);
    const auto draw_widths = [&] {
      Numbers widths(1 + random() % 30);
      for (double& width : widths)
        width = std::array{1e-18, 1e-13, 1e-9, 1e-4, 0.3, 0.7, 1.1, 2.3}[random() % 8];
      widths[random() % widths.size()] = 1;
      return widths;
    };
    const Numbers widths = draw_widths();
    Numbers new_widths = draw_widths(), amounts = mixed_data<double>(std::ssize(widths), seed);
    for (double& amount : amounts) amount += 2;
    const bool wraps = seed % 4 == 3;
    const double stretch = sum_of(widths) / sum_of(new_widths);
    Numbers from{wraps ? 0.7 : 0}, to{wraps ? -31.9 : 0};
    for (double& width : new_widths) to.push_back(to.back() + (width *= stretch));
    Inputs<double> inputs{.widths = widths, .new_widths = new_widths};
    if (seed % 3 == 1 && !wraps) inputs = {.widths = widths, .new_edges = to};
    if (seed % 3 == 1 && wraps) {
      for (const double width : widths) from.push_back(from.back() + std::max(width, 1e-14));
      to.back() = to.front() + (from.back() - from.front());
      for (double& edge : to) edge = std::min(edge, to.back());
      inputs = {.edges = from, .new_edges = to};
    }
    const Options options{.boundary = wraps ? Boundary::periodic : Boundary::one_sided,
                          .geometry = static_cast<Geometry>(seed % 4 % 3),
                          .totals = true};
    const Layers found =
        run_layers(options, amounts, inputs, std::ssize(new_widths), Scheme::lean7);
    ASSERT_NEAR(sum_of(found.means) / sum_of(amounts), 1, 1e-14) << seed;
  }
}

TEST(Remap, APointAtTheSeamOfAPeriodTakesBothSides) {
  const Numbers u{1, 1, 1, 1, 1, 3, 3, 3, 3, 3}, widths(10, 1), to{0, 0, 10, 10};
  EXPECT_TRUE(are_near(
      run_layers({.boundary = Boundary::periodic}, u, {.widths = widths, .new_edges = to}, 3).means,
      {2, 2, 2}));
}

TEST(Remap, AJumpInAThinEndLayerDoesNotOvershoot) {
  for (const Scheme scheme : {Scheme::lean5, Scheme::lean7, Scheme::cwz753}) {
    for (const Index thick : {6, 1}) {
      Numbers u(thick + 2, 1), widths(thick, 10), to(thick, 10);
      u.back() = 2;
      widths.insert(widths.end(), {1, 1});
      to.insert(to.end(), {1, 0.5, 0.5});
      const Options options{.boundary = Boundary::one_sided};
      EXPECT_LE(std::ranges::max(
                    run_layers(options, u, {.widths = widths, .new_widths = to}, thick + 3, scheme)
                        .means),
                2);
    }
  }
}

TEST(Transform, OfNoLayersGivesEmptyBins) {
  const Numbers edge{0}, bins{0, 1, 2};
  Numbers means(6), thickness(6, 1);
  const Block<const double> none(edge.data(), {3, 0});
  Reconstructor<double>().run(
      none, 1, {.edges = edge, .new_edges = bins, .coordinate = none},
      {.remapped{means.data(), {3, 2}}, .covered{thickness.data(), {3, 2}}});
  EXPECT_TRUE(are_near(means, Numbers(6, NAN)));
  EXPECT_EQ(thickness, Numbers(6, 0));
}

TEST(Transform, EachEndOfTheBinsDecidesByItselfAndMayBeOpen) {
  EXPECT_TRUE(are_near(in_bins(density, {24, 25, 26, 27}).covered, {15, 10, 15}));
  EXPECT_TRUE(are_near(in_bins(density, {24, 25, 26, 26.999}).covered, {15, 10, 9.99}, 1e-12));
  EXPECT_TRUE(are_near(in_bins(density, {-far_away, 25.5, far_away}).covered, {20, 20}));
  EXPECT_TRUE(are_near(in_bins(density, {far_away, 25.5, -far_away}).means, {7.5, 17.5}));
  EXPECT_TRUE(are_near(in_bins(density, {-far_away, far_away}).means, {12.5}));
  for (const Numbers& bins :
       {Numbers{24, far_away, far_away}, {far_away, 25, 26, 27, far_away}, {NAN, 25}})
    EXPECT_TRUE(refuses([&] { in_bins(density, bins); }, "must be finite"));
}

// The temperature is 22.5 - z / 2, and the coordinate rises, stays level and falls back.
TEST(Transform, TakesACoordinateOnTheEdgesAsLinearInEachLayer) {
  const Layers found = in_bins({24, 26, 26, 27, 25}, {23, 24, 25, 26, 27, 28});
  EXPECT_TRUE(are_near(found.covered, {0, 5, 10, 25, 0}));
  EXPECT_TRUE(
      are_near(found.means, {NAN, 21.25, (18.75 + 3.75) / 2, (150 + 100 + 5 * 6.25) / 25, NAN}));
  EXPECT_TRUE(refuses([&] { in_bins(Numbers(6, 25), {24, 26}); }, "coordinate has extents (6)"));
}

}  // namespace test
