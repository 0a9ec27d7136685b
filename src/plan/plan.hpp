// All that a Reconstructor works out in advance.
#pragma once

#include <vector>

#include "cweno/reconstructor.hpp"
#include "src/plan/fit_table.hpp"

namespace cweno::detail {

using kernels::Index;
using kernels::Rows;

template <class T>
struct Plan {
  Plan(Scheme id, const Options& options);

  SchemeInfo scheme;
  Isa isa;
  Boundary boundary;
  Samples samples;
  const kernels::KernelSet<T>* kernels;
  kernels::Sweeps<T> sweeps;
  Parameters<T> parameters{};
  std::vector<kernels::SamplePair<T>> sample_pairs;
  std::optional<kernels::Limiter<T>> limiter;

  Index grid_cells = 0;    // of the input, along the axis; 0 on a uniform grid
  StoredFitTable<T> grid;  // column 0 is the input's cell -1
  StoredFitTable<T> ends;  // the cells from the lower end, then from the upper
};

[[noreturn]] void refuse_polynomial(const SchemeInfo& scheme, const char* wanted);
// Throws unless the scheme is one of those that take every feature.
void require_every_feature(const SchemeInfo& scheme, const char* wanted);

}  // namespace cweno::detail
