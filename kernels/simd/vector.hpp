// The vector type V of every kernel, with its loads, stores and masks. This is the adapter to
// xsimd, and the only place that knows an instruction set.
//
// For each compilation the build defines one of CWENO_ISA_sse2, CWENO_ISA_avx, ..., the number type
// CWENO_REAL, and the namespace CWENO_PATH. The namespace keeps the linker from merging a function
// with its namesake from another instruction set, where an old CPU would meet a new instruction.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <tuple>

#include "cweno/detail/arithmetic.hpp"
#include "kernels/simd/rows.hpp"

#ifndef CWENO_ISA_portable
// GCC 12 warns of the deliberately undefined vectors in its own AVX-512 header.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#endif

#ifdef CWENO_ISA_neon
// xsimd only approximates the quotient and the square root in float, as 32-bit Arm had to.
template <>
inline xsimd::batch<float, xsimd::neon64>& xsimd::batch<float, xsimd::neon64>::operator/=(
    const batch& other) noexcept {
  return *this = vdivq_f32(*this, other);
}
template <>
inline xsimd::batch<float, xsimd::neon64> xsimd::sqrt(const batch<float, neon64>& x) noexcept {
  return vsqrtq_f32(x);
}
#endif

#if defined(CWENO_ISA_avx512)
#define CWENO_X86(operation, type) _mm512_##operation##_##type
#elif defined(CWENO_ISA_avx2) || defined(CWENO_ISA_avx)
#define CWENO_X86(operation, type) _mm256_##operation##_##type
#elif defined(CWENO_ISA_sse2)
#define CWENO_X86(operation, type) _mm_##operation##_##type
#endif

// CWENO_TABLE_OF gives the name by which dispatch.hpp finds one of this compilation's tables.
#define CWENO_JOIN(path, name) path##_##name
#define CWENO_NAME_IN(path, name) CWENO_JOIN(path, name)
#define CWENO_TABLE_OF(name) CWENO_NAME_IN(CWENO_TABLE, name)

