#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Remaps);

template <class T>
std::vector<T> remapped(const Reconstructor<T>& r, const std::vector<T>& u,
                        const std::vector<T>& edges, const std::vector<T>& to) {
  std::vector<T> result(to.size() - 1);
  r.remap(u, 0, edges, to, result);
  return result;
}

template <class T>
double content(const std::vector<T>& u, const std::vector<T>& edges) {
  long double sum = 0;
  for (std::size_t i = 0; i < u.size(); ++i)
    sum += static_cast<long double>(u[i]) * (double{edges[i + 1]} - edges[i]);
  return static_cast<double>(sum);
}

// From 0 to 1, with layers that are thin, vanished or of no width.
template <class T>
std::vector<T> rough_edges(Index layers, std::mt19937& random) {
  std::vector<double> edges{0, 1};
  for (Index i = 1; i < layers; ++i)
    edges.push_back(edges.back() +
                    std::array{0.0, 1e-11, 1e-4, 0.3, 1.0, 1.7, 2.0, 3.0}[random() % 8]);
  std::vector<T> scaled;
  scaled.reserve(edges.size());
  for (const double edge : edges) scaled.push_back(static_cast<T>(edge / edges.back()));
  return scaled;
}

TEST(Remap, ASineWaveMatchesItsExactIntegrals) {
  std::vector<double> from, to, u;
  for (int i = 0; i <= 75; ++i) {
    from.push_back(i / 75.0 + 0.05 * std::sin(2 * M_PI * i / 75));
    to.push_back(i / 75.0 + 0.03 * std::sin(4 * M_PI * i / 75));
  }
  const auto exact = [](const std::vector<double>& x, int i) {
    return (std::cos(10 * x[i]) - std::cos(10 * x[i + 1])) / (10 * (x[i + 1] - x[i]));
  };
  for (int i = 0; i < 75; ++i) u.push_back(exact(from, i));
  for_each_full_plan<double>({}, [&](const auto& r) {
    const std::vector<double> found = remapped(r, u, from, to);
    double error = 0;
    for (int i = 0; i < 75; ++i) error += std::abs(found[i] - exact(to, i)) / 75;
    std::printf("%s: mean error %.1e\n", info(r.scheme()).name.data(), error);
    EXPECT_LT(error, r.radius() == 3 ? 7e-8 : 7e-6);
    EXPECT_EQ(remapped(r, u, from, reversed(to)), reversed(found));
    const std::vector<double> falling = remapped(r, reversed(u), reversed(from), to);
    for (int i = 0; i < 75; ++i) EXPECT_NEAR(falling[i], found[i], 1e-15);
  });
}

TYPED_TEST(Remaps, KeepTotalsAndLimitsOnRoughGrids) {
  using T = TypeParam;
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const Index n = 1 + random() % (seed % 6 == 0 ? 400 : 30);
    const std::vector<T> from = rough_edges<T>(n, random),
                         to = rough_edges<T>(1 + random() % (seed % 5 == 0 ? 900 : 30), random);
    std::vector<T> u = mixed_data<T>(n, seed);
    for (T& value : u) value = std::max<T>(value, 0);
    for_each_full_plan<T>(
        {.floor = seed % 3 == 1 ? std::optional(0.0) : std::nullopt, .monotone = seed % 3 == 2},
        [&](const auto& r) {
          const std::vector<T> found = remapped(r, u, from, to);
          ASSERT_NEAR(content(found, to), content(u, from), 8 * std::numeric_limits<T>::epsilon())
              << seed;
          // A trend at an end, or a peak, may leave the range by about one step of the data.
          const auto [least, most] = std::ranges::minmax(u);
          EXPECT_GE(std::ranges::min(found), seed % 3 == 2 ? least : 0) << seed;
          EXPECT_LE(std::ranges::max(found), seed % 3 == 2 ? most : 2 * most - least) << seed;
          EXPECT_EQ(remapped(r, u, from, from), u) << seed;
          EXPECT_EQ(remapped(r, std::vector<T>(n, T(0.1)), from, to),
                    std::vector<T>(to.size() - 1, T(0.1)))
              << seed;
        });
  }
}

TEST(Remap, TotalsDoNotDriftToAndFro) {
  std::mt19937 random(2);
  const std::vector<double> a = rough_edges<double>(40, random),
                            b = rough_edges<double>(33, random), start = mixed_data<double>(40);
  const Reconstructor<double> r(Scheme::lean7, {.monotone = true});
  std::vector<double> u = start;
  for (int trip = 0; trip < 1000; ++trip) u = remapped(r, remapped(r, u, a, b), b, a);
  EXPECT_NEAR(content(u, a), content(start, a), 1e-12);
  EXPECT_LE(std::ranges::max(u), std::ranges::max(start));
}

