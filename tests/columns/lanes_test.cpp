// Columns share vectors, windows and batches of ends, and must not feel each other.
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Lanes);

enum class Job { remap, own_grids, mask, shift };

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
  const auto same = [](T a, T b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  EXPECT_TRUE(std::ranges::equal(together.data, alone.data, same)) << seed;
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
