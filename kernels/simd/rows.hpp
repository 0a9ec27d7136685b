// The view of memory that the drivers and the kernels share, and some arithmetic on addresses.
// Nothing here depends on the instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cweno::kernels {

using Index = std::ptrdiff_t;

inline constexpr int cache_line = 64;

// Rows of adjacent cells, each `pitch` elements after the one before.
template <class T>
struct Rows {
  T* data;
  Index pitch;

  [[gnu::always_inline]] T* operator[](Index row) const { return data + row * pitch; }
  [[nodiscard, gnu::always_inline]] Rows from(Index row) const { return {(*this)[row], pitch}; }
  [[gnu::always_inline]] operator Rows<const T>() const { return {data, pitch}; }
};

// Rounds `count` up to a multiple of `step`, which must be a power of two.
[[gnu::always_inline]] constexpr Index round_up(Index count, Index step) {
  return (count + step - 1) & -step;
}

// Returns how many elements lie between `from` and the first cache line that starts there or later.
template <class T>
Index elements_to_cache_line(const T* from) {
  return static_cast<Index>(-reinterpret_cast<std::uintptr_t>(from) % cache_line / sizeof(T));
}

// Returns where entry 0 of a row would be, if `room` holds its entries from `first` on. That place
// may lie outside the room, where arithmetic on the pointer would be undefined.
template <class T>
[[gnu::always_inline]] inline T* origin_of(T* room, Index first) {
  const auto address = reinterpret_cast<std::uintptr_t>(room) - first * sizeof(T);
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr)
}

// Asks the cache for memory that will soon be read, since the hardware's prefetcher loses the trail
// at the end of each short row of a block. The address need not be valid, so it is computed as an
// integer.
[[gnu::always_inline]] inline void prefetch(const void* place, std::ptrdiff_t bytes_ahead = 2048) {
  const auto address = reinterpret_cast<std::uintptr_t>(place) + bytes_ahead;
  __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace cweno::kernels
