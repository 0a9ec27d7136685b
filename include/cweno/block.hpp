/// \file
/// Views of the caller's arrays, which a Reconstructor and fill_ghosts take. A view owns no memory.
#pragma once

#include "cweno/detail/standard.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <ranges>
#include <span>

#include "cweno/detail/misuse.hpp"

namespace cweno {

/// One number for each dimension of a block: its extents, or its strides.
class Shape {
 public:
  static constexpr int max_rank = 5;  ///< the most dimensions that a block has

  /// From the numbers, as in {5, 16, 16}.
  template <std::integral... Number>
  requires(sizeof...(Number) <= max_rank) constexpr Shape(Number... numbers)
      : numbers_{static_cast<std::ptrdiff_t>(numbers)...}, rank_(sizeof...(Number)) {}

  [[nodiscard]] int rank() const { return rank_; }  ///< how many numbers
  /// The number of a dimension, which counts from 0.
  std::ptrdiff_t operator[](int dimension) const { return numbers_[dimension]; }
  /// The same, to change it.
  std::ptrdiff_t& operator[](int dimension) { return numbers_[dimension]; }

  /// Adds a dimension. Throws std::invalid_argument beyond max_rank.
  void push_back(std::ptrdiff_t number) {
    if (rank_ == max_rank)
      detail::misuse("rank is ", rank_ + 1, ", but must be at most ", max_rank);
    numbers_[rank_++] = number;
  }

  bool operator==(const Shape&) const = default;  ///< the same rank and numbers

 private:
  std::array<std::ptrdiff_t, max_rank> numbers_;
  int rank_;
};

/// A view of the caller's array. `data` points at element (0, 0, ...); strides count elements and
/// may be negative. A default block has rank 0, and stands for an output that is not wanted.
template <class T>
struct Block {
  T* data = nullptr;  ///< the first element
  Shape extents{};    ///< the size of each dimension
  Shape strides{};    ///< the step in each dimension

  // A defaulted constructor would clear the padding too, at 10 ns for each output that is not
  // wanted.
  constexpr Block() noexcept {}  // NOLINT(modernize-use-equals-default)
  /// Views an array with any strides.
  Block(T* data, Shape extents, Shape strides) : data(data), extents(extents), strides(strides) {}

  /// Views a packed array, whose last index is the fastest.
  Block(T* data, Shape extents) : data(data), extents(extents), strides(extents) {
    std::ptrdiff_t stride = 1;
    for (int d = rank() - 1; d >= 0; --d) {
      strides[d] = stride;
      if (__builtin_mul_overflow(stride, extents[d], &stride)) {
        detail::misuse("extent ", d, " is ", extents[d], ", but the block must fit in memory");
      }
    }
  }

  /// Views a vector, an array or a span as a line.
  template <std::ranges::contiguous_range Line>
  requires requires(Line& line) {
    std::span<std::conditional_t<std::is_void_v<T>, Shape, T>>(line);
  }
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): a Block is not a range
  Block(Line&& line) : Block(std::ranges::data(line), {std::ranges::size(line)}) {}

  /// A view that only reads, from one that writes.
  template <class Mutable>
  requires std::same_as<T, const Mutable> Block(const Block<Mutable>& other)
      : Block(other.data, other.extents, other.strides) {}

  [[nodiscard]] int rank() const { return extents.rank(); }  ///< how many dimensions

  /// The part whose index in `dimension` runs over `count` values from `first`.
  [[nodiscard]] Block slice(int dimension, std::ptrdiff_t first, std::ptrdiff_t count) const {
    if (dimension < 0 || dimension >= rank() || first < 0 || count < 0 ||
        count > extents[dimension] - first) {
      detail::misuse("the slice of ", count, " from ", first, " in dimension ", dimension,
                     " must lie within the block");
    }
    Block part = *this;
    part.data += first * strides[dimension];
    part.extents[dimension] = count;
    return part;
  }
};

/// A view of a grid, which keeps its own precision whatever that of the data.
struct GridBlock : Block<const void> {
  bool is_float = false;  ///< whether the elements are float, and not double

  GridBlock() noexcept = default;
  /// From a block of double or float.
  template <std::floating_point T>
  GridBlock(const Block<T>& block)
      : Block<const void>(block.data, block.extents, block.strides), is_float(sizeof(T) == 4) {}
  /// Views a packed array, whose last index is the fastest.
  template <std::floating_point T>
  GridBlock(const T* data, Shape extents) : GridBlock(Block<const T>(data, extents)) {}
  /// Views an array with any strides.
  template <std::floating_point T>
  GridBlock(const T* data, Shape extents, Shape strides)
      : GridBlock(Block<const T>(data, extents, strides)) {}
  /// Views a vector, an array or a span as a line.
  template <std::ranges::contiguous_range Line>
  GridBlock(const Line& line) : GridBlock(std::ranges::data(line), {std::ranges::size(line)}) {}
};

}  // namespace cweno
