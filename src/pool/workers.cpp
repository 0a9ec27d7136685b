// The threads of a pool: how they wait for a run, share its tasks and end.
#include "src/pool/workers.hpp"

#include <algorithm>
#include <chrono>
#include <string>
#include <system_error>
#include <utility>

namespace cweno {
namespace {

// Long enough to bridge the gap between the stages of a time step, without a system call.
constexpr std::chrono::microseconds spin_time{50};

// A platform's default may be 128 KiB, and the host's own tasks run here too.
constexpr std::size_t least_stack_bytes = 1 << 20;

}  // namespace

ThreadPool::Workers::Workers(int threads) : shares_(threads) {
  threads_.reserve(threads);
  pthread_attr_t attributes;
  std::size_t stack_bytes = 0;
  int error = pthread_attr_init(&attributes);
  if (error != 0) throw std::system_error(error, std::generic_category(), "no thread could start");
  pthread_attr_getstacksize(&attributes, &stack_bytes);
  pthread_attr_setstacksize(&attributes, std::max(stack_bytes, least_stack_bytes));
  const auto start = [](void* share) -> void* {
    Workers& owner = *static_cast<Share*>(share)->owner;
    owner.serve(static_cast<int>(static_cast<Share*>(share) - owner.shares_.data()));
    return nullptr;
  };
  for (int thread = 1; thread < threads && error == 0; ++thread) {
    shares_[thread].owner = this;
    pthread_t started{};
    error = pthread_create(&started, &attributes, start, &shares_[thread]);
    if (error == 0) threads_.push_back(started);
  }
  pthread_attr_destroy(&attributes);
  if (error == 0) return;
  stop();
  throw std::system_error(error, std::generic_category(),
                          "only " + std::to_string(threads_.size() + 1) + " of " +
                              std::to_string(threads) +
                              " threads could start, within the limits on memory for their "
                              "stacks (ulimit -v, -s) and on processes (ulimit -u)");
}

ThreadPool::Workers::~Workers() {
  stop();
}

void ThreadPool::Workers::stop() {
  stopping_ = true;
  wake(opened_);
  for (const pthread_t worker : threads_) pthread_join(worker, nullptr);
}

template <class Done>
void ThreadPool::Workers::wait(std::condition_variable& signal, const Done& done) {
  const auto start = std::chrono::steady_clock::now();
  while (!done()) {
    if (std::chrono::steady_clock::now() - start < spin_time) continue;
    std::unique_lock lock(mutex_);
    ++asleep_;
    signal.wait(lock, done);
    --asleep_;
    return;
  }
}

void ThreadPool::Workers::wake(std::condition_variable& signal) {
  if (asleep_ == 0) return;
  const std::lock_guard lock(mutex_);
  signal.notify_all();
}

void ThreadPool::Workers::serve(int thread) {
  std::uint64_t seen = 0;
  while (true) {
    wait(opened_, [&] { return phase_ != seen || stopping_; });
    if (stopping_) return;
    seen = phase_;
    if (seen % 2 == 0) continue;
    ++inside_;
    if (phase_ == seen) {
      std::fesetenv(&mode_);
      work(thread);
    }
    if (--inside_ == 0) wake(emptied_);
  }
}

void ThreadPool::Workers::work(int thread) {
  for (std::size_t turn = 0; turn < shares_.size(); ++turn) {
    Share& share = shares_[(thread + turn) % shares_.size()];
    for (std::ptrdiff_t k = 0; share.next < share.end && (k = share.next++) < share.end;) {
      try {
        call_(task_, k);
      } catch (...) {
        const std::lock_guard lock(mutex_);
        if (!error_) error_ = std::current_exception();
      }
    }
  }
}

bool ThreadPool::Workers::try_run(std::ptrdiff_t tasks, const void* task, Call call) {
  if (busy_.exchange(true)) return false;
  task_ = task;
  call_ = call;
  std::fegetenv(&mode_);
  const std::ptrdiff_t threads = std::ssize(shares_);
  for (std::ptrdiff_t thread = 0, first = 0; thread < threads; ++thread) {
    shares_[thread].next = first;
    first += tasks / threads + (thread < tasks % threads ? 1 : 0);
    shares_[thread].end = first;
  }
  ++phase_;
  wake(opened_);
  work(0);
  ++phase_;
  wait(emptied_, [&] { return inside_ == 0; });
  const std::exception_ptr error = std::exchange(error_, nullptr);
  busy_ = false;
  if (error) std::rethrow_exception(error);
  return true;
}

ThreadPool::~ThreadPool() {
  if (workers_->forked()) static_cast<void>(workers_.release());  // it cannot be torn down safely
}

void ThreadPool::run_erased(std::ptrdiff_t tasks, const void* task, Call call) {
  if (size_ > 1 && tasks > 1 && !workers_->forked() && workers_->try_run(tasks, task, call)) return;
  for (std::ptrdiff_t k = 0; k < tasks; ++k) call(task, k);
}

}  // namespace cweno
