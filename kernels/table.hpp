// What the rest of the library sees of the kernels: one table for each instruction set and type.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "cweno/detail/parameters.hpp"
#include "cweno/detail/scheme_list.hpp"

namespace cweno::kernels {

using Index = std::ptrdiff_t;

#define CWENO_COUNT(...) +1  // NOLINT(bugprone-macro-parentheses)
inline constexpr int scheme_count = 0 CWENO_SCHEMES(CWENO_COUNT);
#undef CWENO_COUNT

inline constexpr int cache_line = 64;

// Rows of adjacent cells.
template <class T>
struct Rows {
  T* data = nullptr;
  Index pitch = 0;

  T* operator[](Index row) const { return data + row * pitch; }
};

// A sample at x >= 0 and its mirror image, with the output row of each; -1 if it is not wanted.
template <class T>
struct SamplePair {
  detail::Array<T, detail::max_degree> basis;
  int lower_row;
  int upper_row;
};

// A table with a column for each cell of a grid: see fitters.hpp. The columns are stored in groups
// of a vector's lanes, so that a sweep reads it from front to back.
template <class T>
struct Grid {
  const T* data = nullptr;
  Index rows = 0;
  Index column = 0;  // of a run's first cell

  [[nodiscard]] Index place(Index of_column, int lanes) const {
    return of_column / lanes * rows * lanes + of_column % lanes;
  }
};

// One call's cells: at least a vector of them. Outputs that are null are not computed, but the two
// faces come together.
template <class T>
struct Run {
  Rows<const T> averages;  // row j holds the j-th neighbour of each cell
  const T* means;          // averages[0], except at a one-sided end
  Index count;
  T* lower = nullptr;
  T* upper = nullptr;
  T* theta = nullptr;
  Rows<T> coefficients{};
  Rows<T> values{};
  std::span<const SamplePair<T>> samples{};
  Grid<T> grid{};
};

template <class T>
using Sweep = void (*)(const Run<T>&, const detail::Parameters<T>&);

// Null where the scheme has no such form.
template <class T>
struct Sweeps {
  Sweep<T> uniform = nullptr;
  Sweep<T> stretched_along = nullptr;   // each lane has its own cell of the grid
  Sweep<T> stretched_across = nullptr;  // the lanes share one
  Sweep<T> one_sided = nullptr;
};

// The cells of a one-sided stencil, and the rows of its table.
inline constexpr int end_cells = 7;
inline constexpr int end_borrowed_rows = 3;

template <class T>
struct Limiter {
  T floor;
  T ceiling;
  int degree;
  int sample_count;
};

// Characteristic variables. `fields[f]` are the stencils of field f, and `vector` has one row for
// each entry of an eigenvector matrix's row.
template <class T>
struct Waves {
  void (*project)(std::span<const Rows<const T>> fields, Rows<const T> vector, int radius,
                  Rows<T> wave, Index count);
  void (*combine)(std::span<const Rows<T>> waves, Rows<const T> vector, const T* means,
                  int first_row, int rows, Rows<T> field, Index count);
  void (*ideal_gas)(std::span<const Rows<const T>> fields, T gamma, Rows<T> left, Rows<T> right,
                    Index count);
};

template <class T>
struct Table {
  int lanes;
  Sweeps<T> schemes[scheme_count];
  // Limits a run's outputs. Returns how many of the first `cells` changed, and marks them.
  Index (*limit)(const Run<T>&, const Limiter<T>&, Index cells, std::uint8_t* marks);
  Waves<T> waves;
};

}  // namespace cweno::kernels
