#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Characteristic);

constexpr Index n = 45;

// Each cell has its own reflection I - 2 v v' / v'v, sheared so that it is not symmetric.
template <class T>
void fill_eigenvectors(int fields, T* left, T* right, unsigned seed) {
  const std::vector<double> v = mixed_data<double>(fields, seed);
  const double norm = std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
  for (int i = 0; i < fields; ++i) {
    for (int j = 0; j < fields; ++j) {
      const double entry = (i == j) - 2 * v[i] * v[j] / norm;
      left[i * fields + j] = static_cast<T>(entry * (1 + i % 2));
      right[i * fields + j] = static_cast<T>(entry / (1 + j % 2));
    }
  }
}

TYPED_TEST(Characteristic, SuppliedEigenvectorsMatchTheDefinition) {
  using T = TypeParam;
  for (const int m : {1, 2, 7, 16}) {
    // Variable fastest, so that every operand is gathered.
    const std::vector<T> u = mixed_data<T>(m * (n + 6));
    std::vector<T> left(n * m * m), right(left), expected(2 * n * m);
    for (Index i = 0; i < n; ++i) {
      fill_eigenvectors(m, &left[i * m * m], &right[i * m * m], static_cast<unsigned>(i));
      for (int k = 0; k < m; ++k) {
        std::vector<reference::Real> wave(7);
        for (int j = 0; j < 7 * m; ++j)
          wave[j / m] += reference::Real{left[(i * m + k) * m + j % m]} * u[i * m + j];
        const auto result = reference::reconstruct("cwz753", wave, {.h = paper_dx});
        for (int f = 0; f < m; ++f) {
          expected[i * m + f] += static_cast<T>(right[(i * m + f) * m + k] * result.lower);
          expected[(n + i) * m + f] += static_cast<T>(right[(i * m + f) * m + k] * result.p(0.2L));
        }
      }
    }
    for_each_isa<T>(Scheme::cwz753,
                    {.weights = Weights::paper(paper_dx),
                     .samples = Samples::at(std::vector(16, 0.2)),
                     .everywhere = true},
                    [&](const auto& r) {
                      std::vector<T> found(17 * n * m);
                      r.characteristic({u.data(), {m, n + 6}, {1, m}}, 1,
                                       Eigenvectors<T>{{left.data(), {m, m, n}, {m, 1, m * m}},
                                                       {right.data(), {m, m, n}, {m, 1, m * m}}},
                                       {.lower{found.data(), {m, n}, {1, m}},
                                        .values{&found[n * m], {16, m, n}, {n * m, 1, m}}});
                      for (Index i = 0; i < 2 * n * m; ++i)
                        ASSERT_NEAR(found[i], expected[i], tolerance<T>({-1, 1})) << m << " fields";
                    });
  }
}

// Density, three momenta and energy, by rows.
template <class T>
std::vector<T> gas(Index cells) {
  std::vector<T> u = mixed_data<T>(5 * cells, 3, 0.4);
  for (Index i = 0; i < cells; ++i) {
    u[i] += 1;
    u[4 * cells + i] += 3;
  }
  return u;
}

template <class T>
Line<T> gas_faces(const Reconstructor<T>& r, const std::vector<T>& u, int normal) {
  Line<T> found{std::vector<T>(5 * n), std::vector<T>(5 * n)};
  r.characteristic({u.data(), {5, n + 2 * r.radius()}}, 1, IdealGas{.normal = normal},
                   {.lower{found.lower.data(), {5, n}}, .upper{found.upper.data(), {5, n}}});
  return found;
}

TYPED_TEST(Characteristic, AGasKeepsItsSymmetriesToTheBit) {
  using T = TypeParam;
  const auto reflected = [](std::vector<T> u) {
    const Index cells = std::ssize(u) / 5;
    for (int f = 0; f < 5; ++f) std::reverse(u.begin() + f * cells, u.begin() + (f + 1) * cells);
    for (Index i = cells; i < 2 * cells; ++i) u[i] = -u[i];
    return u;
  };
  const auto turned = [](std::vector<T> u) {
    const Index cells = std::ssize(u) / 5;
    std::swap_ranges(&u[cells], &u[2 * cells], &u[2 * cells]);
    return u;
  };
  for_each_plan<T>([&](const auto& r) {
    const std::vector<T> u = gas<T>(n + 2 * r.radius());
    const Line<T> plain = gas_faces(r, u, 0);
    EXPECT_EQ(gas_faces(r, reflected(u), 0),
              (Line<T>{reflected(plain.upper), reflected(plain.lower)}));
    EXPECT_EQ(gas_faces(r, turned(u), 1), (Line<T>{turned(plain.lower), turned(plain.upper)}));
  });
}

