#pragma once

#include <nanobind/nanobind.h>
#include <unistd.h>

#include <optional>

#include "cweno/thread_pool.hpp"

namespace cweno::python {

// Python before 3.14 ends a daemon thread that asks for the GIL during its exit, by unwinding it,
// and that would abort the process here. Such a thread waits for the end instead, as it does
// in 3.14.
inline void restore_gil(PyThreadState* state) {
  struct Park {
    bool unwinding = true;
    ~Park() {
      while (unwinding) pause();
    }
  } park;
  PyEval_RestoreThread(state);
  park.unwinding = false;
}

template <class Work>
auto without_gil(const Work& work) {
  PyThreadState* state = PyEval_SaveThread();
  std::optional<decltype(work())> result;
  std::exception_ptr error;
  try {
    result = work();
  } catch (...) {
    error = std::current_exception();
  }
  restore_gil(state);
  if (error) std::rethrow_exception(error);
  return *std::move(result);
}

// Null for one thread. 0 is one for each usable core. Call it with the GIL held.
std::shared_ptr<ThreadPool> shared_pool(int threads);

void bind_plan(nanobind::module_& module);

}  // namespace cweno::python
