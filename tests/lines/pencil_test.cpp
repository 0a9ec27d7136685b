#include "tests/support.hpp"

namespace test {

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
