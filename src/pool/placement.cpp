// Sizes and places a pool. Only this file uses hwloc, so a program without a pool does not need it.
#include <algorithm>
#include <future>
#include <thread>

#include "cweno/detail/misuse.hpp"
#include "src/pool/quota.hpp"
#include "src/pool/workers.hpp"

#ifdef CWENO_WITH_HWLOC
#include <hwloc.h>
#endif
#ifdef __linux__
#include <sched.h>

// Null unless the host links OpenMP.
extern "C" {
[[gnu::weak, gnu::visibility("default")]] int omp_get_proc_bind();
[[gnu::weak, gnu::visibility("default")]] int omp_get_num_places();
[[gnu::weak, gnu::visibility("default")]] int omp_get_place_num_procs(int place);
[[gnu::weak, gnu::visibility("default")]] void omp_get_place_proc_ids(int place, int* ids);
}
#endif

namespace cweno {
namespace {

#ifdef __linux__

void add_openmp_places(cpu_set_t& cpus) {
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cpus);
  }
}

// Under OMP_PROC_BIND the runtime may have bound the caller to one place. The places then say what
// its binding was. Another thread asks for them, because LLVM's runtime binds the thread that asks.
cpu_set_t usable_cpus() {
  cpu_set_t cpus{};
  sched_getaffinity(0, sizeof cpus, &cpus);
  if (omp_get_num_places != nullptr && omp_get_proc_bind() != 0)
    std::async(std::launch::async, add_openmp_places, std::ref(cpus)).get();
  return cpus;
}

// A new thread has its maker's binding.
void spread(const std::vector<pthread_t>& workers) {
  const cpu_set_t cpus = usable_cpus();
  for (const pthread_t worker : workers) pthread_setaffinity_np(worker, sizeof cpus, &cpus);
}

#else

void spread(const std::vector<pthread_t>& /*workers*/) {}

#endif

Topology topology_from_system() {
  Topology found;
  found.cores = found.hardware_threads = found.usable_cores =
      std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
#ifdef __linux__
  if (const cpu_set_t cpus = usable_cpus(); CPU_COUNT(&cpus) > 0)
    found.usable_cores = CPU_COUNT(&cpus);
#endif
  return found;
}

#ifdef CWENO_WITH_HWLOC

using CpuSet = std::unique_ptr<hwloc_bitmap_s, decltype(&hwloc_bitmap_free)>;

// Null if it cannot be loaded.
hwloc_topology_t machine() {
  static hwloc_topology_t loaded = [] {
    hwloc_topology_t topology = nullptr;
    if (hwloc_topology_init(&topology) != 0) return hwloc_topology_t{};
    hwloc_topology_set_io_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_NONE);
    // Its x86 back end would otherwise bind the caller to each CPU in turn.
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
    if (hwloc_topology_load(topology) == 0) return topology;
    hwloc_topology_destroy(topology);
    return hwloc_topology_t{};
  }();
  return loaded;
}

// The part of each core that lies within the caller's binding, of which the topology knows nothing.
std::vector<CpuSet> bound_cores() {
  std::vector<CpuSet> cores;
  const CpuSet binding(hwloc_bitmap_alloc(), hwloc_bitmap_free);
  if (machine() == nullptr || !binding ||
      hwloc_get_cpubind(machine(), binding.get(), HWLOC_CPUBIND_THREAD) != 0)
    return cores;
#ifdef __linux__
  const cpu_set_t cpus = usable_cpus();
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &cpus)) hwloc_bitmap_set(binding.get(), cpu);
  }
#endif
  const int depth = hwloc_get_type_or_below_depth(machine(), HWLOC_OBJ_CORE);
  for (hwloc_obj_t core = hwloc_get_obj_by_depth(machine(), depth, 0); core != nullptr;
       core = core->next_cousin) {
    CpuSet part(hwloc_bitmap_alloc(), hwloc_bitmap_free);
    if (part && hwloc_bitmap_and(part.get(), core->cpuset, binding.get()) == 0 &&
        hwloc_bitmap_iszero(part.get()) == 0)
      cores.push_back(std::move(part));
  }
  return cores;
}

Topology topology_within_binding() {
  const std::vector<CpuSet> cores = bound_cores();
  if (cores.empty()) return topology_from_system();
  const auto count = [](hwloc_obj_type_t type) {
    return std::max(1, hwloc_get_nbobjs_by_type(machine(), type));
  };
  const int usable = std::min(static_cast<int>(cores.size()), topology_from_system().usable_cores);
  return {count(HWLOC_OBJ_PACKAGE),
          count(HWLOC_OBJ_NUMANODE),
          std::max(count(HWLOC_OBJ_CORE), usable),
          count(HWLOC_OBJ_PU),
          usable,
          true};
}

// The first core is left to the caller. A worker that cannot be pinned works where it is.
void pin(const std::vector<pthread_t>& workers) {
  const std::vector<CpuSet> cores = bound_cores();
  for (std::size_t k = 0; k < workers.size() && !cores.empty(); ++k) {
    hwloc_set_thread_cpubind(machine(), workers[k], cores[(k + 1) % cores.size()].get(), 0);
  }
}

#else

Topology topology_within_binding() {
  return topology_from_system();
}
void pin(const std::vector<pthread_t>& /*workers*/) {}

#endif

}  // namespace

Topology topology() {
  Topology found = topology_within_binding();
  found.usable_cores =
      std::min(found.usable_cores, detail::cpu_quota().value_or(ThreadPool::max_threads));
  return found;
}

ThreadPool::ThreadPool() : ThreadPool(topology().usable_cores) {}

ThreadPool::ThreadPool(int threads, Pinning pinning) : size_(threads) {
  if (threads < 1 || threads > max_threads)
    detail::misuse("threads is ", threads, ", but must be from 1 to ", max_threads);
  workers_ = std::make_unique<Workers>(threads);
  spread(workers_->threads());
  if (pinning == Pinning::cores) pin(workers_->threads());
}

}  // namespace cweno
