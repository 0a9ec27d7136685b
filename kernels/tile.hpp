// The general loop: a tile of vectors goes through each step in turn. Schemes with the same
// stencils share all but their weighing.
#pragma once

#include "kernels/steps.hpp"

namespace cweno::kernels {

// Replaces each vector's indicators with its shares.
template <class S, class T, class Power>
[[gnu::flatten]] void weigh_tile(Scores<T, typename S::Stencils>* scores, int vectors,
                                 const LaneParameters<T>* own, int own_step,
                                 [[maybe_unused]] int power) {
  Power l{};
  if constexpr (std::is_same_v<Power, detail::ChosenPower>) l.value = power;
  for (int v = 0; v < vectors; ++v, own += own_step)
    copy(weigh<S>(scores[v], *own, l), scores[v].values);
}

template <class T, class Fitter>
class Tile {
  using V = Vector<T>;
  using Set = typename Fitter::Set;
  using Fits = typename Fitter::Fits;
  static constexpr int capacity = sizeof(V) == 64 ? 8 : 16;
  static constexpr int step = Fitter::tabulated ? 1 : 0;
  static constexpr bool borrows = std::is_same_v<Fitter, EndCells<T>>;

  // The vectors of a tile. The last one of a run steps back to end on its last cell.
  struct Place {
    Index first;
    int last;  // from `first`, so that this fits in two registers
    int vectors;

    [[nodiscard]] Index cell(int v) const { return first + std::min(v * lanes<T>, last); }
  };

 public:
  using Weigh = void (*)(Scores<T, Set>*, int, const LaneParameters<T>*, int, int);

  [[gnu::noinline, gnu::flatten]] static void sweep(const Run<T>& run, const Parameters<T>& p,
                                                    Index first, Index end, Weigh weigh,
                                                    int weights) {
    Tile tile;
    if constexpr (!Fitter::tabulated) tile.own_[0].broadcast(p);
    for (; first < end; first += capacity * lanes<T>) {
      const int cells = static_cast<int>(std::min<Index>(capacity * lanes<T>, end - first));
      const Place place{first, cells - lanes<T>, (cells + lanes<T> - 1) / lanes<T>};
      const bool large = !tile.measure(run, place, weights) && tile.rescale(place.vectors);
      weigh(tile.scores_, place.vectors, tile.own_, step, p.chosen_power);
      if (large) tile.shrink_shares(place.vectors);
      if (wants_faces_only(run))
        tile.emit_tile_faces(run.lower, run.upper, place);
      else if constexpr (Set::has_top)
        tile.emit_tile(run, place);
    }
  }

 private:
  // Returns false if some lane may need scaling.
  bool measure(const Run<T>& run, Place place, int weights) {
    Rows<const T> averages = run.averages;
    Grid<T> grid = run.grid;
    const T* means = run.means;
    V spread(0);
    V epsilon;
    if constexpr (!Fitter::tabulated) epsilon = detail::epsilon_from(own_[0].root_epsilon);
    for (int v = 0; v < place.vectors; ++v) {
      const Index i = place.cell(v);
      prefetch_beyond(averages[Set::radius] + i);
      auto fits = fit<Fitter>(averages, grid, i, weights, own_[v * step]);
      if constexpr (Fitter::tabulated) epsilon = detail::epsilon_from(own_[v].root_epsilon);
      means_[v] = load((Fitter::tabulated ? means : averages[0]) + i);
      copy(fits.slots, fits_[v].slots);
      if constexpr (borrows) copy(fits.borrowed, fits_[v].borrowed);
      // From the locals: a vector's store may alias anything, so the tile would be read again.
      auto scores = detail::indicators_of(fits, epsilon);
      if constexpr (borrows) Fitter::add_borrowed(fits, V(1), scores);
      spread = spread + spread_of(scores);
      copy(scores.values, scores_[v].values);
      scores_[v].unit = scores.unit;
    }
    return all(is_ordinary(spread));
  }

  // Measures again, on scaled data. Returns true if any were large.
  [[gnu::noinline, gnu::flatten]] bool rescale(int vectors) {
    bool large = false;
    for (int v = 0; v < vectors; ++v) {
      const auto keep = needs_no_scaling(fits_[v], scores_[v]);
      scales_[v] = V(1);
      if (all(keep)) continue;
      const V& root_epsilon = own_[v * step].root_epsilon;
      scales_[v] =
          select(keep, V(1), detail::safe_scale(detail::amplitude(fits_[v]), root_epsilon));
      scores_[v] = detail::scaled_indicators_of(fits_[v], root_epsilon, scales_[v]);
      if constexpr (borrows) Fitter::add_borrowed(fits_[v], scales_[v], scores_[v]);
      large = large || any(scales_[v] < V(1));
    }
    return large;
  }

  // Shares can be huge, and large data times them would overflow.
  [[gnu::noinline, gnu::flatten]] void shrink_shares(int vectors) {
    for (int v = 0; v < vectors; ++v) {
      const V factor =
          select(scales_[v] < V(1), V(1) / detail::sum_of<Set>(scores_[v].values), V(1));
      for (V& share : scores_[v].values.items) share = share * factor;
    }
  }

  void emit_tile_faces(T* lower, T* upper, Place place) const {
    for (int v = 0; v < place.vectors; ++v)
      emit_faces(lower + place.cell(v), upper + place.cell(v), means_[v], fits_[v],
                 scores_[v].values, own_[0]);
  }

  [[gnu::noinline, gnu::flatten]] void emit_tile(const Run<T>& shared_run, Place place) const {
    Run<T> run = shared_run;  // a copy, which the stores cannot alias
    for (int v = 0; v < place.vectors; ++v)
      emit_all(run, place.cell(v), means_[v], fits_[v], scores_[v].values);
  }

  Fits fits_[capacity];
  Scores<T, Set> scores_[capacity];
  V means_[capacity];  // a load from the input would wait for any store that is 4 KiB away
  V scales_[capacity];
  LaneParameters<T> own_[Fitter::tabulated ? capacity : 1];
};

}  // namespace cweno::kernels
