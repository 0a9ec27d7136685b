// The kernels that cweno's are timed against: a copy, and the textbook WENO5-Z. They get fast math.
#include "bench/gpu/gpu.hpp"
#include "bench/textbook.hpp"

namespace cweno::bench::gpu {
namespace {

// This moves the same bytes as a reconstruction: one number in, and two out.
template <class T>
__global__ void copy(Sweep<T> sweep) {
  const int i = cell_of_thread();
  if (i < sweep.cells) sweep.lower[i] = sweep.upper[i] = sweep.u[i];
}

template <class T>
__global__ void weno5_z(Sweep<T> sweep) {
  const int i = cell_of_thread();
  if (i < sweep.cells) textbook::weno5_z(sweep.u, sweep.stride, sweep.lower, sweep.upper, i);
}

}  // namespace

template <class T>
void launch_copy(const Sweep<T>& sweep) {
  launch(copy<T>, sweep.cells, sweep);
}

template <class T>
void launch_weno5_z(const Sweep<T>& sweep) {
  launch(weno5_z<T>, sweep.cells, sweep);
}

template void launch_copy(const Sweep<double>&);
template void launch_copy(const Sweep<float>&);
template void launch_weno5_z(const Sweep<double>&);
template void launch_weno5_z(const Sweep<float>&);

}  // namespace cweno::bench::gpu
