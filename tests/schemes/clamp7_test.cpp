// What is particular to clamp7. The tests of the promises take it with every other scheme.
#include <cweno/cell.hpp>
#include <numbers>

#include "tests/support.hpp"

namespace test {
namespace {

constexpr double turn = 2 * std::numbers::pi;

// The averages of f over n cells of [0, 1].
std::vector<double> averages_of(const std::function<double(double)>& f, Index n) {
  const Samples rule = Samples::gauss(6);
  std::vector<double> u(n);
  for (Index i = 0; i < n; ++i) {
    for (int k = 0; k < rule.size(); ++k)
      u[i] += rule.weights()[k] *
              f((static_cast<double>(i) + 0.5 + rule.positions()[k]) / static_cast<double>(n));
  }
  return u;
}

// Of the worst face of any of the periodic fields.
double face_error(const Options& options, const std::vector<std::function<double(double)>>& fields,
                  Index n) {
  std::vector<double> u;
  for (const auto& f : fields) std::ranges::copy(averages_of(f, n), std::back_inserter(u));
  std::vector<double> lower(u), upper(u);
  const Shape extents{std::ssize(fields), n};
  Reconstructor<double>(Scheme::clamp7, options)
      .run({u.data(), extents}, 1, {.lower{lower.data(), extents}, .upper{upper.data(), extents}});
  double most = 0;
  for (Index k = 0; k < std::ssize(u); ++k) {
    const auto exact = [&](Index face) {
      return fields[k / n](static_cast<double>(face) / static_cast<double>(n));
    };
    most =
        std::max({most, std::abs(lower[k] - exact(k % n)), std::abs(upper[k] - exact(k % n + 1))});
  }
  return most;
}

}  // namespace

PRECISION_SUITE(Clamp7);

TYPED_TEST(Clamp7, MatchesTheStoredValuesInTheLibraryAndTheHeaders) {
  using T = TypeParam;
  const Csv rows = data_file("clamp7.csv");
  std::vector<T> u;
  for (const auto& row : rows) u.push_back(static_cast<T>(std::stod(row[0])));
  int column = 1;
  for (const Clamping setting : {Clamping{}, {.keep_sign = false}, {.peaks = 0.25}}) {
    const CellReconstructor<schemes::Clamp7, T> cell(setting);
    for_each_isa<T>(
        Scheme::clamp7, {.peaks = setting.peaks, .keep_sign = setting.keep_sign},
        [&](const auto& r) {
          const Line<T> found = faces(r, u);
          for (Index i = 3; i < std::ssize(u) - 3; ++i) {
            const double allowed = tolerance<T>(stencil(u, i, 3));
            ASSERT_NEAR(found.lower[i - 3], std::stod(rows[i][column]), allowed) << i;
            ASSERT_NEAR(found.upper[i - 3], std::stod(rows[i][column + 1]), allowed) << i;
            ASSERT_NEAR(cell.faces(&u[i]).upper, std::stod(rows[i][column + 1]), allowed) << i;
          }
        });
    column += 2;
  }
}

TYPED_TEST(Clamp7, GivesPositiveDataNoNegativeFaceOutsideWellResolvedCells) {
  std::mt19937 random(1);
  std::vector<TypeParam> u(20'000);
  for (TypeParam& average : u)
    average =
        random() % 4 == 0
            ? 0
            : std::pow(TypeParam{10}, std::uniform_real_distribution<TypeParam>(-6, 1)(random));
  const auto negative_faces = [&](const Options& options) {
    const Line<TypeParam> found = faces(Reconstructor<TypeParam>(Scheme::clamp7, options), u);
    int count = 0;
    for (std::size_t i = 0; i < found.lower.size(); ++i) {
      const TypeParam* v = &u[i + 3];
      const double d6 = (v[3] + v[-3]) - 6 * (v[2] + v[-2]) + 15 * (v[1] + v[-1]) - 20 * v[0];
      const bool may_be_resolved =
          std::max(std::abs(v[1] - v[0]), std::abs(v[0] - v[-1])) > 15 * std::abs(d6);
      count += !may_be_resolved && std::min(found.lower[i], found.upper[i]) < 0;
    }
    return count;
  };
  EXPECT_EQ(negative_faces({}), 0);
  EXPECT_EQ(negative_faces({.peaks = 1}), 0);
  EXPECT_GT(negative_faces({.keep_sign = false}), 0);
}

TEST(Clamp7Order, IsSevenAtFlatInflectionsAndAtMinimaOfZero) {
  for (const int power : {2, 3}) {
    const auto f = [=](double x) { return std::pow(std::sin(turn * x + 0.3), power); };
    const Options periodic{.boundary = Boundary::periodic};
    EXPECT_NEAR(std::log2(face_error(periodic, {f}, 160) / face_error(periodic, {f}, 320)), 7, 0.2)
        << power;
  }
}

// In a simple wave all but one of the characteristic fields are nearly flat, so a clamp on every
// cell's waves would cut the order.
TEST(Clamp7Order, IsSevenOnANonlinearSoundWave) {
  const auto sound = [](double x) { return 1 + 0.1 * std::sin(turn * x); };
  const auto density = [=](double x) { return std::pow(sound(x), 5); };
  const auto velocity = [=](double x) { return 5 * (sound(x) - 1); };
  const auto pressure = [=](double x) { return std::pow(sound(x), 7) / 1.4; };
  const auto momentum = [=](double x) { return density(x) * velocity(x); };
  const auto energy = [=](double x) { return 2.5 * pressure(x) + momentum(x) * velocity(x) / 2; };
  for (const bool primitive : {false, true}) {
    const auto error = [&](Index n) {
      const Options gas{.boundary = Boundary::periodic, .gas = IdealGas{.primitive = primitive}};
      return primitive ? face_error(gas, {density, velocity, pressure}, n)
                       : face_error(gas, {density, momentum, energy}, n);
    };
    EXPECT_NEAR(std::log2(error(64) / error(128)), 7, 0.2) << primitive;
  }
}

TEST(Clamp7Options, OfTheWeightsAreRefusedAndItsOwnAreRefusedElsewhere) {
  const auto refused = [](Scheme scheme, const Options& options, const char* words) {
    return refuses([&] { Reconstructor<double>(scheme, options); }, words);
  };
  for (const Weights& weights : {Weights::paper(0.1), {.l = 2}, {.epsilon = 1e-6}, {.linear = {1}}})
    EXPECT_TRUE(refused(Scheme::clamp7, {.weights = weights}, "clamp7 has no weights"));
  EXPECT_TRUE(
      refuses([] { CellReconstructor<schemes::Clamp7>(Weights::paper(0.1)); }, "no weights"));
  EXPECT_TRUE(refused(Scheme::clamp7, {.shared = true}, "shared weights need one of"));
  for (const double peaks : {-0.1, 1.1, std::nan("")})
    EXPECT_TRUE(refused(Scheme::clamp7, {.peaks = peaks}, "must be from 0 to 1"));
  EXPECT_TRUE(refused(Scheme::lean7, {.peaks = 0.5}, "that is for clamp7"));
  EXPECT_TRUE(refused(Scheme::weno7_z, {.keep_sign = true}, "that is for clamp7"));
}

}  // namespace test
