// The one driver: it describes a call, and hands it to its geometry. Each geometry cuts its cells
// into work for the threads, and takes them through a Job.
#pragma once

#include "kernels/simd/float_mode.hpp"
#include "src/loops/job.hpp"
#include "src/pool/share_out.hpp"

namespace cweno::detail {

// Each returns how many cells were limited.
template <class T>
Index drive(const Plan& plan, const Arrays& arrays, int axis, ThreadPool* pool);

template <class T>
Index sweep_lines(const Plan& plan, const Call& call, ThreadPool* pool);
template <class T>
Index sweep_boxes(const Plan& plan, const Call& call, ThreadPool* pool);
template <class T>
Index shift_columns(const Plan& plan, const Call& call, ThreadPool* pool);
Index sweep_columns(const Plan& plan, const Call& call, ThreadPool* pool);
Index remap_columns(const Plan& plan, const Call& call, ThreadPool* pool);
// A remap or a transform of columns that have no layers.
Index leave_uncovered(const Plan& plan, const Call& call, ThreadPool* pool);
Index transform_columns(const Plan& plan, const Call& call, ThreadPool* pool);
template <class T>
Index sweep_fluxes(const Plan& plan, const Call& call, ThreadPool* pool);
// The cells of masked or short lines that a sweep cannot give; or all, if none has `swept` them.
Index finish_runs(const Plan& plan, const Call& call, bool swept, ThreadPool* pool);

// Names an entry of a grid or a shift that is not finite, or is out of order.
void check_grids(const Plan& plan, const Call& call, ThreadPool* pool);

}  // namespace cweno::detail
