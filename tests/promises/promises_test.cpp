// The promises of the manual, for every scheme, precision and instruction set.
#include <sys/mman.h>
#include <unistd.h>

#include <cfenv>

#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Promises);

template <class T>
void expect_definition(const SchemeInfo& scheme, const Options& options, const std::vector<T>& u) {
  std::vector<reference::Result> expected;
  for (Index i = scheme.radius; i < std::ssize(u) - scheme.radius; ++i) {
    expected.push_back(reference::reconstruct(scheme.name, stencil(u, i, scheme.radius),
                                              setting_of(options.weights)));
  }
  for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
    const Line<T> found = faces(r, u);
    for (Index i = 0; i < std::ssize(expected); ++i) {
      const double allowed = tolerance<T>(stencil(u, i + scheme.radius, scheme.radius));
      ASSERT_NEAR(found.lower[i], expected[i].lower, allowed) << "cell " << i;
      ASSERT_NEAR(found.upper[i], expected[i].upper, allowed) << "cell " << i;
    }
  });
}

TYPED_TEST(Promises, MatchTheDefinition) {
  for_each_setting([](const SchemeInfo& scheme, const Options& options) {
    expect_definition(scheme, options, mixed_data<TypeParam>(150));
  });
}

TYPED_TEST(Promises, MatchTheDefinitionWithOtherParameters) {
  for_each_setting([](const SchemeInfo& scheme, Options options) {
    if (!scheme.has_weights) return;
    for (const int l : {1, 2, 3, 8}) {
      options.weights.l = l;
      if (options.weights.is_paper) {
        options.weights.m = 3;
        options.weights.r = 2;
      }
      expect_definition(scheme, options, mixed_data<TypeParam>(45, l));
    }
  });
}

// A sawtooth has no slope, so only epsilon can resolve it. This one grows slowly past that size.
TYPED_TEST(Promises, MatchTheDefinitionAtTheEdgeOfEpsilonsDeadZone) {
  std::vector<TypeParam> u(600);
  double size = 1e-5 * paper_dx * paper_dx;
  for (TypeParam& average : u) average = static_cast<TypeParam>(size *= -1.02);
  for (const SchemeInfo& scheme : all_schemes()) {
    if (scheme.name.starts_with("lean"))
      expect_definition(scheme, {.weights = Weights::paper(paper_dx)}, u);
  }
}

TEST(StoredValues, MatchInEverySchemeAndSetting) {
  std::vector<double> u;
  for (const auto& row : data_file("field.csv")) u.push_back(std::stod(row[0]));
  const Csv rows = data_file("faces.csv");
  ASSERT_EQ(rows.size(), std::ranges::count_if(all_schemes(), &SchemeInfo::has_weights) * 2 * 64)
      << "see tests/data/README.md";
  for (std::size_t first = 0; first < rows.size(); first += 64) {
    const Weights weights =
        rows[first][1] == "paper" ? Weights::paper(paper_dx) : Weights::scale_free();
    for_each_isa<double>(scheme_named(rows[first][0]),
                         {.weights = weights, .boundary = Boundary::extend}, [&](const auto& r) {
                           const Line<double> found = faces(r, u);
                           for (const auto& row : std::span(rows).subspan(first, 64)) {
                             const int cell = std::stoi(row[2]);
                             ASSERT_NEAR(found.lower[cell], std::stod(row[3]),
                                         tolerance<double>(stencil(u, cell, r.radius())))
                                 << row[0];
                             ASSERT_NEAR(found.upper[cell], std::stod(row[4]),
                                         tolerance<double>(stencil(u, cell, r.radius())))
                                 << row[0];
                           }
                         });
  }
}

TYPED_TEST(Promises, ConstantsComeBackExactly) {
  using T = TypeParam;
  for_each_plan<T>([](const auto& r) {
    for (const T c :
         {T(0), T(300), T(-0.1), std::numeric_limits<T>::min(), std::numeric_limits<T>::max()}) {
      const std::vector<T> expected(21, c);
      EXPECT_EQ(faces(r, std::vector<T>(21 + 2 * r.radius(), c)), (Line<T>{expected, expected}));
    }
  });
}

