// The loop over cells. A scheme is one long chain of dependent operations, so a tile of vectors
// goes through it in three passes, each short enough for the CPU to overlap its iterations:
// measure (fit, and take indicators), weigh, and emit (blend, and store).
#pragma once

#include "cweno/detail/blend.hpp"
#include "kernels/fitters.hpp"

namespace cweno::kernels {

using detail::Parameters;

inline constexpr int tile_vectors = 8;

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
  detail::Tuning<Vector<T>, weights, Power> tuning{};
  if constexpr (std::is_same_v<Power, detail::ChosenPower>) tuning.l.value = power;
  for (int v = 0; v < vectors; ++v, linear += linear_step) {
    unrolled<0, weights>([&]<int K>() { tuning.linear[K] = (*linear)[K]; });
    auto shares = S::weigh(detail::smoothness_of(scores[v]), tuning);
    unrolled<0, S::Stencils::count>([&]<int K>() { scores[v].values[K] = shares[K]; });
  }
}

template <class T, class Fitter>
class Tile {
  using V = Vector<T>;
  using Set = typename Fitter::Set;
  using Limits = detail::Range<T>;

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
    tile.last_ = run.count - lanes<T>;
    for (tile.first_ = 0; tile.first_ < run.count; tile.first_ += tile_vectors * lanes<T>) {
      tile.vectors_ = static_cast<int>(
          std::min<Index>(tile_vectors, (run.count - tile.first_ + lanes<T> - 1) / lanes<T>));
      if (!tile.measure(run, weights)) tile.rescale();
      weigh(tile.scores_, tile.vectors_, tile.linear_, step, p.chosen_power);
      if (faces_only)
        tile.emit_faces(run);
      else if constexpr (Set::has_top)
        tile.emit_all(run);
    }
  }

 private:
  static constexpr int step = Fitter::tabulated ? 1 : 0;

  // The last vector of a run steps back to end on its last cell.
  [[nodiscard]] Index cell(int v) const { return std::min(first_ + v * lanes<T>, last_); }

  // Returns false if an indicator may have left the range in which it is exact enough.
  bool measure(
      const Run<T> run,
      int weights) {  // NOLINT(performance-unnecessary-value-param): a copy cannot alias the tile
    V spread(0);
    V epsilon;
    if constexpr (!Fitter::tabulated) epsilon = detail::epsilon_from(root_epsilon_[0]);
    for (int v = 0, vectors = vectors_; v < vectors; ++v) {
      const Index i = cell(v);
      if constexpr (Fitter::tabulated) {
        root_epsilon_[v] = Fitter::entry(run.grid[0], i);
        epsilon = detail::epsilon_from(root_epsilon_[v]);
        for (int k = 0; k < weights; ++k) linear_[v][k] = Fitter::entry(run.grid[1 + k], i);
        fits_[v] = Fitter::fit(run, i, run.grid[1 + weights]);
      } else {
        fits_[v] = Fitter::fit(run, i);
      }
      scores_[v] = detail::indicators_of(fits_[v], epsilon);
      add_borrowed(v, V(1));
      spread = spread + (scores_[v].reference() + scores_[v].unit);
    }
    return all(spread <= V(Limits::ordinary));
  }

  // Each lane decides alone, so that its bits do not depend on its neighbours.
  [[gnu::noinline, gnu::flatten]] void rescale() {
    for (int v = 0; v < vectors_; ++v) {
      const V amplitude = detail::amplitude(fits_[v]);
      const V spread = scores_[v].reference() + scores_[v].unit;
      auto keep = (spread <= V(Limits::ordinary)) || (amplitude == V(0));
      if (all(keep)) continue;
      const V& root_epsilon = root_epsilon_[v * step];
      const V scale = select(keep, V(1), detail::safe_scale(amplitude, root_epsilon));
      scores_[v] = detail::scaled_indicators_of(fits_[v], root_epsilon, scale);
      add_borrowed(v, scale);
    }
  }

  void add_borrowed([[maybe_unused]] int v, [[maybe_unused]] const V& scale) {
    if constexpr (std::is_same_v<Fitter, EndCells<T>>)
      Fitter::add_borrowed(fits_[v], scale, scores_[v]);
  }

  void emit_faces(const Run<T> run) const {  // NOLINT(performance-unnecessary-value-param)
    for (int v = 0, vectors = vectors_; v < vectors; ++v) {
      const Index i = cell(v);
      const V mean = load(run.means + i);
      detail::Faces<V> faces;
      if constexpr (Set::has_top)
        faces = detail::face_values(mean, detail::blend(fits_[v], scores_[v].values));
      else
        faces = detail::weighted_faces(mean, fits_[v], scores_[v].values, linear_[0]);
      store(run.lower + i, faces.lower);
      store(run.upper + i, faces.upper);
    }
  }

  [[gnu::noinline, gnu::flatten]] void emit_all(
      const Run<T> run) const {  // NOLINT(performance-unnecessary-value-param)
    for (int v = 0, vectors = vectors_; v < vectors; ++v) {
      const Index i = cell(v);
      const V mean = load(run.means + i);
      auto p = detail::blend(fits_[v], scores_[v].values);
      if (run.lower != nullptr) {
        auto faces = detail::face_values(mean, p);
        store(run.lower + i, faces.lower);
        store(run.upper + i, faces.upper);
      }
      if (run.theta != nullptr) store(run.theta + i, scores_[v].values[0]);
      if (run.coefficients.data != nullptr) {
        store(run.coefficients[0] + i, mean);
        unrolled<1, Set::degree + 1>(
            [&]<int N>() { store(run.coefficients[N] + i, detail::legendre_term<N>(p)); });
      }
      for (const SamplePair<T>& pair : run.samples) {
        auto values = detail::mirrored_values(mean, p, [&]<int K>() { return pair.basis[K - 1]; });
        if (pair.lower_row >= 0) store(run.values[pair.lower_row] + i, values.lower);
        if (pair.upper_row >= 0) store(run.values[pair.upper_row] + i, values.upper);
      }
    }
  }

  typename Fitter::Fits fits_[tile_vectors];
  Scores<T, Set> scores_[tile_vectors];
  V root_epsilon_[Fitter::tabulated ? tile_vectors : 1];
  LinearWeights<T> linear_[Fitter::tabulated ? tile_vectors : 1];
  Index first_;
  Index last_;
  int vectors_;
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
