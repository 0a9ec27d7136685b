// The right values of calls in which two features meet. The drawn calls check each as a kind.
#include "tests/support.hpp"

namespace test {
namespace {

std::vector<double> step_of(Index cells) {
  std::vector<double> u(cells);
  std::fill(u.begin() + cells / 2, u.end(), 1);
  return u;
}

}  // namespace

TEST(GivenWeights, LieOnTheCellsThatAreSweptAndNotOnTheGhosts) {
  const Reconstructor<double> r(Scheme::lean7);
  const std::vector<double> u = step_of(26);
  std::vector<double> shares(Index{4} * 20), upper(20);
  r.run(u, 0, {.shares{shares.data(), {4, 20}}});
  r.run(u, 0, {.weights_from{shares.data(), {4, 20}}}, {.upper = upper});
  for (Index i = 0; i < 20; ++i) EXPECT_NEAR(upper[i], u[i + 3], 1e-15) << i;
}

TEST(GivenWeights, BesideOutputByFaceHaveACellMoreAtEachEndAsTheSharesDo) {
  const Reconstructor<double> r(Scheme::lean7, {.boundary = Boundary::extend});
  const std::vector<double> u = step_of(26);
  std::vector<double> shares(Index{4} * 28), below(27), again(27);
  r.run(u, 0, {.below = below, .shares{shares.data(), {4, 28}}});
  r.run(u, 0, {.weights_from{shares.data(), {4, 28}}}, {.below = again});
  for (Index i = 0; i < 27; ++i) EXPECT_NEAR(again[i], i > 13 ? 1 : 0, 1e-15) << i;
}

TEST(OneFace, HasTheBitsOfBothUnderLinearWeightsThatDifferBySide) {
  const Reconstructor<double> r(Scheme::lean7, {.weights{.linear = {0.001, 0.01, 0.1}}});
  std::vector<double> u, lower(36);
  while (u.size() < 42) u.insert(u.end(), {3, 0, 1, 2, 4, 9, -5});
  r.run(u, 0, {.lower = lower});
  EXPECT_EQ(lower, faces(r, u).lower);
}

TEST(Pencils, TakeAnArrayOfStructs) {
  constexpr Index n = 20;
  const Reconstructor<double> r(Scheme::clamp7);
  const std::vector<double> structs = mixed_data<double>(3 * (n + 6));
  std::vector<double> lower(3 * n), upper(3 * n);
  Pencil(r, {.cells = n, .fields = 3, .stencil_stride = 3, .field_stride = 1, .face_stride = 3})(
      &structs[9], lower.data(), upper.data());
  const auto field_of = [](const std::vector<double>& all, Index f) {
    std::vector<double> own;
    for (Index k = f; k < std::ssize(all); k += 3) own.push_back(all[k]);
    return own;
  };
  for (Index f = 0; f < 3; ++f)
    EXPECT_EQ((Line<double>{field_of(lower, f), field_of(upper, f)}),
              faces(r, field_of(structs, f)));
}

// The ghost cell's centre is on the axis, where a signed radius would give it no weight at all.
TEST(RadialGrids, ThatStartHalfACellFromTheAxisHaveAStateBelowTheirFirstFace) {
  Options options{.boundary = Boundary::extend, .geometry = Geometry::cylindrical};
  std::vector<double> u, below(9);
  for (int i = 0; i <= 8; ++i) options.edges.push_back(0.5 + i);
  for (int i = 0; i < 8; ++i) u.push_back(2 + std::sin(i));
  Reconstructor<double>(Scheme::lean7, options).run(u, 0, {.below = below});
  EXPECT_NEAR(below[0], u[0], 0.05);
}

TEST(Masks, CountEachLimitedCellOnceOnALineThatIsBarelyLongEnough) {
  const Reconstructor<double> r(Scheme::lean7, {.boundary = Boundary::one_sided, .floor = 2});
  const std::vector<double> u(8, 1);
  const std::vector<std::uint8_t> present(8, 1);
  std::vector<double> upper(8);
  EXPECT_EQ(r.run(u, 0, {.mask = present}, {.upper = upper}), 8);
}

}  // namespace test
