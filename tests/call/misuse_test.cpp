#include <cweno/by_name.hpp>
#include <set>

#include "tests/support.hpp"

namespace test {

testing::AssertionResult plan_refuses(const Options& options, const std::string& words,
                                      Scheme scheme = Scheme::cwz753) {
  return refuses([&] { Reconstructor<float>(scheme, options); }, words);
}

TEST(Misuse, WrongOptionsAreNamed) {
  EXPECT_TRUE(plan_refuses({.weights = Weights::paper()}, "weights.dx is not set"));
  EXPECT_TRUE(plan_refuses({.weights = Weights::paper(-1)}, "weights.dx is -1"));
  EXPECT_TRUE(plan_refuses({.weights = Weights::paper(1000)}, "dx / length_scale is 1000"));
  EXPECT_TRUE(plan_refuses({.weights{.m = 4}}, "only the paper's weights"));
  EXPECT_TRUE(plan_refuses({.weights{.l = 0}}, "weights.l is 0"));
  EXPECT_TRUE(plan_refuses({.weights{.epsilon = NAN}}, "weights.epsilon is nan"));
  EXPECT_TRUE(plan_refuses({.weights{.linear = {0.1}}}, "takes 4"));
  EXPECT_TRUE(plan_refuses({.weights{.linear = {0.5, 0.5, 0.5, 0.5}}}, "sums to 2"));
  EXPECT_TRUE(plan_refuses({.floor = 2, .ceiling = 1}, "floor is 2 and ceiling is 1"));
  EXPECT_TRUE(plan_refuses({.floor = 0.1, .ceiling = 0.1}, "this precision"));
  EXPECT_TRUE(plan_refuses({.samples = Samples::gauss(2)}, "classical WENO", Scheme::weno5_z));
  EXPECT_TRUE(plan_refuses({.input = Input::points}, "need one of: cwz753", Scheme::wao53));
  EXPECT_TRUE(plan_refuses({}, "scheme is 99", static_cast<Scheme>(99)));
  EXPECT_TRUE(refuses([] { Samples::at({0.6}); }, "position is 0.6"));
  EXPECT_TRUE(refuses([] { Samples::parts(0); }, "parts is 0"));
  EXPECT_TRUE(refuses([] { scheme_named("weno"); }, "cwz753, wao-bgs753"));
}

TEST(Misuse, WrongEdgesAreRefusedWithTheirIndex) {
  EXPECT_TRUE(plan_refuses({.edges = {0, 1, 1, 2}}, "edges[2] is 1"));
  EXPECT_TRUE(plan_refuses({.edges = {0, 2, 3, 1}}, "edges[3] is 1"));
  EXPECT_TRUE(plan_refuses({.edges = {0, INFINITY}}, "edges[1] is inf"));
  EXPECT_TRUE(plan_refuses({.edges = {0, 1, 2}}, "scheme is cweno7", Scheme::cweno7));
  EXPECT_TRUE(plan_refuses({.edges = {0, 1e-9, 2e-9, 3e-9, 1, 2, 3}}, "differ too much"));
  EXPECT_TRUE(refuses(
      [] {
        faces(Reconstructor<double>(Scheme::cwz753, {.edges = {0, 1, 2}}), std::vector<double>(9));
      },
      "must have 10"));
}

TEST(Misuse, APathIsForcedOrRefused) {
  const Isa foreign = std::ranges::count(available_isas(), Isa::neon) == 0 ? Isa::neon : Isa::avx;
  EXPECT_TRUE(plan_refuses({.isa = foreign}, "this CPU and build have only"));
  for (const Isa isa : available_isas()) {
    setenv("CWENO_ISA", std::string(name(isa)).c_str(), 1);
    EXPECT_EQ(Reconstructor<double>().isa(), isa);
    EXPECT_EQ(choose_isa(available_isas().front()), available_isas().front());
  }
  setenv("CWENO_ISA", "mmx", 1);
  EXPECT_TRUE(plan_refuses({}, "CWENO_ISA is \"mmx\""));
  unsetenv("CWENO_ISA");
}

PRECISION_SUITE(Refusals);

TYPED_TEST(Refusals, LeaveTheOutputsUntouchedInEveryPlan) {
  using T = TypeParam;
  std::vector<T> u = mixed_data<T>(50);
  const std::vector<T> before = u;
  std::vector<T> a(38, 99), b(38, 99);
  for_each_plan<T>([&](const auto& r) {
    const auto in = std::span(u).first(37 + 2 * r.radius());
    const auto lower = std::span(a).first(37);
    EXPECT_TRUE(refuses([&] { r.faces(in, a, b); }, "lower has extents (38), but must have (37)"));
    EXPECT_TRUE(refuses([&] { r.faces(in, lower, in.last(37)); }, "upper overlaps averages"));
    EXPECT_TRUE(refuses([&] { r.run(in, 0, {.lower = lower, .upper{nullptr, {37}}}); }, "null"));
  });
  EXPECT_TRUE(u == before && a == b && a == std::vector<T>(38, 99));
}

TEST(Misuse, OptionsThatConflictAreRefused) {
  NamedOptions options;
  options.set("at", std::vector{0.25});
  options.set("at", std::vector{0.0, 0.5});
  EXPECT_TRUE(refuses([&] { options.set("parts", 3); }, "at and parts are both set"));
  EXPECT_TRUE(
      refuses([&] { options.set("dx", "wide"); }, "dx is given text, but takes one number"));
  EXPECT_EQ(options.options().samples.size(), 2);
}

TEST(Misuse, WrongArraysLeaveTheOutputsUntouched) {
  std::vector<double> u = mixed_data<double>(46);
  std::vector<double> a(40, 99), b(40, 99);
  const Reconstructor<double> r;
  const auto run = [&](const Block<const double>& in, int axis, const Outputs<double>& out,
                       const char* words) { return refuses([&] { r.run(in, axis, out); }, words); };
  EXPECT_TRUE(refuses([&] { r.faces(u, a, a); }, "upper overlaps lower"));
  EXPECT_TRUE(refuses([&] { r.faces(std::span(u).first(5), {}, {}); }, "at least 6"));
  EXPECT_TRUE(run(u, 1, {.lower = a}, "axis is 1"));
  EXPECT_TRUE(run(u, 0, {}, "outputs is empty"));
  EXPECT_TRUE(run(u, 0, {.lower = a, .upper{nullptr, {40}}}, "upper is a null pointer"));
  EXPECT_TRUE(run({nullptr, {46}}, 0, {.lower = a}, "averages is a null pointer"));
  EXPECT_TRUE(run({u.data(), {46}, {PTRDIFF_MAX / 3}}, 0, {.lower = a}, "must fit in memory"));
  EXPECT_TRUE(run({u.data(), {-1, 46}}, 1, {.lower = a}, "must not be negative"));
  EXPECT_TRUE(run(u, 0, {.lower = a, .upper{b.data(), {40}, {0}}}, "must not overlap"));
  EXPECT_TRUE(run(u, 0, {.above = b}, "above has extents (40), but must have (39)"));
  EXPECT_TRUE(run(u, 0, {.values{a.data(), {1, 40}}}, "no samples"));
  EXPECT_TRUE(refuses([&] { Reconstructor<double>(Scheme::weno7_z).run(u, 0, {.theta = a}); },
                      "no polynomial"));
  EXPECT_TRUE(refuses(
      [&] {
        r.characteristic({u.data(), {2, 23}}, 1, IdealGas{}, {.lower{a.data(), {2, 17}}});
      },
      "2 fields"));
  EXPECT_TRUE(refuses(
      [&] {
        r.characteristic({u.data(), {2, 23}}, 1, Eigenvectors<double>{},
                         {.lower{a.data(), {2, 17}}});
      },
      "left has extents ()"));
  EXPECT_EQ(a, std::vector<double>(40, 99));
  EXPECT_EQ(b, a);
}

TEST(Misuse, OutputsAreRefusedExactlyWhenTheyShareAnElement) {
  const Reconstructor<double> r(Scheme::cweno3, {.boundary = Boundary::extend});
  std::mt19937 random(6);
  const std::vector<double> u(12);
  std::vector<double> memory(400);
  int accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const auto number = [&] { return static_cast<Index>(random() % 25) - 12; };
    std::set<double*> places;
    const auto block = [&] {
      const Block<double> b(&memory[200 + number()], {2, 3, 2}, {number(), number(), number()});
      for (int i = 0; i < 12; ++i)
        places.insert(b.data + i / 6 * b.strides[0] + i / 2 % 3 * b.strides[1] +
                      i % 2 * b.strides[2]);
      return b;
    };
    const Outputs<double> outputs{.lower = block(), .upper = block()};
    ASSERT_EQ(!refuses(
                  [&] {
                    r.run({u.data(), {2, 3, 2}}, 1, outputs);
                  },
                  "overlap"),
              places.size() == 24)
        << trial;
    accepted += places.size() == 24;
  }
  EXPECT_GT(accepted, 100);
}

}  // namespace test
