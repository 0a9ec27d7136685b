// Apart from the rest of the C API, so that a program without a pool does not need hwloc.
#include "bindings/c/common.hpp"
#include "cweno/thread_pool.hpp"

using cweno::ThreadPool;

int cweno_pool_create(cweno_pool** pool, int threads) {
  return cweno::c::guarded([&] {
    *cweno::c::required("pool", pool) = nullptr;
    *pool =
        reinterpret_cast<cweno_pool*>(threads == 0 ? new ThreadPool() : new ThreadPool(threads));
  });
}

void cweno_pool_destroy(cweno_pool* pool) {
  delete reinterpret_cast<ThreadPool*>(pool);
}
