// Whatever the layout, a block gives the bits of its lines, taken one at a time.
#include <array>

#include "tests/support.hpp"

namespace test {

PRECISION_SUITE(Blocks);

// An array with its dimensions in a random order, and perhaps padded, spread out or reversed.
template <class T>
struct Scattered {
  static constexpr T unused = 99;
  std::vector<T> memory;
  Block<T> block;

  Scattered(const Shape& extents, std::mt19937& random, int style) : block(nullptr, extents) {
    std::vector<int> order(extents.rank());
    std::iota(order.rbegin(), order.rend(), 0);
    if (style >= 2) std::ranges::shuffle(order, random);
    Index size = style == 3 ? 2 : 1;
    Index origin = 0;
    for (const int d : order) {
      const bool backward = style == 3 && random() % 2 == 0;
      block.strides[d] = backward ? -size : size;
      origin += backward ? (extents[d] - 1) * size : 0;
      size = size * extents[d] + (style % 2 == 1 ? static_cast<Index>(random() % 3) : 0);
    }
    memory.assign(size, unused);
    block.data = memory.data() + origin;
  }

  // Line number `line` along `axis`, counting over the other dimensions from `first`.
  [[nodiscard]] Block<T> line(int axis, Index line, int first = 0, Index row = 0) const {
    T* start = block.data + (first == 1 ? row * block.strides[0] : 0);
    for (int d = first; d < block.rank(); ++d) {
      if (d == axis + first) continue;
      start += line % block.extents[d] * block.strides[d];
      line /= block.extents[d];
    }
    return {start, {block.extents[axis + first]}, {block.strides[axis + first]}};
  }

