// What the parts of the GPU benchmark share: the arrays of a sweep, and how a kernel is launched.
#pragma once

#include <cuda_runtime.h>

#include <stdexcept>

namespace cweno::bench::gpu {

// One thread takes one cell. `u` points at the first cell that gets faces, and every array is on
// the device.
template <class T>
struct Sweep {
  const T* u;
  int stride;  // between the cells of a stencil
  T* lower;
  T* upper;
  int cells;
};

inline void succeed(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

__device__ inline int cell_of_thread() {
  return static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
}

template <class Kernel, class... Arguments>
void launch(Kernel kernel, int cells, const Arguments&... arguments) {
  constexpr int threads = 256;
  kernel<<<(cells + threads - 1) / threads, threads>>>(arguments...);
  succeed(cudaGetLastError());
}

// These two are in baselines.cu.
template <class T>
void launch_copy(const Sweep<T>& sweep);
template <class T>
void launch_weno5_z(const Sweep<T>& sweep);

// Compares every scheme and the baseline with the CPU. It prints what it finds, and returns whether
// all agree.
bool check_values();

void print_times();

}  // namespace cweno::bench::gpu
