// One set of weights for many fields, from the sums of the guides' indicators.
#pragma once

#include "kernels/tile.hpp"

namespace cweno::kernels {

// Fits from a table are called and not inlined, so that one SharedTile serves all that are alike.
template <class T, class Fits>
using FitFromTable = void (*)(Rows<const T>, const FitTable<T>&, Index, const Vector<T>&,
                              LaneParameters<T>&, Fits&);

template <class S, class T, class Fitter>
class SharedTile {
  using V = Vector<T>;
  using Fits = typename Fitter::Fits;
  using Set = typename S::Stencils;
  static constexpr int capacity = 16;
  static constexpr int step = Fitter::tabulated ? 1 : 0;

 public:
  [[gnu::noinline, gnu::flatten]] static void sweep(const SweepArguments<T>& arguments,
                                                    const Parameters<T>& p,
                                                    FitFromTable<T, Fits> fit) {
    SharedTile tile(arguments, fit);
    if constexpr (!Fitter::tabulated) tile.own_[0].broadcast(p);
    const auto weigh = p.chosen_power == 0 ? weigh_tile<S, T, detail::OwnPower<S>>
                                           : weigh_tile<S, T, detail::ChosenPower>;
    for (Pieces<T, capacity> pieces(arguments.lines.first(1), 0, arguments.count);
         !pieces.done();) {
      pieces.next([&](const Piece<T>& piece) {
        tile.measure(piece);
        weigh(tile.sums_, piece.end, tile.own_, step, p.chosen_power);
        for (int v = 0; v < piece.end; ++v)
          copy(detail::normalised<Set>(tile.sums_[v].values), tile.sums_[v].values);
        tile.emit(piece);
      });
    }
  }

 private:
  SharedTile(const SweepArguments<T>& arguments, FitFromTable<T, Fits> fit)
      : arguments_(arguments), fit_(fit) {}

  Fits fit_at(Rows<const T> averages, int v, Index i) {
    if constexpr (Fitter::tabulated) {
      Fits fits;
      fit_(averages, arguments_.table, i, V(std::numeric_limits<T>::max()), own_[v], fits);
      return fits;
    } else {
      return Fitter::fit(averages, i);
    }
  }

  // Sums the indicators of all the guides, which measure(fits) gives for data times `scale`.
  void add_guides(int v, Index i, const V& scale, const auto& measure) {
    Array<V, Set::count> sums;
    for (V& sum : sums.items) sum = V(0);
    for (const Line<T>& guide : arguments_.guides) {
      auto fits = fit_at(guide.averages, v, i);
      Indicators<T, Set> own = measure(fits);
      if constexpr (Fitter::borrows) Fitter::add_borrowed(fits, scale, own);
      unrolled<0, Set::count>([&]<int K>() { sums[K] = sums[K] + own[K]; });
    }
    copy(sums, sums_[v].values);
  }

  void finish(int v, const V& root_epsilon) {
    const V epsilon = detail::epsilon_from(root_epsilon);
    unrolled<Set::convex ? 1 : 0, Set::count>(
        [&]<int K>() { sums_[v].values[K] = sums_[v][K] + epsilon; });
    sums_[v].unit = Set::convex ? V(0) : V(1) / sums_[v].reference();
  }

  void measure(const Piece<T>& piece) {
    piece.for_each_vector([&](int v, Index i) {
      add_guides(v, i, V(1), [](const Fits& fits) {
        return detail::indicators_of(fits, detail::empty_term<V>());
      });
      finish(v, own_[v * step].root_epsilon);
      if (!all(is_ordinary(spread_of(sums_[v])))) [[unlikely]]
        rescale(v, i);
    });
  }

