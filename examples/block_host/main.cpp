// A small 3D Euler code that takes its face states from its own loop or from cweno.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cweno/cweno.hpp>
#include <numbers>
#include <string>

#include "mesh.hpp"

namespace {

// All that the host needs to add.
Reconstruct with_cweno(const BlockShape& s, cweno::Scheme scheme, bool keep_positive) {
  std::vector<cweno::Pencil<double>> pencils;
  for (int axis = 0; axis < 3; ++axis) {
    cweno::Options options;
    options.weights.epsilon = 1e-40;  // as in its own loop
    if (keep_positive) {              // field by field, as its own loop goes
      options.gas = cweno::IdealGas{.gamma = gas_gamma,
                                    .normal = axis,
                                    .primitive = true,
                                    .characteristic = false,
                                    .positive = 0.1};
      options.courant = 0.3;
    }
    pencils.push_back({cweno::Reconstructor<double>(scheme, options),
                       {.cells = s.n + 2,
                        .fields = fields,
                        .stencil_stride = s.stride[axis],
                        .field_stride = s.volume,
                        .output_stride = s.side}});
  }
  return [pencils](int axis, const double* first, double* lower, double* upper,
                   std::ptrdiff_t count) { pencils[axis](first, lower, upper, count); };
}

State wave(double x, double y, double z) {
  return {1 + 0.2 * std::sin(2 * std::numbers::pi * (x + y + z)), 1, 0.5, 0.25, 1};
}

State rarefaction(double x, double /*y*/, double /*z*/) {
  return {1, x < 0.5 ? -2.0 : 2.0, 0, 0, 0.4};
}

State blast(double x, double y, double z) {
  return {1, 0, 0, 0, std::hypot(x - 0.5, y - 0.5, z - 0.5) < 0.15 ? 1 : 1e-8};
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string problem = argc == 4 ? argv[2] : "";
  const BlockShape shape{argc == 4 ? std::atoi(argv[3]) : 0};
  if ((problem != "wave" && problem != "rarefaction" && problem != "blast") || shape.n < ghosts ||
      shape.n > 128)
    throw std::invalid_argument(
        "usage: block_host own|SCHEME wave|rarefaction|blast BLOCK_SIDE (4 to 128)");
  const bool smooth = problem == "wave";
  const Reconstruct reconstruct = std::string(argv[1]) == "own"
                                      ? own_loop(shape)
                                      : with_cweno(shape, cweno::scheme_named(argv[1]), !smooth);
  Mesh mesh(shape, smooth ? wave : problem == "blast" ? blast : rarefaction);

  const double cfl = smooth ? 0.2 : 0.1;  // on each axis, so a third of the Courant number above
  const double end = smooth ? 0.02 : 0.15;
  std::vector<double> rates;
  for (double time = 0; time < end;) {
    const auto start = std::chrono::steady_clock::now();
    time += mesh.step(reconstruct, cfl, std::max(end - time, 1e-12));
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    rates.push_back(std::pow(2 * shape.n, 3) / taken.count());
  }
  std::ranges::sort(rates);

  double error = 0;
  double least = INFINITY;
  bool physical = true;
  mesh.for_each_cell([&](double x, double y, double z, const State& w) {
    error = std::max(error, std::abs(w[0] - wave(x - end, y - end / 2, z - end / 4)[0]));
    least = std::min({least, w[0], w[4]});
    physical = physical && w[0] > 0 && w[4] > 0;
  });
  std::printf("%.3g zone-cycles a second in the median step, and %.3g in the quickest\n",
              rates[rates.size() / 2], rates.back());
  std::printf(smooth ? "largest error in density: %.1e\n" : "least density or pressure: %.1e\n",
              smooth ? error : least);
  return physical && (!smooth || error < 2e-3) ? 0 : 1;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 2;
}
