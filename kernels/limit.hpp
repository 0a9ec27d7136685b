// The scaling limiter of Zhang and Shu: p becomes mean + factor (p - mean), with the largest factor
// that meets the limits. A quick scan finds the few vectors that break one, and only those are
// looked at closely. The bounds come first, and then the gas: scaling further keeps a bound.
#pragma once

#include <bit>

#include "kernels/kernel_set.hpp"
#include "kernels/simd.hpp"

namespace cweno::kernels {

template <class T>
class Limit {
  using V = Vector<T>;
  using Mask = decltype(V() < V());
  using Numbers = std::numeric_limits<T>;

 public:
  [[gnu::flatten]] static Index apply(std::span<const Line<T>> fields, const Limiter<T>& limiter,
                                      Index count, Index cells) {
    constexpr Index window = 64 * lanes<T>;
    Index limited = 0;
    for (Index first = 0; first < count; first += window) {
      std::uint64_t suspects = 0;  // a bit for each vector of the window
      const auto scan = [&](const auto& breaks) {
        for (Index i = first; i < std::min(first + window, count); i += lanes<T>) {
          if (any(breaks(std::min(i, count - lanes<T>)))) [[unlikely]]
            suspects |= std::uint64_t{1} << (i - first) / lanes<T>;
        }
      };
      for (const Line<T>& field : fields) scan_bounds(field, limiter, scan);
      if (limiter.gas_fields > 0) scan_gas(fields, limiter, scan);
      if (suspects != 0) limited += limit_suspects(fields, limiter, suspects, first, count, cells);
    }
    return limited;
  }

 private:
  // What is known of a cell's points. In the usual cases these become constants.
  struct Kind {
    bool faces;
    int values;
    bool interior;
    bool monotone = false;

    [[nodiscard]] int points() const { return (faces ? 2 : 0) + values; }
  };

  static Kind kind_of(const Line<T>& line, const Limiter<T>& limiter) {
    return {line.lower != nullptr, limiter.value_rows, limiter.interior != 0, limiter.monotone};
  }

  static auto with_kind(const Line<T>& line, const Limiter<T>& limiter, const auto& as) {
    const bool interior = limiter.interior != 0;
    if (limiter.value_rows > 0 || (interior && limiter.monotone)) return as(kind_of(line, limiter));
    if (interior) return as(Kind{true, 0, true, false});
    return limiter.monotone ? as(Kind{true, 0, false, true}) : as(Kind{true, 0, false, false});
  }

  static T* point(const Line<T>& line, Kind kind, int k) {
    if (!kind.faces) return line.values[k];
    return k == 0 ? line.lower : k == 1 ? line.upper : line.values[k - 2];
  }

  // The state that the faces leave for the rest of the cell, in a step at the Courant number.
  static V interior(const Line<T>& line, T weight, const V& mean, Index i) {
    return mean - V(weight) * ((load(line.lower + i) - mean) + (load(line.upper + i) - mean));
  }

  // A cell's points are all NaN or none is. Then its extremes are too, and it passes.
  struct Extremes {
    V mean, floor, ceiling, least, most, inner;

    Extremes(const Line<T>& line, const Limiter<T>& limiter, Bounds<T> bounds, Kind kind, Index i)
        : mean(load(line.averages[0] + i)),
          floor(bounds.floor),
          ceiling(bounds.ceiling),
          least(mean),
          most(mean) {
      for (int k = 0; k < kind.points(); ++k) {
        const V value = load_once(point(line, kind, k) + i);
        least = detail::smaller(least, value);
        most = detail::larger(most, value);
      }
      inner = kind.interior ? interior(line, limiter.interior, mean, i) : mean;
      if (!kind.monotone) return;
      const V below = load(line.averages[limiter.neighbour_below] + i);
      const V above = load(line.averages[1] + i);
      floor = detail::larger(floor, detail::smaller(detail::smaller(below, above), mean));
      ceiling = detail::smaller(ceiling, detail::larger(detail::larger(below, above), mean));
    }

    [[nodiscard]] Mask beyond(Kind kind, const V& low, const V& high) const {
      if (!kind.interior) return least < low || most > high;
      return detail::smaller(inner, least) < low || detail::larger(inner, most) > high;
    }

    // For the points that are more than `slack` out. The interior state gets a margin, since the
    // host's step rounds too.
    [[nodiscard]] V factor(T weight, const V& slack) const {
      const V margin = V(8 * Numbers::epsilon() * (1 + 2 * weight)) * detail::magnitude(mean);
      const auto to_keep = [&](const V& low, const V& high, const V& inset) {
        return detail::smaller(
            select(low < floor - slack, (mean - (floor + inset)) / (mean - low), V(1)),
            select(high > ceiling + slack, ((ceiling - inset) - mean) / (high - mean), V(1)));
      };
      V least_factor = to_keep(least, most, V(0));
      if (weight != 0) least_factor = detail::smaller(least_factor, to_keep(inner, inner, margin));
      return select(mean < floor || mean > ceiling, V(0), detail::larger(least_factor, V(0)));
    }
  };