TEST(Remap, LayersThatArePartlyCoveredOrOfNoWidth) {
  const Reconstructor<double> r(Scheme::lean7);
  const std::vector<double> found =
      remapped(r, {0.5, 1.5, 2.5, 3.5}, {0, 1, 2, 3, 4}, {-2, -1, 0, 0, 0.5, 0.5, 0.5, 2, 2, 6, 7});
  const double expected[] = {NAN, NAN, 0, 0.25, 0.5, 0.5, 1.25, 2, 3, NAN};
  for (int j = 0; j < 10; ++j)
    EXPECT_TRUE(std::isnan(expected[j]) ? std::isnan(found[j])
                                        : std::abs(found[j] - expected[j]) < 1e-14)
        << j;
  EXPECT_NEAR(
      remapped(r, {0, 0, 0, 0, 0, 1, 1, 1, 1, 1}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, {5, 5})[0],
      0.5, 1e-14);

  // The sums of these widths differ in the last bit, and the vanished bottom layers still get
  // values.
  const std::vector<double> u{1, 1, 1}, widths{0.1, 0.2, 0.3}, to{0.3, 0.2, 0.1, 0, 0};
  std::vector<double> result(5);
  r.run(u, 0, {.widths = widths, .new_widths = to}, {.remapped = result});
  EXPECT_EQ(result, std::vector(5, 1.0));
  result.resize(3);
  const std::vector<double> more{0.1, 0.2, 0.3, 0};
  r.run(u, 0, {.widths = std::span(to).first(3), .new_widths = more},
        {.remapped = result = std::vector<double>(4)});
  EXPECT_EQ(result, std::vector(4, 1.0));
}

TEST(Remap, AnyLayoutOfFieldsAndColumnsGivesTheBitsOfOneColumn) {
  constexpr Index fields = 18, n = 21, m = 9, columns = 130;
  const std::vector<double> u = mixed_data<double>(fields * n * columns);
  std::vector<double> from((n + 1) * columns), to(m + 1), result(fields * m * columns);
  std::vector<std::uint8_t> wet(n * columns);
  for (Index k = 0; k < std::ssize(from); ++k) {
    const Index edge = 3 * (k / columns) + k % 7 % 3;
    from[k] = static_cast<double>(edge);
  }
  for (Index k = 0; k < std::ssize(wet); ++k) wet[k] = k / columns < 1 + k % columns % n;
  for (Index j = 0; j <= m; ++j) to[j] = 7.0 * static_cast<double>(j);
  ThreadPool pool(2);
  const Reconstructor<double> r(Scheme::cwz753, {.floor = -0.5});
  Inputs<double> inputs{
      .mask{wet.data(), {n, columns}}, .edges{from.data(), {n + 1, columns}}, .new_edges = to};
  r.run({u.data(), {fields, n, columns}}, 1, inputs,
        {.remapped{result.data(), {fields, m, columns}}}, &pool);
  for (Index k = 0; k < fields * columns; k += 7) {
    const Index f = k / columns, c = k % columns;
    std::vector<double> one(m);
    r.run({&u[f * n * columns + c], {n}, {columns}}, 0,
          {.mask{&wet[c], {n}, {columns}}, .edges{&from[c], {n + 1}, {columns}}, .new_edges = to},
          {.remapped = one});
    for (Index j = 0; j < m; ++j)
      ASSERT_EQ(std::bit_cast<std::uint64_t>(result[(f * m + j) * columns + c]),
                std::bit_cast<std::uint64_t>(one[j]));
  }
  from[5 * columns + 77] = 100;
  const std::vector<double> before(result.size());
  result = before;
  EXPECT_TRUE(refuses(
      [&] {
        r.run({u.data(), {fields, n, columns}}, 1, inputs,
              {.remapped{result.data(), {fields, m, columns}}});
      },
      "edges[6] of column (0, 77)"));
  EXPECT_EQ(result, before);
}

TYPED_TEST(Remaps, AShiftIsARemapOntoTheMovedGrid) {
  using T = TypeParam;
  constexpr Index n = 300;
  const std::vector<T> u = mixed_data<T>(n);
  for (const Boundary rule : {Boundary::periodic, Boundary::extend, Boundary::mirror}) {
    std::vector<T> padded(n + 40), edges(n + 41), found(n), mirrored(n);
    std::ranges::copy(u, padded.begin() + 20);
    fill_ghosts(padded, 0, 20, rule);
    std::iota(edges.begin(), edges.end(), -20);
    for_each_full_plan<T>({.boundary = rule, .bounded = false}, [&](const auto& r) {
      for (const T cells : {T(0), T(0.25), T(-3), T(-7.625)}) {
        std::vector<T> to(n + 1);
        std::iota(to.begin(), to.end(), -cells);
        const std::vector<T> expected = remapped(r, padded, edges, to);
        r.shift(u, 0, cells, found);
        for (Index i = 0; i < n; ++i)
          ASSERT_NEAR(found[i], expected[i], tolerance<T>({-1, 1})) << cells << " " << i;
        r.shift(reversed(u), 0, -cells, mirrored);
        EXPECT_EQ(reversed(mirrored), found);
      }
    });
  }
  for_each_full_plan<T>({.boundary = Boundary::periodic, .floor = 0}, [&](const auto& r) {
    const std::vector<T> spike{0, 0, 0, 1, 0, 0, 0};
    std::vector<T> found(7);
    r.shift(spike, 0, T(7000.3), found);
    EXPECT_GE(std::ranges::min(found), 0);
    EXPECT_NEAR(found[3] + found[4], 1, 1e-6);
  });
}

}  // namespace test
