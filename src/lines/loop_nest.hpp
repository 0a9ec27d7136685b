// The order in which a call's cells are visited: strips of cells that share a vector's lanes.
// lines.cpp makes one nest for each region of the axis, and shares its strips among the threads.
#pragma once

#include "src/call/call.hpp"

namespace cweno::detail {

// One number for each array that a line can have. The roles after the mask are for columns alone.
using Offsets = std::array<Index, mask + 1>;

// About how many cells, with their results, fit the second-level cache.
inline constexpr Index cells_in_cache = 1 << 14;

// Cells of the axis that are treated alike.
struct Region {
  Index first;
  Index count;
  bool inner;           // every stencil lies within the input, and every output has every cell
  bool counted = true;  // false for the cells beyond the ends that output by face adds
  bool one_sided = false;
};

// Lines of cells: the fields of a system, or else short rows that are worth taking together.
struct Strip {
  Index count;
  int lines;
  Index cell;  // on the axis, of the first lane; meaningless in an inner region of a uniform grid
  bool along;  // whether each lane is the next cell of the axis
  bool inner;
  Offsets offsets;
  Offsets steps;       // from one lane to the next
  Offsets line_steps;  // from one line to the next
};

template <class Element>
Element* start_of(const Call& call, const Strip& strip, Role role, int line) {
  const Operand& operand = call.operands[role];
  if (operand.fields != nullptr)
    return static_cast<Element*>(operand.fields[line]) + strip.offsets[role];
  return static_cast<Element*>(operand.data) +
         (strip.offsets[role] + line * strip.line_steps[role]);
}

class LoopNest {
 public:
  // `indexed` says that the kernels need each cell's place on the axis, and `fetches_rows` that
  // they fetch the coming rows, wherever those lie.
  LoopNest(const Call& call, const Region& region, bool indexed, bool fetches_rows, int lanes);

  [[nodiscard]] Index strips() const { return strips_; }
  [[nodiscard]] Index cells() const { return cells_; }

  // Calls visit(strip) for strips `first` to `end` - 1.
  template <class Visit>
  void for_each(Index first, Index end, const Visit& visit) const {
    std::array<Index, max_dimensions + 1> index{};
    Index rest = first;
    for (int d = 0; d < loop_count_ && rest > 0; ++d) {
      index[d] = rest % loops_[d].extent;
      rest /= loops_[d].extent;
    }
    Strip strip;
    for (Index k = first; k < end; ++k) {
      locate(index, strip);
      visit(strip);
      for (int d = 0; d < loop_count_ && ++index[d] == loops_[d].extent; ++d) index[d] = 0;
    }
  }

 private:
  struct Loop {
    Index extent;
    bool is_axis;
    Offsets strides;
  };

  void list_loops();
  void align_cuts();
  void merge_loops(bool keep_axis);
  void choose_lanes(int lanes);
  void bundle_rows(int lanes, bool indexed, Loop* axis);
  void locate(const std::array<Index, max_dimensions + 1>& index, Strip& strip) const;

  const Call& call_;
  const Region& region_;
  Loop lanes_;
  std::array<Loop, max_dimensions + 1> loops_;  // innermost first
  int loop_count_ = 0;
  int cut_loop_ = 0;  // the loop that cuts a long row of lanes into strips
  Index lead_ = 0;    // the first strip is longer by this, so that the cuts fall on cache lines
  Index bundle_ = 1;  // how many rows of the innermost loop a strip takes
  Index bundled_rows_ = 1;
  Index strips_ = 1;
  Index cells_ = 1;
};

}  // namespace cweno::detail
