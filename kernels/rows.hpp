#pragma once

#include <cstddef>

namespace cweno::kernels {

using Index = std::ptrdiff_t;

inline constexpr int cache_line = 64;

// Rows of adjacent cells.
template <class T>
struct Rows {
  T* data;
  Index pitch;

  T* operator[](Index row) const { return data + row * pitch; }
  [[nodiscard]] Rows from(Index row) const { return {(*this)[row], pitch}; }
  operator Rows<const T>() const { return {data, pitch}; }
};

}  // namespace cweno::kernels
