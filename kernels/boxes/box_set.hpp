// What src/boxes sees of the kernels for one polynomial over two or three axes. It is held as the
// coefficients of products of the basis of detail/basis.hpp, which for the centred fit are
// differences of differences. Lanes run along the last axis, and two dimensions are three with
// nothing along the first.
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
  // The row of each term by its degrees, and of those along one axis by the axis and the degree.
  std::int16_t place[full_degree + 1][full_degree + 1][full_degree + 1];
  std::int16_t along[3][full_degree + 1];
  SparseSums<T> low;   // the indicator of the fit below the top
  SparseSums<T> high;  // what the top adds to that, or a lean scheme's tau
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

// Neighbour k, from 0 to `neighbour_rows` - 1.
constexpr Offset neighbour_at(int dimensions, int k) {
  if (k < cube_cells(dimensions))
    return {dimensions == 3 ? k / 9 - 1 : 0, k / 3 % 3 - 1, k % 3 - 1};
  Offset away{};
  k -= cube_cells(dimensions);
  away[2 - k / 2] = k % 2 == 0 ? -2 : 2;
  return away;
}

// The cube has this many rows along any axis, with the cell's own in the middle.
[[gnu::always_inline]] constexpr int rows_beside(int dimensions) {
  return cube_cells(dimensions) / 3;
}
// The cell that is `along` from the middle of one of them.
[[gnu::always_inline]] constexpr Offset beside(int dimensions, int axis, int row, int along) {
  const int one = row % 3 - 1, other = dimensions == 3 ? row / 3 - 1 : 0;
  return axis == 0   ? Offset{along, one, other}
         : axis == 1 ? Offset{other, along, one}
                     : Offset{other, one, along};
}

// The rows that describe the run of present cells along one axis, for the bounds at a coast.
struct RunRows {
  static constexpr int depth = 0;   // of the cell, from the run's nearer end
  static constexpr int inward = 1;  // 1 or -1
  static constexpr int length = 2;
  static constexpr int nearest = 3;  // the cells of the three nearest parabolas, inward
  static constexpr int nearest_cells = 5;
  // For an end cell only: the cell that is two inward in each of the cube's rows, and then whether
  // those are present.
  static constexpr int inner_cells = nearest + nearest_cells;
  [[gnu::always_inline]] static constexpr int inner_presence(int dimensions) {
    return inner_cells + rows_beside(dimensions);
  }
  [[gnu::always_inline]] static constexpr int count(int dimensions) {
    return inner_cells + 2 * rows_beside(dimensions);
  }
};

template <class T>
struct CoastRows {
  Rows<const T> present;  // 1 or 0, laid out as a line's neighbours are
  Rows<T> runs[3];
};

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
  void (*start_coasts)(Rows<T> polynomial, const CoastRows<T>&, const BoxForms<T>&, Index count);
  // `linear` has the weights of the corners, and then that of the centred candidate.
  void (*mixed_terms)(const SweptCells<T>&, const CoastRows<T>&, const T* linear, int exponent);
  // Sets the line's range. The coast is null for inland cells.
  void (*bounds)(const Line<T>&, int dimensions, bool monotone, const CoastRows<T>*, Index count);
  void (*evaluate)(SparseSums<T>, Rows<const T> polynomial, Rows<T> to, Index count);
};

}  // namespace cweno::kernels
