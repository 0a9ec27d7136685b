// The header-only form.
#include <cfenv>
#include <cweno/cell.hpp>
#include <xsimd/xsimd.hpp>

#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Cell);

template <class T>
using CellFaces = Faces<T> (*)(const T*, Index);

template <class T>
void expect_like_the_library(Scheme scheme, CellFaces<T> cell_faces) {
  SCOPED_TRACE(info(scheme).name);
  const int radius = info(scheme).radius;
  for (const double scale : {1.0, 1e-28, std::numeric_limits<T>::max() / 2048.0}) {
    const std::vector<T> u = mixed_data<T>(60, 2, scale);
    const Line<T> expected = faces(Reconstructor<T>(scheme), u);
    for (int i = radius; i < 60 - radius; ++i) {
      std::feclearexcept(FE_ALL_EXCEPT);
      const Faces<T> found = cell_faces(&u[i], 1);
      ASSERT_EQ(std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), 0);
      ASSERT_NEAR(found.upper, expected.upper[i - radius], tolerance<T>(stencil(u, i, radius)));
      ASSERT_EQ(cell_faces(&u[i], -1).upper, found.lower);
    }
  }
}

TYPED_TEST(Cell, EverySchemeAgreesWithTheLibrary) {
  using T = TypeParam;
#define CHECK_SCHEME(id, name, Struct)                                  \
  expect_like_the_library<T>(Scheme::id, [](const T* u, Index stride) { \
    return CellReconstructor<schemes::Struct, T>().faces(u, stride);    \
  });
  CWENO_SCHEMES(CHECK_SCHEME)
}

TEST(CellTypes, AFixedExponentIsTheChosenOne) {
  const std::vector<double> u = mixed_data<double>(40);
  for (int i = 3; i < 37; ++i) {
    EXPECT_EQ((CellReconstructor<schemes::Lean7, double, 2>().faces(&u[i]).upper),
              CellReconstructor<schemes::Lean7>().faces(&u[i]).upper);
    EXPECT_NEAR((CellReconstructor<schemes::WaoBgs753, double, 3>().faces(&u[i]).upper),
                CellReconstructor<schemes::WaoBgs753>({.l = 3}).faces(&u[i]).upper, 1e-14);
  }
  EXPECT_TRUE(
      refuses([] { CellReconstructor<schemes::Lean7, double, 2>({.l = 3}); }, "fixed at 2"));
}

// No more than the manual asks of a number type.
struct Dual {
  double value, slope;

  Dual() = default;
  explicit Dual(double x, double dx = 0) : value(x), slope(dx) {}
  Dual operator-() const { return Dual(-value, -slope); }
  Dual operator+(Dual b) const { return Dual(value + b.value, slope + b.slope); }
  Dual operator-(Dual b) const { return *this + -b; }
  Dual operator*(Dual b) const { return Dual(value * b.value, slope * b.value + value * b.slope); }
  Dual operator/(Dual b) const {
    return Dual(value / b.value, (slope * b.value - value * b.slope) / (b.value * b.value));
  }
  bool operator<(Dual b) const { return value < b.value; }
};

template <class S>
void expect_derivatives() {
  for (const std::vector<double>& u :
       {std::vector(7, 0.0), std::vector(7, 300.0), {0, 0, 0, 0, 1, 1, 1}, {3, 1, 4, 1, 5, 9, 2}}) {
    double sum = 0;
    for (int j = 0; j < 7; ++j) {
      std::vector<Dual> dual(u.begin(), u.end());
      dual[j].slope = 1;
      const CellReconstructor<S, Dual, 2> cell;
      const double slope = cell.faces(&dual[3]).upper.slope;
      EXPECT_NEAR(cell.polynomial(&dual[3])(Dual(0.5)).slope, slope, 1e-12);
      sum += slope;
      if (u[0] == u[1]) continue;
      const auto moved = [&](double step) {
        std::vector<double> v = u;
        v[j] += step;
        return CellReconstructor<S>().faces(&v[3]).upper;
      };
      EXPECT_NEAR(slope, (moved(1e-6) - moved(-1e-6)) / 2e-6, 1e-7);
    }
    EXPECT_NEAR(sum, 1, 1e-12);  // since a constant that is added comes back
  }
}

