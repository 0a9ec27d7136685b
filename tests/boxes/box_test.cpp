// One polynomial over two or three axes.
#include "tests/reference/gas.hpp"
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Boxes);

template <class T>
std::vector<T> values_of(const Reconstructor<T>& r, const std::vector<T>& u, const Shape& shape,
                         ThreadPool* pool = nullptr) {
  Shape extents{r.value_count()};
  Index size = r.value_count();
  for (int d = 0; d < shape.rank(); ++d) {
    extents.push_back(shape[d] - 2 * r.ghosts());
    size *= extents[d + 1];
  }
  std::vector<T> values(size);
  r.run({u.data(), shape}, 0, {.values{values.data(), extents}}, pool);
  return values;
}

template <class T>
std::vector<T> refined(const Reconstructor<T>& r, const std::vector<T>& u, const Shape& shape,
                       const Shape& fine, int axis = 0) {
  std::vector<T> result(Block<T>(nullptr, fine).strides[0] * fine[0]);
  r.run({u.data(), shape}, axis, {.remapped{result.data(), fine}});
  return result;
}

TYPED_TEST(Boxes, MatchTheStoredValues) {
  using T = TypeParam;
  for (const int dimensions : {2, 3}) {
    const std::string suffix = std::to_string(dimensions) + "d.csv";
    const Csv field = data_file("field" + suffix);
    Shape shape;
    for (int d = 0; d < dimensions; ++d) shape.push_back(std::stoi(field.back()[d]) + 1);
    std::vector<T> u;
    for (const auto& row : field) u.push_back(static_cast<T>(std::stod(row.back())));
    for (const auto& row : data_file("values" + suffix)) {
      Options options{.boundary = Boundary::extend, .bounded = false, .dimensions = dimensions};
      Index cell = 0;
      for (int d = 0; d < dimensions; ++d) {
        cell = cell * shape[d] + std::stoi(row[1 + d]);
        options.positions.push_back(std::stod(row[1 + dimensions + d]));
      }
      for_each_isa<T>(scheme_named(row[0]), options, [&](const auto& r) {
        EXPECT_NEAR(values_of(r, u, shape)[cell], std::stod(row.back()),
                    sizeof(T) == 8 ? 1e-11 : 1e-4)
            << row[0] << suffix;
      });
    }
  }
}

TEST(Box, IsExactForQuadraticsAndOfFullOrderOnAnObliqueWave) {
  const std::vector<double> at{0.5, -0.2, 0.1};
  for_each_full_plan<double>({.dimensions = 3, .positions = at}, [&](const auto& r) {
    const int side = 2 * r.radius() + 1;
    const auto sampled = [&](const auto& average) {
      std::vector<double> u;
      u.reserve(side * side * side);
      for (int k = 0; k < side * side * side; ++k)
        u.push_back(average(k / side / side - r.radius(), k / side % side - r.radius(),
                            k % side - r.radius()));
      return u;
    };
    const std::vector<double> quadratic =
        sampled([](int i, int j, int k) { return i * i + 1.0 / 12 + 3 * i * k - j; });
    EXPECT_NEAR(values_of(r, quadratic, {side, side, side})[0], 0.25 + 0.15 + 0.2, 1e-13);
    std::vector<double> c(r.coefficient_count());
    r.run({quadratic.data(), {side, side, side}}, 0,
          {.coefficients{c.data(), {c.size(), 1, 1, 1}}});
    const auto terms = box_terms(r.scheme(), 3);
    for (std::size_t k = 0; k < c.size(); ++k) {
      using Term = std::array<int, 3>;
      const std::map<Term, double> expected{
          {{0, 0, 0}, 1.0 / 12}, {{2, 0, 0}, 1.0 / 6}, {{1, 0, 1}, 0.75}, {{0, 1, 0}, -0.5}};
      EXPECT_NEAR(c[k], expected.contains(terms[k]) ? expected.at(terms[k]) : 0, 1e-13);
    }
    const auto error = [&](double h) {
      const auto sinc = [](double x) { return std::sin(x / 2) / (x / 2); };
      const auto wave = [&](int i, int j, int k) {
        return std::sin(0.7 + h * (i + 2 * j - k)) * sinc(h) * sinc(2 * h) * sinc(h);
      };
      return std::abs(values_of(r, sampled(wave), {side, side, side})[0] -
                      std::sin(0.7 + h * (0.5 - 0.4 - 0.1)));
    };
    EXPECT_GT(std::log2(error(0.1) / error(0.05)), side - 0.3);
  });
}

