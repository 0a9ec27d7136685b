// The memory that a block covers, and whether two blocks share any.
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

// A block, whatever its type.
struct View {
  const void* data;
  const Shape* extents;
  const Shape* strides;
  int size;  // of an element
};

class Footprint {
 public:
  Footprint() = default;

  // Checks that the block is one that could exist.
  Footprint(const char* name, const View& block);

  // Both throw if two elements share a byte. Blocks may interleave.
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
  std::uintptr_t begin_;  // both 0 if it is empty
  std::uintptr_t end_;
};

}  // namespace cweno::detail
