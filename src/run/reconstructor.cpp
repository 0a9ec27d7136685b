// Cuts a call into regions and strips, and shares them among threads.
#include <atomic>

#include "cweno/thread_pool.hpp"
#include "kernels/float_mode.hpp"
#include "src/run/scalar.hpp"
#include "src/run/system.hpp"

namespace cweno {
namespace detail {
namespace {

// Waking a worker costs about as much as this many cells.
constexpr Index cells_per_task = 8192;
constexpr Index tasks_per_thread = 8;
// Copying a line this short costs less than treating its ends apart.
constexpr Index short_line = 256;

template <class T, class Visit>
void for_each_region(const Plan<T>& plan, const Job& job, const Visit& visit) {
  const Index n = job.extents[job.axis];
  const Index margin =
      (plan.boundary == Boundary::ghost ? 0 : plan.scheme.radius) + int{job.by_face};
  if (plan.boundary == Boundary::one_sided) {
    for (Index depth = 0; depth < margin; ++depth) {
      visit({depth, 1, false});
      visit({n - 1 - depth, 1, false});
    }
  } else if (margin > 0) {
    const bool contiguous = job.operands[input].strides[job.axis] == 1;
    if (n <= (contiguous ? short_line : 2 * margin)) return visit({0, n, false});
    const Index end = contiguous ? static_cast<Index>(kernels::cache_line / sizeof(T)) : margin;
    visit({0, end, false});
    visit({end, n - 2 * end, true});
    return visit({n - end, end, false});
  }
  visit({margin, n - 2 * margin, true});
}

// Returns the sum of work(strip).
template <class T, class Work>
std::size_t for_each_strip(const Plan<T>& plan, const Job& job, ThreadPool* pool,
                           const Work& work) {
  if (std::find(job.extents.begin(), job.extents.begin() + job.rank, 0) !=
      job.extents.begin() + job.rank)
    return 0;
  std::atomic<Index> total = 0;
  for_each_region(plan, job, [&](Region region) {
    const Nest nest(job, region, plan.grid_cells != 0, plan.kernels->lanes, sizeof(T));
    const auto do_strips = [&](Index first, Index end) {
      const kernels::FloatMode mode;
      Index sum = 0;
      nest.for_each(first, end, [&](const Strip& strip) { sum += work(strip); });
      if (sum != 0) total += sum;
    };
    const Index tasks = pool == nullptr
                            ? 1
                            : std::min({nest.strips(), nest.cells() * job.fields / cells_per_task,
                                        pool->size() * tasks_per_thread});
    if (tasks < 2) return do_strips(0, nest.strips());
    const auto cut = [&](Index k) {
      return nest.strips() / tasks * k + std::min(k, nest.strips() % tasks);
    };
    pool->run(tasks, [&](Index k) { do_strips(cut(k), cut(k + 1)); });
  });
  return total;
}

template <class T>
void run_system(const Plan<T>& plan, const Job& job, const IdealGas* gas, ThreadPool* pool) {
  for_each_strip(plan, job, pool, [&](const Strip& strip) {
    reconstruct_system_strip(plan, job, gas, strip);
    return 0;
  });
}

template <class A, class B>
bool apart(std::span<A> a, std::span<B> b) {
  return !std::less<>{}(b.data(), a.data() + a.size()) ||
         !std::less<>{}(a.data(), b.data() + b.size());
}

}  // namespace
}  // namespace detail

template <class T>
Reconstructor<T>::Reconstructor(Scheme scheme, const Options& options)
    : plan_(std::make_shared<detail::Plan<T>>(scheme, options)) {}

template <class T>
Scheme Reconstructor<T>::scheme() const {
  return plan_->scheme.scheme;
}

template <class T>
Isa Reconstructor<T>::isa() const {
  return plan_->isa;
}

template <class T>
int Reconstructor<T>::radius() const {
  return plan_->scheme.radius;
}

template <class T>
const Samples& Reconstructor<T>::samples() const {
  return plan_->samples;
}

template <class T>
int Reconstructor<T>::ghosts() const {
  return plan_->boundary == Boundary::ghost ? radius() : 0;
}

template <class T>
std::size_t Reconstructor<T>::line(ThreadPool* pool, std::span<const T> averages,
                                   std::span<T> lower, std::span<T> upper) const {
  // A short row cannot afford the general checks, so the plain case goes straight to its kernel.
  const detail::Plan<T>& plan = *plan_;
  const detail::Index n = std::ssize(lower);
  const bool plain =
      plan.boundary == Boundary::ghost && plan.grid_cells == 0 && n <= detail::cells_per_task;
  if (plain && n >= plan.kernels->lanes && std::ssize(upper) == n &&
      std::ssize(averages) == n + 2 * plan.scheme.radius && averages.data() != nullptr &&
      lower.data() != nullptr && upper.data() != nullptr && detail::apart(averages, lower) &&
      detail::apart(averages, upper) && detail::apart(lower, upper)) {
    const kernels::FloatMode mode;
    return detail::reconstruct_faces<T>(plan, {averages.data() + plan.scheme.radius, 1},
                                        lower.data(), upper.data(), n);
  }
  return run(averages, 0, {.lower = lower, .upper = upper}, pool);
}

template <class T>
std::size_t Reconstructor<T>::run(const Block<const T>& averages, int axis,
                                  const Outputs<T>& outputs, ThreadPool* pool) const {
  const detail::Job job = detail::describe_job<T>(*plan_, averages, axis, outputs, false, nullptr);
  return detail::for_each_strip(*plan_, job, pool, [&](const detail::Strip& strip) {
    return reconstruct_strip(*plan_, job, strip);
  });
}

template <class T>
void Reconstructor<T>::characteristic(const Block<const T>& averages, int axis,
                                      const Eigenvectors<T>& vectors, const Outputs<T>& outputs,
                                      ThreadPool* pool) const {
  detail::run_system(*plan_, describe_job(*plan_, averages, axis, outputs, true, &vectors), nullptr,
                     pool);
}

template <class T>
void Reconstructor<T>::characteristic(const Block<const T>& averages, int axis, IdealGas gas,
                                      const Outputs<T>& outputs, ThreadPool* pool) const {
  const detail::Job job = detail::describe_job<T>(*plan_, averages, axis, outputs, true, nullptr);
  if (job.fields < 3 || job.fields > 5)
    detail::misuse("averages has ", job.fields, " fields, but a gas must have 3, 4 or 5");
  if (gas.normal < 0 || gas.normal > job.fields - 3)
    detail::misuse("gas.normal is ", gas.normal, ", but must be from 0 to ", job.fields - 3);
  if (!(gas.gamma > 1) || std::isinf(gas.gamma))
    detail::misuse("gas.gamma is ", gas.gamma, ", but must be finite and above 1");
  detail::run_system(*plan_, job, &gas, pool);
}

template class Reconstructor<double>;
template class Reconstructor<float>;

}  // namespace cweno