TYPED_TEST(Boxes, ADiscRefinesWithItsSymmetriesAndWithinItsRange) {
  using T = TypeParam;
  constexpr int n = 70;
  std::vector<T> disc(n * n);
  for (int k = 0; k < n * n; ++k)
    disc[k] = static_cast<T>(
        std::clamp(12 - std::hypot(std::floor(1.0 * k / n) - 34.5, k % n - 34.5), 0.0, 1.0));
  for (const int parts : {2, 9}) {
    for_each_full_plan<T>(
        {.boundary = Boundary::periodic,
         .samples = Samples::parts(parts),
         .monotone = true,
         .dimensions = 2},
        [&](const auto& r) {
          const int m = parts * n;
          const std::vector<T> fine = refined(r, disc, {n, n}, {m, m});
          const double rounding = 100 * std::numeric_limits<T>::epsilon();
          std::vector<double> means(n * n);
          for (int k = 0; k < m * m; ++k) {
            ASSERT_NEAR(fine[k], fine[k / m * m + m - 1 - k % m], parts == 2 ? 0 : rounding);
            ASSERT_NEAR(fine[k], fine[(m - 1 - k / m) * m + k % m], parts == 2 ? 0 : rounding);
            ASSERT_NEAR(fine[k], fine[k % m * m + k / m], rounding);
            ASSERT_TRUE(fine[k] >= 0 && fine[k] <= 1);
            means[k / m / parts * n + k % m / parts] += double{fine[k]} / parts / parts;
          }
          for (int k = 0; k < n * n; ++k) ASSERT_NEAR(means[k], disc[k], rounding);
        });
  }
}

TYPED_TEST(Boxes, DataAlongOneAxisGiveTheLinesResultAtAnyScaleAndWithThreads) {
  using T = TypeParam;
  ThreadPool pool(2);
  for (const double scale : {1.0, 1e-28, std::numeric_limits<T>::max() / 2048.0}) {
    const std::vector<T> line = mixed_data<T>(75, 1, scale);
    for (int axis = 0; axis < 3; ++axis) {
      Shape shape{2, 3, 2};
      shape[axis] = 75;
      const Shape strides = Block<T>(nullptr, shape).strides;
      std::vector<T> u(strides[0] * shape[0]);
      for (Index k = 0; k < std::ssize(u); ++k) u[k] = line[k / strides[axis] % 75];
      for_each_full_plan<T>(
          {.boundary = Boundary::mirror, .bounded = false, .dimensions = 3, .face_gauss = 1},
          [&](const auto& r) {
            const std::vector<T> upper =
                faces(Reconstructor<T>(r.scheme(), {.boundary = Boundary::mirror}), line).upper;
            const std::vector<T> found = values_of(r, u, shape, &pool);
            ASSERT_EQ(found, values_of(r, u, shape));
            for (Index k = 0; k < std::ssize(u); ++k)
              ASSERT_NEAR(found[(2 * axis + 1) * u.size() + k], upper[k / strides[axis] % 75],
                          scale * tolerance<T>({-1, 1}))
                  << axis;
          });
    }
  }
}

// The cell lies at an edge, and the data are 0 along both axes through it. So its two whole
// candidates are x y and -2 x y, whose indicators are as 1 to 4.
TYPED_TEST(Boxes, TheMixedTermsAtACoastTakeThePlansExponent) {
  using T = TypeParam;
  std::vector<T> u(7 * 7);
  u[7 + 4] = 1;
  u[7 + 2] = 2;
  for (const auto& [l, mixed] : {std::pair{1, 2.0 / 5}, {2, 14.0 / 17}, {3, 62.0 / 65}}) {
    const Options options{.weights = {.l = l},
                          .boundary = Boundary::one_sided,
                          .bounded = false,
                          .dimensions = 2,
                          .positions = {0.5, 0.5}};
    for_each_full_plan<T>(options, [&, expected = mixed / 4](const auto& r) {
      EXPECT_NEAR(values_of(r, u, {7, 7})[3], expected, 4 * std::numeric_limits<T>::epsilon());
    });
  }
}

