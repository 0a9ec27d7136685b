// Reads the cells around a cell at a coast from one of the caller's arrays, by the rules at the
// box's ends. coasts.cpp gathers its vectors with these.
#pragma once

#include "src/boxes/coasts.hpp"

namespace cweno::detail {

// Reads the cells around one, in one array. With `Images`, a rule at an end may change their
// values.
template <class Element, int Dimensions, bool Images>
struct Neighbours {
  const Element* centre;
  const CoastCell& cell;
  const std::array<Index, 3>& strides;
  const std::array<bool, 3>& odd;

  // Any value may stand for an absent cell.
  [[gnu::always_inline]] Element operator()(const Offset& away) const {
    Index offset = 0;
    for (int axis = 3 - Dimensions; axis < 3; ++axis)
      offset += away[axis] == 0 ? 0 : cell.around[axis]->step(away[axis]) * strides[axis];
    Element value = centre[offset];
    for (int axis = 3 - Dimensions; axis < 3 && Images; ++axis)
      value = cell.around[axis]->image_of(value, away[axis], odd[axis]);
    return value;
  }

  [[gnu::always_inline]] Element along(int axis, int away) const {
    const Element value = centre[cell.around[axis]->step(away) * strides[axis]];
    return Images ? cell.around[axis]->image_of(value, away, odd[axis]) : value;
  }

  // Copies Count cells of the stencil along an axis, from its cell `first` on, to a lane of some
  // rows.
  template <int Count>
  [[gnu::always_inline]] void copy_run(int axis, int first, auto rows) const {
    const AxisRun run = cell.runs[axis];
    // Usually those cells are adjacent in the array, with none of them an image or a repeat.
    const int from = run.away(first), span = run.inward * (Count - 1);
    if (!Images && first + Count <= run.length &&
        cell.around[axis]->step(from + span) - cell.around[axis]->step(from) == span &&
        cell.around[axis]->step(from) == from) {
      const Element* value = centre + from * strides[axis];
      const Index step = run.inward * strides[axis];
      unrolled<0, Count>([&]<int J>() { *rows[J] = value[J * step]; });
    } else {
      for (int j = 0; j < Count; ++j) *rows[j] = along(axis, run.away(first + j));
    }
  }
};

// One of the caller's arrays, in one field.
template <class Element, int Dimensions>
class Source {
 public:
  Source(const Element* data, const Addressing& at, const std::array<bool, 3>& odd = {})
      : data_(data), at_(at), odd_(odd) {}

  [[nodiscard]] Neighbours<Element, Dimensions, false> plain(const CoastCell& cell) const {
    return {data_ + at_(cell.index), cell, at_.strides, odd_};
  }

  // Calls visit(neighbours).
  [[gnu::always_inline]] void around(const CoastCell& cell, const auto& visit) const {
    unsigned changed = 0;
    for (int axis = 3 - Dimensions; axis < 3; ++axis)
      changed |= cell.around[axis]->zero | (odd_[axis] ? cell.around[axis]->reflected : 0U);
    if (changed == 0) return visit(plain(cell));
    visit(Neighbours<Element, Dimensions, true>{data_ + at_(cell.index), cell, at_.strides, odd_});
  }

 private:
  const Element* data_;
  Addressing at_;
  std::array<bool, 3> odd_;
};

}  // namespace cweno::detail