TEST(CellTypes, DualNumbersGiveTheDerivativeEvenOnConstantData) {
  expect_derivatives<schemes::Lean7>();
  expect_derivatives<schemes::Cwz753>();
}

TEST(CellTypes, ABatchGivesEachLanesResult) {
  using Batch = xsimd::batch<double>;
  const std::vector<double> u = mixed_data<double>(40, 1, 1e200);
  for (std::size_t i = 0; i + 6 + Batch::size <= u.size(); ++i) {
    Batch stencil[7];
    for (int j = 0; j < 7; ++j) stencil[j] = Batch::load_unaligned(&u[i + j]);
    const Batch found = CellReconstructor<schemes::Lean7, Batch, 2>().faces(&stencil[3]).upper;
    EXPECT_NEAR(found.get(1), CellReconstructor<schemes::Lean7>().faces(&u[i + 4]).upper, 1e186);
  }
}

TEST(CellPolynomial, MatchesTheDefinition) {
  const std::vector<double> u = mixed_data<double>(40);
  const CellReconstructor<schemes::Cwz753> cell(Weights::paper(paper_dx));
  for (int i = 3; i < 37; ++i) {
    const auto expected = reference::reconstruct("cwz753", stencil(u, i, 3), {.h = paper_dx});
    const auto p = cell.polynomial(&u[i]);
    EXPECT_EQ(p.coefficient(0), u[i]);
    EXPECT_NEAR(p(0.3), expected.p(0.3L), 1e-13);
    EXPECT_NEAR(p.theta(), expected.theta, 1e-12);
  }
}

struct Upwind {
  using Stencils = Blend<Cells<-3, 1>, Cells<-2, 1>, Cells<-1, 0>, Cells<0, 1>>;
  static constexpr Defaults<3> defaults{
      .m = 2, .l = 2, .linear = {0.2, infinitesimal, infinitesimal}};
  static auto weigh(const auto& s, const auto& p) { return z_weights(s[0] - s[1], s, p); }
};

TEST(Compose, AnOffCentreSchemeIsExactOnItsTopDegreeAndReadsOnlyItsCells) {
  const reference::Polynomial quartic{1, -2, 0.5, 3, 1};
  std::vector<double> u;
  for (int j = -3; j <= 1; ++j)
    u.push_back(static_cast<double>(quartic.average(j - 0.5L, j + 0.5L)));
  u.insert(u.end(), 2, NAN);
  EXPECT_NEAR(CellReconstructor<Upwind>({.epsilon = 1e60}).polynomial(&u[3])(0.4), quartic(0.4L),
              1e-13);
  u = {0, 0, 0, 0, 1};
  EXPECT_NEAR(CellReconstructor<Upwind>().faces(&u[3]).upper, 0, 1e-16);
}

TEST(Cell, TakesAStencilByValueAndKeepsTheLibrarysLimits) {
  const std::vector<double> u = mixed_data<double>(300);
  const CellReconstructor<schemes::Lean5, double, 2> cell;
  for (const bool bounded : {false, true}) {
    const Line<double> expected =
        faces(Reconstructor<double>(Scheme::lean5, {.floor = -0.6, .bounded = bounded}), u);
    for (std::size_t i = 0; i < expected.lower.size(); ++i) {
      const Faces<double> found = cell.faces({u[i], u[i + 1], u[i + 2], u[i + 3], u[i + 4]},
                                             {.floor = -0.6, .bounded = bounded});
      ASSERT_NEAR(found.lower, expected.lower[i], 1e-13) << i;
      ASSERT_NEAR(found.upper, expected.upper[i], 1e-13) << i;
      ASSERT_GE(std::min(found.lower, found.upper), std::min(u[i + 2], -0.6));
      ASSERT_EQ(cell.faces({u[i], u[i + 1], u[i + 2], u[i + 3], u[i + 4]}).upper,
                cell.faces(&u[i + 2]).upper);
    }
  }
}

}  // namespace test
