// mpirun -n RANKS euler2d quadrants CELLS   prints the density as CSV, one row of the grid a line
// mpirun -n RANKS euler2d vortex CELLS      prints the L1 error of the density
#include <mpi.h>

#include <cmath>
#include <cstdio>
#include <numbers>
#include <string>

#include "slab.hpp"

namespace {

State conserved(double density, double u, double v, double pressure) {
  return {density, density * u, density * v,
          pressure / (gas_gamma - 1) + density * (u * u + v * v) / 2};
}

// Four shocks that meet at (0.8, 0.8): configuration 3 of Lax and Liu.
void quadrants(int n) {
  Slab slab(n, 1.0 / n, false, [n](int i, int j) {
    const bool west = i + 0.5 < 0.8 * n;
    const bool south = j + 0.5 < 0.8 * n;
    const int shocks = int{west} + int{south};
    return conserved(std::array{1.5, 0.5323, 0.138}[shocks], west ? 1.206 : 0, south ? 1.206 : 0,
                     std::array{1.5, 0.3, 0.029}[shocks]);
  });
  slab.advance(0.8, 0.4);
  const std::vector<double> density = slab.gather_density();
  for (std::size_t k = 0; k < density.size(); ++k)
    std::printf("%.17g%c", density[k], (k + 1) % n == 0 ? '\n' : ',');
}

// An isentropic vortex, carried along the diagonal of the periodic square [-8, 8]^2.
void vortex(int n) {
  constexpr double side = 16;
  constexpr double time = 0.2;
  const double h = side / n;
  const auto exact = [&](int i, int j, double t) {
    const double x = (i + 0.5) * h - side / 2 - t;
    const double y = (j + 0.5) * h - side / 2 - t;
    const double spin = 5 / (2 * std::numbers::pi) * std::exp((1 - x * x - y * y) / 2);
    const double temperature = 1 - (gas_gamma - 1) / (2 * gas_gamma) * spin * spin;
    const double density = std::pow(temperature, 1 / (gas_gamma - 1));
    return conserved(density, 1 - spin * y, 1 + spin * x, density * temperature);
  };
  Slab slab(n, h, true, [&](int i, int j) { return exact(i, j, 0); });
  slab.advance(time, 0.4 * std::pow(h, 4.0 / 3));  // so that dt^3 falls as h^7
  const std::vector<double> density = slab.gather_density();
  double error = 0;
  for (int k = 0; k < std::ssize(density); ++k)
    error += std::abs(density[k] - exact(k % n, k / n, time)[0]) * h * h;
  if (!density.empty()) std::printf("%.17g\n", error);
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  try {
    const std::string problem = argc == 3 ? argv[1] : "";
    if (problem != "quadrants" && problem != "vortex")
      throw std::invalid_argument("usage: euler2d quadrants|vortex CELLS");
    (problem == "vortex" ? vortex : quadrants)(std::atoi(argv[2]));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
}
