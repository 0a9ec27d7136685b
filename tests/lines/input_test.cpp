// Point values, and derivatives at nodes.
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(OtherInputs);

TYPED_TEST(OtherInputs, PointsMatchTheStoredValues) {
  using T = TypeParam;
  std::vector<T> u;
  for (const auto& row : data_file("field.csv")) u.push_back(static_cast<T>(std::stod(row[0])));
  const Csv rows = data_file("points.csv");
  ASSERT_EQ(rows.size(), 3 * 64);
  for (const auto& row : rows) {
    for_each_isa<T>(scheme_named(row[0]), {.boundary = Boundary::extend, .input = Input::points},
                    [&](const auto& r) {
                      const int cell = std::stoi(row[1]);
                      const Line<T> found = faces(r, u);
                      EXPECT_NEAR(found.lower[cell], std::stod(row[2]),
                                  tolerance<T>(stencil(u, cell, r.radius())))
                          << row[0];
                      EXPECT_NEAR(found.upper[cell], std::stod(row[3]),
                                  tolerance<T>(stencil(u, cell, r.radius())))
                          << row[0];
                      EXPECT_EQ(faces(r, reversed(u)).lower, reversed(found.upper));
                    });
  }
}

TEST(Points, AParabolaIsInterpolatedUpToTheEndsInEveryOutput) {
  std::vector<double> u(9), upper(9), value(9), c(7 * 9);
  for (int i = 0; i < 9; ++i) u[i] = i * i;
  for (const bool shared : {false, true}) {
    for_each_full_plan<double>({.boundary = Boundary::one_sided,
                                .samples = Samples::at({0.25}),
                                .shared = shared,
                                .input = Input::points},
                               [&](const auto& r) {
                                 r.run(u, 0,
                                       {.upper = upper,
                                        .coefficients{c.data(), {r.degree() + 1, 9}},
                                        .values{value.data(), {1, 9}}});
                                 for (int i = 0; i < 9; ++i) {
                                   EXPECT_NEAR(upper[i], std::pow(i + 0.5, 2), 1e-12);
                                   EXPECT_NEAR(value[i], std::pow(i + 0.25, 2), 1e-12);
                                   EXPECT_NEAR(c[i], i * i + 1.0 / 12, 1e-12);
                                 }
                               });
  }
  EXPECT_TRUE(refuses(
      [] {
        Reconstructor<double>(Scheme::lean7,
                              {.samples = Samples::parts(2), .input = Input::points});
      },
      "parts need averages"));
}

// Widths are powers of two, so that the slopes are the same however they are divided.
TYPED_TEST(OtherInputs, DerivativesAreTheFaceStatesOfTheSlopesAlongEitherAxis) {
  using T = TypeParam;
  constexpr Index width = 9;
  for (const SchemeInfo& scheme : all_schemes()) {
    for (int form = 0; form < (scheme.stretches ? 16 : 8); ++form) {
      const Index cells = form / 4 % 2 == 0 ? 13 : 300;
      Options options{.boundary = static_cast<Boundary>(form % 4)};
      const bool periodic = options.boundary == Boundary::periodic;
      const std::vector<T> phi = mixed_data<T>(cells + !periodic);
      std::vector<T> slopes;
      if (form >= 8) options.edges = {0};
      for (Index i = 0; i < cells; ++i) {
        const T h = form >= 8 && i % 3 == 0 ? 0.5 : 0.25;
        if (form >= 8) options.edges.push_back(options.edges.back() + h);
        slopes.push_back((phi[(i + 1) % phi.size()] - phi[i]) / h);
      }
      Options on_slopes = options;
      if (options.boundary == Boundary::mirror) on_slopes.odd = {0};
      const Reconstructor<T> plain(scheme.scheme, on_slopes);
      const Index n = cells + 1 - 2 * plain.ghosts_by_face();
      std::vector<T> below(n), above(n), found(n * width), plane;
      plain.run(slopes, 0, {.below = below, .above = above});

      options.input = Input::nodes;
      if (form < 8) options.spacing = 0.25;
      const Reconstructor<T> r(scheme.scheme, options);
      const Index nodes = n - periodic;
      r.run(phi, 0, {.below{found.data(), {nodes}}});
      ASSERT_TRUE(std::equal(found.begin(), found.begin() + nodes, below.begin()))
          << scheme.name << form;
      for (const T value : phi) plane.insert(plane.end(), width, value);
      r.run({plane.data(), {std::ssize(phi), width}}, 0, {.above{found.data(), {nodes, width}}});
      for (Index i = 0; i < nodes * width; ++i)
        ASSERT_EQ(found[i], above[i / width]) << scheme.name << form;
    }
  }
}

}  // namespace test