// Ordinary, tiny and huge data side by side, and stencils whose weights are 0/0.
template <class T>
std::vector<T> hostile_data() {
  std::vector<T> u{-9, -4, -1, 0, 0, 0, 1, 4, 9};
  for (const double scale : {1.0, 1e-12, std::numeric_limits<T>::min() * 1e5, 1.0,
                             std::numeric_limits<T>::max() / 2048.0}) {
    for (const T value : mixed_data<T>(40, static_cast<unsigned>(u.size()), scale))
      u.push_back(value);
  }
  return u;
}

TYPED_TEST(Promises, ReversingAndNegatingKeepTheBits) {
  using T = TypeParam;
  const auto negated = [](std::vector<T> values) {
    for (T& value : values) value = -value;
    return values;
  };
  const std::vector<T> u = hostile_data<T>();
  for_each_plan<T>([&](const auto& r) {
    const Line<T> plain = faces(r, u);
    EXPECT_EQ(faces(r, reversed(u)), (Line<T>{reversed(plain.upper), reversed(plain.lower)}));
    EXPECT_EQ(faces(r, negated(u)), (Line<T>{negated(plain.lower), negated(plain.upper)}));
  });
}

TYPED_TEST(Promises, CutsAndAlignmentKeepTheBits) {
  using T = TypeParam;
  const std::vector<T> u = hostile_data<T>();
  for_each_plan<T>([&](const auto& r) {
    const Line<T> whole = faces(r, u);
    const std::size_t n = whole.lower.size();
    for (std::size_t cut = 0; cut <= n; cut += cut < 67 ? 1 : 13) {
      Line<T> parts{std::vector<T>(n), std::vector<T>(n)};
      r.faces(std::span(u).first(cut + 2 * r.radius()), std::span(parts.lower).first(cut),
              std::span(parts.upper).first(cut));
      r.faces(std::span(u).subspan(cut), std::span(parts.lower).subspan(cut),
              std::span(parts.upper).subspan(cut));
      ASSERT_EQ(parts, whole) << "cut at " << cut;
    }
  });
}

TYPED_TEST(Promises, ThreadsKeepTheBits) {
  using T = TypeParam;
  ThreadPool pool(3);
  const std::vector<T> u = mixed_data<T>(25'001);
  for_each_plan<T>([&](const auto& r) {
    const std::size_t n = u.size() - 2 * r.radius();
    Line<T> shared{std::vector<T>(n), std::vector<T>(n)};
    r.faces(pool, u, shared.lower, shared.upper);
    ASSERT_TRUE(shared == faces(r, u));
  });
}

TYPED_TEST(Promises, PathsOfAKindAgree) {
  using T = TypeParam;
  const std::vector<T> u = hostile_data<T>();
  for_each_setting([&](const SchemeInfo& scheme, const Options& options) {
    std::optional<Line<T>> first[2];
    for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
#ifdef FP_FAST_FMA
      const bool fuses = true;
#else
      const bool fuses = r.isa() == Isa::avx2 || r.isa() == Isa::avx512;
#endif
      if (!first[fuses]) first[fuses] = faces(r, u);
      EXPECT_EQ(faces(r, u), first[fuses]);
    });
  });
}

TYPED_TEST(Promises, FiniteInputGivesFiniteOutput) {
  using T = TypeParam;
  using Limits = std::numeric_limits<T>;
  std::mt19937 random(4);
  const T sizes[] = {Limits::max() / 1024,
                     std::sqrt(Limits::max()),
                     std::sqrt(Limits::max()) / 1e9F,
                     1,
                     std::sqrt(Limits::min()),
                     Limits::min(),
                     Limits::denorm_min(),
                     0};
  std::vector<T> u;
  for (const T size : sizes) {
    for (int i = 0; i < 400; ++i)
      u.push_back(size * static_cast<T>(static_cast<int>(random() % 3) - 1) *
                  (i < 200 || random() % 6 == 0));
  }
  for (int i = 0; i < 1000; ++i) u.push_back(sizes[random() % 8] * (random() % 2 == 0 ? 1 : -1));
  for_each_setting([&](const SchemeInfo& scheme, Options options) {
    for (const std::optional<int> l : {std::optional<int>(), {1}, {8}}) {
      if (scheme.has_weights) options.weights.l = l;
      for_each_isa<T>(scheme.scheme, options, [&](const auto& r) {
        const Line<T> found = faces(r, u);
        for (std::size_t i = 0; i < found.lower.size(); ++i)
          ASSERT_TRUE(std::isfinite(found.lower[i]) && std::isfinite(found.upper[i]))
              << "cell " << i << ", l " << l.value_or(0);
      });
    }
  });
}

