/// \file
/// The worker threads among which a call may share its cells, and the machine that they run on.
#pragma once

#include "cweno/detail/standard.hpp"

#include <cstddef>
#include <memory>

#include "cweno/export.h"

namespace cweno {

/// The machine, and the part of it that this process may use.
struct Topology {
  int packages = 1;          ///< sockets
  int numa_nodes = 1;        ///< in the machine
  int cores = 1;             ///< in the machine
  int hardware_threads = 1;  ///< in the machine
  int usable_cores = 1;      ///< within the calling thread's binding and the container's CPU quota
  bool from_hwloc = false;   ///< if not, each hardware thread counts as a core
};

/// Returns the layout of this machine.
CWENO_API Topology topology();

/// Persistent workers. The calling thread takes part in every job, and counts as one of `size()`.
class CWENO_API ThreadPool {
 public:
  static constexpr int max_threads = 4096;  ///< in a pool
  /// Whether workers stay on one core.
  enum class Pinning { none, cores };

  /// One thread for each usable core.
  ThreadPool();
  /// Pinning binds each worker to a core within the caller's binding. The caller is never rebound.
  explicit ThreadPool(int threads, Pinning pinning = Pinning::none);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  [[nodiscard]] int size() const { return size_; }  ///< how many threads

  /// Calls task(k) for k from 0 to tasks - 1, in the caller's floating-point mode, and rethrows the
  /// first exception. If the pool is busy, or was made before a fork, the caller does all the work.
  template <class Task>
  void run(std::ptrdiff_t tasks, const Task& task) {
    run_erased(tasks, &task, [](const void* erased, std::ptrdiff_t k) {
      (*static_cast<const Task*>(erased))(k);
    });
  }

 private:
  class Workers;
  using Call = void (*)(const void*, std::ptrdiff_t);
  void run_erased(std::ptrdiff_t tasks, const void* task, Call call);

  int size_;
  std::unique_ptr<Workers> workers_;
};

}  // namespace cweno
