// Its own program, because it replaces operator new.
#include <atomic>
#include <cweno/solver.hpp>

#include "tests/support.hpp"

namespace {
std::atomic<std::size_t> allocated = 0;
}

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  allocated += bytes;
  return std::malloc(bytes);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

namespace test {

PRECISION_SUITE(Allocations);

TYPED_TEST(Allocations, NoneInAnyKindOfCall) {
  using T = TypeParam;
  constexpr Index n = 100;
  ThreadPool pool(2);
  const std::vector<T> u(3 * n * n, 3);
  std::vector<T> a(7 * u.size()), b(u), c(u.size() * 2);
  std::vector<std::uint8_t> marks(u.size());
  const Block<const T> in(u.data(), {3, n, n});
  const Block<const T> matrix(u.data(), {3, 3, n, n}, {0, 0, 0, 1});
  const Outputs<T> outputs[] = {
      {.lower{a.data(), {3, n, n}}, .upper{b.data(), {3, n, n}}},
      {.lower{a.data(), {3, n, n}, {1, 3, 3 * n}}, .limited{marks.data(), {3, n, n}}},
      {.coefficients{a.data(), {7, 3, n, n}},
       .values{c.data(), {2, 3, n, n}},
       .theta{b.data(), {3, n, n}}}};
  Options options;
  options.floor = 0;
  options.samples = Samples::gauss(2);
  for (const Boundary boundary : {Boundary::mirror, Boundary::one_sided}) {
    for (const bool stretched : {false, true}) {
      options.boundary = boundary;
      options.edges.resize(stretched ? n + 1 : 0);
      std::iota(options.edges.begin(), options.edges.end(), 0);
      const Reconstructor<T> r(Scheme::cwz753, options);
      const std::size_t before = allocated;
      for (ThreadPool* threads : {&pool, static_cast<ThreadPool*>(nullptr)}) {
        for (const Outputs<T>& out : outputs) {
          for (const int axis : {1, 2}) {
            r.run(in, axis, out, threads);
            r.characteristic(in, axis, IdealGas{}, out, threads);
            r.characteristic(in, axis, Eigenvectors<T>{matrix, matrix}, out, threads);
          }
        }
        if (boundary == Boundary::mirror) r.run(in, 1, {.below{a.data(), {3, n + 1, n}}}, threads);
      }
      r.faces(pool, std::span(u).first(n), std::span(a).first(n), std::span(b).first(n));
      fill_ghosts(Block<T>(b), 0, 3, Boundary::periodic);
      EXPECT_EQ(allocated, before);
    }
  }
}

TYPED_TEST(Allocations, NoneInAPencilOrWithLimits) {
  using T = TypeParam;
  const std::vector<T> u = mixed_data<T>(5 * 40);
  std::vector<T> a(u), b(u);
  for (const bool shared : {false, true}) {
    Options options;
    options.shared = shared;
    options.monotone = options.whole_cell = !shared;
    options.gas = IdealGas{.characteristic = !shared, .scalars = 1, .positive = 0.1};
    const Reconstructor<T> r(Scheme::lean7, options);
    const Pencil<T> pencil(r, {.cells = 34, .fields = 5, .field_stride = 40});
    const std::size_t before = allocated;
    EXPECT_GT(pencil(&u[3], a.data(), b.data()), 0);
    r.run({u.data(), {5, 40}}, 1, {.lower{a.data(), {5, 34}}});
    EXPECT_EQ(allocated, before);
  }
}

TYPED_TEST(Allocations, NoneOnColumnsOrBoxes) {
  using T = TypeParam;
  constexpr Index n = 200;
  ThreadPool pool(2);
  const std::vector<T> u = mixed_data<T>(n * n), widths(n, 1);
  const std::vector<std::uint8_t> wet(n, 1);
  std::vector<T> a(4 * n * n);
  Options options;
  options.boundary = Boundary::periodic;
  options.monotone = true;
  const Reconstructor<T> r(Scheme::lean7, options);
  options.dimensions = 2;
  options.axis_parts = {2, 2};
  const Reconstructor<T> box(Scheme::lean7, options);
  const Block<const T> in(u.data(), {n, n});
  const Block<T> out(a.data(), {n, n});
  const std::size_t before = allocated;
  r.run(in, 0, {.mask = wet}, {.lower = out}, &pool);
  r.run(in, 1, {.widths = widths}, {.lower = out}, &pool);
  r.run(in, 1, {.widths = widths, .new_widths = widths}, {.remapped = out}, &pool);
  r.shift(in, 0, T(0.5), out, &pool);
  box.run(in, 0, {.remapped{a.data(), {2 * n, 2 * n}}}, &pool);
  EXPECT_EQ(allocated, before);
}

TEST(Allocation, NoneInAStepAndUnder600BytesACell) {
  solver::Problem problem = solver::problem_named("spherical-sod");
  problem.time = 2e-4;
  std::vector<std::size_t> after_step;
  after_step.reserve(1000);
  const std::size_t before = allocated;
  solve(problem, {.cells = 20'000, .progress = [&](double) { after_step.push_back(allocated); }});
  EXPECT_LT(allocated - before, 600 * 20'000);
  ASSERT_GT(after_step.size(), 3);
  EXPECT_EQ(after_step.front(), after_step.back());
}

TEST(Allocation, AStretchedPlanIsWithinItsBudget) {
  Options options{.edges = std::vector<double>(5001)};
  std::iota(options.edges.begin(), options.edges.end(), 0);
  for (const auto& [scheme, budget] :
       {std::pair{Scheme::cwz753, 640}, {Scheme::wao_bgs753, 640}, {Scheme::cwz9753, 1280}}) {
    const std::size_t before = allocated;
    const Reconstructor<double> r(scheme, options);
    EXPECT_LT(allocated - before, budget * 5000);
  }
}

}  // namespace test
