// The kernels for one polynomial over two or three axes. It is held as the coefficients of products
// of the basis of detail/basis.hpp, which for the centred fit are differences of differences. Lanes
// run along the last axis, and two dimensions are three with nothing along the first.
#pragma once

#include "kernels/kernel_set.hpp"

namespace cweno::kernels {

// A chunk's rows have this size, and its count is a multiple of this many vectors.
inline constexpr int box_row_bytes = 256;
inline constexpr int box_vectors = 4;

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
struct BoxArguments {
  // Row (a, b) is that many cells away along the first two axes, counted from max_radius.
  const T* rows[2 * max_radius + 1][2 * max_radius + 1];
  Index count;
  const std::int16_t (*place)[max_degree + 1][max_degree + 1];  // of each term, by its degrees
  int terms;
  SparseSums<T> low_form;   // the indicator of the fit below the top
  SparseSums<T> high_form;  // what the top adds to that, or a ConvexBlend's tau
  const detail::Parameters<T>* parameters;
  Rows<T> polynomial;
  T* theta;
};

template <class T>
struct BoxKernels {
  void (*schemes[scheme_count][2])(
      const BoxArguments<T>&);  // in 2D and 3D; null where there is none
  void (*evaluate)(SparseSums<T>, Rows<const T> polynomial, Rows<T> to, Index count);
  // The least and the greatest average of each cell and its neighbours, in rows -1 and 1.
  void (*extremes)(const BoxArguments<T>&, int dimensions, Rows<T> to);
};

}  // namespace cweno::kernels
