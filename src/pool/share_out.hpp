// Deals a geometry's work out to the threads of a pool, if there is enough of it.
#pragma once

#include <algorithm>
#include <atomic>

#include "cweno/thread_pool.hpp"

namespace cweno::detail {

// Waking a worker costs about as much as this many cells.
inline constexpr std::ptrdiff_t cells_per_task = 8192;

// The sum of work(first, end) over ranges that cover `items`. The workers take the caller's
// floating-point mode. All the items cost about as much as `cells` of a plain sweep.
template <class Work>
std::ptrdiff_t share_out(ThreadPool* pool, std::ptrdiff_t items, std::ptrdiff_t cells,
                         const Work& work) {
  using Index = std::ptrdiff_t;
  constexpr Index tasks_per_thread = 8;
  const Index tasks =
      pool == nullptr ? 1
                      : std::min({items, cells / cells_per_task, pool->size() * tasks_per_thread});
  if (tasks < 2) return work(0, items);
  const auto cut = [&](Index k) { return items / tasks * k + std::min(k, items % tasks); };
  std::atomic<Index> total = 0;
  pool->run(tasks, [&](Index k) {
    if (const Index sum = work(cut(k), cut(k + 1)); sum != 0) total += sum;
  });
  return total;
}

}  // namespace cweno::detail
