// One-sided ends, on even and stretched grids.
#include "tests/plan/grids.hpp"

namespace test {

PRECISION_SUITE(OneSidedEnds);

// The worst face of sin(3 x + phase), over all cells or only the three at each end.
// The grid is shrunk to `length`, which keeps the shape of every stencil.
double worst_error(Scheme scheme, Options options, std::vector<double> edges, double length,
                   double phase, bool ends_only) {
  const int n = static_cast<int>(edges.size()) - 1;
  const bool even = edges == even_edges(n);
  for (double& edge : edges) edge *= length;
  std::vector<double> u(n);
  for (int i = 0; i < n; ++i) {
    const double half = 1.5 * (edges[i + 1] - edges[i]);
    u[i] = std::sin(1.5 * (edges[i] + edges[i + 1]) + phase) * std::sin(half) / half;
  }
  if (!even)
    options.edges = edges;
  else if (options.weights.is_paper)
    options.weights.dx = length / n;
  const Reconstructor<double> r(scheme, options);
  const Line<double> found = faces(r, u);
  double worst = 0;
  for (int i = r.ghosts(); i < n - r.ghosts(); ++i) {
    if (ends_only && i >= 3 && i < n - 3) continue;
    worst = std::max({worst, std::abs(found.lower[i - r.ghosts()] - std::sin(3 * edges[i] + phase)),
                      std::abs(found.upper[i - r.ghosts()] - std::sin(3 * edges[i + 1] + phase))});
  }
  return worst;
}

void expect_full_order(const SchemeInfo& scheme) {
  for (const Boundary boundary : {Boundary::ghost, Boundary::one_sided}) {
    for (const Weights& weights : {Weights::scale_free(), Weights::paper()}) {
      for (const auto& [name, grid] :
           {std::pair{"even", &even_edges}, {"smooth", smooth_edges}, {"random", random_edges}}) {
        for (const double phase : {-0.9, M_PI / 2}) {  // the second has an extremum at the end
          const auto error = [&, grid = grid](double length) {
            return worst_error(scheme.scheme, {.weights = weights, .boundary = boundary}, grid(16),
                               length, phase, boundary == Boundary::one_sided);
          };
          const double order = std::log2(error(0.4) / error(0.2));
          std::printf("%s, %s, %s, %s, phase %.1f: order %.1f\n", scheme.name.data(),
                      boundary == Boundary::ghost ? "inner cells" : "end cells",
                      weights.is_paper ? "paper" : "scale-free", name, phase, order);
          EXPECT_GT(order, scheme.order - 0.3);
        }
      }
    }
  }
}

TEST(Edges, KeepTheOrderUpToAOneSidedEnd) {
  for (const SchemeInfo& scheme : all_schemes()) {
    if (scheme.every_feature) expect_full_order(scheme);
  }
}

TYPED_TEST(OneSidedEnds, AJumpDoesNotRingAnywhereUpToTheEnds) {
  using T = TypeParam;
  constexpr int n = 100;
  for (const auto& edges : {std::vector<double>{}, random_edges(n),
                            edges_of(n, [](int i) { return i < n / 2 ? 2.0 : 1.0; })}) {
    for (Weights weights : {Weights::scale_free(), Weights::paper()}) {
      if (edges.empty() && weights.is_paper) weights.dx = 1.0 / n;
      for_each_full_plan<T>(
          {.weights = weights, .boundary = Boundary::one_sided, .edges = edges},
          [&](const auto& r) {
            for (int jump = 1; jump < n; ++jump) {
              for (const double slope : {0.0, 0.1, -0.1}) {
                const auto x = [&](int i) { return edges.empty() ? 1.0 * i / n : edges[i]; };
                std::vector<T> u(n);
                for (int i = 0; i < n; ++i)
                  u[i] = static_cast<T>((i >= jump) + slope * (x(i) + x(i + 1)) / 2);
                const Line<T> found = faces(r, u);
                for (int i = 0; i < n; ++i) {
                  ASSERT_NEAR(found.lower[i], (i >= jump) + slope * x(i), 0.002)
                      << "jump " << jump << ", cell " << i;
                  ASSERT_NEAR(found.upper[i], (i >= jump) + slope * x(i + 1), 0.002)
                      << "jump " << jump << ", cell " << i;
                }
              }
            }
          });
    }
  }
}

TYPED_TEST(OneSidedEnds, AreScaleFreeToo) {
  using T = TypeParam;
  for_each_full_plan<T>({.boundary = Boundary::one_sided}, [&](const auto& r) {
    const Line<T> plain = faces(r, mixed_data<T>(25));
    for (const int exponent :
         {std::numeric_limits<T>::min_exponent + 40, std::numeric_limits<T>::max_exponent - 11}) {
      const Line<T> found = faces(r, mixed_data<T>(25, 1, std::ldexp(1.0, exponent)));
      for (int i = 0; i < 25; ++i)
        EXPECT_NEAR(std::ldexp(found.lower[i], -exponent), plain.lower[i], tolerance<T>({-1, 1}));
    }
  });
}

}  // namespace test
