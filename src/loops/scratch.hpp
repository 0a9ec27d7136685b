// The room in which the geometries keep their copies and intermediate results. It is on the stack,
// so that a call allocates nothing.
#pragma once

#include <algorithm>
#include <forward_list>
#include <utility>
#include <vector>

#include "kernels/simd/rows.hpp"

namespace cweno::detail {

struct alignas(kernels::cache_line) CacheLine {
  std::byte bytes[kernels::cache_line];
};

// Room on the stack. With the kernels' own, this keeps any call within 96 KiB. Lines have less, as
// the kernels copy a vector's part of their tables, which takes up to 9 KiB with AVX-512.
inline constexpr int stack_kib = 48;
inline constexpr int line_stack_kib = 40;

template <int KiB = stack_kib>
struct Stack {
  CacheLine lines[(KiB << 10) / kernels::cache_line];
};

// Hands out that room. Its users size their work to what is left; only a system whose fields do not
// fit even one vector at a time goes on to the heap.
class Scratch {
  using Index = kernels::Index;

 public:
  template <int KiB>
  explicit Scratch(Stack<KiB>& stack) : next_(stack.lines), end_(std::end(stack.lines)) {}
  // What is taken from a copy comes back when the copy ends.
  Scratch(const Scratch& outer) : next_(outer.next_), end_(outer.end_) {}
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] Index bytes_left() const { return (end_ - next_) * kernels::cache_line; }

  template <class T>
  T* take(Index count) {
    const Index lines = (count * Index{sizeof(T)} + kernels::cache_line - 1) / kernels::cache_line;
    if (lines > end_ - next_) [[unlikely]]
      return reinterpret_cast<T*>(beyond_.emplace_front(lines).data());
    next_ += lines;
    return reinterpret_cast<T*>(next_ - lines);
  }

  template <class T>
  T& copy_of(const T& plain) {
    return *new (take<T>(1)) T(plain);
  }

  template <class T>
  kernels::Rows<T> rows(Index count, Index pitch) {
    return {take<T>(count * pitch), pitch};
  }

 private:
  CacheLine* next_;
  CacheLine* end_;
  std::forward_list<std::vector<CacheLine>> beyond_;
};

// Returns body(scratch). It is never inlined, so that no frame holds the room while it is not in
// use.
template <int KiB = stack_kib>
[[gnu::noinline]] auto with_scratch(const auto& body) {
  Stack<KiB> stack;
  Scratch scratch(stack);
  return body(scratch);
}

// How many cells each of `rows` rows can have within so many bytes: whole cache lines, and at least
// one.
template <class T>
kernels::Index pitch_within(kernels::Index bytes, kernels::Index rows) {
  return std::max<kernels::Index>(bytes / kernels::cache_line / rows, 1) *
         kernels::Index{kernels::cache_line / sizeof(T)};
}

// Deals out rows of one pitch, each of which starts with its entry `first`.
template <class T>
class RowPool {
 public:
  RowPool(T* room, kernels::Index pitch, kernels::Index first = 0)
      : next_{kernels::origin_of(room, first), pitch} {}

  kernels::Rows<T> take(kernels::Index count) { return std::exchange(next_, next_.from(count)); }

 private:
  kernels::Rows<T> next_;
};

}  // namespace cweno::detail
