// Carries a square pulse and a short smooth wave twice round a periodic line, with four schemes in
// their header-only form. It prints their errors, and writes the results to a CSV file if named
// one.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cweno/cell.hpp>
#include <fstream>
#include <vector>

namespace {

using Line = std::vector<double>;
constexpr int n = 160;

Line initial_averages() {
  constexpr int parts = 64;
  Line u(n);
  for (int k = 0; k < n * parts; ++k) {
    const double x = (k + 0.5) / (n * parts);
    const double wave =
        std::exp(-std::pow((x - 0.72) / 0.1, 2)) * std::pow(std::cos(50 * (x - 0.72)), 2);
    u[k / parts] += ((x > 0.1 && x < 0.3 ? 1 : 0) + wave) / parts;
  }
  return u;
}

template <class Scheme>
Line advected(Line u) {
  constexpr double courant = 0.1;
  constexpr int ghosts = 4;
  const cweno::CellReconstructor<Scheme, double, 2> cell;
  Line padded(n + 2 * ghosts), flux(n + 1);
  for (int step = 0; step < 2 * n * 10; ++step) {
    const Line start = u;
    for (const double kept : {0.0, 0.75, 1.0 / 3}) {  // Shu and Osher's Runge-Kutta method
      for (int i = 0; i < n + 2 * ghosts; ++i) padded[i] = u[(i + n - ghosts) % n];
      for (int i = 0; i <= n; ++i) flux[i] = cell.faces(&padded[ghosts + i - 1]).upper;
      for (int i = 0; i < n; ++i)
        u[i] = kept * start[i] + (1 - kept) * (u[i] - courant * (flux[i + 1] - flux[i]));
    }
  }
  return u;
}

// Prints a row, and returns the mean error of the wave.
double report(const char* name, const Line& u, const Line& exact) {
  double errors[2] = {};
  for (int i = 0; i < n; ++i) errors[2 * i / n] += std::abs(u[i] - exact[i]) / (0.5 * n);
  const auto [least, most] = std::minmax_element(u.begin(), u.begin() + n / 2 - 10);
  std::printf("%-8s %12.4f %12.4f %20.0e\n", name, errors[0], errors[1],
              std::max({0.0, -*least, *most - 1}));
  return errors[1];
}

}  // namespace

int main(int argc, char** argv) try {
  const Line exact = initial_averages();
  const Line clamp7 = advected<cweno::schemes::Clamp7>(exact);
  const Line lean7 = advected<cweno::schemes::Lean7>(exact);
  const Line cwz753 = advected<cweno::schemes::Cwz753>(exact);
  const Line weno5 = advected<cweno::schemes::Weno5Z>(exact);
  std::puts("scheme   pulse's error wave's error    pulse's overshoot");
  const double clamped = report("clamp7", clamp7, exact);
  const double lean = report("lean7", lean7, exact);
  report("cwz753", cwz753, exact);
  const double usual = report("weno5-z", weno5, exact);
  if (argc > 1) {
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(argv[1]);
    file << "x,exact,clamp7,lean7,cwz753,weno5-z\n";
    for (int i = 0; i < n; ++i) {
      file << (i + 0.5) / n << ',' << exact[i] << ',' << clamp7[i] << ',' << lean7[i] << ','
           << cwz753[i] << ',' << weno5[i] << '\n';
    }
    file.close();
  }
  return std::max(clamped, lean) < usual ? 0 : 1;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "cannot write the results: %s\n", failure.what());
  return 2;
}