TYPED_TEST(Promises, ScaleFreeWeightsLimitAlikeAtEveryScale) {
  using T = TypeParam;
  const std::vector<T> u = mixed_data<T>(80);
  const int least = sizeof(T) == 8 ? -963 : -96;  // the small waves are then 1e-32 in float
  for (const SchemeInfo& scheme : all_schemes()) {
    for_each_isa<T>(scheme.scheme, {}, [&](const auto& r) {
      const Line<T> plain = faces(r, u);
      for (int exponent = least; exponent < std::numeric_limits<T>::max_exponent - 10;
           exponent += sizeof(T) == 8 ? 19 : 3) {
        std::vector<T> scaled = u;
        for (T& value : scaled) value = std::ldexp(value, exponent);
        const Line<T> found = faces(r, scaled);
        for (Index i = 0; i < std::ssize(found.upper); ++i) {
          ASSERT_NEAR(std::ldexp(found.upper[i], -exponent), plain.upper[i],
                      tolerance<T>(stencil(u, i + r.radius(), r.radius())))
              << scheme.name << " at 2^" << exponent << ", cell " << i;
        }
      }
    });
  }
}

TYPED_TEST(Promises, ANanOrInfinityReachesExactlyItsStencils) {
  using T = TypeParam;
  for_each_plan<T>([](const auto& r) {
    for (const T poison :
         {std::numeric_limits<T>::quiet_NaN(), std::numeric_limits<T>::infinity()}) {
      for (std::vector<T> u : {mixed_data<T>(60), std::vector<T>(60, 1)}) {
        const Line<T> clean = faces(r, u);
        u[30] = poison;
        const Line<T> found = faces(r, u);
        for (Index i = 0; i < std::ssize(found.lower); ++i) {
          if (std::abs(i + r.radius() - 30) <= r.radius())
            ASSERT_TRUE(std::isnan(found.lower[i]) && std::isnan(found.upper[i])) << i;
          else
            ASSERT_TRUE(found.lower[i] == clean.lower[i] && found.upper[i] == clean.upper[i]) << i;
        }
      }
    }
  });
}

TYPED_TEST(Promises, OnlyTheDocumentedRangeIsTouched) {
  using T = TypeParam;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  auto* memory =
      static_cast<char*>(mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_EQ(mprotect(memory + page, page, PROT_READ | PROT_WRITE), 0);
  const std::span<T> guarded(reinterpret_cast<T*>(memory + page), page / sizeof(T));
  std::ranges::copy(mixed_data<T>(std::ssize(guarded)), guarded.begin());
  for_each_plan<T>([&](const auto& r) {
    for (std::size_t n = 0; n <= 33; ++n) {
      for (const auto u : {guarded.first(n + 2 * r.radius()), guarded.last(n + 2 * r.radius())}) {
        std::vector<T> out(2 * n + 48, 99);
        r.faces(u, std::span(out).subspan(16, n), std::span(out).subspan(32 + n, n));
        for (std::size_t i = 0; i < out.size(); ++i)
          ASSERT_EQ(std::abs(out[i]) < 9,
                    (i >= 16 && i < 16 + n) || (i >= 32 + n && i < 32 + 2 * n));
      }
    }
  });
  munmap(memory, 3 * page);
}

TYPED_TEST(Promises, TheFloatingPointModeIsLeftAsFound) {
  using T = TypeParam;
  const std::vector<T> hostile = hostile_data<T>();
  for_each_plan<T>([&](const auto& r) {
    for (const auto& u :
         {hostile, std::vector<T>(9, 0), std::vector<T>{0, 0, 0, 0, 0, 1, 1, 1, 1}}) {
      const Line<T> expected = faces(r, u);
      std::fesetround(FE_UPWARD);
      std::feclearexcept(FE_ALL_EXCEPT);
      const Line<T> found = faces(r, u);
      const int raised = std::fetestexcept(FE_ALL_EXCEPT);
      const volatile double tiny = std::numeric_limits<double>::min();
      const volatile double subnormal = tiny * tiny;
      std::fesetround(FE_TONEAREST);
      EXPECT_EQ(raised, 0);
      EXPECT_GT(subnormal, 0) << "it no longer rounds up, or it flushes to zero";
      EXPECT_EQ(found, expected);
    }
  });
}

}  // namespace test
