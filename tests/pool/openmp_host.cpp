// A pool beside OpenMP. CTest runs this with GCC's runtime and .ci/run with LLVM's, which binds a
// thread only when that first asks about places.
#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <cstdio>
#include <cweno/thread_pool.hpp>
#include <latch>

namespace {

int own_cpus() {
  cpu_set_t own{};
  sched_getaffinity(0, sizeof own, &own);
  return CPU_COUNT(&own);
}

int cpus_of_a_worker() {
  cweno::ThreadPool pool(2);
  int cpus[2]{};
  std::latch both_here(2);
  pool.run(2, [&](std::ptrdiff_t k) {
    both_here.arrive_and_wait();
    cpus[k] = own_cpus();
  });
  return std::ranges::max(cpus);
}

int most_cpus_in_a_team() {
  int most = 0;
#pragma omp parallel num_threads(2) reduction(max : most)
  most = own_cpus();
  return most;
}

void bind_to_the_current_cpu() {
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}

}  // namespace

int main() {
  int failures = 0;
  const auto expect = [&](const char* who, int cpus, int expected) {
    std::printf("%s may use %d CPUs, and should have %d\n", who, cpus, expected);
    failures += cpus != expected;
  };
  const int at_first = own_cpus();
  const int first_worker = cpus_of_a_worker();
  expect("after making a pool, the caller", own_cpus(), at_first);

  const int in_a_team = most_cpus_in_a_team();
  if (omp_get_proc_bind() != omp_proc_bind_false) {  // with OMP_PLACES=threads
    expect("a worker", first_worker, omp_get_num_places());
    expect("each of OpenMP's threads", in_a_team, 1);
    expect("a worker of a later pool", cpus_of_a_worker(), omp_get_num_places());
  } else {
    bind_to_the_current_cpu();
    expect("a worker of a caller that bound itself", cpus_of_a_worker(), 1);
  }
  return failures;
}
