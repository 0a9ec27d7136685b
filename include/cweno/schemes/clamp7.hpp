/// \file
/// clamp7, our scheme with no weights. The kernels and cell.hpp both call Clamp7::rises.
#pragma once

#include "cweno/detail/parameters.hpp"

namespace cweno::schemes {

/// Order 7, for face values only: the faces of P7, each moved only if it lies outside a range.
//
// LL, L, R and RR are the four differences of neighbouring averages around the cell, and D5 and D6
// the fifth and sixth central differences. Then
//
//   peak   = min(|minmod(LL, -RR)|, |u_0|)
//   smooth = max(|L|, |R|) - 16 max(|D5|, |D6|)
//   w      = max(peaks * peak, smooth)
//   upper  = u_0 + median(P7(1/2) - u_0,  min(max(R, 3 L), -w),  max(min(R, 3 L), w)),
//
// and the lower face is the mirror image. So a face may depart from the average by anything
// between 0 and minmod(R, 3 L), which makes no new extremum, or by the allowance w either way.
// There is no division, square or branch, so the time does not depend on the data, and no number
// leaves the floating-point range long before the data do.
struct Clamp7 {
  using Stencils = detail::StencilSet<false, Cells<-3, 3>>;  ///< that of P7 alone
  static constexpr bool has_weights = false;                 ///< so it has no `weigh`

  /// Stands for `most_for_a_peak` in data whose zero means nothing, such as a wave.
  struct AnySign {};

  /// How far the cell's average lies above its lower face, and below its upper one.
  template <class T>
  struct Rises {
    T to_average;    ///< from the lower face
    T from_average;  ///< to the upper face
  };

  /// The rises of the cell. `differences` are u[j + 1] - u[j] for j from -3 to 2, and
  /// `most_for_a_peak` is peaks |u_0|.
  template <class T, class Most>
  CWENO_INLINE static Rises<T> rises(const detail::Array<T, 6>& differences, const T& peaks,
                                     const Most& most_for_a_peak) {
    using detail::fused, detail::larger, detail::larger_magnitude, detail::magnitude,
        detail::smaller;
    const auto constant = [](int numerator, int denominator = 1) {
      return T(static_cast<detail::ScalarOf<T>>(numerator) / denominator);
    };
    const T &l = differences[2], &r = differences[3];

    // A reflection negates each sum a_k of a mirrored pair, and leaves its difference b_k alone.
    // So the two faces of mirrored data have the same bits.
    const T a1 = r + l, b1 = r - l;
    const T a2 = differences[4] + differences[1], b2 = differences[4] - differences[1];
    const T a3 = differences[5] + differences[0], b3 = differences[5] - differences[0];
    const T d5 = fused(constant(2), a1, fused(constant(-3), a2, a3));
    const T d6 = fused(constant(10), b1, fused(constant(-5), b2, b3));

    // P7(+-1/2) - u_0 = even +- odd. A clamp would make an infinity finite, so 0 times D6 turns
    // that into a NaN, which `larger` and `smaller` pass on as their second argument.
    const T odd = fused(constant(1, 120), a3, fused(constant(-8, 120), a2, constant(37, 120) * a1));
    const T bend =
        fused(constant(1, 840), b3, fused(constant(-12, 840), b2, constant(101, 840) * b1));
    const T even = fused(constant(0), d6, bend);

    // |b2| - |a2| is 2 |minmod(LL, -RR)| where the data rise on one side and fall on the other,
    // and is not positive elsewhere. `smooth` is positive only in well-resolved data. It keeps the
    // order where the first two derivatives vanish, and at a minimum of 0.
    T peak = constant(1, 2) * peaks * (magnitude(b2) - magnitude(a2));
    if constexpr (!std::is_same_v<Most, AnySign>) peak = smaller(peak, most_for_a_peak);
    const T smooth = fused(constant(-16), larger_magnitude(d5, d6), larger_magnitude(l, r));
    const T allowance = larger(detail::positive_part(peak), smooth);

    // The 3 keeps a forward Euler step monotone up to a CFL number of 1/4.
    const auto clamped = [&](const T& outward, const T& behind, const T& ahead) {
      const T steepest = constant(3) * behind;
      const T least = smaller(larger(ahead, steepest), -allowance);
      const T most = larger(smaller(ahead, steepest), allowance);
      return smaller(most, larger(least, outward));
    };
    return {clamped(odd - even, r, l), clamped(odd + even, l, r)};
  }

  /// Both faces of the middle one of seven averages.
  template <class T, class Scalar>
  CWENO_INLINE static detail::Faces<T> faces(const detail::Array<T, 7>& u,
                                             const detail::ClampParameters<Scalar>& p) {
    const T peaks(p.peaks);
    auto found = rises(detail::array_of<0, 6>([&](int j) { return T(u[j + 1] - u[j]); }), peaks,
                       detail::fused(peaks, detail::magnitude(u[3]), T(p.beyond_the_sign)));
    return {u[3] - found.to_average, u[3] + found.from_average};
  }
};

}  // namespace cweno::schemes
