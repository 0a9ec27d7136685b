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

template <class T>
bool wanted(const Block<T>& block) {
  return block.rank() > 0 || block.data != nullptr;
}

class Footprint {
 public:
  Footprint() = default;

  // Checks that the block is one that could exist.
  template <class T>
  Footprint(const char* name, const Block<T>& block)
      : Footprint(name, block.data, sizeof(T), block.extents, block.strides) {}

  // Both throw if two elements share a byte. Blocks may interleave.
  void check_distinct_elements() const;
  void check_apart_from(const Footprint& other) const {
    if (begin_ < other.end_ && other.begin_ < end_) check_interleaved(other);
  }

 private:
  Footprint(const char* name, const void* data, std::ptrdiff_t size, const Shape& extents,
            const Shape& strides);
  void check_interleaved(const Footprint& other) const;

  const char* name_;
  const Shape* extents_;
  const Shape* strides_;
  std::ptrdiff_t size_;
  std::uintptr_t begin_;  // both 0 if it is empty
  std::uintptr_t end_;
};

}  // namespace cweno::detail
