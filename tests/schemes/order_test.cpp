// Orders at critical points and beside a jump, in quadruple precision.
#include "tests/support.hpp"

#ifndef CWENO_HAS_QUAD
TEST(Orders, AreThoseOfTheManual) {
  GTEST_SKIP() << "this platform has no quadruple precision";
}
#else
#include "apps/cli/quad.hpp"

namespace test {

using cli::Quad;

// The integral from 0 of x^(c + 1) e^x, as a series; or that function itself.
Quad series(int c, Quad x, bool integral) {
  Quad term = 1;
  for (int k = 0; k <= c; ++k) term *= x;
  Quad sum = 0;
  for (int k = 0; k < 16; ++k, term *= x / k) sum += integral ? term * x / (c + k + 2) : term;
  return sum;
}

// Of the worse face of the cell [-0.2 h, 0.8 h]. A jump of 1 enters cell `jump`.
double order(Scheme scheme, bool paper, int c, int jump = 9) {
  const auto error = [&](int cells) {
    const Quad h = Quad{1} / cells;
    const auto edge = [&](int j) { return (j - Quad{1} / 5) * h; };
    const auto average = [&](int j) {
      return (series(c, edge(j + 1), true) - series(c, edge(j), true)) / h + (j >= jump);
    };
    const auto found =
        cli::quad_faces(scheme, paper ? Weights::paper(1.0 / cells) : Weights{}, average);
    return std::max(std::abs(static_cast<double>(found.lower - series(c, edge(0), false))),
                    std::abs(static_cast<double>(found.upper - series(c, edge(1), false))));
  };
  // Order 9 on the finer grids would be below the rounding of 113 bits.
  const int cells = info(scheme).order == 9 && c < 2 && jump == 9 ? 640 : 2560;
  return std::log2(error(cells) / error(2 * cells));
}

struct Expected {
  Scheme scheme;
  int scale_free[5];   // for c = 0 to 4
  int beside_jump[4];  // that enters cell 4, 3, 2, 1
};

TEST(Orders, AreThoseOfTheManual) {
  constexpr Expected table[] = {
      {Scheme::cwz753, {7, 7, 7, 6, 5}, {7, 4, 3, 3}},
      {Scheme::cwz9753, {9, 9, 9, 9, 9}, {4, 4, 3, 3}},
      {Scheme::lean5, {5, 5, 3, 4, 5}, {5, 5, 3, 3}},
      {Scheme::lean7, {7, 7, 7, 7, 5}, {7, 3, 3, 3}},
      {Scheme::lean9, {9, 9, 9, 9, 9}, {3, 3, 3, 3}},
      {Scheme::wao_bgs753, {7, 6, 3, 4, 5}, {7, 5, 3, 3}},
      {Scheme::wao_ahz753, {7, 7, 3, 4, 5}, {7, 5, 3, 3}},
      {Scheme::wao_bgs9753, {9, 6, 3, 4, 5}, {5, 3, 3, 3}},
      {Scheme::wao_ahz9753, {9, 9, 3, 4, 5}, {7, 5, 3, 3}},
  };
  for (const Expected& row : table) {
    SCOPED_TRACE(info(row.scheme).name);
    for (int c = 0; c < 5; ++c) {
      EXPECT_NEAR(order(row.scheme, true, c), info(row.scheme).order, 0.4) << "paper, c = " << c;
      EXPECT_NEAR(order(row.scheme, false, c), row.scale_free[c], 0.4) << "scale-free, c = " << c;
    }
    for (int k = 0; k < 4; ++k)
      EXPECT_NEAR(order(row.scheme, true, 0, 4 - k), row.beside_jump[k], 0.4) << "jump " << 4 - k;
  }
}

TEST(Orders, EverySchemeHasItsOwnOnSmoothData) {
  for (const SchemeInfo& scheme : all_schemes())
    EXPECT_GT(order(scheme.scheme, true, 0), scheme.order - 0.2) << scheme.name;
}

}  // namespace test
#endif
