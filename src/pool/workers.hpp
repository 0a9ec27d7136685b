// A pool's threads, and how a job passes between them.
#pragma once

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <cfenv>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <vector>

#include "cweno/thread_pool.hpp"

namespace cweno {

class __attribute__((visibility("hidden"))) ThreadPool::Workers {
 public:
  explicit Workers(int threads);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  // After a fork the workers are gone, and the locks may be held for ever.
  [[nodiscard]] bool forked() const { return getpid() != process_; }
  [[nodiscard]] const std::vector<pthread_t>& threads() const { return threads_; }

  // Returns false, with nothing done, if another job is running.
  bool try_run(std::ptrdiff_t tasks, const void* task, Call call);

 private:
  // A thread does its own share of the tasks, whose data its cache may hold, then helps the others.
  struct alignas(128) Share {
    std::atomic<std::ptrdiff_t> next;
    std::ptrdiff_t end = 0;
    Workers* owner = nullptr;
  };

  void serve(int thread);
  void work(int thread);
  void stop();
  template <class Done>
  void wait(std::condition_variable& signal, const Done& done);
  void wake(std::condition_variable& signal);

  pid_t process_ = getpid();
  std::vector<Share> shares_;
  std::vector<pthread_t> threads_;

  // A worker that wakes after a job has closed stays out, so a job never waits for one to wake.
  std::atomic<bool> busy_ = false;
  std::atomic<std::uint64_t> phase_ = 0;  // odd while a job is open
  std::atomic<int> inside_ = 0;
  std::atomic<int> asleep_ = 0;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable opened_;
  std::condition_variable emptied_;

  const void* task_ = nullptr;
  Call call_ = nullptr;
  std::fenv_t mode_{};
  std::exception_ptr error_;
};

}  // namespace cweno
