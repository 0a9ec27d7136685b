#pragma once

#include <nanobind/nanobind.h>

#include "cweno/thread_pool.hpp"

namespace cweno::python {

// Null for one thread. 0 is one for each usable core. Call it with the GIL held.
std::shared_ptr<ThreadPool> shared_pool(int threads);

void bind_plan(nanobind::module_& module);

}  // namespace cweno::python
