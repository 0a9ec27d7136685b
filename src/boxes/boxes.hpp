// The way into the geometry of boxes, for drive.cpp.
#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// Gives each cell one polynomial over two or three axes. Returns how many cells were limited.
template <class T>
Index sweep_boxes(const Plan& plan, const Call& call, ThreadPool* pool);

}  // namespace cweno::detail
