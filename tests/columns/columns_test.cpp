// Masks, a grid for each column, and radial averages.
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Columns);

template <class T>
Line<T> column_faces(const Reconstructor<T>& r, const std::vector<T>& u, const Inputs<T>& inputs,
                     std::size_t* limited = nullptr) {
  const std::size_t n = u.size() - r.ghosts() - r.upper_ghosts();
  Line<T> found{std::vector<T>(n), std::vector<T>(n)};
  const std::size_t count = r.run(u, 0, inputs, {.lower = found.lower, .upper = found.upper});
  if (limited != nullptr) *limited = count;
  return found;
}

template <class T>
std::vector<T> rough_widths(Index n, unsigned seed) {
  std::vector<T> widths = mixed_data<T>(n, seed + 7);
  for (Index i = 0; i < n; ++i) widths[i] = T(1.6) + widths[i * 7 % n] / 2 + T(i % 3 == 0);
  return widths;
}

TYPED_TEST(Columns, OnTheirOwnGridsMirrorToTheBit) {
  using T = TypeParam;
  for (unsigned seed = 0; seed < 12; ++seed) {
    const Index n = seed == 0 ? 230 : 7 + seed;
    const std::vector<T> u = mixed_data<T>(n, seed), widths = rough_widths<T>(n, seed);
    for_each_full_plan<T>({.boundary = Boundary::one_sided}, [&](const auto& r) {
      const Line<T> found = column_faces<T>(r, u, {.widths = widths});
      const std::vector<T> backward = reversed(widths);
      EXPECT_EQ(column_faces<T>(r, reversed(u), {.widths = backward}),
                (Line<T>{reversed(found.upper), reversed(found.lower)}));
    });
  }
}

TYPED_TEST(Columns, LandNeverLeaksIntoWater) {
  using T = TypeParam;
  const std::vector<std::uint8_t> wet{0, 0, 0, 1, 1, 0, 0, 0};
  for (const T land : {T(0), T(1e20), std::numeric_limits<T>::quiet_NaN()}) {
    for_each_full_plan<T>({.boundary = Boundary::one_sided}, [&](const auto& r) {
      const Line<T> found =
          column_faces<T>(r, {land, land, land, 35, 35, land, land, land}, {.mask = wet});
      for (int i = 0; i < 8; ++i)
        EXPECT_TRUE(wet[i] ? found.lower[i] == 35 && found.upper[i] == 35
                           : std::isnan(found.lower[i] + found.upper[i]));
    });
  }
}

TEST(Masks, ShortRunsAreExactAsFarAsTheirLengthAllows) {
  for_each_full_plan<double>({.boundary = Boundary::one_sided}, [&](const auto& r) {
    for (int length = 1; length <= 8; ++length) {
      const reference::Polynomial p{2, length > 1 ? 0.5 : 0, length > 2 ? -0.25 : 0};
      std::vector<double> u(10, NAN);
      std::vector<std::uint8_t> wet(10);
      for (int i = 1; i <= length; ++i)
        std::tie(u[i], wet[i]) = std::pair{static_cast<double>(p.average(i, i + 1)), 1};
      const Line<double> found = column_faces<double>(r, u, {.mask = wet});
      for (int i = 1; i <= length; ++i) EXPECT_NEAR(found.upper[i], p(i + 1), 1e-12) << length;
    }
    const std::vector<double> widths{1, 1e-6, 1e-6};
    const Line<double> found = column_faces<double>(r, {0, 0, 1}, {.widths = widths});
    EXPECT_LE(std::max(std::abs(found.lower[0]), std::abs(found.upper[0])), 3);
  });
}

TYPED_TEST(Columns, MaskedRunsAreLinesOfTheirOwnAndWholeStencilsKeepTheirBits) {
  using T = TypeParam;
  constexpr Index n = 250;
  const std::vector<T> u = mixed_data<T>(n);
  std::vector<std::uint8_t> wet(n, 1);
  wet[20] = wet[21] = wet[40] = 0;
  for (int form = 0; form < 20; ++form) {
    Options options{.boundary = static_cast<Boundary>(form % 5)};
    if (form / 5 % 2 == 1) options.floor = 0;
    for (Index i = 0; i <= n && form >= 10; ++i)
      options.edges.push_back(static_cast<double>(3 * i + i % 2));
    for_each_full_plan<T>(options, [&](const auto& r) {
      const Line<T> plain = faces(r, u);
      const Line<T> found = column_faces<T>(r, u, {.mask = wet});
      Options own{.isa = r.isa(), .boundary = Boundary::one_sided, .floor = options.floor};
      if (form >= 10) own.edges.assign(&options.edges[22], &options.edges[41]);
      const Line<T> run = faces(Reconstructor<T>(r.scheme(), own), {&u[22], &u[40]});
      for (Index i = r.ghosts(); i < n - r.ghosts(); ++i) {
        const T value = found.upper[i - r.ghosts()];
        if (i < 20 - r.radius() || i > 40 + r.radius()) {
          ASSERT_EQ(value, plain.upper[i - r.ghosts()]) << form << " " << i;
        } else if (i >= 22 && i < 40) {
          ASSERT_NEAR(value, run.upper[i - 22], 10 * tolerance<T>({-1, 1})) << form << " " << i;
        }
      }
      std::size_t limited = 0;
      const std::vector<std::uint8_t> all(n, 1);
      Line<T> again = column_faces<T>(r, u, {.mask = all}, &limited);
      EXPECT_EQ(again, plain);
      EXPECT_EQ(limited, r.faces(u, again.lower, again.upper));
    });
  }
}

