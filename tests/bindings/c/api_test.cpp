#include <cweno/cweno.h>

#include "tests/support.hpp"

namespace test {

bool failed_with(int status, const std::string& words) {
  return status == CWENO_INVALID_ARGUMENT &&
         std::string(cweno_last_error()).find(words) != std::string::npos;
}

TEST(CApi, GivesTheBitsOfCpp) {
  std::vector<float> u = mixed_data<float>(30);
  std::vector<double> edges(31);
  for (int i = 0; i < 31; ++i) edges[i] = i * i;
  cweno_options* options = nullptr;
  cweno_plan* plan = nullptr;
  cweno_pool* pool = nullptr;
  ASSERT_EQ(cweno_options_create(&options), CWENO_OK);
  ASSERT_EQ(cweno_options_set_text(options, "boundary", "one-sided") |
                cweno_options_set_text(options, "weights", "paper") |
                cweno_options_set_number(options, "length_scale", 900) |
                cweno_options_set_number(options, "floor", -0.5) |
                cweno_options_set_array(options, "edges", edges.data(), 31),
            CWENO_OK);
  ASSERT_EQ(cweno_plan_create(&plan, "cwz753", CWENO_FLOAT, options), CWENO_OK);
  cweno_options_destroy(options);
  ASSERT_EQ(cweno_pool_create(&pool, 0), CWENO_OK);
  EXPECT_EQ(cweno_plan_radius(plan), 3);
  EXPECT_EQ(cweno_plan_ghosts(plan), 0);

  const Reconstructor<float> r(Scheme::cwz753, {.weights = Weights::paper({}, 900),
                                                .boundary = Boundary::one_sided,
                                                .floor = -0.5,
                                                .edges = edges});
  Line<float> expected{u, u}, found{u, u};
  const std::size_t expected_limited = r.faces(u, expected.lower, expected.upper);
  ASSERT_EQ(cweno_faces_float(plan, pool, u.data(), 30, found.lower.data(), found.upper.data()),
            CWENO_OK);
  EXPECT_EQ(found, expected);

  const cweno_block averages{u.data(), CWENO_FLOAT, 1, {30}, {1}};
  cweno_outputs outputs{};
  outputs.upper = {&found.lower.back(), CWENO_FLOAT, 1, {30}, {-1}};
  size_t limited = 0;
  ASSERT_EQ(cweno_run(plan, nullptr, &averages, 0, &outputs, &limited), CWENO_OK);
  EXPECT_EQ(reversed(found.lower), expected.upper);
  EXPECT_EQ(limited, expected_limited);

  cweno_named_block named[] = {{"averages", averages}, {"lower", outputs.upper}};
  ASSERT_EQ(cweno_run_named(plan, pool, 0, named, 2, nullptr), CWENO_OK);
  EXPECT_EQ(reversed(found.lower), expected.lower);
  named[1].name = "left_face";
  EXPECT_TRUE(failed_with(cweno_run_named(plan, pool, 0, named, 2, nullptr), "lower, upper"));
  cweno_pool_destroy(pool);
  cweno_plan_destroy(plan);
}

TEST(CApi, ReturnsAStatusAndAMessage) {
  cweno_options* options = nullptr;
  cweno_plan* plan = nullptr;
  cweno_pool* pool = nullptr;
  double u[16]{};
  cweno_options_create(&options);
  EXPECT_TRUE(failed_with(cweno_options_set_number(options, "flor", 1), "floor, ceiling"));
  EXPECT_TRUE(failed_with(cweno_options_set_number(options, "l", 1.5), "whole number"));
  EXPECT_TRUE(
      failed_with(cweno_options_set_text(nullptr, "isa", "avx"), "options is a null pointer"));
  ASSERT_EQ(cweno_options_set_array(options, "at", u, 1), CWENO_OK);
  EXPECT_TRUE(failed_with(cweno_options_set_number(options, "parts", 2), "both set"));
  cweno_options_destroy(options);
  EXPECT_TRUE(failed_with(cweno_pool_create(&pool, -1), "threads is -1"));
  EXPECT_TRUE(failed_with(cweno_plan_create(&plan, "nope", CWENO_DOUBLE, nullptr), "\"nope\""));
  EXPECT_TRUE(
      failed_with(cweno_faces(plan, nullptr, u, 7, u + 8, u + 9), "plan is a null pointer"));
  ASSERT_EQ(cweno_plan_create(&plan, "cwz753", CWENO_DOUBLE, nullptr), CWENO_OK);
  EXPECT_TRUE(failed_with(cweno_faces(plan, nullptr, u, 5, u + 8, u + 9), "at least 6"));
  EXPECT_TRUE(failed_with(cweno_faces(plan, nullptr, nullptr, 100, u, u), "null pointer"));
  EXPECT_TRUE(failed_with(cweno_faces_float(plan, nullptr, nullptr, 7, nullptr, nullptr),
                          "other precision"));
  std::vector<double> wide(60);
  const auto* misaligned =
      reinterpret_cast<const double*>(reinterpret_cast<const char*>(wide.data()) + 1);
  EXPECT_TRUE(
      failed_with(cweno_faces(plan, nullptr, misaligned, 22, &wide[24], &wide[40]), "aligned"));
  const cweno_block floats{u, CWENO_FLOAT, 1, {7}, {1}};
  const cweno_outputs none{};
  EXPECT_TRUE(
      failed_with(cweno_run(plan, nullptr, &floats, 0, &none, nullptr), "averages has type 1"));
  cweno_plan_destroy(plan);
}

}  // namespace test