  [[nodiscard]] Index written() const {
    return std::ssize(memory) - std::ranges::count(memory, unused);
  }
};

template <class T>
std::vector<T> copy_of(const Block<T>& line) {
  std::vector<T> values(line.extents[0]);
  for (Index i = 0; i < line.extents[0]; ++i) values[i] = line.data[i * line.strides[0]];
  return values;
}

template <class T>
void check_random_layout(const SchemeInfo& scheme, Isa isa, std::mt19937& random,
                         ThreadPool& pool) {
  const auto pick = [&](int count) { return static_cast<int>(random() % count); };
  const auto boundary = static_cast<Boundary>(pick(scheme.every_feature ? 5 : 4));
  const bool by_face = boundary != Boundary::one_sided && pick(3) == 0;
  const int radius = scheme.radius;
  const int rank = 1 + pick(4);
  const int axis = pick(rank);
  const int longest = pick(rank);
  Shape cells;
  for (int d = 0; d < rank; ++d)
    cells.push_back(1 +
                    pick(d == longest ? std::array{40, 600, rank < 3 ? 9000 : 40}[pick(3)] : 6));
  if (boundary == Boundary::one_sided) cells[axis] += 6;
  Shape in = cells;
  in[axis] += boundary == Boundary::ghost ? 2 * (radius + by_face) : 0;
  Shape out = cells;
  out[axis] += by_face;
  Shape sampled{3};
  Index lines = 1;
  for (int d = 0; d < rank; ++d) {
    sampled.push_back(cells[d]);
    lines *= d == axis ? 1 : cells[d];
  }

  Options options{.isa = isa,
                  .boundary = boundary,
                  .samples = scheme.has_polynomial ? Samples::gauss(3) : Samples{}};
  if (pick(2) == 0) options.floor = -0.5;
  for (Index i = 0, count = scheme.stretches && pick(3) == 0 ? in[axis] + 1 : 0; i < count; ++i)
    options.edges.push_back(static_cast<double>(3 * i + pick(2)));
  const Reconstructor<T> r(scheme.scheme, options);
  const int style = pick(5);
  const auto any_style = [&] { return style < 4 ? style : pick(4); };
  Scattered<T> u(in, random, any_style()), lower(out, random, any_style()),
      upper(out, random, any_style()), values(sampled, random, any_style());
  Scattered<std::uint8_t> marks(cells, random, any_style());
  std::ranges::copy(mixed_data<T>(std::ssize(u.memory), random()), u.memory.begin());
  const bool extras = scheme.has_polynomial && pick(2) == 0;
  Outputs<T> outputs{.lower = lower.block, .upper = upper.block};
  if (by_face) outputs = {.below = upper.block, .above = lower.block};
  if (extras) {
    outputs.values = values.block;
    outputs.limited = marks.block;
  }
  const std::size_t limited = r.run(u.block, axis, outputs, &pool);
  ASSERT_EQ(lower.written(), lines * out[axis]);
  ASSERT_EQ(upper.written(), lines * out[axis]);

  std::size_t expected_limited = 0;
  for (Index k = 0; k < lines; ++k) {
    const std::vector<T> line = copy_of(u.line(axis, k));
    const Index n = out[axis];
    const Index inner = cells[axis];
    std::vector<T> a(n), b(n), nodes(3 * inner);
    std::vector<std::uint8_t> flags(inner);
    Outputs<T> own{.lower = a, .upper = b};
    if (by_face) own = {.below = b, .above = a};
    if (extras) {
      own.values = {nodes.data(), {3, inner}};
      own.limited = flags;
    }
    expected_limited += by_face || extras ? r.run(line, 0, own) : r.faces(line, a, b);
    ASSERT_EQ(copy_of(lower.line(axis, k)), a);
    ASSERT_EQ(copy_of(upper.line(axis, k)), b);
    if (!extras) continue;
    ASSERT_EQ(copy_of(values.line(axis, k, 1, 2)), std::vector(nodes.end() - inner, nodes.end()));
    ASSERT_EQ(copy_of(marks.line(axis, k)), flags);
  }
  EXPECT_EQ(limited, expected_limited);
}

TYPED_TEST(Blocks, EveryLayoutGivesTheBitsOfALine) {
  ThreadPool pool(2);
  for (const Isa isa : available_isas()) {
    for (const SchemeInfo& scheme : all_schemes()) {
      for (unsigned seed = 0; seed < (scheme.every_feature ? 100 : 12); ++seed) {
        SCOPED_TRACE(std::string(scheme.name) + ", " + name(isa).data() + ", seed " +
                     std::to_string(seed));
        std::mt19937 random(1000 * static_cast<unsigned>(scheme.scheme) + seed);
        ASSERT_NO_FATAL_FAILURE(check_random_layout<TypeParam>(scheme, isa, random, pool));
      }
    }
  }
}

TYPED_TEST(Blocks, GatheredStencilsGiveTheBitsOfALine) {
  using T = TypeParam;
  for_each_plan<T>([](const auto& r) {
    constexpr Index n = 35;
    const int order = 2 * r.radius() + 1;
    const std::vector<T> u = mixed_data<T>(n + order - 1);
    std::vector<T> gathered;
    for (int j = 0; j < order; ++j)
      gathered.insert(gathered.end(), u.begin() + j, u.begin() + j + n);
    Line<T> found{std::vector<T>(n), std::vector<T>(n)};
    r.run({gathered.data(), {order, n}}, 0,
          {.lower{found.lower.data(), {1, n}}, .upper{found.upper.data(), {1, n}}});
    EXPECT_EQ(found, faces(r, u));
  });
}

TEST(Box, AnImpulseAnywhereGivesTheLinesResultAlongEachAxis) {
  const Shape box{9, 10, 11};
  const Reconstructor<double> r(Scheme::cwz753,
                                {.weights = Weights::paper(0.5), .boundary = Boundary::periodic});
  for (int axis = 0; axis < 3; ++axis) {
    const Index stride = Block<double>(nullptr, box).strides[axis];
    for (Index place = 0; place < 990; ++place) {
      std::vector<double> u(990), upper(990), expected(990), line(box[axis]);
      const Index along = place / stride % box[axis];
      u[place] = line[along] = 1;
      r.run({u.data(), box}, axis, {.upper{upper.data(), box}});
      line = faces(r, line).upper;
      for (Index i = 0; i < box[axis]; ++i) expected[place + (i - along) * stride] = line[i];
      ASSERT_EQ(upper, expected);
    }
  }
}

TEST(ByFace, ComesWithTheOtherOutputsAndCountsEachCellOnce) {
  for (const Boundary rule : {Boundary::ghost, Boundary::periodic}) {
    const Reconstructor<double> r(Scheme::cwz753, {.boundary = rule, .floor = 9});
    const std::vector<double> u = mixed_data<double>(40 + 2 * r.ghosts_by_face());
    std::vector<double> lower(40), upper(40), below(41), above(41);
    EXPECT_EQ(r.run(u, 0, {.lower = lower, .upper = upper, .below = below, .above = above}), 40);
    EXPECT_EQ(lower, std::vector(above.begin(), above.end() - 1));
    EXPECT_EQ(upper, std::vector(below.begin() + 1, below.end()));
    EXPECT_EQ(lower[0], u[r.ghosts_by_face()]);
  }
}

TEST(Ghosts, AreFilledByEachRule) {
  const auto filled = [](Boundary rule) {
    std::vector<float> u{0, 0, 0, 1, 2, 0, 0, 0};
    fill_ghosts(u, 0, 3, rule);
    return u;
  };
  EXPECT_EQ(filled(Boundary::extend), (std::vector<float>{1, 1, 1, 1, 2, 2, 2, 2}));
  EXPECT_EQ(filled(Boundary::periodic), (std::vector<float>{2, 1, 2, 1, 2, 1, 2, 1}));
  EXPECT_EQ(filled(Boundary::mirror), (std::vector<float>{2, 2, 1, 1, 2, 2, 1, 1}));
  std::vector<double> plane{0, 0, 1, 2, 3, 4, 0, 0};
  fill_ghosts(Block<double>(plane.data(), {4, 2}), 0, 1, Boundary::periodic);
  EXPECT_EQ(plane, (std::vector<double>{3, 4, 1, 2, 3, 4, 1, 2}));
}

TEST(Ghosts, BoundariesAndOutputByFaceAgreeWithFilledOnes) {
  for (const Boundary rule : {Boundary::extend, Boundary::periodic, Boundary::mirror}) {
    for (const Index n : {1, 2, 5, 40, 255, 256, 257, 5000}) {
      std::vector<double> padded = mixed_data<double>(n + 8);
      fill_ghosts(padded, 0, 4, rule);
      const std::vector<double> inner(padded.begin() + 4, padded.end() - 4);
      const Line<double> wide = faces(Reconstructor<double>(), padded);
      const Reconstructor<double> ruled(Scheme::cwz753, {.boundary = rule});
      EXPECT_EQ(faces(ruled, inner).lower,
                std::vector(wide.lower.begin() + 1, wide.lower.end() - 1));
      for (const auto& [r, u] : {std::pair{ruled, inner}, {Reconstructor<double>(), padded}}) {
        std::vector<double> below(n + 1), above(n + 1);
        r.run(u, 0, {.below = below, .above = above});
        EXPECT_EQ(below, std::vector(wide.upper.begin(), wide.upper.end() - 1));
        EXPECT_EQ(above, std::vector(wide.lower.begin() + 1, wide.lower.end()));
      }
    }
  }
}

}  // namespace test
