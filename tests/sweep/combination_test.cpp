// Random combinations of the options, against the slow reference and through every kind of call.
#include "tests/reference_system.hpp"
#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Combinations);

template <class T>
struct Combination {
  std::mt19937 random;
  SchemeInfo scheme{};
  Options o;
  int fields = 0;
  int guides = 0;
  Index n = 0;
  std::vector<T> u, guide;

  int pick(int count) { return static_cast<int>(random() % count); }
  double share() { return static_cast<double>(random()) / std::mt19937::max(); }

  explicit Combination(unsigned seed) : random(seed) {
    while (!scheme.every_feature)
      scheme = all_schemes()[pick(static_cast<int>(all_schemes().size()))];
    o.isa = available_isas()[pick(static_cast<int>(available_isas().size()))];
    n = 8 + (pick(12) == 0 ? 270 : pick(20));
    o.boundary = static_cast<Boundary>(pick(5));
    if (o.boundary != Boundary::periodic)
      o.upper_boundary = std::array{Boundary::ghost, Boundary::extend, Boundary::mirror,
                                    Boundary::one_sided}[pick(4)];
    for (Index i = 0, count = pick(3) == 0 ? n + 1 : 0; i < count; ++i)
      o.edges.push_back(3.0 * i + pick(2));
    o.samples = Samples::at({-0.3, 0.1});
    fields = 1 + pick(5);
    if (pick(2) == 0) {
      const int momenta = 1 + pick(3);
      o.gas = {1.2 + share(), pick(momenta), pick(2) == 0, pick(2) == 0, pick(3)};
      if (pick(4) != 0) o.gas->positive = 0.1 + 0.7 * share();
      o.everywhere = pick(4) == 0;
      fields = momenta + 2 + o.gas->scalars;
    }
    if (!o.gas && o.boundary == Boundary::extend && pick(2) == 0) o.boundary = Boundary::zero;
    if (!(o.gas && o.gas->characteristic) && pick(2) == 0)
      (pick(2) == 0 ? void(o.shared = true) : void(guides = 1 + pick(2)));
    if (o.boundary == Boundary::mirror || o.upper_boundary == Boundary::mirror)
      o.odd = {fields > 1 ? 1 : 0};
    o.floors.resize(fields);
    for (auto& floor : o.floors) floor = pick(3) == 0 ? std::optional(0.0625) : std::nullopt;
    if (pick(3) == 0) o.ceiling = 2.5;
    o.monotone = pick(4) == 0;
    if (pick(3) == 0) o.bounded = true;
    o.whole_cell = pick(4) == 0;
    if (pick(3) == 0) o.courant = 0.05 + 0.35 * share();

    // Rough and never level, so that no limit is met by a tie.
    for (Index i = 0; i < (fields + guides) * n; ++i)
      (i < fields * n ? u : guide).push_back(static_cast<T>(0.07 + 0.2 * share() + (pick(3) == 0)));
    for (Index i = 0, last = o.gas ? fields - o.gas->scalars - 1 : 0;
         i < n && o.gas && !o.gas->primitive; ++i) {
      for (Index f = 1; f < last; ++f) {
        u[f * n + i] *= u[i];
        u[last * n + i] += u[f * n + i] * u[f * n + i] / (2 * u[i]);
      }
    }
  }

  [[nodiscard]] reference::Fields by_field(const std::vector<T>& all) const {
    reference::Fields rows;
    for (auto row = all.begin(); row != all.end(); row += n) rows.emplace_back(row, row + n);
    return rows;
  }
};

// Each field's lower and upper faces and two values, and then its marks.
template <class T>
struct Results {
  std::vector<T> numbers;
  std::vector<std::uint8_t> marks;
  std::size_t limited = 0;

  explicit Results(Index size) : numbers(4 * size), marks(size) {}
  bool operator==(const Results&) const = default;
};