TEST(Masks, AnArrayShorterThanTheStencilIsCompletedByItsMirror) {
  const Options mirrored{.boundary = Boundary::one_sided, .upper_boundary = Boundary::mirror};
  for_each_full_plan<double>(mirrored, [&](const auto& r) {
    const Reconstructor<double> open(r.scheme(), {.isa = r.isa(), .boundary = Boundary::one_sided});
    const std::vector<double> half{0.3, 1, -2, 0.5}, whole{0.3, 1, -2, 0.5, 0.5, -2, 1, 0.3};
    const std::vector<std::uint8_t> wet(4, 1);
    const Line<double> found = column_faces<double>(r, half, {.mask = wet});
    const Line<double> expected = faces(open, whole);
    for (int i = 0; i < 4; ++i) EXPECT_NEAR(found.upper[i], expected.upper[i], 1e-12) << i;
  });
}

TYPED_TEST(Columns, VanishedLayersTakeNoPartAndThinOnesStaySensible) {
  using T = TypeParam;
  for (const Boundary rule : {Boundary::one_sided, Boundary::extend, Boundary::periodic}) {
    for_each_full_plan<T>({.boundary = rule}, [&](const auto& r) {
      const std::vector<T> all{10, 0, 10, T(1e-10), T(1e-10), 10, 10, 10, 10, 10, 10, 0},
          thick(8, 10);
      const Line<T> with =
          column_faces<T>(r, {1, 99, 2, -99, 99, 4, 7, 6, 5, 5, 3, 99}, {.widths = all});
      const Line<T> without = column_faces<T>(r, {1, 2, 4, 7, 6, 5, 5, 3}, {.widths = thick});
      for (int i = 0, k = 0; i < 12; ++i)
        EXPECT_NEAR(with.upper[i], all[i] == 10 ? without.upper[k++] : i == 3 ? -99 : 99, 1e-6);
      std::mt19937 random(1);
      for (int trial = 0; trial < 200; ++trial) {
        std::vector<T> u(12), widths(12);
        for (int i = 0; i < 12; ++i)
          std::tie(u[i], widths[i]) =
              std::pair{T(i > trial % 12), T(std::pow(10, -static_cast<int>(random() % 9)))};
        for (const T face : column_faces<T>(r, u, {.widths = widths}).upper)
          ASSERT_LT(std::abs(face - 0.5), 3) << trial;
      }
    });
  }
}

TEST(Radial, AveragesKeepTheOrderUpToTheAxis) {
  for (const Geometry geometry : {Geometry::cylindrical, Geometry::spherical}) {
    for (const Boundary axis : {Boundary::one_sided, Boundary::mirror}) {
      const auto error = [&](double h) {
        Options options{.boundary = axis,
                        .samples = Samples::at({0.25}),
                        .upper_boundary = Boundary::one_sided,
                        .geometry = geometry};
        const Samples rule = Samples::gauss(8);
        std::vector<double> u(12), lower(12), values(12);
        for (int i = 0; i <= 12; ++i) options.edges.push_back(i * h);
        for (int i = 0; i < 12; ++i) {
          double volume = 0;
          for (int k = 0; k < 8; ++k) {
            const double radius = (i + 0.5 + rule.positions()[k]) * h;
            const double weight = rule.weights()[k] * std::pow(radius, static_cast<int>(geometry));
            u[i] += weight * std::cos(radius);
            volume += weight;
          }
          u[i] /= volume;
        }
        Reconstructor<double>(Scheme::cwz753, options)
            .run(u, 0, {.lower = lower, .values{values.data(), {1, 12}}});
        double worst = 0;
        for (int i = 0; i < 12; ++i)
          worst = std::max({worst, std::abs(lower[i] - std::cos(i * h)),
                            std::abs(values[i] - std::cos((i + 0.75) * h))});
        return worst;
      };
      EXPECT_GT(std::log2(error(0.1) / error(0.05)), 6.7);
    }
  }
}

}  // namespace test
