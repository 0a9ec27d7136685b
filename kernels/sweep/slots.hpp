// Cuts lines into tiles of a few vectors of cells, and gives each vector a slot in which it waits
// between one step and the next. The general sweep and the tiled loop of faces/ both walk their
// tiles with this.
#pragma once

#include "cweno/detail/polynomial.hpp"
#include "kernels/simd/vector.hpp"
#include "kernels/sweep/sweep_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// These helpers depend only on a count, and not on a scheme, so that there is less to compile.
template <int N>
CWENO_INLINE void copy_rows(const V* from, V* to) {
  unrolled<0, N>([&]<int K>() { to[K] = from[K]; });
}

template <int N>
CWENO_INLINE void put_rows(const Array<V, N>& rows, V* to) {
  copy_rows<N>(rows.items, to);
}

template <int N>
CWENO_INLINE Array<V, N> array_at(const V* rows) {
  return array_of<0, N>([&](int k) { return rows[k]; });
}

template <int N>
CWENO_INLINE Array<V, N> load_rows(Rows<const Real> rows) {
  return array_of<0, N>([&](int k) { return load_once(rows[k]); });
}

template <int N>
CWENO_INLINE void store_rows(const Array<V, N>& rows, Rows<Real> to) {
  unrolled<0, N>([&]<int K>() { store(to[K], rows[K]); });
}

template <int N>
CWENO_INLINE Array<V, N> times(const V& factor, const Array<V, N>& rows) {
  return array_of<0, N>([&](int k) { return rows[k] * factor; });
}

// The part of a tile that lies in one line: `vectors` vectors, from cell `first` on.
struct Segment {
  const Line<Real>* line;
  Index first;
  Index vectors;
};

// A tile has at most 32 vectors, or 16 with AVX-512.
inline constexpr int most_slots = 32 * 32 / std::max<int>(sizeof(V), 32);

// Cuts cells `first` to `end` - 1 of the lines into tiles of up to `capacity` vectors, and calls
// visit(segments, vectors) for each. `capacity` is at most `most_slots`.
CWENO_INLINE void for_each_tile(std::span<const Line<Real>> lines, Index first, Index end,
                                Index capacity, const auto& visit) {
  Segment segments[most_slots];
  Segment* next = segments;
  Index count = 0;
  for (const Line<Real>& line : lines) {
    for (Index i = first; i < end;) {
      const Index vectors = std::min(vectors_for(end - i), capacity - count);
      *next++ = {&line, i, vectors};
      i += vectors * width;
      if ((count += vectors) == capacity)
        visit(std::span(segments, std::exchange(next, segments)), std::exchange(count, 0));
    }
  }
  if (count > 0) visit(std::span(segments, next), count);
}

// Where a vector's cells are. The compiler must assume that a vector's store aliases anything, so
// this holds copies of the pointers that it would otherwise read from the line again.
struct Place {
  const Line<Real>& line;
  Index i;                    // the vector's first cell
  Rows<const Real> averages;  // these rows start at cell i
  Real* lower;                // the faces start at the line's cell 0
  Real* upper;

  // The upper face is stored last, because a call that wants one face gives both the same place.
  CWENO_INLINE void put(const detail::Faces<V>& faces) const {
    store(lower + i, faces.lower);
    store(upper + i, faces.upper);
  }
};

// A tile: its segments, and a `Room` for each of its vectors.
template <class Room>
struct Vectors {
  std::span<Segment> segments;
  Index last;  // a line's last vector steps back to this cell, to end on the line's last
  Room* first;
  Index count;
  Index bytes = sizeof(Room);  // from one room to the next

  CWENO_INLINE Room& operator[](Index k) const {
    return *reinterpret_cast<Room*>(reinterpret_cast<std::byte*>(first) + k * bytes);
  }

  CWENO_INLINE void for_each(const auto& visit) const {
    // The loop reads a copy, which the stores of `visit` cannot alias.
    const Vectors unaliased{{}, 0, first, count, bytes};
    for (Index k = 0; k < unaliased.count; ++k) visit(unaliased[k]);
  }

  // Calls visit(room, place) for each vector.
  CWENO_INLINE void for_each_place(const auto& visit) const {
    Vectors rest{{}, last, first, 0, bytes};
    for (const Segment& segment : segments) {
      const Line<Real>* line = segment.line;
      const Rows<const Real> averages{line->averages.data, line->averages.pitch};
      Real* const to_lower = line->out[lower].data;
      Real* const to_upper = line->out[upper].data;
      const Room* end = &rest[segment.vectors];
      for (Index next = segment.first; rest.first != end; rest.first = &rest[1], next += width) {
        const Index i = std::min(next, rest.last);
        // `opaque` makes the compiler keep one address for the cells, and so work out the rows'
        // offsets outside the loop.
        visit(*rest.first,
              Place{*line, i, {opaque(averages.data + i), averages.pitch}, to_lower, to_upper});
      }
    }
  }
};

// What the general sweep keeps of a vector between steps. The rows that depend on the scheme follow
// it in memory, so that a tile has no gaps: values(), then linear() on unequal cells, then fits().
struct Slot {
  bool is_resolved;      // if so, only the top's fit is kept
  bool is_scaled;        // whether the range guard has scaled any lane
  V mean;                // kept, as a load from the input would wait for any store 4 KiB away
  V reference, inverse;  // Indicators::reference and its reciprocal
  V total;               // on unequal cells, the sum of all the indicators
  V scale, unit;         // the guard's factor on the data, and the unit of the fits
  V root_epsilon;        // set only where each cell has its own epsilon

  // These rows hold the indicators until the vector is weighed, and then the shares.
  CWENO_INLINE V* values() { return reinterpret_cast<V*>(this + 1); }
  // These rows hold each cell's linear weights, where a table gives them.
  template <class Set>
  CWENO_INLINE V* linear() {
    return values() + Set::count;
  }
  template <class Set>
  CWENO_INLINE V* fits() {
    return values() + rows_before_fits<Set>;
  }

  template <class Set>
  static constexpr int rows_before_fits = Set::count + (Set::uneven ? Set::candidates : 0);
};
using Slots = Vectors<Slot>;

}  // namespace cweno::kernels::inline CWENO_PATH
