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

TEST(Allocation, NoneInACall) {
  ThreadPool pool(2);
  const Reconstructor<double> r(Scheme::cwz753, {.boundary = Boundary::mirror, .floor = 0});
  const std::vector<double> u = mixed_data<double>(40'000);
  std::vector<double> lower(u), upper(u);
  const std::size_t before = allocated;
  r.faces(pool, u, lower, upper);
  r.run({u.data(), {200, 200}}, 0, {.lower{lower.data(), {200, 200}, {1, 200}}}, &pool);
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
