// Blends a cell's fits P_s with the shares w_s that its scheme gave them, and evaluates the result:
//
//   R = mean + (sum of w_s (P_s - mean)) / (sum of w_s).
//
// The shares need not sum to 1: dividing by their sum comes last, where it is cheapest and waits
// for nothing. The kernels and the header-only form both call this.
#pragma once

#include "cweno/detail/fit.hpp"

namespace cweno::detail {

// Returns the sum of the shares of the candidates whose coefficient K is the top's, if `Common` is
// set, and otherwise that of the other candidates.
template <class Slots, int K, bool Common, class T>
CWENO_INLINE T shares_with(const Array<T, Slots::Set::count>& shares) {
  return sum_over_candidates<typename Slots::Set>([&]<int S>() {
    return Slots::template shared<S, K> == Common ? shares[S] : empty_term<T>();
  });
}

// Returns coefficient K of the sum of w_s P_s. Fits that have the coefficient in common pool their
// shares. The terms of mirror images are rounded alike and added to each other first, so that a
// reflection gives the same bits.
template <int K, class T, class Slots>
CWENO_INLINE T blended_coefficient(const Fits<T, Slots>& fits,
                                   const Array<T, Slots::Set::count>& shares) {
  using Set = typename Slots::Set;
  const T unpooled = sum_over_candidates<Set>([&]<int S>() {
    if constexpr (K > degree_of<typename Set::template At<S>> || Slots::template shared<S, K>)
      return empty_term<T>();
    else
      return shares[S] * fits.slots[Slots::template slot<S, K>];
  });
  const T pooled = shares[0] + shares_with<Slots, K, true>(shares);
  const T& top = fits.slots[Slots::template slot<0, K>];
  if constexpr (Slots::template top_alone<K>)
    return pooled * top;
  else
    return fused(pooled, top, unpooled);
}

// A cell's reconstruction, which is the polynomial mean + scale p.
template <class T, int Degree, bool Points = false>
struct Blended {
  T mean;
  T scale;
  Polynomial<T, Degree> p;

  // Returns the values at -x and x, given basis_at<K>() = B_K(x).
  template <class Basis>
  [[nodiscard]] CWENO_INLINE Faces<T> mirrored_values(const Basis& basis_at) const {
    return about_mean(alternate_sum<2, Degree>(p, basis_at), alternate_sum<1, Degree>(p, basis_at));
  }

  // Returns mean + scale (even -+ odd), from the even and the odd part of p at a point.
  [[nodiscard]] CWENO_INLINE Faces<T> about_mean(const T& even, const T& odd) const {
    return {fused(even - odd, scale, mean), fused(even + odd, scale, mean)};
  }

  [[nodiscard]] CWENO_INLINE Faces<T> faces() const {
    const auto at_face = [&]<int K>() { return face_coefficient<ScalarOf<T>, K, Points>; };
    if constexpr (Degree == 2 && std::is_floating_point_v<T>) {
      // The even and the odd part of a parabola are each one product. GCC 12's vectoriser packs two
      // scalar faces together and fuses a different product into each, even with -ffp-contract=off,
      // which breaks the mirror symmetry. So the odd product is fused here. That changes no bit,
      // since its factor is 1/4.
      const T even = alternate_sum<2, Degree>(p, at_face);
      const T factor = face_coefficient<T, 1, Points>;
      return {fused(fused(-factor, p(1), even), scale, mean),
              fused(fused(factor, p(1), even), scale, mean)};
    } else {
      return mirrored_values(at_face);
    }
  }

  // Returns the coefficients of the Legendre polynomials P_n(2x). For point values, `mean` is the
  // value at the centre, so the even terms add to coefficient 0.
  [[nodiscard]] CWENO_INLINE Array<T, Degree + 1> legendre_terms() const {
    Array<T, Degree + 1> terms;
    unrolled<0, Degree + 1>([&]<int N>() {
      const auto factor = [&]<int K>() { return legendre_coefficient<ScalarOf<T>, N, K, Points>; };
      if constexpr (N > 0)
        terms[N] = scale * alternate_sum<N, Degree>(p, factor);
      else
        terms[N] = Points ? fused(scale, alternate_sum<2, Degree>(p, factor), mean) : mean;
    });
    return terms;
  }
};

// Returns R, with p = sum of w_s (P_s - mean) and scale = 1 / (sum of w_s).
template <class T, class Slots>
CWENO_INLINE auto blend(const T& mean, const Fits<T, Slots>& fits,
                        const Array<T, Slots::Set::count>& shares) {
  using Set = typename Slots::Set;
  Blended<T, Set::degree, Set::points> result;
  result.mean = mean;
  // The sum starts from the pooled share of coefficient 1, which the blend needs anyway.
  const T pooled = shares[0] + shares_with<Slots, 1, true>(shares);
  result.scale = T(1) / (pooled + shares_with<Slots, 1, false>(shares));
  unrolled<1, Set::degree + 1>(
      [&]<int K>() { result.p(K) = blended_coefficient<K>(fits, shares); });
  return result;
}

// Returns the faces of classical WENO, which has no top and weighs each face apart:
//
//   face = (sum of alpha_k P_k(face)) / (sum of alpha_k),   alpha_k = d_k factors[k].
//
// `linear` holds the upper face's d_k, and the lower face's are the same in reverse.
template <class T, class Slots, int N, class Linear>
CWENO_INLINE Faces<T> weighted_faces(const T& mean, const Fits<T, Slots>& fits,
                                     const Array<T, N>& factors, const Linear& linear) {
  constexpr int degree = Slots::Set::degree;
  const auto at_face = [&]<int K>() { return face_coefficient<ScalarOf<T>, K>; };
  const auto face = [&]<int Side>() {
    Array<T, N> alpha;
    T sum = empty_term<T>();
    unrolled<0, N>([&]<int K>() {
      constexpr int stencil = Side > 0 ? K : N - 1 - K;
      auto p = fits.template polynomial<stencil>();
      T value = alternate_sum<2, degree>(p, at_face);
      unrolled<0, (degree + 1) / 2>([&]<int J>() {
        value = fused(T(Side * face_coefficient<ScalarOf<T>, 2 * J + 1>), p(2 * J + 1), value);
      });
      alpha[K] = linear[K] * factors[stencil];
      sum = K == 0 ? alpha[K] * value : fused(alpha[K], value, sum);
    });
    return mean + sum / tree_sum(alpha);
  };
  return {face.template operator()<-1>(), face.template operator()<1>()};
}

}  // namespace cweno::detail
