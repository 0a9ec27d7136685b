#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cweno/cweno.hpp>
#include <fstream>
#include <map>
#include <numeric>
#include <random>
#include <sstream>

#include "tests/reference/schemes.hpp"

namespace test {

using namespace cweno;
using Index = std::ptrdiff_t;

inline constexpr double paper_dx = 1.0 / 128;

template <class T>
struct Line {
  std::vector<T> lower, upper;

  bool operator==(const Line&) const = default;
};

template <class T>
Line<T> faces(const Reconstructor<T>& r, const std::vector<T>& u) {
  const std::size_t n = u.size() - 2 * r.ghosts();
  Line<T> line{std::vector<T>(n), std::vector<T>(n)};
  r.faces(u, line.lower, line.upper);
  return line;
}

// Smooth stretches, noise, plateaus and jumps.
template <class T>
std::vector<T> mixed_data(Index n, unsigned seed = 1, double scale = 1) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> noise(-1, 1);
  std::vector<T> u;
  for (int kind = 0; std::ssize(u) < n; ++kind) {
    const double level = noise(random);
    for (int i = 0, length = kind % 4 == 0 ? 14 : 5 + kind % 5; i < length; ++i) {
      const double wave = std::sin(0.3 * i + level);
      u.push_back(static_cast<T>(scale * (kind % 4 == 0   ? wave
                                          : kind % 4 == 1 ? level
                                          : kind % 4 == 2 ? noise(random)
                                                          : level + 1e-3 * wave)));
    }
  }
  u.resize(n);
  return u;
}

template <class T>
std::vector<T> reversed(std::vector<T> values) {
  std::ranges::reverse(values);
  return values;
}

template <class T>
std::vector<reference::Real> stencil(const std::vector<T>& u, Index centre, int radius) {
  return {u.begin() + centre - radius, u.begin() + centre + radius + 1};
}

// Promise 1: a share of the stencil's range, plus 4 ulp.
template <class T>
double tolerance(const std::vector<reference::Real>& stencil) {
  const auto [least, most] = std::ranges::minmax(stencil);
  return static_cast<double>((sizeof(T) == 8 ? 1e-12 : 1e-4) * (most - least) +
                             4 * std::numeric_limits<T>::epsilon() * std::max(-least, most));
}

inline reference::Setting setting_of(const Weights& w) {
  return {.h = w.is_paper ? std::optional<reference::Real>(w.dx) : std::nullopt,
          .m = w.m,
          .r = w.r.value_or(1),
          .l = w.l};
}

// Calls body(scheme, options) for every scheme and weight setting.
template <class Body>
void for_each_setting(const Body& body) {
  for (const SchemeInfo& scheme : all_schemes()) {
    for (const Weights& weights : {Weights::scale_free(), Weights::paper(paper_dx)}) {
      if (weights.is_paper && !scheme.has_weights) continue;
      SCOPED_TRACE(std::string(scheme.name) + (weights.is_paper ? ", paper" : ", scale-free"));
      body(scheme, Options{.weights = weights});
      if (testing::Test::HasFailure()) return;
    }
  }
}

template <class T, class Body>
void for_each_isa(Scheme scheme, Options options, const Body& body) {
  for (const Isa isa : available_isas()) {
    SCOPED_TRACE(name(isa));
    options.isa = isa;
    body(Reconstructor<T>(scheme, options));
  }
}

// Calls body(plan) for every scheme, weight setting and instruction set.
template <class T, class Body>
void for_each_plan(const Body& body) {
  for_each_setting([&](const SchemeInfo& scheme, const Options& options) {
    for_each_isa<T>(scheme.scheme, options, body);
  });
}

// Calls body(plan) for every instruction set, and every scheme that takes every feature.
template <class T, class Body>
void for_each_full_plan(const Options& options, const Body& body) {
  for (const SchemeInfo& scheme : all_schemes()) {
    SCOPED_TRACE(scheme.name);
    if (scheme.every_feature) for_each_isa<T>(scheme.scheme, options, body);
  }
}

using Precisions = testing::Types<double, float>;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define PRECISION_SUITE(Name)           \
  template <class>                      \
  class Name : public testing::Test {}; \
  TYPED_TEST_SUITE(Name, test::Precisions, )

// NOLINTEND(bugprone-macro-parentheses)

// Whether it throws an exception whose message holds `words`.
template <class Error = std::invalid_argument, class Call>
testing::AssertionResult refuses(const Call& call, const std::string& words) {
  try {
    call();
  } catch (const Error& error) {
    if (std::string(error.what()).find(words) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the message is: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

using Csv = std::vector<std::vector<std::string>>;

// The rows below the header.
inline Csv parse_csv(std::istream&& text) {
  Csv rows;
  std::string line;
  for (std::getline(text, line); std::getline(text, line);) {
    std::istringstream fields(line);
    rows.emplace_back();
    for (std::string field; std::getline(fields, field, ',');) rows.back().push_back(field);
  }
  return rows;
}

inline Csv data_file(const std::string& name) {
  return parse_csv(std::ifstream(CWENO_TEST_DATA "/" + name));
}

}  // namespace test
