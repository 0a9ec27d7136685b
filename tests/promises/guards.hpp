// Memory and a stack beyond which a call cannot go unnoticed.
#pragma once

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cfenv>
#include <functional>

#include "tests/support.hpp"

namespace test {

using Extents = std::vector<Index>;

inline Index size_of(const Extents& extents) {
  return std::accumulate(extents.begin(), extents.end(), Index{1}, std::multiplies());
}

// An array between two pages that cannot be touched. Its last dimension is the fastest and it ends
// on a page, or else its first is and it starts on one.
class Guarded {
 public:
  Guarded(const Extents& extents, int element_size, bool turned) : size_(size_of(extents)) {
    const Index page = sysconf(_SC_PAGESIZE), bytes = size_ * element_size,
                room = (bytes / page + 1) * page;
    void* pages = mmap(nullptr, room + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    pages_.reset(pages, [=](void* all) { munmap(all, room + 2 * page); });
    data_ = static_cast<char*>(pages) + page;
    mprotect(data_, room, PROT_READ | PROT_WRITE);
    data_ += turned ? 0 : room - bytes;
    for (auto extent = extents.begin(); extent != extents.end(); ++extent) {
      extents_.push_back(*extent);
      strides_.push_back(turned ? size_of({extents.begin(), extent})
                                : size_of({extent + 1, extents.end()}));
    }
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
  Index size_;
  std::shared_ptr<void> pages_;
  char* data_;
  Shape extents_, strides_;
};

// With no more stack than a call may take, and a floating-point mode of its own.
inline void on_a_small_stack(const std::function<void()>& call) {
  const Guarded memory({1 << 20}, 1, true);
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
