// The general sweep, which gives any output of any scheme in any geometry. A Job calls it through
// the tables of lines.cpp, columns.cpp and boxes.cpp. A cell's steps are one long chain of
// dependent operations, so a tile of vectors takes each step in turn, and the CPU overlaps them.
// The steps meet only through the tile, so each is compiled once, and not once for every
// combination.
#pragma once

#include "kernels/sweep/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The steps of one scheme in one geometry.
struct Steps {
  bool (*measure)(const Slots&, const SweptCells<Real>&, Pass);
  void (*weigh)(const Slots&, const Parameters&, bool own_linear);
  void (*emit)(const Slots&, const SweptCells<Real>&);
  int polynomials;
  int rows;  // that follow each slot
  bool can_resolve;
  bool uneven;
  bool own_linear = false;  // whether each cell has its own linear weights and epsilon
  // A scheme may have these quicker forms of two steps.
  void (*weigh_at_own_power)(const Slots&, const Parameters&, bool) = nullptr;
  void (*emit_shared_faces)(const Slots&, const SweptCells<Real>&) = nullptr;
};

template <class S, class Fitter, class Fits = typename Fitter::Fits>
constexpr Steps steps_of(bool own_linear = false) {
  using Set = typename Fits::Set;
  using Uneven = detail::Uneven<typename S::Stencils>;
  Steps steps{.measure = measure<Fitter>,
              .weigh = weigh<S, Uneven, true>,
              .emit = emit<detail::Fits<V, typename Fits::Map>, typename Fitter::Basis>,
              .polynomials = Set::count,
              .rows = Slot::rows_before_fits<Set> + Fits::Map::blended,
              .can_resolve = Set::is_lean,
              .uneven = Set::uneven,
              .own_linear = own_linear};
  if constexpr (!Set::uneven)
    steps.weigh_at_own_power = weigh<S, typename S::Stencils, false>;
  else if constexpr (detail::served_by<S> == Serves::everything)
    steps.weigh_at_own_power = weigh<S, Uneven, false>;
  return steps;
}

class Tile {
  // A tile must stay in the first-level cache, and leave room on a small stack.
  static constexpr unsigned bytes = 17 << 10;

 public:
  [[gnu::noinline, gnu::flatten]] static void sweep(const Steps& steps,
                                                    const SweptCells<Real>& cells) {
    alignas(cache_line) std::byte room[bytes];
    const unsigned each = sizeof(Slot) + steps.rows * sizeof(V);
    // A grid's table passes through the cache too, so its tile is smaller.
    const Index capacity = std::min<unsigned>(bytes / each, steps.own_linear ? 8 : most_slots);
    const Index end = cells.end;
    Tile tile(steps, cells, {{}, end - width, reinterpret_cast<Slot*>(room), 0, each});
    for_each_tile(cells.guides.empty() ? cells.lines : cells.lines.first(1), cells.first, end,
                  capacity, [&](std::span<Segment> segments, Index count) {
                    tile.slots_.segments = segments;
                    tile.slots_.count = count;
                    tile.finish();
                  });
  }

 private:
  Tile(const Steps& steps, const SweptCells<Real>& cells, const Slots& slots)
      : steps_(steps), cells_(cells), slots_(slots) {}

  // Takes the tile's vectors through every step.
  [[gnu::noinline, gnu::flatten]] void finish() const {
    if (cells_.request->has_shares) return emit_given();
    const bool shared = !cells_.guides.empty();
    if (shared && steps_.can_resolve && are_guides_resolved()) return emit_shared();
    const bool scaled = !measure(false) && measure_in_range();
    const Parameters& p = *cells_.request->parameters;
    const bool own_power = p.chosen_power == 0 && steps_.weigh_at_own_power != nullptr;
    (own_power ? steps_.weigh_at_own_power : steps_.weigh)(slots_, p, steps_.own_linear);
    if (shared || scaled) {
      slots_.for_each([&](Slot& slot) {
        if (shared || (slot.is_scaled && any(slot.scale < V(1)))) shrink_shares(slot, shared);
      });
    }
    if (shared)
      emit_shared();
    else
      steps_.emit(slots_, cells_);
  }

  // Under shared weights, a tile has one segment.
  void point_at(const Line<Real>& line) const { slots_.segments[0].line = &line; }

  // Finds each line's own indicators, or the sums of the guides'. Returns whether all are in range.
  [[nodiscard]] bool measure(bool is_rescaled) const {
    if (cells_.guides.empty())
      return steps_.measure(slots_, cells_, {Keeps::everything, false, is_rescaled});
    bool in_range = true;
    for (const Line<Real>& guide : cells_.guides) {
      point_at(guide);
      in_range =
          steps_.measure(slots_, cells_, {Keeps::indicators, follows_a_guide(guide), is_rescaled});
    }
    return in_range;
  }

