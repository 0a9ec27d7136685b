// The general loop: a tile of vectors goes through each step in turn. Schemes with the same
// stencils share all but their weighing.
#pragma once

#include "kernels/pieces.hpp"
#include "kernels/steps.hpp"

namespace cweno::kernels {

// Replaces each vector's indicators with its shares.
template <class S, class T, class Power>
[[gnu::flatten]] void weigh_tile(Indicators<T, typename S::Stencils>* indicators, int vectors,
                                 const LaneParameters<T>* own, int own_step,
                                 [[maybe_unused]] int power) {
  Power l{};
  if constexpr (std::is_same_v<Power, detail::ChosenPower>) l.value = power;
  for (int v = 0; v < vectors; ++v, own += own_step)
    copy(weigh<S>(indicators[v], *own, l), indicators[v].values);
}

template <class T, class Fitter>
class Tile {
  using V = Vector<T>;
  using Set = typename Fitter::Set;
  using Fits = typename Fitter::Fits;
  // The tile must stay in the first-level cache, while a table passes through it.
  static constexpr int capacity = sizeof(V) == 64 || Fitter::tabulated ? 8 : 16;
  static constexpr int step = Fitter::tabulated ? 1 : 0;

 public:
  using Weigh = void (*)(Indicators<T, Set>*, int, const LaneParameters<T>*, int, int);

  // Cells `first` to `end` - 1 of these of the arguments' lines.
  [[gnu::noinline, gnu::flatten]] static void sweep(const SweepArguments<T>& arguments,
                                                    std::span<const Line<T>> lines,
                                                    const Parameters<T>& p, Index first, Index end,
                                                    Weigh weigh) {
    Tile tile;
    if constexpr (!Fitter::tabulated) tile.own_[0].broadcast(p);
    const bool faces_only = wants_faces_only(lines[0]);
    for (Pieces<T, capacity> pieces(lines, first, end); !pieces.done();) {
      V spread(0);
      pieces.next([&](const Piece<T>& piece) { tile.measure(piece, arguments.table, spread); });
      const int vectors = pieces.vectors();
      const bool large = !all(is_ordinary(spread)) && tile.rescale(pieces, arguments.table);
      weigh(tile.indicators_, vectors, tile.own_, step, p.chosen_power);
      if (large) tile.shrink_shares(vectors);
      for (const Piece<T>& piece : pieces) {
        if (faces_only)
          tile.emit_piece_faces(piece);
        else if constexpr (Set::has_top)
          tile.emit_piece(piece, arguments.samples);
      }
    }
  }

 private:
  void measure(const Piece<T>& piece, FitTable<T> table, V& spread) {
    Rows<const T> averages = piece.line->averages;
    V epsilon;
    if constexpr (!Fitter::tabulated) epsilon = detail::epsilon_from(own_[0].root_epsilon);
    piece.for_each_vector([&](int v, Index i) {
      prefetch(averages[Set::radius] + i);
      auto fits = fit<Fitter>(averages, table, i, own_[v * step]);
      if constexpr (Fitter::tabulated) epsilon = detail::epsilon_from(own_[v].root_epsilon);
      means_[v] = load(averages[0] + i);
      copy(fits.slots, fits_[v].slots);
      if constexpr (Fitter::borrows) copy(fits.borrowed, fits_[v].borrowed);
      // From the locals: a vector's store may alias anything, so the tile would be read again.
      auto indicators = detail::indicators_of(fits, epsilon);
      if constexpr (Fitter::borrows) Fitter::add_borrowed(fits, V(1), indicators);
      spread = spread + spread_of(indicators);
      copy(indicators.values, indicators_[v].values);
      if constexpr (!Set::convex) indicators_[v].unit = indicators.unit;
    });
  }

  // Large data times a table's entries can overflow.
  void refit_large(const Piece<T>& piece, const FitTable<T>& table) {
    piece.for_each_vector([&](int v, Index i) {
      const auto keep = is_ordinary(indicators_[v].reference());
      if (all(keep)) return;
      fit_in_unit<Fitter>(piece.line->averages, table, i,
                          select(keep, V(1), V(std::numeric_limits<T>::max())), own_[v], fits_[v]);
    });
  }

  // Measures again, on scaled data. Returns true if any were large.
  [[gnu::noinline, gnu::flatten]] bool rescale(const Pieces<T, capacity>& pieces,
                                               [[maybe_unused]] const FitTable<T>& table) {
    if constexpr (Fitter::tabulated) {
      for (const Piece<T>& piece : pieces) refit_large(piece, table);
    }
    bool large = false;
    for (int v = 0; v < pieces.vectors(); ++v) {
      const auto keep = needs_no_scaling(fits_[v], indicators_[v]);
      scales_[v] = V(1);
      if (all(keep)) continue;
      const V& root_epsilon = own_[v * step].root_epsilon;
      scales_[v] =
          select(keep, V(1), detail::safe_scale(detail::amplitude(fits_[v]), root_epsilon));
      indicators_[v] = detail::scaled_indicators_of(fits_[v], root_epsilon, scales_[v]);
      if constexpr (Fitter::borrows) Fitter::add_borrowed(fits_[v], scales_[v], indicators_[v]);
      large = large || any(scales_[v] < V(1));
    }
    return large;
  }

  // Shares can be huge, and large data times them would overflow.
  [[gnu::noinline, gnu::flatten]] void shrink_shares(int vectors) {
    for (int v = 0; v < vectors; ++v) {
      const V factor =
          select(scales_[v] < V(1), V(1) / detail::sum_of<Set>(indicators_[v].values), V(1));
      for (V& share : indicators_[v].values.items) share = share * factor;
    }
  }

  void emit_piece_faces(const Piece<T>& piece) const {
    piece.for_each_vector(
        [&, lower = piece.line->lower, upper = piece.line->upper](int v, Index i) {
          emit_faces(lower + i, upper + i, means_[v], fits_[v], indicators_[v].values,
                     own_[v * step], unit_of<Fitter>(own_[v * step]));
        });
  }

  [[gnu::noinline, gnu::flatten]] void emit_piece(const Piece<T>& piece,
                                                  std::span<const SamplePair<T>> samples) const {
    Line<T> line = *piece.line;  // a copy, which the stores cannot alias
    piece.for_each_vector([&](int v, Index i) {
      auto blended = detail::blend(means_[v], fits_[v], indicators_[v].values);
      emit_all(line, samples, i, blended, indicators_[v].values, unit_of<Fitter>(own_[v * step]));
    });
  }

  Fits fits_[capacity];
  Indicators<T, Set> indicators_[capacity];
  V means_[capacity];  // a load from the input would wait for any store that is 4 KiB away
  V scales_[capacity];
  LaneParameters<T> own_[Fitter::tabulated ? capacity : 1];
};

}  // namespace cweno::kernels