// With the fields as their own waves, every output is that of a plain sweep.
TYPED_TEST(Characteristic, TakesBoundsEndsAndEveryOutput) {
  using T = TypeParam;
  const std::vector<T> u = mixed_data<T>(2 * n);
  const T identity[] = {1, 0, 0, 1};
  const Block<const T> matrix(identity, {2, 2, n}, {2, 1, 0});
  for_each_isa<T>(Scheme::cwz753, {.boundary = Boundary::one_sided, .floor = 0.5},
                  [&](const auto& r) {
                    std::vector<T> plain(18 * n), found(plain);
                    std::vector<std::uint8_t> plain_marks(2 * n), marks(2 * n);
                    const auto all = [](std::vector<T>& v, std::vector<std::uint8_t>& flags) {
                      return Outputs<T>{.upper{v.data(), {2, n}},
                                        .coefficients{&v[4 * n], {7, 2, n}},
                                        .theta{&v[2 * n], {2, n}},
                                        .limited{flags.data(), {2, n}}};
                    };
                    const std::size_t each = r.run({u.data(), {2, n}}, 1, all(plain, plain_marks));
                    const std::size_t once = r.characteristic(
                        {u.data(), {2, n}}, 1, Eigenvectors<T>{matrix, matrix}, all(found, marks));
                    for (Index i = 0; i < 18 * n; ++i)
                      ASSERT_NEAR(found[i], plain[i], 10 * tolerance<T>({-1, 1}));
                    EXPECT_EQ(marks, plain_marks);
                    std::size_t both = 0;
                    for (Index i = 0; i < n; ++i) both += marks[i] * marks[n + i];
                    EXPECT_GT(both, 0);
                    EXPECT_EQ(once, each - both);
                  });
}

TEST(Gas, TheEigenvectorsAreInverses) {
  // With linear weights, the choice of variables makes no difference.
  const Reconstructor<double> linear(Scheme::cwz753, {.weights{.epsilon = 1e60}});
  const std::vector<double> u = gas<double>(n + 6);
  std::vector<double> expected(5 * n);
  linear.run({u.data(), {5, n + 6}}, 1, {.upper{expected.data(), {5, n}}});
  const Line<double> found = gas_faces(linear, u, 2);
  for (Index i = 0; i < 5 * n; ++i) EXPECT_NEAR(found.upper[i], expected[i], 1e-13);
}

TEST(Gas, AContactKeepsItsVelocityAndPressure) {
  const std::vector<double> density = gas<double>(n + 6);
  const std::vector<double> shear = mixed_data<double>(n + 6, 8, 1e-6);
  std::vector<double> u;
  for (int f = 0; f < 5; ++f) {
    for (Index i = 0; i < n + 6; ++i) {
      const double v = 0.2 + shear[i];
      u.push_back(density[i] * std::array{1.0, 0.5, v, -0.3, (0.25 + v * v + 0.09) / 2}[f] +
                  (f == 4 ? 2.5 : 0));
    }
  }
  const std::vector<double> q = gas_faces(Reconstructor<double>(), u, 0).upper;
  for (Index i = 0; i < n; ++i) {
    EXPECT_NEAR(q[n + i] / q[i], 0.5, 1e-10);
    EXPECT_NEAR(q[4 * n + i] - (q[n + i] * q[n + i] + q[2 * n + i] * q[2 * n + i] +
                                q[3 * n + i] * q[3 * n + i]) /
                                   (2 * q[i]),
                2.5, 1e-10);
  }
}

TEST(Gas, AnyAxisAndOutputByFaceGiveTheBitsOfALine) {
  constexpr Index across = 130;
  ThreadPool pool(2);
  const Reconstructor<double> r;
  const std::vector<double> line = gas<double>(n + 6);
  const Line<double> expected = gas_faces(r, line, 1);
  std::vector<double> plane, below(5 * (n - 1) * across), above(below);
  for (const double value : line) plane.insert(plane.end(), across, value);
  r.characteristic(
      {plane.data(), {5, n + 6, across}}, 1, IdealGas{.normal = 1},
      {.below{below.data(), {5, n - 1, across}}, .above{above.data(), {5, n - 1, across}}}, &pool);
  for (Index i = 0; i < std::ssize(below); ++i) {
    const Index cell = i / across / (n - 1) * n + i / across % (n - 1);
    ASSERT_EQ(below[i], expected.upper[cell]);
    ASSERT_EQ(above[i], expected.lower[cell + 1]);
  }
}

}  // namespace test
