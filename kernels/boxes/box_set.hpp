// The kernels for one polynomial over two or three axes. It is held as the coefficients of products
// of the basis of detail/basis.hpp, which for the centred fit are differences of differences. Lanes
// run along the last axis, and two dimensions are three with nothing along the first.
#pragma once

#include "kernels/sweep/sweep_set.hpp"

namespace cweno::kernels {

// Sums over few of many rows. Loops over these take less time to build than unrolled code.
template <class T>
struct SparseSums {
  struct Term {
    int row;
    T factor;
  };
  struct Sum {
    int row;  // that multiplies it in a quadratic form, or is added to it; -1 for none
    int first;
    int end;
  };
  std::span<const Sum> sums;
  const Term* terms;
};

template <class T>
struct BoxForms {
  int dimensions;
  int degree;
  int terms;
  std::int16_t place[full_degree + 1][full_degree + 1]
                    [full_degree + 1];  // of each term, by its degrees
  SparseSums<T> low;                    // the indicator of the fit below the top
  SparseSums<T> high;                   // what the top adds to that, or a lean scheme's tau
};

// Of (D_1 D_1)^2 in 4 I. It is (1/4 + 1/48)^2 - (1/48)^2, times 4: the derivatives of x y / 4.
inline constexpr double mixed_coefficient = 7.0 / 24;

// A box's line has its centred fit from row 0 of the averages, and the candidates' cells before it:
// those of the cube around the cell, and then the ones that are two away along an axis.
using Offset = std::array<int, 3>;

[[gnu::always_inline]] constexpr int cube_cells(int dimensions) {
  return dimensions == 3 ? 27 : 9;
}
[[gnu::always_inline]] constexpr int neighbour_rows(int dimensions) {
  return cube_cells(dimensions) + 2 * dimensions;
}
[[gnu::always_inline]] constexpr int row_at(int dimensions, int a, int b, int c) {
  const int far = c % 2 == 0 && c != 0   ? 0
                  : b % 2 == 0 && b != 0 ? 1
                  : a % 2 == 0 && a != 0 ? 2
                                         : -1;
  if (far >= 0) return -1 - cube_cells(dimensions) - 2 * far - int{a + b + c > 0};
  return -1 - (dimensions == 3 ? 9 * (a + 1) : 0) - 3 * (b + 1) - (c + 1);
}

// Row (a, b) is that many cells away along the first two axes, counted from full_radius.
template <class T>
using BoxRows = const T * [full_degree + 1][full_degree + 1];

// The rows of scratch that `differences` needs.
inline constexpr int box_level_rows = (full_degree + 2) * full_degree;

// Every count is a whole number of vectors.
template <class T>
struct BoxKernels {
  Sweep<T> schemes[scheme_count][2];  // in 2D and 3D; null where there is none
  void (*differences)(const BoxRows<T>&, const BoxForms<T>&, Rows<T> to, Rows<T> levels,
                      Index count);
  void (*bounds)(Rows<const T> averages, int dimensions, bool monotone, Rows<T> range, Index count);
  void (*evaluate)(SparseSums<T>, Rows<const T> polynomial, Rows<T> to, Index count);
};

}  // namespace cweno::kernels
