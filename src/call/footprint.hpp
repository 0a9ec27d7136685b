// Checks that a caller's block could exist in memory, and that an output shares no byte with itself
// or with another block. The description of a call and fill_ghosts use this before they write
// anything.
#pragma once

#include <cstdint>

#include "cweno/block.hpp"

namespace cweno::detail {

inline std::string to_text(const Shape& shape) {
  std::string result = "(";
  for (int d = 0; d < shape.rank(); ++d)
    result.append(d == 0 ? "" : ", ").append(std::to_string(shape[d]));
  return result + ")";
}

// A Block without its element type.
struct View {
  const void* data;
  const Shape* extents;
  const Shape* strides;
  int size;  // of an element, in bytes
};

class Footprint {
 public:
  Footprint() = default;

  // Throws unless the block could exist: aligned, with no negative extent, and within the address
  // space. It keeps pointers to the name, the extents and the strides.
  Footprint(const char* name, const View& block);

  // Both checks throw if two elements share a byte. Blocks may interleave, as the members of an
  // array of structs do.
  void check_distinct_elements() const;
  void check_apart_from(const Footprint& other) const {
    if (begin_ < other.end_ && other.begin_ < end_) check_interleaved(other);
  }

 private:
  void check_interleaved(const Footprint& other) const;

  const char* name_;
  const Shape* extents_;
  const Shape* strides_;
  std::ptrdiff_t size_;
  // The block's bytes lie from begin_ to end_ - 1. Both are 0 if it is empty.
  std::uintptr_t begin_;
  std::uintptr_t end_;
};

}  // namespace cweno::detail
