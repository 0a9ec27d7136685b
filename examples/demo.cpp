// Reconstructs a sine wave with a jump, and prints the error and the speed.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cweno/cweno.hpp>
#include <numbers>
#include <vector>

int main() {
  constexpr int n = 200;
  constexpr double k = 2 * std::numbers::pi / n;
  const auto step = [](int cell) { return cell < n / 2 ? 0.0 : 1.0; };

  const cweno::Reconstructor<double> reconstructor(cweno::Scheme::cwz753);
  const int ghosts = reconstructor.radius();
  std::vector<double> averages;
  for (int i = -ghosts; i < n + ghosts; ++i)
    averages.push_back(step(i) + std::sin(k * (i + 0.5)) * std::sin(k / 2) / (k / 2));
  std::vector<double> lower(n);
  std::vector<double> upper(n);

  std::chrono::duration<double> best{1};
  constexpr int calls = 100;
  for (int round = 0; round < 300; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (int call = 0; call < calls; ++call) reconstructor.faces(averages, lower, upper);
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }

  double smooth = 0;
  double beside_jump = 0;
  for (int i = 0; i < n; ++i) {
    double& worst = step(i - ghosts) == step(i + ghosts) ? smooth : beside_jump;
    worst = std::max({worst, std::abs(lower[i] - step(i) - std::sin(k * i)),
                      std::abs(upper[i] - step(i) - std::sin(k * (i + 1)))});
  }
  std::printf("cwz753 on %d cells of a sine wave with a jump of 1\n", n);
  std::printf("largest face error: %.1e where it is smooth, %.1e beside the jump\n", smooth,
              beside_jump);
  std::printf("isa: %s\n", cweno::name(reconstructor.isa()).data());
  std::printf("speed: %.0f million cells per second on one thread\n",
              1e-6 * n * calls / best.count());
  return smooth < 1e-11 && beside_jump < 1e-4 ? 0 : 1;
}
