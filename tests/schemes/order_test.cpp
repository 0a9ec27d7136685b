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
    const auto found = cli::quad_faces(
        scheme, {.weights = paper ? Weights::paper(1.0 / cells) : Weights{}}, average);
    return std::max(std::abs(static_cast<double>(found.lower - series(c, edge(0), false))),
                    std::abs(static_cast<double>(found.upper - series(c, edge(1), false))));
  };
  // Order 9 on the finer grids would be below the rounding of 113 bits.
  const int cells = info(scheme).order == 9 && c < 2 && jump == 9 ? 640 : 2560;
  return std::log2(error(cells) / error(2 * cells));
}

// Its rows have a scheme, its orders for c = 0 to 4, and those beside a jump in cell 4, 3, 2 and 1.
TEST(Orders, AreThoseOfTheManual) {
  std::ifstream page(CWENO_TEST_DATA "/../../docs/schemes.md");
  std::string line;
  while (std::getline(page, line) && !line.starts_with("## Orders at critical points")) {
  }
  int rows = 0;
  while (std::getline(page, line) && !line.starts_with("## ")) {
    if (!line.starts_with("| `")) continue;
    std::ranges::replace_if(
        line, [](char c) { return c == '|' || c == '`' || c == ','; }, ' ');
    std::istringstream row(line);
    std::string name;
    row >> name;
    SCOPED_TRACE(name);
    const Scheme scheme = scheme_named(name);
    for (int k = 0, stated = 0; k < 9; ++k) {
      ASSERT_TRUE(row >> stated);
      EXPECT_NEAR(k < 5 ? order(scheme, false, k) : order(scheme, true, 0, 9 - k), stated, 0.4)
          << "column " << k;
    }
    for (int c = 0; c < 5; ++c)
      EXPECT_NEAR(order(scheme, true, c), info(scheme).order, 0.4) << "paper, c = " << c;
    ++rows;
  }
  EXPECT_GE(rows, 9);
}

TEST(Orders, EverySchemeHasItsOwnOnSmoothData) {
  for (const SchemeInfo& scheme : all_schemes())
    EXPECT_GT(order(scheme.scheme, scheme.has_weights, 0), scheme.order - 0.2) << scheme.name;
}

}  // namespace test
#endif
