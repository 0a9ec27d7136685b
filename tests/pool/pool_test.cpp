#include <dlfcn.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cfenv>
#include <filesystem>
#include <latch>
#include <thread>

#include "kernels/simd/float_mode.hpp"
#include "src/pool/quota.hpp"
#include "tests/support.hpp"

namespace {
std::atomic<bool> refuse_to_pin = false;
std::atomic<int> refusals = 0;
}  // namespace

// Takes the place of the C library's, which hwloc calls.
extern "C" CWENO_API int pthread_setaffinity_np(pthread_t th, size_t cpusetsize,
                                                const cpu_set_t* cpuset) noexcept {
  if (refuse_to_pin) return ++refusals, EPERM;
  return reinterpret_cast<decltype(&pthread_setaffinity_np)>(dlsym(RTLD_NEXT, __func__))(
      th, cpusetsize, cpuset);
}

namespace test {

bool runs_each_task_once(ThreadPool& pool, Index tasks) {
  std::vector<int> runs(tasks);
  pool.run(tasks, [&](Index k) { ++runs[k]; });
  return std::ranges::count(runs, 1) == tasks;
}

// Each task waits for the others, so each has a thread of its own.
template <class Task>
void on_every_thread(ThreadPool& pool, const Task& task) {
  std::latch all_here(pool.size());
  pool.run(pool.size(), [&](Index k) {
    all_here.arrive_and_wait();
    task(k);
  });
}

cpu_set_t binding() {
  cpu_set_t set;
  sched_getaffinity(0, sizeof set, &set);
  return set;
}

TEST(Pool, RunsEachTaskOnce) {
  for (const int threads : {1, 2, 5}) {
    ThreadPool pool(threads);
    for (Index tasks = 0; tasks < 300; ++tasks) ASSERT_TRUE(runs_each_task_once(pool, tasks));
  }
  EXPECT_TRUE(refuses([] { ThreadPool pool(0); }, "threads is 0"));
  EXPECT_TRUE(refuses([] { ThreadPool pool(100'000); }, "from 1 to 4096"));
}

TEST(Pool, ServesSeveralCallersAndItself) {
  ThreadPool pool(3);
  std::atomic<int> right = 0;
  {
    std::vector<std::jthread> callers(4);
    for (std::jthread& caller : callers) {
      caller = std::jthread([&] {
        for (int job = 0; job < 100; ++job)
          pool.run(5, [&](Index) { right += runs_each_task_once(pool, 7); });
      });
    }
  }
  EXPECT_EQ(right, 4 * 100 * 5);
}

TEST(Pool, RethrowsAndGoesOn) {
  ThreadPool pool(3);
  EXPECT_TRUE(refuses(
      [&] { on_every_thread(pool, [](Index) { throw std::invalid_argument("from a task"); }); },
      "from a task"));
  EXPECT_TRUE(runs_each_task_once(pool, 9));
}

TEST(Pool, WorksAndEndsInAForkedChild) {
  auto pool = std::make_unique<ThreadPool>(3);
  on_every_thread(*pool, [](Index) {});
  const pid_t child = fork();
  if (child == 0) {
    alarm(20);
    const bool right = runs_each_task_once(*pool, 9);
    pool.reset();
    _exit(right ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Pool, SleepsWhenIdle) {
  ThreadPool pool(3);
  std::vector<pid_t> threads(3);
  on_every_thread(pool, [&](Index k) { threads[k] = gettid(); });
  std::erase(threads, gettid());
  for (const pid_t thread : threads) {
    std::string id, name, state;
    for (int look = 0; look < 2000 && state != "S"; ++look) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      std::ifstream("/proc/self/task/" + std::to_string(thread) + "/stat") >> id >> name >> state;
    }
    EXPECT_EQ(state, "S");
  }
}

TEST(Pool, TakesTheCallersFloatingPointMode) {
  ThreadPool pool(3);
  std::vector<int> rounding(3);
  std::fesetround(FE_DOWNWARD);
  on_every_thread(pool, [&](Index k) { rounding[k] = std::fegetround(); });
  std::fesetround(FE_TONEAREST);
  EXPECT_EQ(rounding, std::vector(3, FE_DOWNWARD));

  const std::vector<float> u = mixed_data<float>(50'000, 1, 1e-37);
  const Reconstructor<float> r;
  const Line<float> alone = faces(r, u);
  Line<float> shared{std::vector<float>(alone.lower.size()),
                     std::vector<float>(alone.lower.size())};
  {
    const kernels::FloatMode flush_to_zero;
    r.faces(pool, u, shared.lower, shared.upper);
  }
  EXPECT_TRUE(shared == alone);
}

TEST(Pool, StaysWithinTheBinding) {
  std::jthread([] {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    EXPECT_EQ(ThreadPool().size(), 1);
    ThreadPool pinned(3, ThreadPool::Pinning::cores);
    on_every_thread(pinned, [&](Index) {
      const cpu_set_t own = binding();
      EXPECT_TRUE(CPU_EQUAL(&own, &one));
    });
  });
}

TEST(Pool, PinsOnlyWorkersAndOnlyOnRequest) {
  const cpu_set_t before = binding();
  const pid_t caller = gettid();
  const bool can_pin = topology().from_hwloc && topology().usable_cores > 1;
  for (const auto pinning : {ThreadPool::Pinning::none, ThreadPool::Pinning::cores}) {
    ThreadPool pool(2, pinning);
    on_every_thread(pool, [&](Index) {
      const cpu_set_t own = binding();
      if (pinning == ThreadPool::Pinning::none || gettid() == caller)
        EXPECT_TRUE(CPU_EQUAL(&own, &before));
      else
        EXPECT_TRUE(!can_pin || CPU_COUNT(&own) < CPU_COUNT(&before));
    });
  }
  if (!can_pin) GTEST_SKIP() << "pinning itself needs hwloc and two cores";
}

TEST(Pool, WorksWhenPinningFails) {
  refuse_to_pin = true;
  ThreadPool pool(3, ThreadPool::Pinning::cores);
  refuse_to_pin = false;
  EXPECT_GT(refusals, 0);
  EXPECT_TRUE(runs_each_task_once(pool, 50));
}

TEST(Pool, ReadsTheQuotaOfBothKindsOfControlGroup) {
  namespace fs = std::filesystem;
  const fs::path root = testing::TempDir() + "cweno-quota-" + std::to_string(getpid());
  const auto write = [&](const std::string& file, const char* text) {
    fs::create_directories((root / file).parent_path());
    std::ofstream(root / file) << text;
  };
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  EXPECT_EQ(detail::cpu_quota(root), std::nullopt);
  write("sys/fs/cgroup/job/cpu.max", "350000 100000\n");
  EXPECT_EQ(detail::cpu_quota(root), 3);
  write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/unseen\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(detail::cpu_quota(root), 1);
  fs::remove_all(root);
}

}  // namespace test