namespace cweno::kernels::inline CWENO_PATH {

#ifdef CWENO_ISA_portable

template <class T>
using Vector = T;

template <class T>
CWENO_INLINE T load(const T* from) {
  return *from;
}
template <class T>
CWENO_INLINE void store(T* to, T value) {
  *to = value;
}
template <class T>
CWENO_INLINE T select(bool condition, T yes, T no) {
  return condition ? yes : no;
}
CWENO_INLINE bool any(bool condition) {
  return condition;
}
CWENO_INLINE bool all(bool condition) {
  return condition;
}
CWENO_INLINE unsigned bits_of(bool condition) {
  return condition ? 1 : 0;
}
CWENO_INLINE CWENO_REAL vector_of(CWENO_REAL lane) {
  return lane;
}
using std::sqrt;

#else

#if defined(CWENO_ISA_sse2)
using Arch = xsimd::sse2;
#elif defined(CWENO_ISA_avx)
using Arch = xsimd::avx;
#elif defined(CWENO_ISA_avx2)
using Arch = xsimd::fma3<xsimd::avx2>;
#elif defined(CWENO_ISA_avx512)
using Arch = xsimd::avx512f;
#elif defined(CWENO_ISA_neon)
using Arch = xsimd::neon64;
#endif

template <class T>
using Vector = xsimd::batch<T, Arch>;

template <class T>
CWENO_INLINE Vector<T> load(const T* from) {
  return Vector<T>::load_unaligned(from);
}
template <class T>
CWENO_INLINE void store(T* to, const Vector<T>& value) {
  value.store_unaligned(to);
}
template <class... T>
CWENO_INLINE Vector<CWENO_REAL> vector_of(T... each_lane) {
  return Vector<CWENO_REAL>::register_type{each_lane...};
}
// Returns a word whose bit k is lane k of the mask.
template <class T>
CWENO_INLINE unsigned bits_of(const xsimd::batch_bool<T, Arch>& mask) {
#if defined(CWENO_ISA_avx512)
  return mask.data;
#elif defined(CWENO_ISA_neon)
  unsigned bits = 0;
  for (unsigned k = 0; k < Vector<T>::size; ++k) bits |= (mask.data[k] & 1U) << k;
  return bits;
#else
  if constexpr (sizeof(T) == sizeof(double))
    return CWENO_X86(movemask, pd)(mask.data);
  else
    return CWENO_X86(movemask, ps)(mask.data);
#endif
}
#if defined(CWENO_ISA_avx2) || defined(CWENO_ISA_avx)
// xsimd's `all` needs a constant, for which a busy loop has no register.
template <class T>
CWENO_INLINE bool all(const xsimd::batch_bool<T, Arch>& mask) {
  return bits_of(mask) == (1U << Vector<T>::size) - 1;
}
#else
using xsimd::all;
#endif
using xsimd::any;
using xsimd::select;
using xsimd::sqrt;

#endif

using Real = CWENO_REAL;
using V = Vector<Real>;
using Mask = decltype(V() < V());
inline constexpr Index width = sizeof(V) / sizeof(Real);
#if defined(CWENO_ISA_avx512) || defined(CWENO_ISA_avx2) || defined(CWENO_ISA_neon)
inline constexpr bool has_fma = true;
#else
inline constexpr bool has_fma = false;
#endif

// Only AVX-512 has the registers for faces/pipelined.hpp.
inline constexpr bool can_pipeline = sizeof(V) == 64;

using detail::Array;
using detail::array_of;
using detail::fused;
using detail::larger;
using detail::magnitude;
using detail::smaller;
using detail::unrolled;

// Returns c - a b, with the bits of fused(-a, b, c). The compiler would spend an operation on that
// negation.
template <class T>
CWENO_INLINE T less_product(const T& c, const T& a, const T& b) {
#if defined(CWENO_ISA_avx512) || defined(CWENO_ISA_avx2)
  if constexpr (sizeof(typename T::value_type) == sizeof(double))
    return CWENO_X86(fnmadd, pd)(a, b, c);
  else
    return CWENO_X86(fnmadd, ps)(a, b, c);
#else
  return fused(-a, b, c);
#endif
}

CWENO_INLINE V lane_numbers() {
  static constexpr Real counting[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(counting);
}

CWENO_INLINE Mask no_lanes() {
  return V(0) > V(0);
}

CWENO_INLINE Mask all_lanes() {
  return V(0) == V(0);
}

CWENO_INLINE std::array<Real, width> lanes_of(const V& x) {
  std::array<Real, width> values;
  store(values.data(), x);
  return values;
}

// Hides where a value came from, so that the compiler does not rearrange what is done with it.
template <class Word>
CWENO_INLINE Word opaque(Word word) {
  asm("" : "+r"(word));
  return word;
}

// Loads a vector that will be used twice, and pins it in a register. GCC would otherwise load it
// twice, across two cache lines each time.
CWENO_INLINE V load_once(const Real* from) {
  V x = load(from);
#ifdef CWENO_X86
  asm("" : "+v"(x.data));
#endif
  return x;
}

// Loads the first `count` lanes, for a row that is shorter than a vector. The other lanes repeat
// the first, and their memory is not touched.
template <class T>
CWENO_INLINE Vector<T> load_first(const T* from, Index count) {
  [[maybe_unused]] const Mask in_row = lane_numbers() < V(static_cast<T>(count));
#if defined(CWENO_ISA_avx512)
  if constexpr (sizeof(T) == sizeof(double))
    return _mm512_mask_loadu_pd(V(*from), in_row.data, from);
  else
    return _mm512_mask_loadu_ps(V(*from), in_row.data, from);
#else
  std::array<T, width> lanes;
  unrolled<0, width>([&]<int K>() { lanes[K] = from[K < count ? K : 0]; });
  return std::apply([](auto... each) { return vector_of(each...); }, lanes);
#endif
}

template <class T>
CWENO_INLINE void store_first(T* to, const Vector<T>& x, Index count) {
#if defined(CWENO_ISA_avx512)
  const Mask in_row = lane_numbers() < V(static_cast<T>(count));
  if constexpr (sizeof(T) == sizeof(double))
    _mm512_mask_storeu_pd(to, in_row.data, x);
  else
    _mm512_mask_storeu_ps(to, in_row.data, x);
#else
  const auto lanes = lanes_of(x);
  unrolled<0, width - 1>([&]<int K>() {
    if (K < count) to[K] = lanes[K];
  });
#endif
}

// The fewest cells that load_short and store_short move cheaply. They may put the cells in any
// lanes: AVX-512 uses masks, and AVX takes two halves that overlap, and so repeats the middle
// cells. On Zen 1 a smooth row of 3 cells then takes 0.55 of the time that it takes when padded.
inline constexpr Index fewest_cells = sizeof(V) == 64 ? 1 : sizeof(V) == 32 ? width / 2 : width;

template <class T>
CWENO_INLINE Vector<T> load_short(const T* from, Index count) {
#if defined(CWENO_ISA_avx2) || defined(CWENO_ISA_avx)
  if constexpr (sizeof(T) == sizeof(double))
    return _mm256_loadu2_m128d(from + count - fewest_cells, from);
  else
    return _mm256_loadu2_m128(from + count - fewest_cells, from);
#else
  return load_first(from, count);
#endif
}

template <class T>
CWENO_INLINE void store_short(T* to, const Vector<T>& x, Index count) {
#if defined(CWENO_ISA_avx2) || defined(CWENO_ISA_avx)
  if constexpr (sizeof(T) == sizeof(double))
    _mm256_storeu2_m128d(to + count - fewest_cells, to, x);
  else
    _mm256_storeu2_m128(to + count - fewest_cells, to, x);
#else
  store_first(to, x, count);
#endif
}

CWENO_INLINE Index vectors_for(Index cells) {
  return static_cast<Index>(static_cast<std::size_t>(cells + width - 1) / width);
}

// Calls body(i) for vectors that cover cells `first` to `end` - 1. The last one steps back to end
// on the last cell, so there must be at least one vector.
template <class Body>
CWENO_INLINE void for_each_vector(Index first, Index end, const Body& body) {
  for (Index i = first; i < end; i += width) body(std::min(i, end - width));
}

}  // namespace cweno::kernels::inline CWENO_PATH

#ifndef CWENO_ISA_portable

// The schemes' operations on V. Most call the instructions directly, because xsimd 8's fma is not
// always fused, and xsimd's versions differ on the max of a NaN.
template <class T>
struct cweno::detail::Arithmetic<cweno::kernels::Vector<T>> {
  using Scalar = T;
  using V = kernels::Vector<T>;
  static constexpr bool is_double = sizeof(T) == sizeof(double);

