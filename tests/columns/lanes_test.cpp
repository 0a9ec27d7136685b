// Columns share vectors, windows and batches of ends, and must not feel each other.
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Lanes);

enum class Job { remap, own_grids, mask, shift };

template <class T>
bool is_same_number(T a, T b) {
  return a == b || (std::isnan(a) && std::isnan(b));
}

// Columns, or fields of columns, in either layout.
template <class E>
struct Sheet {
  Index fields, columns, length;
  bool by_layer;
  std::vector<E> data = std::vector<E>(fields * columns * length);

  E& at(Index f, Index c, Index i) {
    return data[f * columns * length + (by_layer ? i * columns + c : c * length + i)];
  }
  Block<E> all() {
    return {data.data(),
            {fields, columns, length},
            {columns * length, by_layer ? 1 : length, by_layer ? columns : 1}};
  }
  Block<E> one(Index f, Index c) {
    return {&at(f % fields, c, 0), {length}, {by_layer ? columns : 1}};
  }
};

// Each column rises or falls, and has layers that are thin, vanished or of no width.
template <class T>
void fill_grids(Sheet<T>& grids, bool are_edges, std::mt19937& random) {
  for (Index c = 0; c < grids.columns; ++c) {
    const double sign = are_edges && random() % 4 == 0 ? -1 : 1;
    double edge = sign < 0 ? static_cast<double>(grids.length) : 0;
    const unsigned kinds = random() % 2 == 0 ? 4 : 7;
    for (Index i = 0; i < grids.length; ++i) {
      const double width = std::array{0.5, 1.0, 1.5, 0.7, 0.0, 1e-12, 0.01}[random() % kinds];
      grids.at(0, c, i) = static_cast<T>(are_edges ? edge : width);
      edge += sign * width;
    }
  }
}

template <class T>
void check_columns_alone(const Reconstructor<T>& r, Job job, unsigned seed) {
  std::mt19937 random(seed);
  const auto up_to = [&](Index most) { return 1 + static_cast<Index>(random() % most); };
  const Index fields = up_to(3), columns = up_to(40), n = up_to(seed % 3 == 0 ? 100 : 15);
  const Index m = job == Job::remap ? up_to(seed % 5 == 0 ? 400 : 30) : n;
  const bool by_layer = up_to(2) == 1, edges = up_to(2) == 1, new_edges = up_to(2) == 1;
  Sheet<T> u{fields, columns, n, by_layer, mixed_data<T>(fields * columns * n, seed)};
  Sheet<T> from{1, columns, n + edges, by_layer}, to{1, columns, m + new_edges, by_layer};
  Sheet<T> distance{1, columns, 1, by_layer, mixed_data<T>(columns, seed)};
  Sheet<std::uint8_t> wet{1, columns, n, by_layer};
  fill_grids(from, edges, random);
  fill_grids(to, new_edges, random);
  for (Index c = 0; c < columns && !edges && new_edges; ++c) {  // widths start at 0
    for (Index j = m; j >= 0; --j) to.at(0, c, j) -= to.at(0, c, 0);
  }
  for (Index c = 0; c < columns && seed < 8; ++c)  // a period is not much shorter than the new grid
    from.at(0, c, n - 1 + edges) += edges && from.at(0, c, 0) > 0 ? -1 : 1;
  const bool masked = job == Job::mask || (job != Job::shift && up_to(2) == 1);
  for (std::size_t k = 0; k < wet.data.size() && masked; ++k) {
    wet.data[k] = random() % 16;
    if (wet.data[k] == 0) u.data[k] = NAN;
  }
  const auto run = [&](Sheet<T>& result, int axis, const auto& view) {
    Inputs<T> in;
    Outputs<T> out;
    if (masked) in.mask = view(wet);
    if (job == Job::remap || job == Job::own_grids) (edges ? in.edges : in.widths) = view(from);
    if (job == Job::remap) (new_edges ? in.new_edges : in.new_widths) = view(to);
    if (job == Job::shift) in.shift = view(distance);
    (job == Job::remap || job == Job::shift ? out.remapped : out.upper) = view(result);
    return r.run(view(u), axis, in, out);
  };
  Sheet<T> together{fields, columns, m, by_layer}, alone = together;
  const std::size_t limited = run(together, 2, [](auto& sheet) { return sheet.all(); });
  std::size_t sum = 0;
  for (Index k = 0; k < fields * columns; ++k)
    sum += run(alone, 0, [&](auto& sheet) { return sheet.one(k / columns, k % columns); });
  EXPECT_EQ(limited, sum) << seed;
  EXPECT_TRUE(std::ranges::equal(together.data, alone.data, is_same_number<T>)) << seed;
}

TYPED_TEST(Lanes, EachColumnGetsTheBitsThatItGetsAlone) {
  for (unsigned seed = 0; seed < 48; ++seed) {
    const auto job = static_cast<Job>(seed % 4);
    const std::array rules{Boundary::periodic, Boundary::mirror,
                           job == Job::shift ? Boundary::extend : Boundary::one_sided};
    for_each_full_plan<TypeParam>(
        {.boundary = rules[std::min(seed / 8, 2U)], .monotone = seed / 4 % 2 == 1},
        [&](const auto& r) { check_columns_alone(r, job, seed); });
  }
}

