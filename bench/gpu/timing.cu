// Times the header-only form on the GPU beside the baselines, in interleaved rounds.
#include <thrust/device_vector.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cweno/cell.hpp>
#include <cweno/cweno.hpp>
#include <random>
#include <vector>

#include "bench/gpu/gpu.hpp"

namespace cweno::bench::gpu {
namespace {

template <class S, class T>
__global__ void faces(CellReconstructor<S, T, 2> cell, Sweep<T> sweep) {
  const int i = cell_of_thread();
  if (i >= sweep.cells) return;
  const Faces<T> found = cell.faces(sweep.u + i, sweep.stride);
  sweep.lower[i] = found.lower;
  sweep.upper[i] = found.upper;
}

template <class S, class T>
void launch_scheme(const Sweep<T>& sweep) {
  static const CellReconstructor<S, T, 2> cell;
  launch(faces<S, T>, sweep.cells, cell, sweep);
}

template <class T>
using Launcher = void (*)(const Sweep<T>&);

// Returns the seconds of one launch, as the mean of several that the GPU runs back to back.
template <class T>
double seconds_of(Launcher<T> launcher, const Sweep<T>& sweep) {
  constexpr int launches = 10;
  cudaEvent_t start, stop;
  succeed(cudaEventCreate(&start));
  succeed(cudaEventCreate(&stop));
  succeed(cudaEventRecord(start));
  for (int k = 0; k < launches; ++k) launcher(sweep);
  succeed(cudaEventRecord(stop));
  succeed(cudaEventSynchronize(stop));
  float milliseconds = 0;
  succeed(cudaEventElapsedTime(&milliseconds, start, stop));
  succeed(cudaEventDestroy(start));
  succeed(cudaEventDestroy(stop));
  return 1e-3 * milliseconds / launches;
}

// Throws unless the kernel gives the library's faces in the last cell of the sweep. `centre` points
// at the host's copy of that cell. This finds a wrong kernel or stride; check.cu checks the digits.
template <class T>
void check_last_cell(Launcher<T> launcher, Scheme scheme, const Sweep<T>& sweep, const T* centre) {
  const Reconstructor<T> library(scheme);
  std::vector<T> stencil, lower(1), upper(1);
  for (int j = -library.radius(); j <= library.radius(); ++j)
    stencil.push_back(centre[j * sweep.stride]);
  library.faces(stencil, lower, upper);
  launcher(sweep);
  const auto is_near = [&](const T* faces, T wanted) {
    return std::abs(thrust::device_pointer_cast(faces)[sweep.cells - 1] - wanted) < T(1e-4);
  };
  if (!is_near(sweep.lower, lower[0]) || !is_near(sweep.upper, upper[0]))
    throw std::runtime_error("a timed kernel gives wrong faces");
}

// Prints one row of the table, for a cube of noise that is far larger than the GPU's cache.
template <class T>
void print_row(const char* precision, const char* axis, int stride, int cells) {
  constexpr int rounds = 21;
  const int margin = 3 * std::max(stride, 32);  // so that the first cell starts a cache line
  std::mt19937 random(1);
  std::uniform_real_distribution<T> noise(-1, 1);
  std::vector<T> u(cells + 2 * margin);
  std::generate(u.begin(), u.end(), [&] { return noise(random); });
  const thrust::device_vector<T> averages(u);
  thrust::device_vector<T> lower(cells), upper(cells);
  const Sweep<T> sweep{averages.data().get() + margin, stride, lower.data().get(),
                       upper.data().get(), cells};

  std::vector<Launcher<T>> launchers{launch_copy<T>};
  const auto add = [&](Launcher<T> launcher, Scheme scheme) {
    check_last_cell(launcher, scheme, sweep, &u[margin + cells - 1]);
    launchers.push_back(launcher);
  };
  add(launch_weno5_z<T>, Scheme::weno5_z);
  add(launch_scheme<schemes::Clamp7, T>, Scheme::clamp7);
  add(launch_scheme<schemes::Lean7, T>, Scheme::lean7);
  add(launch_scheme<schemes::Cwz753, T>, Scheme::cwz753);

  std::vector<std::vector<double>> seconds(launchers.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t k = 0; k < launchers.size(); ++k)
      seconds[k].push_back(seconds_of(launchers[k], sweep));
  }
  std::printf("| %s | %s |", precision, axis);
  for (std::vector<double>& times : seconds) {
    std::sort(times.begin(), times.end());
    std::printf(" %.1f |", 1e12 * times[rounds / 2] / cells);
  }
  std::puts("");
}

}  // namespace

void print_times() {
  constexpr int side = 384;
  constexpr int cells = side * side * side;
  std::printf("\nPicoseconds for both faces of a cell, on %d^3 cells of noise\n\n", side);
  std::puts("| Precision | Axis | A copy | Hand-written WENO5-Z | clamp7 | lean7 | cwz753 |");
  std::puts("|---|---|---|---|---|---|---|");
  print_row<double>("double", "x", 1, cells);
  print_row<double>("double", "z", side * side, cells);
  print_row<float>("float", "x", 1, cells);
  print_row<float>("float", "z", side * side, cells);
}

}  // namespace cweno::bench::gpu
