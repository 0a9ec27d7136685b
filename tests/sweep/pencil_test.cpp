#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Pencils);

TYPED_TEST(Pencils, GiveTheBitsOfLinesForAnyCountAndAnyArrays) {
  using T = TypeParam;
  constexpr Index most = 35;
  constexpr Index block = 9 * 50;
  std::vector<T> u = mixed_data<T>(3 * block);
  for (Index i = block; i < 2 * block; ++i) u[i] *= T(1e-25);  // which needs scaling in float
  for_each_plan<T>([&](const auto& r) {
    for (const Index stride : {1, 50}) {
      const Pencil<T> pencil(r, {.cells = most,
                                 .fields = 3,
                                 .stencil_stride = stride,
                                 .field_stride = block,
                                 .output_stride = 40});
      const T* first = &u[4 * stride];
      for (const Index count : {Index{0}, Index{1}, Index{7}, Index{18}, most}) {
        std::vector<T> expected(240, 99), found(expected), apart(expected);
        for (Index k = 0; k < 3 * count; ++k) {
          const T* cell = first + k / count * block + k % count;
          const Index place = k / count * 40 + k % count;
          r.run({cell - r.radius() * stride, {2 * r.radius() + 1}, {stride}}, 0,
                {.lower{&expected[place], {1}}, .upper{&expected[121 + place], {1}}});
        }
        pencil(first, found.data(), &found[121], count);
        pencil(std::array{first + 2 * block, first, first + block}.data(),
               std::array{&apart[80], &apart[0], &apart[40]}.data(),
               std::array{&apart[201], &apart[121], &apart[161]}.data(), count);
        ASSERT_EQ(found, expected);
        ASSERT_EQ(apart, expected);
      }
    }
  });
}

TEST(PencilShapes, ThatAreWrongAreRefused) {
  const auto refused = [](const Options& options, const PencilShape& shape, const char* words) {
    return refuses([&] { Pencil<double>(Reconstructor<double>(Scheme::lean7, options), shape); },
                   words);
  };
  EXPECT_TRUE(refused({}, {}, "cells is 0"));
  EXPECT_TRUE(refused({}, {.cells = 8, .fields = 2, .output_stride = 7}, "output_stride is 7"));
  EXPECT_TRUE(refused({}, {.cells = 8, .fields = 2, .gas = IdealGas{}}, "a gas must have"));
  EXPECT_TRUE(refused({.boundary = Boundary::mirror}, {.cells = 8, .stencil_stride = 8},
                      "axis_cells is not set"));
  EXPECT_TRUE(refused({.boundary = Boundary::one_sided}, {.cells = 6}, "length of the axis is 6"));
  EXPECT_TRUE(refused({.edges = {0, 1, 2, 3, 4, 5, 6, 7, 8}}, {.cells = 3}, "axis_cells is 8"));
}

TEST(Pencils, WithASmallerCountReadOnlyTheirRow) {
  const Reconstructor<double> r(Scheme::lean7, {.boundary = Boundary::one_sided});
  const Pencil<double> pencil(r, {.cells = 16});
  for (Index count = 1; count <= 16; ++count) {
    const std::vector<double> u = mixed_data<double>(count);
    std::vector<double> padded(48, NAN);
    std::ranges::copy(u, &padded[16]);
    Line<double> found{u, u};
    pencil(&padded[16], found.lower.data(), found.upper.data(), count);
    EXPECT_EQ(found, faces(r, u)) << count;
  }
}

}  // namespace test
