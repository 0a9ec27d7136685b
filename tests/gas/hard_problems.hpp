// Problems on which a high-order method loses its gas, and a small host that runs them. The tests
// of the faces and those of the fluxes give it their own fluxes.
#pragma once

#include <functional>

#include "tests/support.hpp"

namespace test {

using Values = std::vector<double>;
using Primitive = std::array<double, 3>;  // density, velocity and pressure

// On [0, 1].
struct HardProblem {
  const char* name;
  double gamma;
  double time;
  Boundary ends;
  std::function<Primitive(double x)> initial;
};

inline std::vector<HardProblem> hard_problems() {
  const auto tube = [](double jump, Primitive below, Primitive above) {
    return [=](double x) { return x < jump ? below : above; };
  };
  constexpr Boundary open = Boundary::extend;
  return {
      {"Noh", 5.0 / 3, 0.6, open, tube(0.5, {1, 1, 1e-6}, {1, -1, 1e-6})},
      {"LeBlanc", 5.0 / 3, 0.6, open, tube(1.0 / 3, {1, 0, 2.0 / 30}, {1e-3, 0, 2e-10 / 3})},
      {"blast waves", 1.4, 0.038, Boundary::mirror,
       [](double x) {
         return Primitive{1, 0, x < 0.1 ? 1000 : x < 0.9 ? 0.01 : 100};
       }},
      {"Sedov point", 1.4, 1e-4, open,
       [](double x) {
         return Primitive{1, 0, x > 0.5 && x < 0.51 ? 1e8 : 1e-12};
       }},
      {"jet at Mach 2000", 5.0 / 3, 6e-4, open, tube(0.1, {5, 800, 0.4127}, {0.5, 0, 0.4127})},
      {"near vacuum", 1.4, 0.02, open, tube(0.5, {1, -20, 0.4}, {1, 20, 0.4})},
      {"pressure ratio of 1e9", 1.4, 1e-5, open, tube(0.5, {1, 0, 1e9}, {1, 0, 1})},
  };
}

inline Primitive conserved_of(const Primitive& w, double gamma) {
  return {w[0], w[0] * w[1], w[2] / (gamma - 1) + w[0] * w[1] * w[1] / 2};
}

inline Primitive primitive_of(const Primitive& q, double gamma) {
  return {q[0], q[1] / q[0], (gamma - 1) * (q[2] - q[1] * q[1] / (2 * q[0]))};
}

// Entry i of three rows.
inline Primitive state_of(const Values& rows, Index i) {
  const Index n = std::ssize(rows) / 3;
  return {rows[i], rows[n + i], rows[2 * n + i]};
}

inline void set_state(Values& rows, Index i, const Primitive& state) {
  for (Index f = 0; f < 3; ++f) rows[f * std::ssize(rows) / 3 + i] = state[f];
}

// The largest |u| + c, or NaN if any state is not a gas.
inline double fastest_of(const Values& q, double gamma) {
  double fastest = 0;
  for (Index i = 0; i < std::ssize(q) / 3; ++i) {
    const auto [density, u, p] = primitive_of(state_of(q, i), gamma);
    if (!(density > 0 && p > 0)) return NAN;
    fastest = std::max(fastest, std::abs(u) + std::sqrt(gamma * p / density));
  }
  return fastest;
}

// By SSP-RK3 at a CFL number of 0.4, with no step redone. fluxes(q) gives three rows of n + 1.
// Returns the conserved state, or nothing if a stage was not a gas.
inline std::optional<Values> evolve(const HardProblem& problem, Index n,
                                    const std::function<Values(const Values&)>& fluxes) {
  const double dx = 1.0 / static_cast<double>(n);
  Values q(3 * n);
  for (Index i = 0; i < n; ++i)
    set_state(q, i,
              conserved_of(problem.initial((static_cast<double>(i) + 0.5) * dx), problem.gamma));
  for (double time = 0; time < problem.time;) {
    const double dt = std::min(0.4 * dx / fastest_of(q, problem.gamma), problem.time - time);
    const Values start = q;
    for (const double kept : {0.0, 0.75, 1.0 / 3}) {
      const Values flux = fluxes(q);
      for (Index k = 0; k < 3 * n; ++k)
        q[k] = kept * start[k] +
               (1 - kept) * (q[k] - dt / dx * (flux[k + k / n + 1] - flux[k + k / n]));
      if (std::isnan(fastest_of(q, problem.gamma))) return std::nullopt;
    }
    time += dt;
  }
  return q;
}

}  // namespace test
