// Under OMP_PROC_BIND the main thread starts on one CPU. A pool's workers must not inherit that.
#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <cstdio>
#include <cweno/thread_pool.hpp>
#include <latch>

int main() {
  cweno::ThreadPool pool(2);
  int cpus[2]{};
  std::latch both_here(2);
  pool.run(2, [&](std::ptrdiff_t k) {
    both_here.arrive_and_wait();
    cpu_set_t own{};
    sched_getaffinity(0, sizeof own, &own);
    cpus[k] = CPU_COUNT(&own);
  });
  const int places = omp_get_num_places();
  std::printf("the threads may use %d and %d CPUs, of %d\n", cpus[0], cpus[1], places);
  return std::ranges::max(cpus) == places ? 0 : 1;
}
