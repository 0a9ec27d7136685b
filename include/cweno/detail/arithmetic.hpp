// The operations beyond + - * / that a scheme needs of a number type, and the exponent range that
// the weights may use. Every scheme and kernel computes through these functions, so one source
// serves scalars, vectors and a host's own types.
#pragma once

#include <cmath>
#include <cstdint>

#include <type_traits>

#include "cweno/detail/unrolled.hpp"

namespace cweno::detail {

// The constants of a number type T have the type T::value_type, or double for a class that names
// none.
template <class T>
struct ScalarType : std::conditional<std::is_class_v<T>, double, T> {};
template <class T>
requires requires {
  typename T::value_type;
}
struct ScalarType<T> : ScalarType<typename T::value_type> {};

// This general form serves scalars, and the vectors and dual numbers of a host.
// kernels/simd/vector.hpp specialises it for the kernels' vectors.
template <class T>
struct Arithmetic {
  using Scalar = typename ScalarType<T>::type;
  static constexpr bool is_plain = std::is_same_v<T, double> || std::is_same_v<T, float>;
  static constexpr bool has_bits = requires(T x) { T((x & x) ^ x); };  // NOLINT(misc-redundant-*)
  static constexpr bool rescales_exactly = is_plain || has_bits;

  CWENO_INLINE static T fused(T a, T b, T c) {
#if defined(FP_FAST_FMA) || defined(__FMA__) || defined(__CUDA_ARCH__) || \
    defined(__HIP_DEVICE_COMPILE__)
    if constexpr (is_plain) return std::fma(a, b, c);
#endif
    if constexpr (has_bits && requires { fma(a, b, c); }) return fma(a, b, c);
    return a * b + c;
  }
  CWENO_INLINE static T if_less(T a, T b, T yes, T no) {
    if constexpr (std::is_convertible_v<decltype(a < b), bool>)
      return a < b ? yes : no;
    else
      return select(a < b, yes, no);
  }
  CWENO_INLINE static T magnitude(T x) {
    if constexpr (is_plain) return std::fabs(x);
    return if_less(x, T(Scalar{0}), -x, x);
  }
  CWENO_INLINE static T larger(T a, T b) {
    return if_less(b, a, a, b);
  }
  CWENO_INLINE static T smaller(T a, T b) {
    return if_less(a, b, a, b);
  }
  // Inverting the bits of the exponent turns 2^e into 2^(1 - e). A type whose bits cannot be
  // reached gets 2 / x, which is not a power of two.
  CWENO_INLINE static T rescaler(T x) {
    if constexpr (is_plain) {
      constexpr bool is_double = sizeof(T) == sizeof(double);
      using Bits = std::conditional_t<is_double, std::uint64_t, std::uint32_t>;
      constexpr auto exponent = static_cast<Bits>(is_double ? 0x7FF0000000000000 : 0x7F800000);
      return __builtin_bit_cast(T, static_cast<Bits>(~__builtin_bit_cast(Bits, x) & exponent));
    } else if constexpr (has_bits) {
      const T exponent(static_cast<Scalar>(INFINITY));
      return (x & exponent) ^ exponent;
    } else {
      return T(Scalar{2}) / x;
    }
  }
};

template <class T>
using ScalarOf = typename Arithmetic<T>::Scalar;

// Returns -0, which stands for a term that a sum lacks. Adding -0 changes no bit, so the compiler
// drops the addition.
template <class T>
CWENO_INLINE T empty_term() {
  return T(-ScalarOf<T>{0});
}

// Returns a b + c, in one rounding where the instruction set has FMA.
template <class T>
CWENO_INLINE T fused(const T& a, const T& b, const T& c) {
  return Arithmetic<T>::fused(a, b, c);
}

template <class T>
CWENO_INLINE T magnitude(const T& x) {
  return Arithmetic<T>::magnitude(x);
}

// `larger` and `smaller` both return b when either argument is a NaN.
template <class T>
CWENO_INLINE T larger(const T& a, const T& b) {
  return Arithmetic<T>::larger(a, b);
}
template <class T>
CWENO_INLINE T smaller(const T& a, const T& b) {
  return Arithmetic<T>::smaller(a, b);
}

// Returns max(|a|, |b|), which AVX-512 has as one instruction. If one is a NaN, the result may come
// from either.
template <class T>
CWENO_INLINE T larger_magnitude(const T& a, const T& b) {
  if constexpr (requires { Arithmetic<T>::larger_magnitude(a, b); })
    return Arithmetic<T>::larger_magnitude(a, b);
  else
    return larger(magnitude(a), magnitude(b));
}

// Returns max(x, 0). A scalar takes (x + |x|) / 2, because GCC would turn the comparison into a
// branch, and a host's loop would then not vectorise.
template <class T>
CWENO_INLINE T positive_part(const T& x) {
  if constexpr (std::is_floating_point_v<T>)
    return (x + magnitude(x)) * T{0.5};
  else
    return larger(T(ScalarOf<T>{0}), x);
}

// Returns the power of two that brings a positive normal x into [2, 4). Multiplying by it is exact.
template <class T>
CWENO_INLINE T rescaler(const T& x) {
  return Arithmetic<T>::rescaler(x);
}

template <class Scalar>
constexpr Scalar power_of_two(int exponent) {
  Scalar result = 1;
  for (; exponent > 0; --exponent) result *= 2;
  for (; exponent < 0; ++exponent) result /= 2;
  return result;
}

// The weights are powers of ratios of squares, so they use up the range of a number type far sooner
// than the data do. These constants share that range out.
template <class Scalar>
struct ExponentBudget {
  static constexpr bool single = sizeof(Scalar) < sizeof(double);
  static constexpr int max_exponent = single ? 126 : 1022;
  // No indicator counts as less than this share of the top's. It stands in for a vanishing
  // epsilon, and moves a result by about its square root times the range of the stencil.
  static constexpr int floor_bits = single ? 40 : sizeof(Scalar) == sizeof(double) ? 100 : 180;
  static constexpr Scalar floor = power_of_two<Scalar>(-floor_bits);
  // Each relative indicator is multiplied by `lift`, which centres a product of five in the range
  // of float.
  static constexpr Scalar lift = power_of_two<Scalar>(single ? 19 : 0);
  static constexpr Scalar least_normal = power_of_two<Scalar>(-max_exponent);
  // Epsilon is kept from `least` to `most`, so that its lifted reciprocal is finite, and so is a
  // sum of a few.
  static constexpr Scalar least = least_normal * lift;
  static constexpr Scalar most = power_of_two<Scalar>(max_exponent - 8);
  static constexpr int digits = single ? 24 : sizeof(Scalar) == sizeof(double) ? 53 : 113;
  // This epsilon is negligible beside the indicators of any data that are near 1 and differ at all.
  static constexpr Scalar unseen = floor * power_of_two<Scalar>(-2 * digits);
  // Differences under this share of a cell's average are rounding noise: 2^-45 in double.
  static constexpr Scalar eta = power_of_two<Scalar>(8 - digits);
  // Indicators between `ordinary` and its reciprocal need no rescaling.
  static constexpr Scalar ordinary = floor / least;
};

}  // namespace cweno::detail
