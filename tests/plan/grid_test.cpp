// Stretched grids.
#include "tests/plan/grids.hpp"

namespace test {

PRECISION_SUITE(Stretched);

TYPED_TEST(Stretched, MatchesTheDefinition) {
  using T = TypeParam;
  const std::vector<T> u = mixed_data<T>(70);
  for_each_stretching([&](const SchemeInfo& scheme, Options options) {
    options.edges = random_edges(70);
    std::vector<double> widths(71);
    std::adjacent_difference(options.edges.begin(), options.edges.end(), widths.begin());
    for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
      const Line<T> found = faces(r, u);
      for (int i = scheme.radius; i < 70 - scheme.radius; ++i) {
        const reference::Setting setting{.h = options.weights.is_paper
                                                  ? std::optional<reference::Real>(widths[i + 1])
                                                  : std::nullopt};
        const auto expected =
            reference::reconstruct(scheme.name, stencil(u, i, scheme.radius), setting,
                                   stencil(widths, i + 1, scheme.radius));
        ASSERT_NEAR(found.lower[i - scheme.radius], expected.lower,
                    tolerance<T>(stencil(u, i, scheme.radius)));
        ASSERT_NEAR(found.upper[i - scheme.radius], expected.upper,
                    tolerance<T>(stencil(u, i, scheme.radius)));
      }
    });
  });
}

TYPED_TEST(Stretched, AMirroredGridMirrorsTheBits) {
  using T = TypeParam;
  const std::vector<T> u = mixed_data<T>(300);
  for_each_stretching([&](const SchemeInfo& scheme, Options options) {
    for (const Boundary boundary :
         {Boundary::periodic, scheme.every_feature ? Boundary::one_sided : Boundary::mirror}) {
      options.boundary = boundary;
      options.edges = random_edges(300);
      for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
        Options mirrored{.weights = options.weights,
                         .isa = r.isa(),
                         .boundary = boundary,
                         .edges = reversed(options.edges)};
        for (double& edge : mirrored.edges) edge = -edge;
        const Line<T> plain = faces(r, u);
        EXPECT_EQ(faces(Reconstructor<T>(scheme.scheme, mirrored), reversed(u)),
                  (Line<T>{reversed(plain.upper), reversed(plain.lower)}));
      });
    }
  });
}

TEST(Edges, ARoughGridDoesNotOverflowTheWeightsInFloat) {
  for (const SchemeInfo& scheme : all_schemes()) {
    if (!scheme.stretches) continue;
    const Options options{.boundary = Boundary::extend,
                          .edges = {0, 1, 101, 201, 202, 203, 204, 205}};
    if (scheme.order == 9) {
      EXPECT_TRUE(
          refuses([&] { Reconstructor<float>(scheme.scheme, options); }, "differ too much"));
      continue;
    }
    for_each_isa<float>(scheme.scheme, options, [&](const auto& r) {
      const Line<float> found = faces(r, {0, 0, 1, 1, 1, 1, 1});
      EXPECT_NEAR(found.lower[3], 1, 1e-4) << scheme.name;
      EXPECT_NEAR(found.upper[3], 1, 1e-4) << scheme.name;
    });
  }
}

// The top is exact on x^degree, and gentle in a narrow cell. The candidates see its wide
// neighbours.
TYPED_TEST(Stretched, CandidatesFarRougherThanTheTopMatchTheDefinition) {
  using T = TypeParam;
  for_each_stretching([&](const SchemeInfo& scheme, Options options) {
    for (const double wide : {8, 30, 100, 1000}) {
      std::vector<reference::Real> widths(scheme.order, wide);
      widths[scheme.radius] = 1;
      reference::Polynomial power(scheme.order);
      power.back() = 1;
      std::vector<T> u;
      options.edges = {-0.5 - wide * scheme.radius};
      for (const reference::Real width : widths) {
        const double from = options.edges.back();
        options.edges.push_back(from + static_cast<double>(width));
        u.push_back(static_cast<T>(power.average(from, options.edges.back())));
      }
      if (options.weights.is_paper || (sizeof(T) == 4 && wide > 30)) continue;
      const auto expected = reference::reconstruct(scheme.name, {u.begin(), u.end()}, {}, widths);
      for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
        std::vector<T> theta(1);
        r.run(u, 0, {.theta = theta});
        EXPECT_NEAR(theta[0], expected.theta, sizeof(T) == 4 ? 1e-4 : 1e-9) << wide;
      });
    }
  });
}

