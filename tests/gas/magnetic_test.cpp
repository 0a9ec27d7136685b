// A magnetised gas. The drawn calls compare the library with the reference's eigenvectors, and
// these tests compare both with the equations of MHD.
#include <numbers>

#include "tests/reference/gas.hpp"
#include "tests/support.hpp"

namespace test {
namespace {

using reference::Fields;
using reference::Numbers;

constexpr IdealGas magnetised{.gamma = 5.0 / 3, .primitive = true, .magnetic = true};

// Fields that are general, zero, along the axis, across it, very weak and very strong. The speed of
// sound is 1, so the fourth has three speeds that coincide.
std::vector<Numbers> magnetic_states() {
  std::vector<Numbers> states;
  for (const auto& [bx, by, bz] : {std::array{0.7, -1.1, 0.4},
                                   {0.0, 0.0, 0.0},
                                   {-0.5, 0.0, 0.0},
                                   {2.0, 0.0, 0.0},
                                   {5.0, 0.0, 0.0},
                                   {0.0, 0.3, -0.9},
                                   {2.0, 1e-7, 0.0},
                                   {30.0, -40.0, 20.0}})
    states.push_back({4, 0.3, -0.2, 0.1, 2.4, bx, by, bz});
  return states;
}

// Of the equations along x in primitive variables, in the frame of the gas.
Fields jacobian_of(const Numbers& w) {
  Fields a(8, Numbers(8));
  a[0][1] = w[0];
  a[1][4] = 1 / w[0];
  a[4][1] = magnetised.gamma * w[4];
  for (const int across : {1, 2}) {
    a[1][5 + across] = w[5 + across] / w[0];
    a[1 + across][5 + across] = -w[5] / w[0];
    a[5 + across][1] = w[5 + across];
    a[5 + across][1 + across] = -w[5];
  }
  return a;
}

// The lower and then the upper faces of the rows of `u`, which have no ghost cells.
template <class T>
std::vector<T> faces_of_rows(Scheme scheme, const Options& options, const std::vector<T>& u,
                             Index fields) {
  const Shape extents{fields, std::ssize(u) / fields};
  std::vector<T> found(2 * u.size());
  Reconstructor<T>(scheme, options)
      .run({u.data(), extents}, 1,
           {.lower{found.data(), extents}, .upper{&found[u.size()], extents}});
  return found;
}

// Rough data, whose density and pressure are positive.
template <class T>
std::vector<T> rough_plasma(Index n) {
  std::vector<T> u = mixed_data<T>(8 * n, 3);
  for (Index i = 0; i < n; ++i)
    std::tie(u[i], u[4 * n + i]) = std::pair{u[i] + 2, u[4 * n + i] + 2};
  return u;
}

}  // namespace

TEST(Magnetic, TheReferencesEigenvectorsDiagonaliseTheJacobian) {
  for (const Numbers& w : magnetic_states()) {
    const Fields right =
        reference::magnetic_eigenvectors(w, 0, reference::sound_speed(w, magnetised));
    const Fields speeds =
        reference::product(reference::inverse_of(right), reference::product(jacobian_of(w), right));
    for (int k = 0; k < 64; ++k)
      ASSERT_TRUE(k / 8 == k % 8 || std::abs(speeds[k / 8][k % 8]) < 1e-12)
          << "B_x = " << w[5] << ", entry " << k;
    EXPECT_NEAR(speeds[7][7], std::abs(w[5]) / 2, 1e-12);
  }
}

// One wave has a jump, and another is a straight line. Only if the library tells them apart does
// the line come back exactly, with no trace of the jump.
TEST(Magnetic, TheLibrarySeparatesEveryPairOfWaves) {
  for (const Numbers& w : magnetic_states()) {
    const Fields right =
        reference::magnetic_eigenvectors(w, 0, reference::sound_speed(w, magnetised));
    for (int pair = 0; pair < 64; ++pair) {
      const int jump = pair / 8, line = pair % 8;
      if (jump == line) continue;
      std::vector<double> u(Index{8} * 7);
      for (int k = 0; k < 8 * 7; ++k)
        u[k] = static_cast<double>(w[k / 7] + (k % 7 > 3 ? 0.02 : 0) * right[k / 7][jump] +
                                   0.002 * (k % 7 - 3) * right[k / 7][line]);
      for (const Scheme scheme : {Scheme::clamp7, Scheme::cwz753}) {
        const auto found =
            faces_of_rows(scheme, {.boundary = Boundary::extend, .gas = magnetised}, u, 8);
        for (int f = 0; f < 8; ++f)
          ASSERT_NEAR(found[(8 + f) * 7 + 3], w[f] + 0.001 * right[f][line], 1e-12)
              << info(scheme).name << ", B_x = " << w[5] << ", waves " << jump << " and " << line;
      }
    }
  }
}

TEST(Magnetic, WithNoFieldIsAPlainGas) {
  constexpr Index n = 50;
  std::vector<double> u = rough_plasma<double>(n);
  std::fill(u.begin() + 5 * n, u.end(), 0);
  const std::vector<double> plain(u.begin(), u.begin() + 5 * n);
  IdealGas gas = magnetised;
  gas.magnetic = false;
  for (const SchemeInfo& scheme : all_schemes()) {
    const auto found =
        faces_of_rows(scheme.scheme, {.boundary = Boundary::mirror, .gas = magnetised}, u, 8);
    const auto expected =
        faces_of_rows(scheme.scheme, {.boundary = Boundary::mirror, .gas = gas}, plain, 5);
    for (Index k = 0; k < 8 * n; ++k)
      ASSERT_NEAR(found[k], k < 5 * n ? expected[k] : 0, 1e-11) << scheme.name;
  }
}

TEST(Magnetic, TakesAnyUnitsInFloat) {
  constexpr Index n = 50;
  const std::vector<float> u = rough_plasma<float>(n);
  const Options options{.boundary = Boundary::periodic, .gas = magnetised};
  // A galaxy's density and speeds in cgs units are like the first pair, and a star's like the
  // third. With the last, as in a void, the density over the speed is out of range.
  for (const auto& [root_density, speed] : {std::pair{0x1p-40F, 0x1p20F},
                                            {0x1p-20F, 0x1p-20F},
                                            {0x1p20F, 0x1p30F},
                                            {0x1p-52F, 0x1p27F}}) {
    const float density = root_density * root_density, field = root_density * speed;
    const float units[] = {density, speed, speed, speed, field * field, field, field, field};
    std::vector<float> scaled = u;
    for (Index k = 0; k < 8 * n; ++k) scaled[k] *= units[k / n];
    for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753}) {
      const auto expected = faces_of_rows(scheme, options, u, 8),
                 found = faces_of_rows(scheme, options, scaled, 8);
      for (Index k = 0; k < 16 * n; ++k)
        ASSERT_NEAR(found[k] / units[k / n % 8], expected[k], 1e-4)
            << info(scheme).name << ", " << density;
    }
  }
}

