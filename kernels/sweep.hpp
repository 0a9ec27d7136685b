// The loop over cells. A scheme is one long chain of dependent operations, so a tile of vectors
// goes through it in three passes, each short enough for the CPU to overlap its iterations:
// measure (fit, and take indicators), weigh, and emit (blend, and store).
//
// Local structs of vectors are not const, because GCC would then keep them in memory.
#pragma once

#include "cweno/detail/blend.hpp"
#include "kernels/fitters.hpp"

namespace cweno::kernels {

using detail::Parameters;

// Weighing replaces a vector's indicators with its shares.
template <class T, class Set>
using Scores = detail::Indicators<Vector<T>, Set>;

template <class T>
using LinearWeights = Array<Vector<T>, 5>;

template <class T, class Set>
using Weigh = void (*)(Scores<T, Set>* scores, int vectors, const LinearWeights<T>* linear,
                       int linear_step, int power);

template <class S, class T, class Power>
[[gnu::flatten]] void weigh(Scores<T, typename S::Stencils>* scores, int vectors,
                            const LinearWeights<T>* linear, int linear_step,
                            [[maybe_unused]] int power) {
  constexpr int weights = detail::linear_count<S>;
  detail::Tuning<Vector<T>, weights, Power> tuning;
  if constexpr (std::is_same_v<Power, detail::ChosenPower>) tuning.l.value = power;
  for (int v = 0; v < vectors; ++v, linear += linear_step) {
    unrolled<0, weights>([&]<int K>() { tuning.linear[K] = (*linear)[K]; });
    auto shares = S::weigh(scores[v], tuning);
    unrolled<0, S::Stencils::count>([&]<int K>() { scores[v].values[K] = shares[K]; });
  }
}

template <class T, class Fitter>
class Tile {
  using V = Vector<T>;
  using Set = typename Fitter::Set;
  using Fits = typename Fitter::Fits;
  static constexpr int capacity = sizeof(V) == 64 ? 8 : 16;
  static constexpr int step = Fitter::tabulated ? 1 : 0;

  // The vectors of a tile. The last one of a run steps back to end on its last cell.
  struct Place {
    Index first;
    Index last;
    int vectors;

    [[nodiscard]] Index cell(int v) const { return std::min(first + v * lanes<T>, last); }
  };

 public:
  [[gnu::noinline, gnu::flatten]] static void sweep(const Run<T>& run, const Parameters<T>& p,
                                                    Weigh<T, Set> weigh, int weights) {
    Tile tile;
    const bool faces_only =
        run.theta == nullptr && run.coefficients.data == nullptr && run.values.data == nullptr;
    if constexpr (!Fitter::tabulated) {
      tile.root_epsilon_[0] = V(p.root_epsilon);
      unrolled<0, Set::candidates>([&]<int K>() { tile.linear_[0][K] = V(p.linear[K]); });
    }
    for (Index first = 0; first < run.count; first += capacity * lanes<T>) {
      const int vectors = static_cast<int>(
          std::min<Index>(capacity, (run.count - first + lanes<T> - 1) / lanes<T>));
      const Place place{first, run.count - lanes<T>, vectors};
      const bool rescaled = !tile.measure(run, place, weights) && tile.rescale(vectors);
      weigh(tile.scores_, vectors, tile.linear_, step, p.chosen_power);
      if (rescaled) tile.shrink_shares(vectors);
      if (faces_only)
        tile.emit_faces(run.lower, run.upper, place);
      else if constexpr (Set::has_top)
        tile.emit_all(run, place);
    }
  }

 private:
  static auto is_ordinary(const V& spread) { return spread <= V(detail::Range<T>::ordinary); }

  // Returns false if an indicator may have left the range in which it is exact enough.
  bool measure(const Run<T>& run, Place place, int weights) {
    Rows<const T> averages = run.averages;
    Grid<T> grid = run.grid;
    const T* means = run.means;
    V spread(0);
    V epsilon;
    if constexpr (!Fitter::tabulated) epsilon = detail::epsilon_from(root_epsilon_[0]);
    for (int v = 0; v < place.vectors; ++v) {
      const Index i = place.cell(v);
      // The hardware loses the trail at the end of each short row of a block.
      __builtin_prefetch(reinterpret_cast<const void*>(
          reinterpret_cast<std::uintptr_t>(averages[Set::radius] + i) +
          2048));  // NOLINT(performance-no-int-to-ptr)
      Fits fits;
      if constexpr (Fitter::tabulated) {
        typename Fitter::Entries(grid, i).visit([&](auto& entries) {
          root_epsilon_[v] = entries.next();
          for (int k = 0; k < weights; ++k) linear_[v][k] = entries.next();
          Fitter::fit(averages, i, entries, fits);
        });
        epsilon = detail::epsilon_from(root_epsilon_[v]);
      } else {
        fits = Fitter::fit(averages, i);
      }
      const V mean = load((Fitter::tabulated ? means : averages[0]) + i);
      auto scores = detail::indicators_of(fits, epsilon);
      add_borrowed(fits, V(1), scores);
      spread = spread + (scores.reference() + scores.unit);
      // Last, because a vector's store may alias anything, and what follows it would be reloaded.
      means_[v] = mean;
      fits_[v] = fits;
      scores_[v] = scores;
    }
    return all(is_ordinary(spread));
  }