// Columns of one depth on one grid are taken together, and land is skipped.
TYPED_TEST(Lanes, ColumnsOfAnOceanGetTheBitsThatTheyGetAlone) {
  using T = TypeParam;
  constexpr Index columns = 1100, n = 23, m = 37;
  std::mt19937 random(1);
  Sheet<T> u{2, columns, n, true, mixed_data<T>(2 * columns * n)};
  Sheet<T> density{1, columns, n, true, mixed_data<T>(columns * n, 2)};
  Sheet<std::uint8_t> wet{1, columns, n, true};
  for (Index c = 0; c < columns; ++c) {
    const Index depth = std::array<Index, 6>{0, n, n, 17, 4, c % n}[random() % 6];
    for (Index i = 0; i < depth; ++i) wet.at(0, c, i) = c % 50 != 0 || i != 2;
  }
  std::vector<T> from(n + 1), to(m + 1), bins(m + 1);
  for (Index i = 1; i <= n; ++i) from[i] = from[i - 1] + (i == 9 ? 0 : static_cast<T>(i));
  for (Index j = 0; j <= m; ++j) to[j] = 7 * static_cast<T>(j), bins[j] = to[j] / 130 - 1;
  ThreadPool pool(2);
  for (const bool sorts : {false, true}) {
    for_each_isa<T>(Scheme::cwz753, {.boundary = Boundary::mirror}, [&](const auto& r) {
      const auto run = [&](Sheet<T>& means, Sheet<T>& widths, int axis, const auto& view) {
        Inputs<T> in{.mask = view(wet), .edges = from, .new_edges = sorts ? bins : to};
        if (sorts) in.coordinate = view(density);
        return r.run(view(u), axis, in, {.remapped = view(means), .covered = view(widths)}, &pool);
      };
      Sheet<T> means{2, columns, m, true}, widths = means, own_means = means, own_widths = means;
      std::size_t limited = run(means, widths, 2, [](auto& sheet) { return sheet.all(); });
      for (Index k = 0; k < 2 * columns; ++k)
        limited -= run(own_means, own_widths, 0,
                       [&](auto& sheet) { return sheet.one(k / columns, k % columns); });
      EXPECT_EQ(limited, 0U);
      EXPECT_TRUE(std::ranges::equal(means.data, own_means.data, is_same_number<T>));
      EXPECT_EQ(widths.data, own_widths.data);
    });
  }
}

// Alone it is cut into a stretch for each lane, and among eight columns it is not.
TYPED_TEST(Lanes, ALongColumnGetsTheBitsThatItGetsAmongOthers) {
  using T = TypeParam;
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    const auto chance = [&](unsigned one_in) { return random() % one_in == 0; };
    const Index n = 130 + random() % 600, m = 1 + random() % (chance(3) ? 6 : 900);
    const bool edges = chance(2), new_edges = chance(2), falls = chance(3);
    // The new layers cover a part of the old ones, or all, or more.
    const auto grid = [&](Index cells, bool are_edges, double start, double span, bool has_points) {
      std::vector<T> entries(are_edges ? 1 : 0, static_cast<T>(falls ? -start : start));
      for (Index i = 0; i < cells; ++i) {
        const double width = has_points && chance(9) ? 0 : span / cells * (1 + random() % 3) / 2;
        start += width;
        entries.push_back(static_cast<T>(!are_edges ? width : falls ? -start : start));
      }
      return entries;
    };
    const std::vector<T> u = mixed_data<T>(n, seed), from = grid(n, edges, 0, n, false);
    const double start = edges ? n * (static_cast<double>(random() % 5) - 1) / 4 : 0;
    std::vector<T> to = grid(m, new_edges, start, n * (1.0 + random() % 3) / 2, true);
    if (edges && new_edges && chance(3)) to = reversed(to);
    std::vector<std::uint8_t> wet(n, 1);
    for (int gap = 0; gap < static_cast<int>(seed % 4); ++gap) {
      const Index first = chance(4) ? 0 : random() % n;
      std::fill_n(&wet[first], std::min<Index>(1 + random() % (chance(2) ? 4 : n), n - first), 0);
    }
    Inputs<T> in{.mask = wet};
    (edges ? in.edges : in.widths) = from;
    (new_edges ? in.new_edges : in.new_widths) = to;
    const Options options{.boundary = chance(2) ? Boundary::mirror : Boundary::one_sided,
                          .totals = chance(4)};
    for_each_isa<T>(chance(2) ? Scheme::lean5 : Scheme::cwz753, options, [&](const auto& r) {
      std::vector<T> alone(m), among(8 * m);
      EXPECT_EQ(8 * r.run(u, 0, in, {.remapped = alone}),
                r.run({u.data(), {8, n}, {0, 1}}, 1, in, {.remapped{among.data(), {8, m}}}))
          << seed;
      EXPECT_TRUE(std::ranges::equal(alone, std::span(among).last(m), is_same_number<T>)) << seed;
    });
  }
}

TEST(Remap, CountsEachLimitedCellOnceHoweverItIsCut) {
  constexpr Index n = 90;
  const std::vector<double> u = mixed_data<double>(n), widths(n, 1);
  for_each_full_plan<double>(
      {.boundary = Boundary::one_sided, .floor = -0.2, .bounded = true, .whole_cell = true},
      [&](const auto& r) {
        std::vector<double> coefficients(n * (2 * r.radius() + 1));
        const std::size_t expected =
            r.run(u, 0, {.widths = widths},
                  {.coefficients{coefficients.data(), {2 * r.radius() + 1, n}}});
        EXPECT_GT(expected, 0U);
        for (const Index m : {1, 90, 5000}) {
          const std::vector<double> to(m, static_cast<double>(n) / static_cast<double>(m));
          std::vector<double> result(m);
          EXPECT_EQ(r.run(u, 0, {.widths = widths, .new_widths = to}, {.remapped = result}),
                    expected)
              << m;
        }
      });
}

}  // namespace test
