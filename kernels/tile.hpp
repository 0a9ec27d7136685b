// The one loop over vectors. A cell's steps are one long chain of dependent operations, so a tile of
// vectors takes each step in turn, and the CPU overlaps them. The steps meet only through the tile,
// so each is compiled once, and not once for every combination.
#pragma once

#include "kernels/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The steps of one scheme in one geometry.
struct Steps {
  void (*measure)(Slots, const Cells<Real>&, const Pass&);
  void (*weigh)(Slots, const Parameters&, bool own_linear);
  void (*emit)(Slots, const Cells<Real>&);
  int polynomials;
  int refitted = 0;  // how many coefficients are fitted again from scaled data, lest they overflow
  bool own_linear = false;  // whether each cell has its own linear weights
  // On equal cells, and optional.
  void (*weigh_at_own_power)(Slots, const Parameters&, bool) = nullptr;
  void (*emit_shared_faces)(Slots, const Cells<Real>&) = nullptr;
};

class Tile {
 public:
  [[gnu::noinline, gnu::flatten]] static void sweep(const Steps& steps, const Cells<Real>& cells) {
    Tile tile(steps, cells);
    const Index last = cells.end - width;  // the last vector steps back to end on the last cell
    for (const Line<Real>& line : cells.guides.empty() ? cells.lines : cells.lines.first(1)) {
      for (Index i = cells.first; i < cells.end; i += width) {
        tile.slots_[tile.count_++].point_at(line, std::min(i, last));
        if (tile.count_ == most_slots) tile.finish();
      }
    }
    if (tile.count_ > 0) tile.finish();
  }

 private:
  Tile(const Steps& steps, const Cells<Real>& cells) : steps_(steps), cells_(cells) {}

  [[gnu::noinline, gnu::flatten]] void finish() {
    const Slots slots(slots_, std::exchange(count_, 0));
    const bool shared = !cells_.guides.empty();
    if (!shared) steps_.measure(slots, cells_, {.skips = true});
    for (const Line<Real>& guide : cells_.guides) {
      point_at(slots, guide);
      steps_.measure(slots, cells_, {.fits = false, .adds = &guide != cells_.guides.data()});
    }

    unsigned large = 0;  // a bit for each slot
    for (Slot& slot : slots) {
      if (slot.is_measured && !all(is_ordinary(slot.reference, slot.total))) [[unlikely]]
        large |= unsigned{measure_in_range(slot, shared ? cells_.guides : Lines{slot.line, 1})}
                 << (&slot - slots_);
    }

    const Parameters& p = *cells_.request->parameters;
    const bool own_power = p.chosen_power == 0 && steps_.weigh_at_own_power != nullptr;
    (own_power ? steps_.weigh_at_own_power : steps_.weigh)(slots, p, steps_.own_linear);
    for (Slot& slot : slots) {
      if (shared || (large >> (&slot - slots_) & 1U) != 0) shrink_shares(slot, shared);
    }
    if (shared)
      emit_shared(slots);
    else
      steps_.emit(slots, cells_);
  }

  static void point_at(Slots slots, const Line<Real>& line) {
    for (Slot& slot : slots) slot.point_at(line, slot.i);
  }

  // Returns whether any lane's data were large.
  [[gnu::noinline, gnu::flatten]] bool measure_in_range(Slot& slot, Lines lines) {
    const V scale = select(is_ordinary(slot.reference, slot.total), V(1),
                           scale_for(lines, slot.i, cells_.reach, slot.root_epsilon));
    if (all(scale == V(1))) return false;
    for (const Line<Real>& line : lines) {
      slot.point_at(line, slot.i);
      measure_scaled(slot, {.scale = scale, .fits = cells_.guides.empty(), .adds = &line != lines.data()});
    }
    slot.scale = scale;
    return any(scale < V(1));
  }

  // The fits stay in the unit of the data, except where they could overflow in it.
  [[gnu::noinline, gnu::flatten]] void measure_scaled(Slot& slot, Pass pass) {
    const auto [first, last, terms] = cells_.reach;
    auto* rows = static_cast<Real*>(__builtin_alloca((last + terms - first + 1) * sizeof(V)));
    const Rows<Real> scaled = Rows<Real>{rows, width}.from(-first);
    for (int j = first; j <= last + terms; ++j) store(scaled[j], load(slot.averages[j]) * pass.scale);
    pass.fits = pass.fits && steps_.refitted > 0;
    V plain[most_fits];
    std::copy_n(slot.fits, pass.fits ? steps_.refitted : 0, plain);
    const V mean = slot.mean;
    slot.averages = scaled;
    steps_.measure({&slot, 1}, cells_, pass);
    slot.mean = mean;
    if (!pass.fits) return;
    const Mask large = pass.scale < V(1);
    for (int k = 0; k < steps_.refitted; ++k) slot.fits[k] = select(large, slot.fits[k], plain[k]);
    slot.unit = select(large, V(1) / pass.scale, V(1));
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
      steps_.measure(slots, cells_, {.indicators = false});
      for (Slot& slot : slots.first(steps_.refitted > 0 ? slots.size() : 0)) {
        const V scale = scale_for({&line, 1}, slot.i, cells_.reach, V(0));
        const Mask large = scale * V(Budget::ordinary) < V(1);
        if (any(large)) measure_scaled(slot, {.scale = select(large, scale, V(1)), .indicators = false});
      }
      steps_.emit(slots, rest);
    }
  }

  const Steps& steps_;
  const Cells<Real>& cells_;
  int count_ = 0;
  Slot slots_[most_slots];
};

template <const Steps& Of>
void sweep(const Cells<Real>& cells) {
  Tile::sweep(Of, cells);
}

}  // namespace cweno::kernels::inline CWENO_PATH
