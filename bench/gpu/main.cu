// Checks the header-only form on the GPU, and times it if its values are right.
#include <cstdio>

#include "bench/gpu/gpu.hpp"

int main() try {
  namespace gpu = cweno::bench::gpu;
  cudaDeviceProp device{};
  gpu::succeed(cudaGetDeviceProperties(&device, 0));
  std::printf("%s, nvcc %d.%d\n\n", device.name, __CUDACC_VER_MAJOR__, __CUDACC_VER_MINOR__);
  if (!gpu::check_values()) throw std::runtime_error("the GPU's values are wrong");
  gpu::print_times();
} catch (const std::exception& error) {
  std::fprintf(stderr, "cweno_gpu: %s\n", error.what());
  return 1;
}
