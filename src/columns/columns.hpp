// The ways into the geometry of columns, whose cells may be absent or have grids of their own.
// drive.cpp chooses among them. Each that sweeps returns how many cells were limited.
#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// Names an entry of a grid or a shift that is not finite, or is out of order.
void check_grids(const Plan& plan, const Call& call, ThreadPool* pool);

// The outputs of each cell.
Index sweep_columns(const Plan& plan, const Call& call, ThreadPool* pool);

template <class T>
Index shift_columns(const Plan& plan, const Call& call, ThreadPool* pool);
Index remap_columns(const Plan& plan, const Call& call, ThreadPool* pool);
Index transform_columns(const Plan& plan, const Call& call, ThreadPool* pool);

// A remap or a transform of columns that have no layers.
Index leave_uncovered(const Plan& plan, const Call& call, ThreadPool* pool);

// The cells of masked or short lines that a sweep cannot give; or all, if none has `swept` them.
Index finish_runs(const Plan& plan, const Call& call, bool swept, ThreadPool* pool);

}  // namespace cweno::detail
