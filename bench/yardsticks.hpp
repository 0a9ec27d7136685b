// What the kernels are measured against, compiled for each instruction set.
#pragma once

#include <cstddef>
#include <string_view>
#include <tuple>

#include "cweno/isa.hpp"

namespace cweno::bench {

// `u` points at the first of n cells, and has ghost cells on both sides.
template <class T>
using Loop = void (*)(const T* u, T* lower, T* upper, std::ptrdiff_t n);

template <class T>
struct Loops {
  Loop<T> copy;
  Loop<T> weno5_z;
  Loop<T> weno7_z;
  Loop<T> mp5;
  // For a row of cells whose neighbours are `stride` away.
  void (*weno5_z_across)(const T* u, std::ptrdiff_t stride, T* lower, T* upper, std::ptrdiff_t n);
};

struct Yardsticks {
  Loops<double> in_double;
  Loops<float> in_float;
};

// `cell` points at the scheme's CellReconstructor, with a fixed exponent.
struct HeaderOnly {
  using Faces = void (*)(const double* u, double* lower, double* upper, std::ptrdiff_t n,
                         const void* cell);
  Faces clamp7;
  Faces lean7;
  Faces cwz753;
};

inline constexpr std::ptrdiff_t flux_row = 64;  // points
using FluxLoop = void (*)(const double* q, double* fluxes);

// Does `lanes` lane-wide independent FMAs in double: so many slots.
using FmaLoop = double (*)(std::ptrdiff_t lanes);

const Yardsticks& yardsticks_for(Isa isa);
const HeaderOnly& header_only_loops(Isa isa);
FmaLoop fma_loop_for(Isa isa);
FluxLoop flux_loop_for(Isa isa);

// Null for any other name, such as that of a scheme of the library.
template <class T>
Loop<T> loop_named(Isa isa, std::string_view name) {
  const Loops<T> loops =
      std::get<Loops<T>>(std::tuple{yardsticks_for(isa).in_double, yardsticks_for(isa).in_float});
  return name == "copy"               ? loops.copy
         : name == "baseline-weno5-z" ? loops.weno5_z
         : name == "baseline-weno7-z" ? loops.weno7_z
         : name == "baseline-mp5"     ? loops.mp5
                                      : nullptr;
}

}  // namespace cweno::bench