TEST(Box, AGasThatComesWithTheCallLimitsTheCoefficientsAsThePlansDoes) {
  constexpr int n = 6;
  std::vector<double> q = mixed_data<double>(3 * n * n);
  for (int k = 0; k < n * n; ++k) {
    q[k] = k % 5 == 0 ? 1e-3 : 1;
    q[2 * n * n + k] = 1e-4 + q[n * n + k] * q[n * n + k] / (2 * q[k]);
  }
  Options options{.boundary = Boundary::one_sided, .dimensions = 2};
  const Reconstructor<double> plain(Scheme::lean7, options);
  options.gas = IdealGas{};
  std::vector<double> found(28 * q.size()), expected(found);
  const Block<const double> averages(q.data(), {3, n, n});
  EXPECT_GT(Reconstructor<double>(Scheme::lean7, options)
                .run(averages, 1, {.coefficients{expected.data(), {28, 3, n, n}}}),
            0U);
  plain.run(averages, 1, {.gas = options.gas}, {.coefficients{found.data(), {28, 3, n, n}}});
  EXPECT_EQ(found, expected);
}

TEST(Box, RefiningAFastColdFlowKeepsItAGasBetweenWalls) {
  constexpr int n = 8;
  std::vector<double> q(4 * n * n, 1);
  for (int k = 0; k < n * n; ++k) {
    const double u = q[n * n + k] = std::min(k / n, 4) + 0.5;
    const double v = q[2 * n * n + k] = k % n * 0.5;
    q[3 * n * n + k] = 1e-6 + (u * u + v * v) / 2;
  }
  const IdealGas gas{.positive = 0.1};
  Options options{.dimensions = 2,
                  .axis_boundaries = {{Boundary::mirror, Boundary::extend},
                                      {Boundary::extend, Boundary::extend}},
                  .axis_odd = {{0, 1}},
                  .axis_parts = {2, 3}};
  const auto least_heat = [&](const std::vector<double>& fine) {
    double least = INFINITY;
    for (int k = 0, size = 6 * n * n; k < size; ++k)
      least = std::min<double>(
          least, reference::heat_of(
                     {fine[k], fine[size + k], fine[2 * size + k], fine[3 * size + k]}, gas));
    return least;
  };
  const std::vector<double> free =
      refined(Reconstructor<double>(Scheme::lean7, options), q, {4, n, n}, {4, 2 * n, 3 * n}, 1);
  EXPECT_LT(least_heat(free), 0);
  EXPECT_NEAR(free[6 * n * n], 0.25, 1e-12);  // the momentum goes through 0 at the wall
  options.gas = gas;
  for_each_full_plan<double>(options, [&](const auto& r) {
    EXPECT_GT(least_heat(refined(r, q, {4, n, n}, {4, 2 * n, 3 * n}, 1)), 0.99e-7);
  });
}

// The middle Gauss nodes lie on the axes, where the mixed terms vanish. Only those terms read a
// diagonal neighbour at a coast.
TYPED_TEST(Boxes, ANanInTheMixedTermsSpoilsEverySampleAtACoast) {
  using T = TypeParam;
  constexpr Index n = 8;
  for (const int dimensions : {2, 3}) {
    const Shape shape = dimensions == 2 ? Shape{n, n} : Shape{n, n, n};
    const Index cells = dimensions == 2 ? n * n : n * n * n;
    std::vector<T> u(cells, 1);
    u[n + 1] = NAN;
    Options options{.dimensions = dimensions};
    options.boundary = Boundary::one_sided;
    options.samples = Samples::gauss(3);
    for_each_full_plan<T>(options, [&](const auto& r) {
      const std::vector<T> values = values_of(r, u, shape);
      for (Index sample = 0; sample < r.value_count(); ++sample) {
        EXPECT_TRUE(std::isnan(values[sample * cells])) << "in the first corner: " << sample;
        EXPECT_EQ(values[sample * cells + cells - 1], 1) << "in the last corner: " << sample;
      }
    });
  }
}

TEST(Box, ANanSpoilsThetaAtACoastWhicheverTermReadsIt) {
  constexpr Index n = 12;
  Options options{.dimensions = 2};
  options.boundary = Boundary::one_sided;
  for (const Index place : {2 * n, Index{2}, n + 1}) {
    std::vector<double> u(n * n, 1), theta(n * n);
    u[place] = NAN;
    for_each_full_plan<double>(options, [&](const auto& r) {
      r.run({u.data(), {n, n}}, 0, {.theta{theta.data(), {n, n}}});
      EXPECT_TRUE(std::isnan(theta.front())) << place;
      EXPECT_EQ(theta.back(), 1) << place;
    });
  }
}

}  // namespace test
