// Fixed-size arrays, and loops that are unrolled at compile time. The schemes and the kernels use
// them in place of the standard library's, since they also work on a GPU.
#pragma once

#include <utility>

// CWENO_DEVICE goes before each function that a GPU kernel may call. A host may define it, for
// example as KOKKOS_FUNCTION.
#ifndef CWENO_DEVICE
#if defined(__HIP__)  // which has no __device__ until its runtime is included
#define CWENO_DEVICE __attribute__((host, device))
#elif defined(__CUDACC__)
#define CWENO_DEVICE __host__ __device__
#else
#define CWENO_DEVICE
#endif
#endif

// The build defines CWENO_FLATTENED for kernels whose callers are marked gnu::flatten. GCC compiles
// that sooner than it does always_inline.
#ifdef CWENO_FLATTENED
#define CWENO_INLINE inline
#else
#define CWENO_INLINE [[gnu::always_inline]] CWENO_DEVICE inline
#endif

namespace cweno::detail {

// This stands in for std::array, which device code cannot use.
template <class T, int N>
struct Array {
  T items[N];

  CWENO_INLINE constexpr T& operator[](int k) { return items[k]; }
  CWENO_INLINE constexpr const T& operator[](int k) const { return items[k]; }
};

template <int First, class Body, int... K>
CWENO_INLINE void unroll([[maybe_unused]] const Body& body, std::integer_sequence<int, K...>) {
  (body.template operator()<First + K>(), ...);
}

// Calls body<K>() for First <= K < End.
template <int First, int End, class Body>
CWENO_INLINE void unrolled(const Body& body) {
  unroll<First>(body, std::make_integer_sequence<int, (End > First ? End - First : 0)>{});
}

template <int First, class Entry, int... K>
CWENO_INLINE auto array_over(const Entry& entry, std::integer_sequence<int, K...>) {
  return Array<decltype(entry(First)), sizeof...(K)>{{entry(First + K)...}};
}

// Returns the array of entry(k) for First <= k < End, which are evaluated in order. It compiles
// sooner than `unrolled`, which makes a function for each index.
template <int First, int End, class Entry>
CWENO_INLINE auto array_of(const Entry& entry) {
  return array_over<First>(entry, std::make_integer_sequence<int, End - First>{});
}

}  // namespace cweno::detail
