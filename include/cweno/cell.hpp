/// \file
/// The header-only form of the schemes: one cell at a time, inside a host's own loop.
#pragma once

#include "cweno/detail/standard.hpp"

#include "cweno/detail/blend.hpp"
#include "cweno/detail/bounded.hpp"
#include "cweno/detail/parameters.hpp"
#include "cweno/schemes/all.hpp"

namespace cweno {

using detail::Faces;

/// The limits that CellReconstructor::faces can keep, by scaling both faces toward the mean.
template <class Scalar>
struct CellLimits {
  Scalar floor = -static_cast<Scalar>(INFINITY);  ///< as Options::floor
  bool bounded = false;                           ///< as Options::bounded
};

/// The reconstruction inside one cell.
template <class T, int Degree>
class CellPolynomial {
  using Scalar = detail::ScalarOf<T>;

 public:
  static constexpr int degree = Degree;  ///< one less than the scheme's order

  /// CellReconstructor::polynomial makes one. `blended` is in the given unit, about `mean`.
  CWENO_INLINE CellPolynomial(const T& mean, const T& unit,
                              const detail::Blended<T, Degree>& blended, T theta)
      : theta_(theta) {
    legendre_[0] = mean;
    auto terms = blended.legendre_terms();
    detail::unrolled<1, Degree + 1>([&]<int N>() { legendre_[N] = unit * terms[N]; });
  }

  /// The coefficient of P_n(2x), for n from 0 to `degree`.
  [[nodiscard]] CWENO_INLINE T coefficient(int n) const { return legendre_[n]; }

  /// The share kept by the top polynomial: near 1 where the data are smooth, near 0 at a jump.
  [[nodiscard]] CWENO_INLINE T theta() const { return theta_; }

  /// The value at x, in cell widths from the centre.
  CWENO_INLINE T operator()(T x) const {
    // Bonnet's recurrence gives (n + 1) P_(n+1)(2x) = (4 n + 2) x P_n(2x) - n P_(n-1)(2x).
    T previous(Scalar{1});
    T current = x + x;
    T sum(Scalar{0});
    detail::unrolled<1, Degree + 1>([&]<int N>() {
      sum = sum + legendre_[N] * current;
      const T next =
          T(Scalar{4 * N + 2} / (N + 1)) * x * current - T(Scalar{N} / (N + 1)) * previous;
      previous = current;
      current = next;
    });
    return legendre_[0] + sum;
  }

 private:
  detail::Array<T, Degree + 1> legendre_;
  T theta_;
};

/// Reconstructs single cells with scheme S: one of cweno::schemes, or the user's own. Construct it
/// on the host; it can be copied to a device. `centre` points at the cell's average, and cell j is
/// at centre[j * stride].
///
/// `Exponent` fixes that of the weights, and a loop over cells then vectorises: 2 is the scheme as
/// it is defined. With 0, it is Weights::l. It means nothing to clamp7, whose loops vectorise
/// anyway.
///
/// T needs + - * /, unary -, < and construction from a constant. If < gives no bool, it needs
/// select(a < b, yes, no). Its constants have the type T::value_type, or else double.
template <class S, class T = double, int Exponent = 0>
class CellReconstructor {
  static_assert(Exponent >= 0 && Exponent <= 8, "the exponent is from 1 to 8");
  using Set = typename S::Stencils;
  using Scalar = detail::ScalarOf<T>;

 public:
  static constexpr int radius = Set::radius;  ///< how many cells on each side are read
  /// The averages of a cell and its neighbours, lowest first, as in {a, b, c, d, e, f, g}.
  using Stencil = detail::Array<T, 2 * radius + 1>;

  /// Throws std::invalid_argument for a wrong setting.
  explicit CellReconstructor(const Weights& weights = {}) {
    detail::check_weights(weights, detail::defaults_of<S>());
    if (Exponent != 0 && weights.l.value_or(Exponent) != Exponent)
      detail::misuse("weights.l is ", *weights.l, ", but the exponent is fixed at ", Exponent);
    parameters_ = detail::parameters_for<Scalar>(weights, detail::defaults_of<S>(), weights.dx);
    parameters_.clamp = detail::clamp_parameters_for<Scalar>({});
  }

  /// For clamp7, with other settings than its own.
  explicit CellReconstructor(const Clamping& clamping) requires(!detail::has_weights<S>)
      : parameters_{} {
    parameters_.clamp = detail::clamp_parameters_for<Scalar>(clamping);
  }

  /// Returns the values at the cell's two faces.
  [[gnu::flatten]] CWENO_INLINE Faces<T> faces(const T* centre, std::ptrdiff_t stride = 1) const {
    if constexpr (detail::has_weights<S>) {
      return weighted_faces(centre, stride);
    } else {
      return S::faces(
          detail::array_of<-radius, radius + 1>([&](int j) { return centre[j * stride]; }),
          parameters_.clamp);
    }
  }

  /// The same for a stencil that a kernel holds in its registers.
  [[gnu::flatten]] CWENO_INLINE Faces<T> faces(const Stencil& stencil) const {
    return faces(&stencil[radius]);
  }

