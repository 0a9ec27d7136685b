// One set of weights for many fields, from the sums of the guides' indicators.
#pragma once

#include "kernels/tile.hpp"

namespace cweno::kernels {

// Fits from a table are called and not inlined, so that one SharedTile serves all that are alike.
template <class T, class Fits>
using FitFromTable = void (*)(Rows<const T>, const FitTable<T>&, Index, int, LaneParameters<T>&,
                              Fits&);

template <class Fitter, class T>
[[gnu::noinline, gnu::flatten]] void fit_from_table(Rows<const T> averages,
                                                    const FitTable<T>& table, Index i, int weights,
                                                    LaneParameters<T>& own,
                                                    typename Fitter::Fits& fits) {
  fits = fit<Fitter>(averages, table, i, weights, own);
}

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
        for (const Line<T>& line : arguments.lines) tile.emit(piece, line);
      });
    }
  }

 private:
  SharedTile(const SweepArguments<T>& arguments, FitFromTable<T, Fits> fit)
      : arguments_(arguments), fit_(fit) {}

  Fits fit_at(Rows<const T> averages, int v, Index i) {
    if constexpr (Fitter::tabulated) {
      Fits fits;
      fit_(averages, arguments_.table, i, detail::linear_count<S>, own_[v], fits);
      return fits;
    } else {
      return Fitter::fit(averages, i);
    }
  }

  void add(const typename Fitter::Fits& fits, Indicators<T, Set> own, const V& scale, int v) {
    if constexpr (Fitter::borrows) Fitter::add_borrowed(fits, scale, own);
    unrolled<0, Set::count>([&]<int K>() { sums_[v].values[K] = sums_[v][K] + own[K]; });
  }

  void clear(int v) {
    unrolled<0, Set::count>([&]<int K>() { sums_[v].values[K] = V(0); });
  }

  void finish(int v, const V& root_epsilon) {
    const V epsilon = detail::epsilon_from(root_epsilon);
    unrolled<Set::convex ? 1 : 0, Set::count>(
        [&]<int K>() { sums_[v].values[K] = sums_[v][K] + epsilon; });
    sums_[v].unit = Set::convex ? V(0) : V(1) / sums_[v].reference();
  }

  void measure(const Piece<T>& piece) {
    for (int v = 0; v < piece.end; ++v) clear(v);
    for (const Line<T>& guide : arguments_.guides) {
      piece.for_each_vector([&, averages = guide.averages](int v, Index i) {
        auto fits = fit_at(averages, v, i);
        add(fits, detail::indicators_of(fits, detail::empty_term<V>()), V(1), v);
      });
    }
    piece.for_each_vector([&](int v, Index i) {
      finish(v, own_[v * step].root_epsilon);
      if (!all(is_ordinary(spread_of(sums_[v])))) [[unlikely]]
        rescale(v, i);
    });
  }

  // Measures again, with every guide scaled alike.
  [[gnu::noinline, gnu::flatten]] void rescale(int v, Index i) {
    V scale(0);  // at first, the largest amplitude
    for (const bool measuring : {false, true}) {
      for (const Line<T>& guide : arguments_.guides) {
        auto fits = fit_at(guide.averages, v, i);
        if (measuring)
          add(fits, detail::indicators_of(detail::scaled(fits, scale), detail::empty_term<V>()),
              scale, v);
        else
          scale = detail::larger(detail::amplitude(fits), scale);
      }
      if (measuring) break;
      const auto keep = is_ordinary(spread_of(sums_[v])) || scale == V(0);
      if (all(keep)) return;
      scale = select(keep, V(1), detail::safe_scale(scale, own_[v * step].root_epsilon));
      clear(v);
    }
    finish(v, own_[v * step].root_epsilon * scale);
  }

  void emit(const Piece<T>& piece, Line<T> line) {
    const auto each = [&](const auto& put) {
      piece.for_each_vector([&](int v, Index i) {
        auto fits = fit_at(line.averages, v, i);
        auto blended = detail::blend(load(line.averages[0] + i), fits, sums_[v].values, V(1));
        put(blended, v, i);
      });
    };
    if (Fitter::tabulated || !wants_faces_only(line)) {
      return each([&](auto& blended, int v, Index i) {
        emit_all(line, arguments_.samples, i, blended, sums_[v].values,
                 unit_of<Fitter>(own_[v * step]));
      });
    }
    each([&](const auto& blended, int /*v*/, Index i) {
      auto faces = blended.faces();
      store(line.lower + i, faces.lower);
      store(line.upper + i, faces.upper);
    });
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
    SharedTile<S, T, Like>::sweep(arguments, p, fit_from_table<Fitter, T>);
  else
    SharedTile<S, T, Like>::sweep(arguments, p, nullptr);
}

}  // namespace cweno::kernels
