// Vectors of cells, and the room in which each waits between one step and the next.
#pragma once

#include "cweno/detail/polynomial.hpp"
#include "kernels/simd/vector.hpp"
#include "kernels/sweep/sweep_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// These serve every scheme, so that there is less to compile.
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

// Vectors of one line.
struct Segment {
  const Line<Real>* line;
  Index first;
  Index vectors;
};

inline constexpr int most_slots = 32 * 32 / std::max<int>(sizeof(V), 32);

// Cuts cells `first` to `end` - 1 of the lines into tiles of up to `capacity` vectors, which may be
// `most_slots`, and calls visit(segments, vectors) for each.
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

// Where a vector's cells are. A vector's store may alias anything, so this holds copies of what
// would otherwise be read from the line again.
struct Place {
  const Line<Real>& line;
  Index i;
  Rows<const Real> averages;  // from cell i
  Real* lower;                // from cell 0
  Real* upper;

  // The upper one last: a call for one face gives both the same place.
  CWENO_INLINE void put(const detail::Faces<V>& faces) const {
    store(lower + i, faces.lower);
    store(upper + i, faces.upper);
  }
};

template <class Room>
struct Vectors {
  std::span<Segment> segments;
  Index last;  // a line's last vector steps back to this cell, to end on the line's last
  Room* first;
  Index count;
  Index bytes = sizeof(Room);  // of each

  CWENO_INLINE Room& operator[](Index k) const {
    return *reinterpret_cast<Room*>(reinterpret_cast<std::byte*>(first) + k * bytes);
  }

  CWENO_INLINE void for_each(const auto& visit) const {
    const Vectors own{{}, 0, first, count, bytes};
    for (Index k = 0; k < own.count; ++k) visit(own[k]);
  }

  // Calls visit(room, place).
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
        // One address for the cells, so that the rows' offsets are worked out outside the loop.
        visit(*rest.first,
              Place{*line, i, {opaque(averages.data + i), averages.pitch}, to_lower, to_upper});
      }
    }
  }
};

// What every scheme keeps of a vector. Its own rows follow, so that a tile has no gaps.
struct Slot {
  bool is_resolved;  // so that only its top is fitted
  bool is_scaled;    // by the range guard
  V mean;            // a load from the input would wait for any store that is 4 KiB away
  V reference, inverse;
  V total;         // on unequal cells: of all the indicators
  V scale, unit;   // of the data as they are measured, and of the fits
  V root_epsilon;  // where it is the cell's own

  // The indicators, and then the shares.
  CWENO_INLINE V* values() { return reinterpret_cast<V*>(this + 1); }
  // On unequal cells.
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