  /// Returns the faces, scaled toward the mean by the largest factor that keeps the limits.
  [[gnu::flatten]] CWENO_INLINE Faces<T> faces(const T* centre, std::ptrdiff_t stride,
                                               const CellLimits<Scalar>& limits) const {
    using detail::larger, detail::smaller;
    const T& mean = *centre;
    detail::Interval<T> bounds{T(limits.floor), T(static_cast<Scalar>(INFINITY))};
    if (limits.bounded) {
      const auto local =
          detail::bounded_on_equal_cells<T, radius>([&](int j) { return centre[j * stride]; });
      bounds = {larger(local.least, bounds.least), local.most};
    }
    const auto [lower, upper] = faces(centre, stride);
    const T zero(Scalar{0}), one(Scalar{1});
    // This is min(max(room, 0) / departure, 1). It selects before it divides, so that it never
    // divides by zero, which could trap in the host's floating-point mode.
    const auto factor_within = [&](const T& room, const T& departure) {
      const auto if_short = [&](const T& yes) {
        return detail::Arithmetic<T>::if_less(larger(room, zero), departure, yes, one);
      };
      return if_short(larger(room, zero)) / if_short(departure);
    };
    const T factor = smaller(factor_within(mean - bounds.least, mean - smaller(lower, upper)),
                             factor_within(bounds.most - mean, larger(lower, upper) - mean));
    // A face becomes mean + factor (face - mean), and a clamp takes up the rounding. A cell whose
    // mean is below the floor is constant.
    const auto keep = [&](const T& face) {
      const T scaled =
          detail::Arithmetic<T>::if_less(factor, one, mean + factor * (face - mean), face);
      return detail::Arithmetic<T>::if_less(mean, bounds.least, mean,
                                            smaller(bounds.most, larger(bounds.least, scaled)));
    };
    return {keep(lower), keep(upper)};
  }

  /// The same for a stencil by value.
  [[gnu::flatten]] CWENO_INLINE Faces<T> faces(const Stencil& stencil,
                                               const CellLimits<Scalar>& limits) const {
    return faces(&stencil[radius], 1, limits);
  }

  /// The whole polynomial of a stencil by value.
  [[gnu::flatten]] CWENO_INLINE CellPolynomial<T, Set::degree> polynomial(
      const Stencil& stencil) const {
    return polynomial(&stencil[radius]);
  }

  /// The cell's whole polynomial.
  [[gnu::flatten]] CWENO_INLINE CellPolynomial<T, Set::degree> polynomial(
      const T* centre, std::ptrdiff_t stride = 1) const {
    static_assert(Set::has_top,
                  "classical WENO and clamp7 treat each face apart, so they have no polynomial");
    auto cell = measure(centre, stride);
    auto blended = detail::blend(*centre, cell.fits, cell.shares);
    return {*centre, cell.unit, blended, cell.shares[0] * blended.scale};
  }

 private:
  struct Measured {
    T unit;
    detail::UniformFits<T, Set> fits;
    detail::Array<T, Set::count> shares;
  };

  [[nodiscard]] CWENO_INLINE auto linear() const {
    return detail::linear_weights<T, detail::linear_count<S>>(parameters_);
  }

  CWENO_INLINE Faces<T> weighted_faces(const T* centre, std::ptrdiff_t stride) const {
    auto cell = measure(centre, stride);
    Faces<T> offsets;
    if constexpr (Set::has_top)
      offsets = detail::blend(detail::empty_term<T>(), cell.fits, cell.shares).faces();
    else
      offsets = detail::weighted_faces(detail::empty_term<T>(), cell.fits, cell.shares, linear());
    return {detail::fused(offsets.lower, cell.unit, *centre),
            detail::fused(offsets.upper, cell.unit, *centre)};
  }

  // Fits and weighs one cell. It always works in a unit near the size of the data: an overflow
  // could trap in the host's floating-point mode, and a test for one would stop the host's loop
  // from vectorising.
  CWENO_INLINE Measured measure(const T* centre, std::ptrdiff_t stride) const {
    using Number = detail::Arithmetic<T>;
    using Limits = detail::ExponentBudget<Scalar>;
    // An off-centre top stencil does not reach as far on one side.
    constexpr int first = Set::has_top ? Set::template At<0>::first : -radius;
    constexpr int last = Set::has_top ? Set::template At<0>::last : radius;
    const auto average = [&](int j) {
      const T& value = j < first || j > last ? *centre : centre[j * stride];
      return Number::rescales_exactly ? value : value - *centre;
    };
    const T root_epsilon(parameters_.root_epsilon);
    T size = detail::largest_magnitude<first, last>(average);
    if constexpr (!Number::rescales_exactly)  // so that derivatives stay finite on flat data
      size = Number::if_less(size, T(Limits::least_normal), T(Scalar{1}), size);
    const T scale = detail::safe_scale(size, root_epsilon);
    const T root = root_epsilon * scale;

    Measured cell;
    cell.unit = detail::rescaler(scale) * T(Scalar{0.5});
    cell.fits = detail::fit_from<Set>([&](int j) { return average(j) * scale; });
    auto s = detail::indicators_of<detail::Differences<>>(
        cell.fits, *centre * scale, detail::fused(root, root, T(Limits::unseen)));
    if constexpr (Set::is_lean) s.values[0] = detail::positive_part(s[0]);
    const auto weigh = [&]<class Power>(Power l) {
      return S::weigh(s, detail::Tuning<T, detail::linear_count<S>, Power>{linear(), l});
    };
    if constexpr (Exponent == S::defaults.l)
      cell.shares = weigh(detail::OwnPower<S>{});
    else if constexpr (Exponent != 0)
      cell.shares = weigh(detail::FixedChosenPower<Exponent>{});
    else if (parameters_.chosen_power == 0)
      cell.shares = weigh(detail::OwnPower<S>{});
    else
      cell.shares = weigh(detail::ChosenPower{parameters_.chosen_power});
    return cell;
  }

  detail::Parameters<Scalar> parameters_;
};

}  // namespace cweno
