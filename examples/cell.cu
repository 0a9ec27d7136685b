// Every scheme inside a CUDA or HIP kernel. This file is only compiled; bench/gpu runs kernels like
// these.
#include <cweno/cell.hpp>
#include <cweno/detail/scheme_list.hpp>

// The 2 fixes the exponent of the weights, so that a kernel holds no code for the others.
template <class Scheme, class T = double>
using Cell = cweno::CellReconstructor<Scheme, T, 2>;

template <class Scheme, class T>
__global__ void faces(Cell<Scheme, T> cell, const T* u, T* lower, T* upper, int n) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= n) return;
  const cweno::Faces<T> result = cell.faces(u + cell.radius + i);
  lower[i] = result.lower;
  upper[i] = result.upper;
}

__global__ void positive_faces(Cell<cweno::schemes::Lean5> cell, const double* u, double* upper) {
  u += threadIdx.x;
  upper[threadIdx.x] =
      cell.faces({u[0], u[1], u[2], u[3], u[4]}, {.floor = 0, .bounded = true}).upper;
}

__global__ void centres(Cell<cweno::schemes::Cwz753, float> cell, const float* u, float* centre) {
  centre[threadIdx.x] = cell.polynomial(u + cell.radius + threadIdx.x)(0);
}

// The arrays are on the device.
void launch_each(const double* u, double* lower, double* upper, int n) {
#define LAUNCH(id, name, Struct) \
  faces<<<(n + 127) / 128, 128>>>(Cell<cweno::schemes::Struct>(), u, lower, upper, n);
  CWENO_SCHEMES(LAUNCH)
}
