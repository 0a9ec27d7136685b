#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Polynomial);

template <class T>
struct Everything {
  static constexpr Index n = 37;
  std::vector<T> u, coefficients, values, theta = std::vector<T>(n), upper = theta;

  explicit Everything(const Reconstructor<T>& r)
      : u(mixed_data<T>(n + 2 * r.radius())),
        coefficients((r.degree() + 1) * n),
        values(r.samples().size() * n) {
    r.run(u, 0,
          {.upper = upper,
           .coefficients{coefficients.data(), {r.degree() + 1, n}},
           .values{values.data(), {r.samples().size(), n}},
           .theta = theta});
  }
};

template <class T, class Check>
void for_each_cell(const Samples& samples, const Check& check) {
  for_each_setting([&](const SchemeInfo& scheme, Options options) {
    if (!scheme.has_polynomial) return;
    options.samples = samples;
    options.bounded = false;
    const std::vector<T> u = mixed_data<T>(Everything<T>::n + 2 * scheme.radius);
    std::vector<reference::Result> expected;
    for (Index i = 0; i < Everything<T>::n; ++i)
      expected.push_back(reference::reconstruct(
          scheme.name, stencil(u, i + scheme.radius, scheme.radius), setting_of(options.weights)));
    for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
      const Everything<T> all(r);
      EXPECT_EQ(all.upper, faces(r, u).upper);
      for (Index i = 0; i < all.n; ++i)
        check(all, i, u[i + scheme.radius], expected[i],
              tolerance<T>(stencil(u, i + scheme.radius, scheme.radius)));
    });
  });
}

TYPED_TEST(Polynomial, CoefficientsValuesAndThetaMatchTheDefinition) {
  const std::vector<double> at{0.5, -0.3, 0, 0.3, 0.3, -0.11};
  for_each_cell<TypeParam>(Samples::at(at), [&](const auto& all, Index i, double mean,
                                                const reference::Result& expected, double allowed) {
    EXPECT_EQ(all.coefficients[i], mean);
    EXPECT_EQ(all.values[i], all.upper[i]);
    EXPECT_NEAR(all.theta[i], expected.theta, sizeof(TypeParam) == 8 ? 1e-10 : 1e-3);
    for (Index k = 0; k < std::ssize(at); ++k) {
      double series = 0;
      for (unsigned d = 0; d * all.n < std::ssize(all.coefficients); ++d)
        series += all.coefficients[d * all.n + i] * std::legendre(d, 2 * at[k]);
      EXPECT_NEAR(series, expected.p(at[k]), allowed);
      EXPECT_NEAR(all.values[k * all.n + i], expected.p(at[k]), allowed);
    }
  });
}

TYPED_TEST(Polynomial, ALongLineOfCoefficientsHasTheSameBitsAtEveryAlignment) {
  using T = TypeParam;
  constexpr Index n = 531;
  for_each_full_plan<T>({}, [&](const auto& r) {
    const std::vector<T> u = mixed_data<T>(n + r.degree());
    const Index size = (r.degree() + 1) * n;
    std::vector<T> expected(size + 16, -7);
    for (Index i = 0; i < n; ++i) {
      r.run(std::span(u).subspan(i, r.degree() + 1), 0,
            {.coefficients{&expected[i], {r.degree() + 1, 1}, {n, 1}}});
    }
    for (int offset = 0; offset < 16; ++offset) {
      std::vector<T> found(size + 16, -7);
      r.run(u, 0, {.coefficients{&found[offset], {r.degree() + 1, n}}});
      std::rotate(found.begin(), found.begin() + offset, found.end());
      ASSERT_TRUE(found == expected) << offset;
    }
  });
}

// Hosts compare it with 1, as their shock sensor. Beside the jump, a vector has both kinds of cell.
TYPED_TEST(Polynomial, ThetaIsExactlyOneInAResolvedCell) {
  using T = TypeParam;
  constexpr int jump = 42;
  std::vector<T> u(80);
  for (int i = 0; i < 80; ++i) u[i] = static_cast<T>(std::sin(0.3 * i) + (i >= jump ? 5 : 0));
  for (const Scheme scheme : {Scheme::lean5, Scheme::lean7, Scheme::lean9}) {
    for_each_isa<T>(scheme, {}, [&](const auto& r) {
      std::vector<T> theta(u.size() - 2 * r.radius());
      r.run(u, 0, {.theta = theta});
      for (int first = 0; first < std::ssize(theta); ++first) {
        if (first < jump && first + 2 * r.radius() >= jump)
          EXPECT_LT(theta[first], 1) << first;
        else
          EXPECT_EQ(theta[first], 1) << first;
      }
    });
  }
}

TYPED_TEST(Polynomial, RefinementConserves) {
  for (const int parts : {1, 2, 5}) {
    for_each_cell<TypeParam>(Samples::parts(parts), [&](const auto& all, Index i, double mean,
                                                        const reference::Result& expected,
                                                        double allowed) {
      double sum = 0;
      for (int k = 0; k < parts; ++k) {
        sum += all.values[k * all.n + i];
        EXPECT_NEAR(all.values[k * all.n + i],
                    expected.p.average(1.0L * k / parts - 0.5, (k + 1.0L) / parts - 0.5), allowed);
      }
      EXPECT_NEAR(sum / parts, mean,
                  parts == 1 ? 0 : 4 * std::numeric_limits<TypeParam>::epsilon());
    });
  }
}

TEST(Shares, BlendTheFitsIntoTheResult) {
  const std::vector<double> u = mixed_data<double>(40);
  for_each_isa<double>(Scheme::lean5, {}, [&](const auto& r) {
    std::vector<double> shares(4 * 36), upper(36);
    r.run(u, 0, {.upper = upper, .shares{shares.data(), {info(Scheme::lean5).polynomials, 36}}});
    for (int i = 0; i < 36; ++i) {
      const double a = u[i], b = u[i + 1], c = u[i + 2], d = u[i + 3], e = u[i + 4];
      const double fits[] = {(2 * a - 13 * b + 47 * c + 27 * d - 3 * e) / 60,
                             (2 * a - 7 * b + 11 * c) / 6, (5 * c + 2 * d - b) / 6,
                             (2 * c + 5 * d - e) / 6};
      double sum = 0;
      for (int k = 0; k < 4; ++k) sum += shares[k * 36 + i] * fits[k];
      EXPECT_NEAR(sum, upper[i], 1e-14);
    }
  });
}

TEST(Gauss, IntegratesToItsFullDegree) {
  for (const int n : {1, 2, 3, 4, 9, 128}) {
    const Samples rule = Samples::gauss(n);
    EXPECT_TRUE(std::ranges::is_sorted(rule.positions()));
    for (int degree = 0; degree < 2 * n; ++degree) {
      double sum = 0;
      for (int k = 0; k < n; ++k)
        sum += rule.weights()[k] * std::pow(2 * rule.positions()[k], degree);
      EXPECT_NEAR(sum, degree % 2 == 0 ? 1.0 / (degree + 1) : 0, 1e-15);
    }
  }
}

}  // namespace test