template <class T>
void check_combination(unsigned seed, ThreadPool& pool) {
  const Combination<T> c(seed);
  const Reconstructor<T> r(c.scheme.scheme, c.o);
  const Index m = c.n - r.ghosts() - r.upper_ghosts();
  const Index size = c.fields * m;
  Inputs<T> inputs;
  if (c.guides > 0) inputs.guide = {c.guide.data(), {c.guides, c.n}};
  Results<T> line(size);
  T* out = line.numbers.data();
  line.limited = r.run({c.u.data(), {c.fields, c.n}}, 1, inputs,
                       {.lower{out, {c.fields, m}},
                        .upper{out + size, {c.fields, m}},
                        .values{out + 2 * size, {2, c.fields, m}},
                        .limited{line.marks.data(), {c.fields, m}}},
                       &pool);

  std::size_t marked = 0;
  for (Index i = 0; i < m; ++i) {
    bool any = false;
    for (int f = 0; f < c.fields; ++f) any = any || line.marks[f * m + i] == 1;
    marked += any;
    if (i > 12 && i < m - 12) continue;
    const auto expected = reference::reconstruct_system(
        c.scheme, c.o, c.by_field(c.u), c.by_field(c.guide), static_cast<int>(i) + r.ghosts(),
        128 * std::numeric_limits<T>::epsilon());
    for (int k = 0; k < 4 * c.fields; ++k) {
      ASSERT_NEAR(out[k * m + i],
                  expected[k % c.fields](std::array{-0.5, 0.5, -0.3, 0.1}[k / c.fields]),
                  tolerance<T>({std::ranges::min(c.u), std::ranges::max(c.u)}))
          << "cell " << i << ", row " << k;
    }
  }
  EXPECT_EQ(line.limited, marked);

  const auto by_pencil = [&](const Pencil<T>& pencil, const T* first, const T* guide,
                             Results<T>& to, Index count, Index position) {
    T* rows = to.numbers.data();
    const Index step = std::ssize(to.marks);
    return pencil({.averages = first,
                   .lower = rows,
                   .upper = rows + step,
                   .values = rows + 2 * step,
                   .limited = to.marks.data(),
                   .guide = guide},
                  count, position);
  };
  Results<T> along(size);
  const auto guide_at = [&](const std::vector<T>& guide, Index i) {
    return c.guides > 0 ? &guide[i] : nullptr;
  };
  along.limited =
      by_pencil({r, {.cells = m, .fields = c.fields, .field_stride = c.n, .guides = c.guides}},
                &c.u[r.ghosts()], guide_at(c.guide, r.ghosts()), along, -1, -1);
  EXPECT_TRUE(along == line) << "a pencil along the axis";

  // The same line in every column of a plane.
  constexpr Index width = 19;
  std::vector<T> plane, guide_plane;
  for (const T value : c.u) plane.insert(plane.end(), width, value);
  for (const T value : c.guide) guide_plane.insert(guide_plane.end(), width, value);
  const Pencil<T> across(r, {.cells = width,
                             .fields = c.fields,
                             .stencil_stride = width,
                             .field_stride = c.n * width,
                             .axis_cells = c.n,
                             .guides = c.guides});
  const Index count = 1 + seed % width;
  for (Index i = 0; i < m; ++i) {
    Results<T> row(c.fields * width);
    const Index cell = i + r.ghosts();
    by_pencil(across, &plane[cell * width], guide_at(guide_plane, cell * width), row, count, cell);
    for (Index k = 0; k < 4 * c.fields; ++k)
      ASSERT_EQ(row.numbers[k * width + count - 1], out[k * m + i]) << "a pencil across";
  }
}

TYPED_TEST(Combinations, MatchTheDefinitionAndKeepTheirBitsInPencils) {
  ThreadPool pool(2);
  for (unsigned seed = 0; seed < 200 && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    check_combination<TypeParam>(seed, pool);
  }
}

TYPED_TEST(Combinations, MirrorToTheBit) {
  using T = TypeParam;
  for (unsigned seed = 0; seed < 300; ++seed) {
    Combination<T> c(seed);
    const auto mirrored = [&](std::vector<T> rows, bool is_gas) {
      const Index length = std::ssize(rows) / std::max(is_gas ? c.fields : c.guides, 1);
      for (auto row = rows.begin(); row != rows.end(); row += length)
        std::reverse(row, row + length);
      for (Index i = 0; i < length && is_gas && c.o.gas; ++i)
        rows[(c.o.gas->normal + 1) * length + i] *= -1;
      return rows;
    };
    if (c.o.gas) {  // a bound on the normal momentum is not symmetric
      c.o.floors[c.o.gas->normal + 1].reset();
      c.o.ceiling.reset();
    }
    const auto faces_of = [&] {
      const Reconstructor<T> r(c.scheme.scheme, c.o);
      const Index m = c.n - r.ghosts() - r.upper_ghosts();
      Line<T> found{std::vector<T>(c.fields * m), std::vector<T>(c.fields * m)};
      Inputs<T> inputs;
      if (c.guides > 0) inputs.guide = {c.guide.data(), {c.guides, c.n}};
      r.run({c.u.data(), {c.fields, c.n}}, 1, inputs,
            {.lower{found.lower.data(), {c.fields, m}}, .upper{found.upper.data(), {c.fields, m}}});
      return found;
    };
    const Line<T> plain = faces_of();
    c.u = mirrored(c.u, true);
    c.guide = mirrored(c.guide, false);
    c.o.edges = reversed(c.o.edges);
    for (double& edge : c.o.edges) edge = -edge;
    if (c.o.upper_boundary) std::swap(c.o.boundary, *c.o.upper_boundary);
    ASSERT_EQ(faces_of(), (Line<T>{mirrored(plain.upper, true), mirrored(plain.lower, true)}))
        << "seed " << seed;
  }
}

}  // namespace test