TYPED_TEST(Stretched, ACellAloneHasTheBitsThatItHasInARoughLine) {
  using T = TypeParam;
  const std::vector<double> edges =
      edges_of(150, [random = std::mt19937(6)](int) mutable { return random() % 4 == 0 ? 1 : 12; });
  std::vector<T> u = mixed_data<T>(150);
  for (int i = 100; i < 120; ++i) u[i] *= std::numeric_limits<T>::max() / 2048;
  for_each_stretching([&](const SchemeInfo& scheme, Options options) {
    options.edges = edges;
    for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
      const Line<T> whole = faces(r, u);
      Options own{.weights = options.weights, .isa = r.isa()};
      for (int i = 0; i < std::ssize(whole.upper); ++i) {
        own.edges.assign(&edges[i], &edges[i + scheme.order] + 1);
        ASSERT_EQ(faces(Reconstructor<T>(scheme.scheme, own), {&u[i], &u[i] + scheme.order}),
                  (Line<T>{{whole.lower[i]}, {whole.upper[i]}}))
            << i;
      }
    });
  });
}

TYPED_TEST(Stretched, FiniteInputGivesFiniteOutputUpToTheTopOfTheRange) {
  using T = TypeParam;
  std::mt19937 random(3);
  for_each_stretching([&](const SchemeInfo& scheme, Options options) {
    options.boundary = scheme.every_feature ? Boundary::one_sided : Boundary::mirror;
    for (const double ratio : {2, 8}) {
      options.edges = edges_of(400, [&](int) { return random() % 2 == 0 ? 1 : ratio; });
      std::vector<T> u(400);
      for (T& value : u)
        value = std::numeric_limits<T>::max() / 1024 *
                static_cast<T>(static_cast<int>(random() % 3) - 1);
      for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
        for (const T face : faces(r, u).upper) ASSERT_TRUE(std::isfinite(face)) << ratio;
      });
    }
  });
}

TEST(Edges, EvenOnesGiveTheUniformResult) {
  const std::vector<double> u = mixed_data<double>(128);
  for_each_stretching([&](const SchemeInfo& scheme, Options options) {
    Options uniform = options;
    if (uniform.weights.is_paper) uniform.weights.dx = paper_dx;
    options.edges = even_edges(128);
    const Line<double> found = faces(Reconstructor<double>(scheme.scheme, options), u);
    const Line<double> expected = faces(Reconstructor<double>(scheme.scheme, uniform), u);
    for (std::size_t i = 0; i < found.upper.size(); ++i)
      EXPECT_NEAR(found.upper[i], expected.upper[i], 1e-13);
  });
}

TEST(Edges, AParabolaIsExactWhereverTheyLie) {
  std::vector<double> edges{0, 1, 3, 4, 8, 9, 11, 15};
  std::vector<double> u(7);
  for (int i = 0; i < 7; ++i)
    u[i] = static_cast<double>(reference::Polynomial{0, 0, 1}.average(edges[i], edges[i + 1]));
  const Line<double> found = faces(Reconstructor<double>(Scheme::cwz753, {.edges = edges}), u);
  EXPECT_NEAR(found.lower[0], 16, 1e-12);
  EXPECT_NEAR(found.upper[0], 64, 1e-12);
  for (double& edge : edges) edge += 1e6;
  EXPECT_EQ(faces(Reconstructor<double>(Scheme::cwz753, {.edges = edges}), u), found);
}

TEST(Edges, GhostCellsTakeTheirWidthsByTheBoundaryRule) {
  const std::vector<double> inner_widths{1, 3, 2, 2, 5, 1, 4, 2, 3};
  const std::vector<double> inner = mixed_data<double>(9);
  const auto sums = [](std::vector<double> widths) {
    widths.insert(widths.begin(), 0);
    std::partial_sum(widths.begin(), widths.end(), widths.begin());
    return widths;
  };
  for (const Boundary rule : {Boundary::extend, Boundary::periodic, Boundary::mirror}) {
    const auto padded = [&](const std::vector<double>& values) {
      std::vector<double> all(15);
      std::ranges::copy(values, all.begin() + 3);
      fill_ghosts(all, 0, 3, rule);
      return all;
    };
    EXPECT_EQ(faces(Reconstructor<double>(Scheme::cwz753,
                                          {.boundary = rule, .edges = sums(inner_widths)}),
                    inner),
              faces(Reconstructor<double>(Scheme::cwz753, {.edges = sums(padded(inner_widths))}),
                    padded(inner)));
  }
}

}  // namespace test