  [[nodiscard]] bool follows_a_guide(const Line<Real>& guide) const {
    return &guide != cells_.guides.data();
  }

  // If every guide is resolved in all of the tile, so are their sums, and the top has every share.
  // On smooth data that takes a quarter off the time of ten fields.
  [[nodiscard]] bool are_guides_resolved() const {
    for (const Line<Real>& guide : cells_.guides) {
      point_at(guide);
      slots_.for_each([](Slot& slot) { slot.is_resolved = false; });  // A box gives no verdict.
      steps_.measure(slots_, cells_, {Keeps::verdict, follows_a_guide(guide)});
      for (Index k = 0; k < slots_.count; ++k) {
        if (!slots_[k].is_resolved) return false;
      }
    }
    slots_.for_each([&](Slot& slot) {
      std::fill_n(slot.values(), steps_.polynomials, V(0));
      slot.values()[0] = V(1);
    });
    return true;
  }

  // Measures again under the range guard, and returns whether any slot had to be scaled.
  [[nodiscard, gnu::noinline, gnu::flatten]] bool measure_in_range() const {
    bool any_scaled = false;
    slots_.for_each_place([&](Slot& slot, const Place& at) {
      slot.is_scaled = false;
      if (steps_.can_resolve && slot.is_resolved) return;
      const Mask ordinary =
          is_ordinary(slot.reference, steps_.uneven ? slot.total : slot.reference);
      if (all(ordinary)) return;
      const V root_epsilon =
          steps_.own_linear ? slot.root_epsilon : V(cells_.request->parameters->root_epsilon);
      const Lines lines = cells_.guides.empty() ? Lines{&at.line, 1} : cells_.guides;
      slot.scale = select(ordinary, V(1), scale_for(lines, at.i, cells_.reach, root_epsilon));
      slot.is_scaled = !all(slot.scale == V(1));
      any_scaled = any_scaled || slot.is_scaled;
    });
    if (any_scaled) static_cast<void>(measure(true));
    return any_scaled;
  }

  // Shares can be huge, and large data times them would overflow. A power of two keeps their bits.
  void shrink_shares(Slot& slot, bool everywhere) const {
    const std::span shares(slot.values(), steps_.polynomials);
    V largest = shares[0];
    for (const V& share : shares.subspan(1)) largest = larger(share, largest);
    V factor = detail::rescaler(largest) * V(Real{0.125});
    if (!everywhere) factor = select(slot.scale < V(1), factor, V(1));
    for (V& share : shares) share = share * factor;
  }

  // Blends every line with the guides' shares.
  [[gnu::noinline, gnu::flatten]] void emit_shared() const {
    Request<Real> request = *cells_.request;
    SweptCells<Real> rest = cells_;
    rest.request = &request;
    if (steps_.emit_shared_faces != nullptr && request.wanted[lower]) {
      steps_.emit_shared_faces(slots_, cells_);
      if (request.wanted.faces_only) return;
      request.wanted.rows[lower] = 0;
    }
    for (const Line<Real>& line : cells_.lines) {
      point_at(line);
      fit();
      steps_.emit(slots_, rest);
    }
  }

  // Blends with the shares that the caller has given.
  [[gnu::noinline, gnu::flatten]] void emit_given() const {
    slots_.for_each_place([&](Slot& slot, const Place& at) {
      for (int k = 0; k < steps_.polynomials; ++k)
        slot.values()[k] = load(at.line.given_shares[k] + at.i);
    });
    fit();
    steps_.emit(slots_, cells_);
  }

  // Fits slots that have their shares already.
  [[gnu::noinline, gnu::flatten]] void fit() const {
    steps_.measure(slots_, cells_, {Keeps::fits});
    if (!steps_.uneven) return;
    bool any_scaled = false;
    slots_.for_each_place([&](Slot& slot, const Place& at) {
      slot.scale = scale_for({&at.line, 1}, at.i, cells_.reach, V(0));
      const Mask large = slot.scale * V(Budget::ordinary) < V(1);
      slot.scale = select(large, slot.scale, V(1));
      slot.is_scaled = any(large);
      any_scaled = any_scaled || slot.is_scaled;
    });
    if (any_scaled) steps_.measure(slots_, cells_, {.keeps = Keeps::fits, .is_rescaled = true});
  }

  const Steps& steps_;
  const SweptCells<Real>& cells_;
  Slots slots_;
};

template <const Steps& Of>
void sweep(const SweptCells<Real>& cells) {
  Tile::sweep(Of, cells);
}

}  // namespace cweno::kernels::inline CWENO_PATH
