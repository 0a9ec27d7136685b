// A small Euler code that takes its face states from its own loop or from cweno.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cweno/cweno.hpp>
#include <string>

#include "problems.hpp"

namespace {

// All that the host needs to add.
Reconstruct with_cweno(const BlockShape& s, cweno::Scheme scheme, bool has_shocks) {
  std::vector<cweno::Pencil<double>> pencils;
  for (int axis = 0; axis < s.dimensions; ++axis) {
    cweno::Options options;
    if (cweno::info(scheme).has_weights) options.weights.epsilon = 1e-40;  // as in its own loop
    if (has_shocks)  // a gas is projected on its waves, and kept positive
      options.gas = cweno::IdealGas{.gamma = gas_gamma, .normal = axis, .primitive = true};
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

bool is_a_gas(const Mesh& mesh) {
  double least = INFINITY;
  bool positive = true;
  mesh.for_each_cell([&](double /*x*/, double /*y*/, double /*z*/, const State& w) {
    least = std::min({least, w[0], w[4]});
    positive = positive && w[0] > 0 && w[4] > 0;
  });
  if (positive)
    std::printf("least density or pressure: %.1e\n", least);
  else
    std::puts("a density or a pressure is not positive");
  return positive;
}

}  // namespace

int main(int argc, char** argv) try {
  const Problem* problem = argc == 4 ? problem_named(argv[2]) : nullptr;
  const int side = argc == 4 ? std::atoi(argv[3]) : 0;
  if (problem == nullptr || side < ghosts || side > 128)
    throw std::invalid_argument(
        "usage: block_host own|SCHEME wave|rarefaction|blast|bullet|slow-shock "
        "BLOCK_SIDE (4 to 128)");
  const BlockShape shape{side, problem->dimensions};
  const Reconstruct reconstruct =
      std::string(argv[1]) == "own"
          ? own_loop(shape)
          : with_cweno(shape, cweno::scheme_named(argv[1]), !problem->smooth);
  Mesh mesh(shape, problem->initial);

  std::vector<double> rates;
  for (double time = 0; time < problem->end;) {
    const auto start = std::chrono::steady_clock::now();
    time += mesh.step(reconstruct, problem->cfl, std::max(problem->end - time, 1e-12));
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    rates.push_back(std::pow(2 * side, shape.dimensions) / taken.count());
  }
  std::ranges::sort(rates);
  std::printf("%.3g zone-cycles a second in the median step, and %.3g in the quickest\n",
              rates[rates.size() / 2], rates.back());

  if (!is_a_gas(mesh)) return 1;
  return problem->judge == nullptr || problem->judge(mesh) ? 0 : 1;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 2;
}
