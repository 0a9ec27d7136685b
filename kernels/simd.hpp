// The adapter between the kernels and xsimd, and the only place that knows an instruction set.
// The build defines one of CWENO_ISA_sse2, CWENO_ISA_avx, ... for each compilation.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "cweno/detail/arithmetic.hpp"
#include "kernels/rows.hpp"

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
// xsimd only approximates these two in float, as 32-bit Arm had to.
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

namespace cweno::kernels {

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
CWENO_INLINE double vector_of(double lane) {
  return lane;
}
// Zero only if both are.
template <class T>
CWENO_INLINE T either(T a, T b) {
  return a == 0 ? b : a;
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
template <class T>
CWENO_INLINE Vector<T> either(const Vector<T>& a, const Vector<T>& b) {
  return a | b;
}
template <class... Doubles>
CWENO_INLINE Vector<double> vector_of(Doubles... each_lane) {
  return Vector<double>::register_type{each_lane...};
}
// Bit k is lane k.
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
using xsimd::all;
using xsimd::any;
using xsimd::select;
using xsimd::sqrt;

#endif

template <class T>
inline constexpr int lanes = sizeof(Vector<T>) / sizeof(T);

template <class T>
CWENO_INLINE Vector<T> lane_numbers() {
  static constexpr T counting[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(counting);
}

template <class T>
CWENO_INLINE std::array<T, lanes<T>> lanes_of(const Vector<T>& x) {
  std::array<T, lanes<T>> values;
  store(values.data(), x);
  return values;
}

// Hides where a value came from, so that the compiler does not rearrange what is done with it.
template <class Word>
CWENO_INLINE Word opaque(Word word) {
  asm("" : "+r"(word));
  return word;
}

// For a vector that is used twice: GCC would load it twice, across two cache lines each time.
template <class T>
CWENO_INLINE Vector<T> load_once(const T* from) {
  Vector<T> x = load(from);
#ifdef CWENO_X86
  asm("" : "+v"(x.data));
#endif
  return x;
}

// Calls body(i) for vectors that cover cells 0 to count - 1. The last one steps back to end on the
// last cell, so count must be at least one vector.
template <class T, class Body>
CWENO_INLINE void for_each_vector(std::ptrdiff_t count, const Body& body) {
  for (std::ptrdiff_t i = 0; i < count; i += lanes<T>) body(std::min(i, count - lanes<T>));
}

}  // namespace cweno::kernels

#ifndef CWENO_ISA_portable

// xsimd 8's fma is not always fused, and its versions differ on the max of a NaN.
template <class T>
struct cweno::detail::Arithmetic<cweno::kernels::Vector<T>> {
  using Scalar = T;
  using V = kernels::Vector<T>;
  static constexpr bool wide = sizeof(T) == sizeof(double);

  CWENO_INLINE static V fused(V a, V b, V c) {
#if defined(CWENO_ISA_avx512) || defined(CWENO_ISA_avx2)
    if constexpr (wide)
      return CWENO_X86(fmadd, pd)(a, b, c);
    else
      return CWENO_X86(fmadd, ps)(a, b, c);
#elif defined(CWENO_ISA_neon)
    if constexpr (wide)
      return vfmaq_f64(c, a, b);
    else
      return vfmaq_f32(c, a, b);
#else
    return a * b + c;
#endif
  }

#ifdef CWENO_X86
  CWENO_INLINE static V larger(V a, V b) {
    if constexpr (wide)
      return CWENO_X86(max, pd)(a, b);
    else
      return CWENO_X86(max, ps)(a, b);
  }
  CWENO_INLINE static V smaller(V a, V b) {
    if constexpr (wide)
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

  CWENO_INLINE static bool any_less(V a, V b) {
    return xsimd::any(a < b);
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
