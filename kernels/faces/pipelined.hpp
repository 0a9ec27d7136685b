// Both faces on a uniform line, where there are registers enough for three vectors at once. Each
// turn measures one, weighs the one before and blends the one before that, and only the fits wait
// in memory. With AVX-512 on Zen 5, cwz753 takes a fifth less time than in a tile.
#pragma once

#include "kernels/faces/guard.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Stops at a vector that needs the range guard, and returns the first cell that is not done.
template <class S, class Set>
[[gnu::noinline, gnu::flatten]] Index pipeline(const SweptCells<Real>& cells,
                                               const Line<Real>& line, Index first) {
  using Fits = detail::UniformFits<V, Set>;
  struct Waiting {
    V fits[Fits::Map::blended];
    V mean;
  };
  Waiting ring[3];
  Waiting *before = &ring[0], *now = &ring[1], *next = &ring[2];
  const Place start{line, 0, line.averages, line.out[lower].data, line.out[upper].data};
  const Index end = cells.end;
  const Index last = end - width;
  const Index bytes_ahead = cells.bytes_ahead;
  const V epsilon = detail::epsilon_from(V(cells.request->parameters->root_epsilon));
  auto tuning = tuning_of<S, Set>(*cells.request->parameters, detail::OwnPower<S>{});

  const auto measure = [&](Index i, Waiting& vector) {
    const Rows<const Real> rows{opaque(start.averages.data + i), start.averages.pitch};
    // Not load_rows: the order that it forces on the loads costs a tenth here.
    auto u = array_of<-Set::radius, Set::radius + 1>([&](int j) { return load(rows[j]); });
    auto fits = detail::fit_uniform<Set>(u);
    if (bytes_ahead != 0) [[unlikely]] {
      prefetch(rows[Set::radius], bytes_ahead);
      prefetch(start.lower + i, 1024);
      prefetch(start.upper + i, 1024);
    }
    vector.mean = u[Set::radius];
    copy_rows<Fits::Map::blended>(fits.slots.items, vector.fits);
    return detail::indicators_of<detail::Differences<Set::points>>(fits, vector.mean, epsilon);
  };
  const auto blend = [&](Index i, const Waiting& vector, const auto& shares) {
    Place{line, i, {}, start.lower, start.upper}.put(
        faces_of(vector.mean, fits_at<Fits>(vector.fits), shares, tuning.linear));
  };

  auto measured = measure(std::min(first, last), *now);
  auto weighed = array_of<0, Set::count>([](int /*k*/) { return V(0); });
  Index i = first;
  for (; i < end; i += width) {
    auto s = measured;
    auto shares = weighed;
    if (i < last) [[likely]]
      measured = measure(std::min(i + width, last), *next);
    if (needs_scaling<spanning_terms<Set>>(s.reference, now->fits)) break;
    weighed = S::weigh(s, tuning);
    if (i > first) [[likely]]
      blend(i - width, *before, shares);
    next = std::exchange(before, std::exchange(now, next));
  }
  if (i > first) blend(std::min(i - width, last), *before, weighed);
  return i;
}

template <class S, class Set>
void sweep_pipelined(const SweptCells<Real>& cells, Sweep<Real> general) {
  for (const Line<Real>& line : cells.lines) {
    for (Index i = cells.first; i < cells.end; i += most_slots * width) {
      i = pipeline<S, Set>(cells, line, i);
      if (i < cells.end) sweep_segment(general, cells, {&line, i, most_slots});
    }
  }
}

}  // namespace cweno::kernels::inline CWENO_PATH