  // Measures again, on scaled data. Each lane decides alone, so that its bits do not depend on its
  // neighbours. Returns true if any data were large.
  [[gnu::noinline, gnu::flatten]] bool rescale(int vectors) {
    bool large = false;
    for (int v = 0; v < vectors; ++v) {
      const V amplitude = detail::amplitude(fits_[v]);
      const auto keep =
          is_ordinary(scores_[v].reference() + scores_[v].unit) || (amplitude == V(0));
      scales_[v] = V(1);
      if (all(keep)) continue;
      const V& root_epsilon = root_epsilon_[v * step];
      scales_[v] = select(keep, V(1), detail::safe_scale(amplitude, root_epsilon));
      scores_[v] = detail::scaled_indicators_of(fits_[v], root_epsilon, scales_[v]);
      add_borrowed(fits_[v], scales_[v], scores_[v]);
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

  static void add_borrowed([[maybe_unused]] const Fits& fits, [[maybe_unused]] const V& scale,
                           [[maybe_unused]] Scores<T, Set>& scores) {
    if constexpr (std::is_same_v<Fitter, EndCells<T>>) Fitter::add_borrowed(fits, scale, scores);
  }

  void emit_faces(T* lower, T* upper, Place place) const {
    for (int v = 0; v < place.vectors; ++v) {
      const Index i = place.cell(v);
      detail::Faces<V> faces;
      if constexpr (Set::has_top)
        faces = detail::blend(means_[v], fits_[v], scores_[v].values).faces();
      else
        faces = detail::weighted_faces(means_[v], fits_[v], scores_[v].values, linear_[0]);
      store(lower + i, faces.lower);
      store(upper + i, faces.upper);
    }
  }

  [[gnu::noinline, gnu::flatten]] void emit_all(const Run<T>& shared_run, Place place) const {
    Run<T> run = shared_run;  // a copy, which the stores cannot alias
    for (int v = 0; v < place.vectors; ++v) {
      const Index i = place.cell(v);
      auto blended = detail::blend(means_[v], fits_[v], scores_[v].values);
      if (run.lower != nullptr) {
        auto faces = blended.faces();
        store(run.lower + i, faces.lower);
        store(run.upper + i, faces.upper);
      }
      if (run.theta != nullptr) store(run.theta + i, scores_[v].values[0] * blended.scale);
      if (run.coefficients.data != nullptr) {
        store(run.coefficients[0] + i, blended.mean);
        unrolled<1, Set::degree + 1>(
            [&]<int N>() { store(run.coefficients[N] + i, blended.template legendre_term<N>()); });
      }
      for (const SamplePair<T>& pair : run.samples) {
        auto values = blended.mirrored_values([&]<int K>() { return pair.basis[K - 1]; });
        if (pair.lower_row >= 0) store(run.values[pair.lower_row] + i, values.lower);
        if (pair.upper_row >= 0) store(run.values[pair.upper_row] + i, values.upper);
      }
    }
  }

  Fits fits_[capacity];
  Scores<T, Set> scores_[capacity];
  V means_[capacity];  // a load from the input would wait for any store that is 4 KiB away
  V scales_[capacity];
  V root_epsilon_[Fitter::tabulated ? capacity : 1];
  LinearWeights<T> linear_[Fitter::tabulated ? capacity : 1];
};

// Schemes with the same stencils share all but their weighing.
template <class S, class T, class Fitter>
void sweep(const Run<T>& run, const Parameters<T>& p) {
  Tile<T, Fitter>::sweep(
      run, p,
      p.chosen_power == 0 ? weigh<S, T, detail::OwnPower<S>> : weigh<S, T, detail::ChosenPower>,
      detail::linear_count<S>);
}

}  // namespace cweno::kernels
