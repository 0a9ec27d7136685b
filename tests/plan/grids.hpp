#pragma once

#include "tests/support.hpp"

namespace test {

// From 0 to 1.
template <class Width>
std::vector<double> edges_of(int cells, Width width) {
  std::vector<double> edges{0};
  for (int i = 0; i < cells; ++i) edges.push_back(edges.back() + width(i));
  for (double& edge : edges) edge /= edges.back();
  return edges;
}

inline std::vector<double> even_edges(int n) {
  return edges_of(n, [](int) { return 1.0; });
}
inline std::vector<double> smooth_edges(int n) {
  return edges_of(n, [n](int i) { return std::exp(1.0 * i / n); });
}
inline std::vector<double> random_edges(int n) {
  return edges_of(n, [random = std::mt19937(5)](int) mutable {
    return 1 + 2e-6 * static_cast<double>(random() % 1'000'000);
  });
}

template <class Body>
void for_each_stretching(const Body& body) {
  for_each_setting([&](const SchemeInfo& scheme, Options options) {
    options.weights.dx.reset();
    if (scheme.stretches) body(scheme, options);
  });
}

}  // namespace test
