// The one loop over vectors. A cell's steps are one long chain of dependent operations, so a tile
// of vectors takes each step in turn, and the CPU overlaps them. The steps meet only through the
// tile, so each is compiled once, and not once for every combination.
#pragma once

#include "kernels/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The steps of one scheme in one geometry.
struct Steps {
  bool (*measure)(Slots, const Cells<Real>&, Pass);
  void (*weigh)(Slots, const Parameters&, bool own_linear);
  void (*emit)(Slots, const Cells<Real>&);
  int polynomials;
  bool can_resolve;
  bool uneven = false;
  bool own_linear = false;  // whether each cell has its own linear weights and epsilon
  // On equal cells, and optional.
  void (*weigh_at_own_power)(Slots, const Parameters&, bool) = nullptr;
  void (*emit_shared_faces)(Slots, const Cells<Real>&) = nullptr;
};

class Tile {
 public:
  [[gnu::noinline, gnu::flatten]] static void sweep(const Steps& steps, const Cells<Real>& cells) {
    Tile tile(steps, cells);
    Slot* slot = tile.slots_;
    const Index end = cells.end;
    const Index last = end - width;  // the last vector steps back to end on the last cell
    for (const Line<Real>& line : cells.guides.empty() ? cells.lines : cells.lines.first(1)) {
      for (Index i = cells.first; i < end; i += width) {
        slot->line = &line;
        slot->i = std::min(i, last);
        if (++slot == std::end(tile.slots_))
          tile.finish({tile.slots_, std::exchange(slot, tile.slots_)});
      }
    }
    if (slot != tile.slots_) tile.finish({tile.slots_, slot});
  }

 private:
  Tile(const Steps& steps, const Cells<Real>& cells) : steps_(steps), cells_(cells) {}

  [[gnu::noinline, gnu::flatten]] void finish(Slots slots) {
    if (cells_.request->has_shares) return emit_given(slots);
    const bool shared = !cells_.guides.empty();
    const bool scaled = !measure(slots, {.skips = !shared}) && measure_in_range(slots);
    const Parameters& p = *cells_.request->parameters;
    const bool own_power = p.chosen_power == 0 && steps_.weigh_at_own_power != nullptr;
    (own_power ? steps_.weigh_at_own_power : steps_.weigh)(slots, p, steps_.own_linear);
    for (Slot& slot : slots.first(shared || scaled ? slots.size() : 0)) {
      if (shared || (slot.is_scaled && any(slot.scale < V(1)))) shrink_shares(slot, shared);
    }
    if (shared)
      emit_shared(slots);
    else
      steps_.emit(slots, cells_);
  }

  static void point_at(Slots slots, const Line<Real>& line) {
    for (Slot& slot : slots) slot.line = &line;
  }

  // Each line's own indicators, or the sums of the guides'. Returns whether all are in range.
  [[nodiscard]] bool measure(Slots slots, Pass pass) const {
    if (cells_.guides.empty()) return steps_.measure(slots, cells_, pass);
    bool in_range = true;
    pass.fits = false;
    for (const Line<Real>& guide : cells_.guides) {
      point_at(slots, guide);
      in_range = steps_.measure(slots, cells_, pass);
      pass.adds = true;
    }
    return in_range;
  }

  // Returns whether any slot had to be scaled.
  [[gnu::noinline, gnu::flatten]] bool measure_in_range(Slots slots) const {
    bool any_scaled = false;
    for (Slot& slot : slots) {
      slot.is_scaled = false;
      if (steps_.can_resolve && slot.is_resolved) continue;
      const Mask ordinary =
          is_ordinary(slot.reference, steps_.uneven ? slot.total : slot.reference);
      if (all(ordinary)) continue;
      const V root_epsilon =
          steps_.own_linear ? slot.root_epsilon : V(cells_.request->parameters->root_epsilon);
      const Lines lines = cells_.guides.empty() ? Lines{slot.line, 1} : cells_.guides;
      slot.scale = select(ordinary, V(1), scale_for(lines, slot.i, cells_.reach, root_epsilon));
      slot.is_scaled = !all(slot.scale == V(1));
      any_scaled = any_scaled || slot.is_scaled;
    }
    if (any_scaled) static_cast<void>(measure(slots, {.scaled = true}));
    return any_scaled;
  }

  // Shares can be huge, and large data times them would overflow. A power of two keeps their bits.
  void shrink_shares(Slot& slot, bool everywhere) const {
    V largest = slot.values[0];
    for (int k = 1; k < steps_.polynomials; ++k) largest = larger(slot.values[k], largest);
    V factor = detail::rescaler(largest) * V(Real{0.125});
    if (!everywhere) factor = select(slot.scale < V(1), factor, V(1));
    for (int k = 0; k < steps_.polynomials; ++k) slot.values[k] = slot.values[k] * factor;
  }

  [[gnu::noinline, gnu::flatten]] void emit_shared(Slots slots) {
    Request<Real> request = *cells_.request;
    Cells<Real> rest = cells_;
    rest.request = &request;
    if (steps_.emit_shared_faces != nullptr && request.wanted[lower]) {
      steps_.emit_shared_faces(slots, cells_);
      if (request.wanted.faces_only) return;
      request.wanted.rows[lower] = 0;
    }
    for (const Line<Real>& line : cells_.lines) {
      point_at(slots, line);
      fit(slots);
      steps_.emit(slots, rest);
    }
  }

  [[gnu::noinline, gnu::flatten]] void emit_given(Slots slots) const {
    for (Slot& slot : slots) {
      for (int k = 0; k < steps_.polynomials; ++k)
        slot.values[k] = load(slot.line->given_shares[k] + slot.i);
    }
    fit(slots);
    steps_.emit(slots, cells_);
  }

  // For slots that have their shares already.
  [[gnu::noinline, gnu::flatten]] void fit(Slots slots) const {
    steps_.measure(slots, cells_, {.indicators = false});
    for (Slot& slot : slots.first(steps_.uneven ? slots.size() : 0)) {
      slot.scale = scale_for({slot.line, 1}, slot.i, cells_.reach, V(0));
      const Mask large = slot.scale * V(Budget::ordinary) < V(1);
      slot.scale = select(large, slot.scale, V(1));
      slot.is_scaled = any(large);
      if (slot.is_scaled) steps_.measure({&slot, 1}, cells_, {.indicators = false, .scaled = true});
    }
  }

  const Steps& steps_;
  const Cells<Real>& cells_;
  Slot slots_[most_slots];
};

template <const Steps& Of>
void sweep(const Cells<Real>& cells) {
  Tile::sweep(Of, cells);
}

}  // namespace cweno::kernels::inline CWENO_PATH