TEST(Magnetic, IsOfOrderSevenOnACircularlyPolarisedAlfvenWave) {
  const auto error = [](Scheme scheme, bool everywhere, Index n) {
    const double angle = 2 * std::numbers::pi / static_cast<double>(n);
    const auto wave = [&](double place, double size) {
      const double y = size * std::sin(angle * place), z = size * std::cos(angle * place);
      return std::array{1.0, 0.0, -y, -z, 0.1, 1.0, y, z};
    };
    std::vector<double> u(8 * n);
    for (Index k = 0; k < 8 * n; ++k)
      u[k] = wave(static_cast<double>(k % n) + 0.5, 0.1 * std::sin(angle / 2) / (angle / 2))[k / n];
    const auto found = faces_of_rows(
        scheme, {.boundary = Boundary::periodic, .gas = magnetised, .everywhere = everywhere}, u,
        8);
    double most = 0;
    for (Index k = 0; k < 8 * n; ++k)
      most = std::max(most, std::abs(found[k] - wave(static_cast<double>(k % n), 0.1)[k / n]));
    return most;
  };
  for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753})
    EXPECT_NEAR(std::log2(error(scheme, false, 32) / error(scheme, false, 64)), 7, 0.2)
        << info(scheme).name;
  EXPECT_NEAR(std::log2(error(Scheme::lean7, true, 32) / error(Scheme::lean7, true, 64)), 7, 0.2);
}

TEST(Magnetic, IsRefusedInConservedVariablesForFluxesAndWithOtherFields) {
  EXPECT_TRUE(
      refuses([] { Reconstructor<double>(Scheme::clamp7, {.gas = IdealGas{.magnetic = true}}); },
              "only in primitive variables"));
  const Reconstructor<double> r(Scheme::clamp7, {.gas = magnetised});
  EXPECT_TRUE(refuses([&] { FluxPencil(r, {.cells = 8, .fields = 8}); }, "the fluxes of MHD"));
  EXPECT_TRUE(refuses([&] { Pencil(r, {.cells = 8, .fields = 7}); }, "must have 8"));
}

}  // namespace test
