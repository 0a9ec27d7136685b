// The header-only form of the schemes: one cell at a time, inside a host's own loop.
#pragma once

#include "cweno/detail/blend.hpp"
#include "cweno/detail/parameters.hpp"
#include "cweno/schemes/all.hpp"

namespace cweno {

using detail::Faces;

/// The reconstruction inside one cell.
template <class T, int Degree>
class CellPolynomial {
 public:
  static constexpr int degree = Degree;

  CWENO_INLINE CellPolynomial(const detail::Blended<T, Degree>& blended, T theta) : theta_(theta) {
    legendre_[0] = blended.mean;
    detail::unrolled<1, Degree + 1>(
        [&]<int N>() { legendre_[N] = blended.template legendre_term<N>(); });
  }

  /// The coefficient of P_n(2x), for n from 0 to `degree`.
  [[nodiscard]] CWENO_INLINE T coefficient(int n) const { return legendre_[n]; }

  /// The share kept by the top polynomial: near 1 where the data are smooth, near 0 at a jump.
  [[nodiscard]] CWENO_INLINE T theta() const { return theta_; }

  /// The value at x, in cell widths from the centre.
  CWENO_INLINE T operator()(T x) const {
    T previous = 1;
    T current = 2 * x;
    T sum = 0;
    for (int n = 1; n <= Degree; ++n) {
      sum += legendre_[n] * current;
      const T next = (T(4 * n + 2) * x * current - T(n) * previous) / T(n + 1);
      previous = current;
      current = next;
    }
    return legendre_[0] + sum;
  }

 private:
  detail::Array<T, Degree + 1> legendre_;
  T theta_;
};

/// Reconstructs single cells with scheme S: one of cweno::schemes, or the user's own. Construct it
/// on the host; it can be copied to a device. `centre` points at the cell's average, and cell j is
/// at centre[j * stride].
template <class S, class T = double>
class CellReconstructor {
  using Set = typename S::Stencils;

 public:
  static constexpr int radius = Set::radius;

  explicit CellReconstructor(const Weights& weights = {}) {
    detail::check_weights(weights, detail::defaults_of<S>());
    parameters_ = detail::parameters_for<T>(weights, detail::defaults_of<S>(), weights.dx);
  }

  CWENO_INLINE Faces<T> faces(const T* centre, std::ptrdiff_t stride = 1) const {
    const auto fits = fit(centre, stride);
    if constexpr (Set::has_top)
      return detail::blend(*centre, fits, weigh(fits)).faces();
    else
      return detail::weighted_faces(*centre, fits, weigh(fits), linear());
  }

  CWENO_INLINE CellPolynomial<T, Set::degree> polynomial(const T* centre,
                                                         std::ptrdiff_t stride = 1) const {
    static_assert(Set::has_top, "classical WENO weighs each face apart, so it has no polynomial");
    const auto fits = fit(centre, stride);
    const auto shares = weigh(fits);
    return {detail::blend(*centre, fits, shares), shares[0]};
  }

 private:
  static constexpr int weights = detail::linear_count<S>;

  CWENO_INLINE static auto fit(const T* centre, std::ptrdiff_t stride) {
    // An off-centre top stencil does not reach as far on one side.
    constexpr int first = Set::has_top ? Set::template At<0>::first : -radius;
    constexpr int last = Set::has_top ? Set::template At<0>::last : radius;
    return detail::fit_uniform<T, Set>(
        [&](int j) { return j < first || j > last ? *centre : centre[j * stride]; });
  }

  [[nodiscard]] CWENO_INLINE auto linear() const {
    return detail::linear_weights<T, weights>(parameters_);
  }

  [[nodiscard]] CWENO_INLINE auto weigh(const detail::UniformFits<T, Set>& fits) const {
    // Always rescaled, since an overflow could trap in the host's floating-point mode.
    const T scale = detail::safe_scale(detail::amplitude(fits), parameters_.root_epsilon);
    const auto s = detail::scaled_indicators_of(fits, parameters_.root_epsilon, scale);
    const int l = parameters_.chosen_power;
    return detail::normalised<Set>(
        l == 0 ? S::weigh(s, detail::Tuning<T, weights, detail::OwnPower<S>>{linear(), {}})
               : S::weigh(s, detail::Tuning<T, weights, detail::ChosenPower>{linear(), {l}}));
  }

  detail::Parameters<T> parameters_;
};

}  // namespace cweno