  static void scan_bounds(Line<T> line, Limiter<T> limiter, const auto& scan) {
    const Bounds<T> bounds = limiter.bounds_of(line.field);
    if (!limiter.monotone && std::isinf(bounds.floor) && std::isinf(bounds.ceiling)) return;
    with_kind(line, limiter, [&](Kind kind) {
      scan([&](Index i) {
        Extremes cell(line, limiter, bounds, kind, i);
        return cell.beyond(kind, cell.floor, cell.ceiling);
      });
    });
  }

  // Density, and the internal energy or the pressure, which is concave where density is positive.
  class Gas {
   public:
    Gas(std::span<const Line<T>> fields, const Limiter<T>& limiter, int count, bool primitive,
        Kind kind, Index i)
        : fields_(fields.data()),
          count_(count),
          primitive_(primitive),
          kind_(kind),
          weight_(limiter.interior),
          i_(i) {
      density_ = mean(0);
      heat_ = heat_of([&](int f) { return mean(f); });
      least_density = V(limiter.positive) * density_;
      least_heat = V(limiter.positive) * heat_;
      // What is left of the total energy is only as good as its rounding.
      if (!primitive)
        least_heat =
            detail::smaller(heat_, least_heat + V(16 * Numbers::epsilon()) * mean(count - 1));
    }

    [[nodiscard]] Mask is_no_gas() const { return density_ <= V(0) || heat_ <= V(0); }

    [[nodiscard]] Mask breaks() const {
      Mask broken = is_no_gas();
      for_each_state([&](const auto& state) {
        broken = broken || state(0) < least_density || heat_of(state) < least_heat;
      });
      return broken;
    }

    // For density first, and then along the chord to that scaled state.
    [[nodiscard]] V factor() const {
      const auto to_keep = [&](const V& own, const V& floor, const auto& quantity) {
        V least = own;
        for_each_state([&](const auto& state) { least = detail::smaller(quantity(state), least); });
        return select(least < floor, (own - floor) / (own - least), V(1));
      };
      const V first = to_keep(density_, least_density, [](const auto& state) { return state(0); });
      const V second = to_keep(heat_, least_heat, [&](const auto& state) {
        return heat_of([&](int f) {
          const V scaled = select(first < V(1), mean(f) + first * (state(f) - mean(f)), state(f));
          return f == 0 ? detail::larger(least_density, scaled) : scaled;
        });
      });
      return select(is_no_gas(), V(0), first * second);
    }

    V least_density, least_heat;

   private:
    [[nodiscard]] V mean(int f) const { return load(fields_[f].averages[0] + i_); }

    // state(f) is field f of it.
    void for_each_state(const auto& visit) const {
      if (kind_.faces) {
        visit([&](int f) { return load(fields_[f].lower + i_); });
        visit([&](int f) { return load(fields_[f].upper + i_); });
      }
      for (int k = 0; k < kind_.values; ++k)
        visit([&](int f) { return load(fields_[f].values[k] + i_); });
      if (kind_.interior) visit([&](int f) { return interior(fields_[f], weight_, mean(f), i_); });
    }

    [[nodiscard]] V heat_of(const auto& state) const {
      if (primitive_) return state(2);
      const V half_volume = V(T{0.5}) / state(0);
      V heat = state(count_ - 1);
      for (int f = 1; f < count_ - 1; ++f) heat = heat - state(f) * (state(f) * half_volume);
      return heat;
    }

    const Line<T>* fields_;
    int count_;
    bool primitive_;
    Kind kind_;
    T weight_;
    Index i_;
    V density_, heat_;
  };

  static void scan_gas(std::span<const Line<T>> fields, Limiter<T> limiter, const auto& scan) {
    const auto as = [&](int count, bool primitive, Kind kind) {
      scan([&](Index i) { return Gas(fields, limiter, count, primitive, kind, i).breaks(); });
    };
    const Kind kind = kind_of(fields[0], limiter);
    const bool plain = kind.values == 0 && !kind.interior;
    if (limiter.primitive) return plain ? as(3, true, {true, 0, false}) : as(3, true, kind);
    if (limiter.gas_fields == 3) return plain ? as(3, false, {true, 0, false}) : as(3, false, kind);
    if (limiter.gas_fields == 5 && plain) return as(5, false, {true, 0, false});
    as(limiter.gas_fields, false, kind);
  }

