// Sets of up to 64 vectors or cells, as the bits of a word.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace cweno::detail {

// Returns the set of the first `count`, which must be under 64.
constexpr std::uint64_t lowest_bits(std::ptrdiff_t count) {
  return (std::uint64_t{1} << count) - 1;
}

// Calls visit(first, end) for each stretch of set bits.
void for_each_stretch(std::uint64_t bits, const auto& visit) {
  while (bits != 0) {
    const int first = std::countr_zero(bits);
    visit(first, first + std::countr_one(bits >> first));
    bits &= bits + (std::uint64_t{1} << first);
  }
}

// Starting a stretch of vectors costs more than one vector does, so it goes on over a gap of one.
inline std::uint64_t without_gaps(std::uint64_t bits) {
  return bits | (bits << 1U & bits >> 1U);
}

}  // namespace cweno::detail
