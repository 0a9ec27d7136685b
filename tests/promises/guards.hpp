// Memory and a stack beyond which a call cannot go unnoticed.
#pragma once

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cfenv>
#include <functional>
#include <utility>

#include "tests/reference/call.hpp"
#include "tests/support.hpp"

namespace test {

using reference::Extents;
using reference::size_of;

// How an array lies in memory.
struct Layout {
  // The dimensions from the fastest on, counted from the last. Any that are not named follow.
  std::vector<int> fastest{};
  bool is_backward = false;    // whether the last dimension has a negative stride
  bool starts_a_page = false;  // or else it ends one
};

// An array between two pages that cannot be touched.
class Guarded {
 public:
  Guarded(const Extents& extents, int element_size, const Layout& layout = {}) {
    const Index page = sysconf(_SC_PAGESIZE), bytes = size_of(extents) * element_size,
                room = (bytes / page + 1) * page;
    pages_ = pages_between_guards(room, page);
    data_ = pages_.get() + (layout.starts_a_page ? 0 : room - bytes);
    const int rank = static_cast<int>(extents.size());
    for (const Index extent : extents) {
      extents_.push_back(extent);
      strides_.push_back(0);
    }
    std::vector<int> order = layout.fastest;
    for (int d = 0; d < rank; ++d) {
      if (std::ranges::count(order, d) == 0) order.push_back(d);
    }
    for (Index stride = 1; const int d : order) {
      if (d < rank) strides_[rank - 1 - d] = std::exchange(stride, stride * extents.rbegin()[d]);
    }
    if (!layout.is_backward || bytes == 0) return;
    data_ += (extents.back() - 1) * strides_[rank - 1] * element_size;
    strides_[rank - 1] *= -1;
  }

  template <class Element>
  [[nodiscard]] Block<Element> block() const {
    return {reinterpret_cast<Element*>(data_), extents_, strides_};
  }

  // In the order in which the last dimension is the fastest.
  template <class Element>
  [[nodiscard]] Element& at(Index k) const {
    Index place = 0;
    for (int d = extents_.rank() - 1; d >= 0; k /= extents_[d--])
      place += k % extents_[d] * strides_[d];
    return reinterpret_cast<Element*>(data_)[place];
  }

 private:
  // Mapping pages takes longer than a small call, so they are used again.
  static std::shared_ptr<char> pages_between_guards(Index room, Index page) {
    static std::multimap<Index, char*> spare;
    char* data = nullptr;
    if (const auto unused = spare.extract(room)) {
      data = unused.mapped();
    } else {
      void* all = mmap(nullptr, room + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      data = static_cast<char*>(all) + page;
      mprotect(data, room, PROT_READ | PROT_WRITE);
    }
    return {data, [room](char* own) { spare.emplace(room, own); }};
  }

  std::shared_ptr<char> pages_;
  char* data_;
  Shape extents_, strides_;
};

// With no more stack than a call may take, and a floating-point mode of its own.
inline void on_a_small_stack(const std::function<void()>& call) {
  const Guarded memory({1 << 20}, 1, {.starts_a_page = true});
  char* const bottom = memory.block<char>().data;
  const std::function<void()> body = [&] {
    // Whatever the thread's own data take, this leaves 96 KiB. A sanitizer's frames are larger.
    const Index left = static_cast<char*>(__builtin_frame_address(0)) - bottom;
    asm volatile("" : : "r"(__builtin_alloca(CWENO_SANITIZED ? 1 : left - (96 << 10))));
    std::fesetround(FE_UPWARD);
    std::feclearexcept(FE_ALL_EXCEPT);
    call();
    EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
    EXPECT_EQ(std::fegetround(), FE_UPWARD);
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, bottom, 1 << 20);
  pthread_t thread{};
  const auto start = [](void* own) -> void* {
    return (*static_cast<const std::function<void()>*>(own))(), nullptr;
  };
  ASSERT_EQ(pthread_create(&thread, &attributes, start, const_cast<std::function<void()>*>(&body)),
            0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

}  // namespace test
