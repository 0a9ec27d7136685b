// The commonest job, fused: both faces of a ConvexBlend, on equal cells. The top's share is 1, so
// its high terms can be summed before the weights are known. The bits are those of tile.hpp.
//
// The first pass divides one vector's indicators while it measures the next, which halves the chain
// of dependent operations and keeps the divider busy. The second pass blends.
#pragma once

#include "kernels/pieces.hpp"
#include "kernels/steps.hpp"

namespace cweno::kernels {

template <class S, class T>
class ConvexFaces {
  using V = Vector<T>;
  using Set = typename S::Stencils;
  using Fitter = EqualCells<T, Set>;
  static constexpr int capacity = 32;
  using LowSet = typename Set::Low;
  static constexpr int low = LowSet::degree;

 public:
  // A tile that needs scaling is done again, by the general sweep.
  template <bool Prefetch>
  [[gnu::noinline, gnu::flatten]] static void sweep(const SweepArguments<T>& arguments,
                                                    const Parameters<T>& p, Sweep<T> general) {
    Waiting tile[capacity + 1];  // vector v is at v + 1
    LaneParameters<T> own;
    own.broadcast(p);
    auto tuning = tuning_of<S>(own, detail::OwnPower<S>{});
    const V epsilon = detail::epsilon_from(own.root_epsilon);
    for (Pieces<T, capacity> pieces(arguments.lines, 0, arguments.count); !pieces.done();) {
      Indicators<T, Set> previous;
      unrolled<0, Set::count>([&]<int K>() { previous.values[K] = V(1); });
      V least(1);
      V total(0);
      const auto finish_previous = [&](Waiting& to) {
        copy(detail::convex_ratios(previous), to.ratios);
        to.reference = previous.reference();
        least = detail::smaller(least, previous.reference());
        total = total + previous.reference();
      };
      pieces.next([&](const Piece<T>& piece) {
        piece.template for_each_vector<Index>([&, averages = piece.line->averages](Index v,
                                                                                   Index i) {
          if constexpr (Prefetch) {
            prefetch(averages[Set::radius] + i, arguments.bytes_ahead);
            prefetch(piece.line->lower + i, 0);  // the second pass is too short to wait for memory
            prefetch(piece.line->upper + i, 0);
          }
          // One address for the cells, so that the rows' offsets are worked out outside the loop.
          auto fits = Fitter::fit({opaque(averages.data + i), averages.pitch}, 0);
          V mean = load(averages[0] + i);
          finish_previous(tile[v]);
          copy(detail::indicators_of(fits, epsilon).values, previous.values);
          keep(fits, mean, tile[v + 1]);
        });
      });
      finish_previous(tile[pieces.vectors()]);

      for (const Piece<T>& piece : pieces) {
        piece.template for_each_vector<Index>(
            [&, lower = piece.line->lower, upper = piece.line->upper](Index v, Index i) {
              emit(tile[v + 1], tuning, lower + i, upper + i);
            });
      }
      if (all(is_ordinary(total + detail::rescaler(least))) ||
          flat_where_not_ordinary({&tile[1], &tile[1 + pieces.vectors()]})) [[likely]]
        continue;
      for (const Piece<T>& piece : pieces) {
        const Index first = std::min(piece.first, piece.last);
        const Line<T>& whole = *piece.line;
        Line<T> part;
        part.set_faces(whole.averages.data + first, whole.averages.pitch, whole.lower + first,
                       whole.upper + first);
        general({{&part, 1}, piece.end_cell() - first}, p);
      }
    }
  }

 private:
  using LowFits = detail::UniformFits<V, LowSet>;

  struct Waiting {
    LowFits fits;
    V high_even;
    V high_odd;
    V mean;
    V reference;
    Array<V, Set::candidates> ratios;
  };

  static constexpr auto at_face = []<int K>() {
    return detail::face_coefficient<T, K, Set::points>;
  };

  static void keep(const typename Fitter::Fits& fits, const V& mean, Waiting& to) {
    unrolled<0, Set::count>([&]<int C>() {
      auto p = fits.template polynomial<C>();
      unrolled<1, LowFits::template degree<C> + 1>(
          [&]<int K>() { to.fits.template at<C, K>() = p(K); });
    });
    auto top = fits.template polynomial<0>();
    to.high_odd = detail::alternate_sum<low + 1, Set::degree>(top, at_face);
    to.high_even = detail::alternate_sum<low + 2, Set::degree>(top, at_face);
    to.mean = mean;
  }

  static void emit(const Waiting& from, const auto& tuning, T* lower, T* upper) {
    auto shares = detail::convex_weights(from.ratios, tuning);
    auto blended = detail::blend(from.mean, from.fits, shares);
    V odd = from.high_odd;
    V even = from.high_even;
    unrolled<0, low>([&]<int J>() {
      V& sum = J % 2 == 0 ? even : odd;
      sum = fused(V(detail::face_coefficient<T, low - J, Set::points>), blended.p(low - J), sum);
    });
    auto faces = blended.about_mean(even, odd);
    store(lower, faces.lower);
    store(upper, faces.upper);
  }

  // Plateaus are common, and need no scaling. Nor would it help land that is marked with NaN.
  static bool flat_where_not_ordinary(std::span<const Waiting> tile) {
    auto good = V(0) == V(0);
    for (const Waiting& vector : tile) {
      const auto in_range = is_ordinary(vector.reference + detail::rescaler(vector.reference));
      if (all(in_range)) continue;
      V bits = either(vector.high_even, vector.high_odd);
      for (const V& coefficient : vector.fits.slots.items) bits = either(bits, coefficient);
      good = good && (in_range || bits == V(0) || !(detail::magnitude(vector.high_odd) >= V(0)));
    }
    return all(good);
  }
};

}  // namespace cweno::kernels