  // Measures again, with every guide scaled alike.
  [[gnu::noinline, gnu::flatten]] void rescale(int v, Index i) {
    V amplitude(0);
    for (const Line<T>& guide : arguments_.guides)
      amplitude = detail::larger(detail::amplitude(fit_at(guide.averages, v, i)), amplitude);
    const auto keep = is_ordinary(spread_of(sums_[v])) || amplitude == V(0);
    if (all(keep)) return;
    const V scale = select(keep, V(1), detail::safe_scale(amplitude, own_[v * step].root_epsilon));
    add_guides(v, i, scale, [&](const Fits& fits) {
      return detail::indicators_of(detail::scaled(fits, scale), detail::empty_term<V>());
    });
    finish(v, own_[v * step].root_epsilon * scale);
  }

  void emit(const Piece<T>& piece) {
    if constexpr (!Fitter::tabulated) {
      if (arguments_.lines[0].lower != nullptr) emit_faces(piece);
      if (wants_faces_only(arguments_.lines[0])) return;
    }
    for (Line<T> line : arguments_.lines) {
      if constexpr (!Fitter::tabulated) line.lower = nullptr;
      piece.for_each_vector([&](int v, Index i) {
        auto fits = fit_at(line.averages, v, i);
        auto blended = detail::blend(load(line.averages[0] + i), fits, sums_[v].values, V(1));
        emit_all(line, arguments_.samples, i, blended, sums_[v].values,
                 unit_of<Fitter>(own_[v * step]));
      });
    }
  }

  // On equal cells a face is the same short sum for every field, which need not be fitted again.
  void emit_faces(const Piece<T>& piece) const {
    constexpr int reach = Set::radius;
    piece.for_each_vector([&](int v, Index i) {
      Array<V, 2 * reach + 1> to_lower, to_upper;  // of each neighbour, less the cell itself
      unrolled<-reach, reach + 1>([&]<int J>() {
        if constexpr (J == 0) return;
        to_lower[reach + J] = face_weight<-1, J>(sums_[v].values);
        to_upper[reach + J] = face_weight<1, J>(sums_[v].values);
      });
      for (const Line<T>& line : arguments_.lines) {
        const Rows<const T> cells{line.averages.data + i, line.averages.pitch};
        const V mean = load(cells[0]);
        V lower = detail::empty_term<V>();
        V upper = lower;
        unrolled<-reach, 0>([&]<int J>() {  // each in the mirror image of the other's order
          const V below = load(cells[J]) - mean;
          const V above = load(cells[-J]) - mean;
          lower = fused(to_lower[reach + J], below, fused(to_lower[reach - J], above, lower));
          upper = fused(to_upper[reach - J], above, fused(to_upper[reach + J], below, upper));
        });
        store(line.lower + i, mean + lower);
        store(line.upper + i, mean + upper);
      }
    });
  }

  // What neighbour J adds to the blend at a face. The fits here fold to constants.
  template <int Side, int J>
  static V face_weight(const Array<V, Set::count>& shares) {
    const auto fits = detail::fit_uniform<T, Set>([](int j) { return static_cast<T>(j == J); });
    const auto term = [&]<int K>() {
      if constexpr (J < Set::cells[K].first || J > Set::cells[K].last)
        return detail::empty_term<V>();
      const auto p = fits.template polynomial<K>();
      const auto faces = detail::Blended<T, sizeof p / sizeof(T), Set::points>{0, 1, p}.faces();
      return shares[K] * V(Side < 0 ? faces.lower : faces.upper);
    };
    return term.template operator()<0>() + detail::sum_over_candidates<Set>(term);
  }

  SweepArguments<T> arguments_;
  FitFromTable<T, Fits> fit_;
  Indicators<T, Set> sums_[capacity];
  LaneParameters<T> own_[Fitter::tabulated ? capacity : 1];
};

// `Like` is a fitter with the same kind of fits.
template <class S, class T, class Fitter, class Like = Fitter>
void shared_sweep(const SweepArguments<T>& arguments, const Parameters<T>& p) {
  if constexpr (Fitter::tabulated)
    SharedTile<S, T, Like>::sweep(arguments, p, fit_in_unit<Fitter, T>);
  else
    SharedTile<S, T, Like>::sweep(arguments, p, nullptr);
}

}  // namespace cweno::kernels