  CWENO_INLINE static V fused(V a, V b, V c) {
#if defined(CWENO_ISA_avx512) || defined(CWENO_ISA_avx2)
    if constexpr (is_double)
      return CWENO_X86(fmadd, pd)(a, b, c);
    else
      return CWENO_X86(fmadd, ps)(a, b, c);
#elif defined(CWENO_ISA_neon)
    if constexpr (is_double)
      return vfmaq_f64(c, a, b);
    else
      return vfmaq_f32(c, a, b);
#else
    return a * b + c;
#endif
  }

#ifdef CWENO_X86
  CWENO_INLINE static V larger(V a, V b) {
    if constexpr (is_double)
      return CWENO_X86(max, pd)(a, b);
    else
      return CWENO_X86(max, ps)(a, b);
  }
  CWENO_INLINE static V smaller(V a, V b) {
    if constexpr (is_double)
      return CWENO_X86(min, pd)(a, b);
    else
      return CWENO_X86(min, ps)(a, b);
  }
#else
  CWENO_INLINE static V larger(V a, V b) {
    return xsimd::select(a > b, a, b);
  }
  CWENO_INLINE static V smaller(V a, V b) {
    return xsimd::select(a < b, a, b);
  }
#endif

#ifdef CWENO_ISA_avx512
  CWENO_INLINE static V larger_magnitude(V a, V b) {
    constexpr int larger_magnitude_without_its_sign = 0b1011;
    if constexpr (is_double)
      return _mm512_range_pd(a, b, larger_magnitude_without_its_sign);
    else
      return _mm512_range_ps(a, b, larger_magnitude_without_its_sign);
  }
#endif

  CWENO_INLINE static V if_less(V a, V b, V yes, V no) {
    return xsimd::select(a < b, yes, no);
  }
  CWENO_INLINE static V magnitude(V x) {
    return xsimd::abs(x);
  }
  CWENO_INLINE static V rescaler(V x) {
    const V exponent(std::numeric_limits<T>::infinity());
    return (x & exponent) ^ exponent;
  }
};

#endif
