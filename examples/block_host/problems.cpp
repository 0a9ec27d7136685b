// The initial states of the example's problems, and what each measures at its end.
#include "problems.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>
#include <numbers>

namespace {

constexpr double wave_time = 0.02;

State wave(double x, double y, double z) {
  return {1 + 0.2 * std::sin(2 * std::numbers::pi * (x + y + z)), 1, 0.5, 0.25, 1};
}

bool has_carried_the_wave(const Mesh& mesh) {
  double error = 0;
  mesh.for_each_cell([&](double x, double y, double z, const State& w) {
    const double exact = wave(x - wave_time, y - wave_time / 2, z - wave_time / 4)[0];
    error = std::max(error, std::abs(w[0] - exact));
  });
  std::printf("largest error in density: %.1e\n", error);
  return error < 2e-3;
}

State rarefaction(double x, double /*y*/, double /*z*/) {
  return {1, x < 0.5 ? -2.0 : 2.0, 0, 0, 0.4};
}

State blast(double x, double y, double z) {
  return {1, 0, 0, 0, std::hypot(x - 0.5, y - 0.5, z - 0.5) < 0.15 ? 1 : 1e-8};
}

// The bullet and the slow shock stand in a wind of this Mach number, whose density and speed are 1.
constexpr double mach = 10;
constexpr double wind_pressure = 1 / (gas_gamma * mach * mach);

// Rankine and Hugoniot's state behind a shock that stands still in that wind.
constexpr double compression = (gas_gamma + 1) / (gas_gamma - 1 + 2 / (mach * mach));
constexpr double shocked_pressure = wind_pressure + 1 - 1 / compression;

State bullet(double x, double y, double /*z*/) {
  const bool inside = std::hypot(x - 0.5, y - 0.5) < 0.125;
  return {inside ? 1e4 : 1, inside ? 0.0 : 1.0, 0, 0, wind_pressure};
}

// The shocked wind comes to rest at the nose without a gain of entropy: Rayleigh's pitot formula.
bool has_the_pitot_pressure(const Mesh& mesh) {
  const double mach_squared = 1 / (compression * gas_gamma * shocked_pressure);
  const double pitot = shocked_pressure * std::pow(1 + (gas_gamma - 1) / 2 * mach_squared,
                                                   gas_gamma / (gas_gamma - 1));
  double highest = 0;
  mesh.for_each_cell([&](double /*x*/, double /*y*/, double /*z*/, const State& w) {
    if (w[0] < 2 * compression) highest = std::max(highest, w[4]);
  });
  std::printf("the wind's highest pressure is %.3f of the pitot pressure\n", highest / pitot);
  return std::abs(highest / pitot - 1) < 0.1;
}

// The shock moves upwind from 0.25 to 0.15, and the errors of its start have time to leave.
constexpr double shock_speed = -0.01;
constexpr double shock_time = 10;

State slow_shock(double x, double /*y*/, double /*z*/) {
  if (x < 0.25) return {1, 1 + shock_speed, 0, 0, wind_pressure};
  return {compression, 1 / compression + shock_speed, 0, 0, shocked_pressure};
}

// A slow shock sheds a wave each time that it crosses a cell. The true plateau is flat.
bool ripples_about_the_plateau(const Mesh& mesh) {
  double least = INFINITY;
  double most = 0;
  mesh.for_each_cell([&](double x, double /*y*/, double /*z*/, const State& w) {
    if (x < 0.25) return;
    least = std::min(least, w[0]);
    most = std::max(most, w[0]);
  });
  const double ripple = (most - least) / compression;
  std::printf("the density behind the shock ripples by %.2f%%\n", 100 * ripple);
  return least < 1.02 * compression && most > 0.98 * compression;
}

}  // namespace

const Problem* problem_named(std::string_view name) {
  static const std::map<std::string_view, Problem> problems{
      {"wave", {3, wave, 0.2, wave_time, true, has_carried_the_wave}},
      {"rarefaction", {3, rarefaction, 0.1, 0.15, false, nullptr}},
      {"blast", {3, blast, 0.1, 0.15, false, nullptr}},
      {"bullet", {2, bullet, 0.15, 0.6, false, has_the_pitot_pressure}},
      {"slow-shock", {1, slow_shock, 0.3, shock_time, false, ripples_about_the_plateau}},
  };
  const auto found = problems.find(name);
  return found == problems.end() ? nullptr : &found->second;
}