  // Scales the lanes of `scaled`, and clamps those of `touched`, which takes up the rounding.
  static void scale(const Line<T>& line, const Limiter<T>& limiter, Kind kind, Index i, Mask scaled,
                    Mask touched, const V& factor, const V& floor, const V& ceiling) {
    const V mean = load(line.averages[0] + i);
    const V low = detail::smaller(floor, mean);
    const V high = detail::larger(ceiling, mean);
    const Mask constant = scaled && factor == V(0);  // even if the points are NaN
    for (int k = 0; k < kind.points(); ++k) {
      T* place = point(line, kind, k) + i;
      const V old = load(place);
      const V moved =
          detail::smaller(detail::larger(mean, old),
                          detail::larger(detail::smaller(mean, old), mean + factor * (old - mean)));
      const V inside = detail::smaller(high, detail::larger(low, select(scaled, moved, old)));
      store(place, select(constant, mean, select(touched, inside, old)));
    }
    for (int n = 0; n <= limiter.degree && line.coefficients.data != nullptr; ++n) {
      const V old = load(line.coefficients[n] + i);
      const V about = n == 0 ? mean : V(0);
      store(line.coefficients[n] + i,
            select(constant, about, select(scaled, about + factor * (old - about), old)));
    }
    if (line.marks == nullptr) return;
    const auto marked = lanes_of<T>(select(touched, V(1), V(0)));
    for (int k = 0; k < lanes<T>; ++k) {
      if (marked[k] != 0) line.marks[i + k] = 1;
    }
  }

  // Returns the lanes that it changed.
  static Mask keep_bounds(std::span<const Line<T>> fields, const Limiter<T>& limiter, Kind kind,
                          Index i, Mask live) {
    const auto measure = [&](const Line<T>& line) {
      return Extremes(line, limiter, limiter.bounds_of(line.field), kind, i);
    };
    Mask changed = V(0) < V(0);
    Mask all_scaled = changed;
    V shared(1);
    if (limiter.one_factor) {
      // Noise in one field must not flatten them all, so it is only clamped.
      V slack(0);
      for (const Line<T>& line : fields)
        slack = detail::larger(
            V(4 * Numbers::epsilon()) * detail::magnitude(load(line.averages[0] + i)), slack);
      for (const Line<T>& line : fields) {
        Extremes cell = measure(line);
        const Mask out = live && cell.beyond(kind, cell.floor - slack, cell.ceiling + slack);
        if (!any(out)) continue;
        shared = select(out, detail::smaller(cell.factor(limiter.interior, slack), shared), shared);
        all_scaled = all_scaled || out;
      }
    }
    for (const Line<T>& line : fields) {
      Extremes cell = measure(line);
      const Mask touched = all_scaled || (live && cell.beyond(kind, cell.floor, cell.ceiling));
      if (!any(touched)) continue;
      scale(line, limiter, kind, i, limiter.one_factor ? all_scaled : touched, touched,
            limiter.one_factor ? shared : cell.factor(limiter.interior, V(0)), cell.floor,
            cell.ceiling);
      changed = changed || touched;
    }
    return changed;
  }

  [[gnu::noinline, gnu::flatten]] static Mask keep_gas(std::span<const Line<T>> fields,
                                                       const Limiter<T>& limiter, Index i,
                                                       Mask live) {
    const Kind kind = kind_of(fields[0], limiter);
    Gas gas(fields, limiter, limiter.gas_fields, limiter.primitive, kind, i);
    const Mask broken = live && gas.breaks();
    if (!any(broken)) return broken;
    const V factor = gas.factor();
    const V none(Numbers::infinity());
    for (std::size_t f = 0; f < fields.size(); ++f) {
      const V floor = f == 0                        ? gas.least_density
                      : f == 2 && limiter.primitive ? gas.least_heat
                                                    : -none;
      scale(fields[f], limiter, kind, i, broken, broken, factor, floor, none);
      if (T* theta = fields[f].theta; theta != nullptr)
        store(theta + i, select(live && gas.is_no_gas(), V(0), load(theta + i)));
    }
    return broken;
  }

  // Leaves alone the lanes that the vector before has done, and those of padding.
  [[gnu::noinline, gnu::flatten]] static Index limit_suspects(std::span<const Line<T>> fields,
                                                              const Limiter<T>& given,
                                                              std::uint64_t suspects, Index first,
                                                              Index count, Index cells) {
    const Limiter<T> limiter = given;  // a copy, which the stores cannot alias
    return with_kind(fields[0], limiter, [&](Kind kind) {
      Index limited = 0;
      for (; suspects != 0; suspects &= suspects - 1) {
        const Index fresh = first + std::countr_zero(suspects) * lanes<T>;
        const Index i = std::min(fresh, count - lanes<T>);
        const V lane = lane_numbers<T>();
        const Mask live =
            lane >= V(static_cast<T>(fresh - i)) && lane < V(static_cast<T>(cells - i));
        Mask changed = V(0) < V(0);
        if (kind.monotone || !limiter.bounds.empty())
          changed = keep_bounds(fields, limiter, kind, i, live);
        if (limiter.gas_fields > 0) {
          const Mask broken = keep_gas(fields, given, i, live);
          changed = changed || broken;
        }
        // The paths' flags leave out popcnt, so std::popcount would be a call.
        for (unsigned bits = bits_of(changed); bits != 0; bits &= bits - 1) ++limited;
      }
      return limited;
    });
  }
};

}  // namespace cweno::kernels
