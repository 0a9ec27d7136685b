// All that the solver in apps/ may take from the kernels to write loops of its own: rows, the
// choice of a table, the floating-point mode and, in a file that cweno_add_kernels compiles,
// vectors.
#pragma once

#include "kernels/simd/dispatch.hpp"
#include "kernels/simd/float_mode.hpp"
#include "kernels/simd/rows.hpp"

#ifdef CWENO_TABLE
#include "kernels/simd/vector.hpp"
#endif
