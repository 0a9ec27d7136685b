// Finite-difference fluxes, a face at a time, from docs/mathematics.md.
#include <algorithm>

#include "tests/reference/cell.hpp"
#include "tests/reference/gas.hpp"

namespace reference {
namespace {

// The points of both stencils of a face, from the lowest. Each has a row for each field or wave.
struct FacePoints {
  Fields values{}, fluxes{}, speeds{};
};

class Face {
 public:
  // The face lies below point `above` of the input.
  Face(const Method& method, const Column& column, Index line, Index above, Index face)
      : method_(method), column_(column), line_(line), face_(face), scheme_(method.scheme) {
    const Index n = column.cells();
    const bool near_lower = column.lower == Boundary::one_sided && above <= scheme_.radius;
    const bool near_upper = column.upper == Boundary::one_sided && n - above <= scheme_.radius;
    is_near_end_ = near_lower || near_upper;
    if (is_near_end_) scheme_ = method.at_ends;
    // Both parts of an end's own face come from the last point's polynomial.
    points_ = {near_lower ? std::max<Index>(above - 1, 0) : above - 1,
               near_upper ? std::min(above, n - 1) : above};
    first_ = end_ = points_[0];
    for (const int side : {0, 1}) {
      stencils_[side] = stencil_of(column, points_[side], scheme_.radius);
      positions_[side] = static_cast<Real>(above - points_[side]) - 0.5;
      first_ = std::min(first_, std::ranges::min(stencils_[side].places));
      end_ = std::max(end_, std::ranges::max(stencils_[side].places) + 1);
    }
    // The second part is the mirror image of the first, even if the linear weights are not.
    if (Stencil& second = stencils_[1]; second.cells.own == scheme_.radius) {
      std::ranges::reverse(second.places);
      second.is_reversed = true;
    }
    setting_ = method.setting(scheme_);
    if (setting_.h) setting_.epsilon = epsilon_of(scheme_.name, setting_, 0);
    if (method.o.gas) (gas_ = method.o.gas)->primitive = false;
  }

  struct Flux {
    Numbers fields;
    Real mark;  // whether it was limited
  };

  [[nodiscard]] Flux flux() const {
    const FacePoints points = gather();
    Real fastest = 0, sum = 0;
    for (std::size_t f = 0; f < points.values.size(); ++f) {
      fastest = std::max(fastest, largest(points.speeds[f]));
      sum += total(points.values[f]) + total(points.fluxes[f]);
    }
    if (!std::isfinite(sum)) return {Numbers(points.values.size(), NAN), either_mark};
    const auto parts = split(points.values, points.fluxes, Numbers(points.values.size(), fastest));
    const bool is_resolved = are_resolved(parts);
    Setting setting = setting_;
    setting.clamps = !(is_resolved && method_.projects);
    if (is_resolved) return {join(parts, setting), 0};
    const Numbers flux = method_.projects ? by_waves(points, fastest).value_or(join(parts, setting))
                                          : join(parts, setting);
    if (!gas_ || gas_->positive == 0) return {flux, 0};
    return keep_positive(points, flux);
  }

 private:
  static Real largest(const Numbers& speeds) {
    return std::max(-range_of(speeds).least, range_of(speeds).most);
  }

  // Nothing, if a gas has no speed of sound to speak of.
  [[nodiscard]] std::optional<Numbers> by_waves(const FacePoints& points, Real fastest) const {
    Numbers speeds;
    for (const Numbers& wave : points.speeds) speeds.push_back(largest(wave));
    Fields right = gas_ ? Fields{} : matrix("right");
    if (gas_) {
      const Numbers roe = roe_average(points.values);
      const Index last = energy_field(roe, *gas_);
      const Real sound = sound_speed(roe, *gas_);
      const Real raised =
          std::max(sound, method_.everywhere ? 0 : half_spread(roe, points.values, *gas_));
      if (!(raised * raised > 64 * method_.ulp * (roe[last] - heat_of(roe, *gas_)) / roe[0]))
        return {};
      right = eigenvectors(roe, *gas_, raised);
      for (Index k = 0; k < std::ssize(speeds) && !method_.everywhere; ++k) {
        const bool is_shear = k > 0 && k < last && k != 1 + gas_->normal;
        speeds[k] = (is_shear ? fastest : speeds[k]) + (raised - sound);
      }
    }
    const Fields left = gas_ ? inverse_of(right) : matrix("left");
    Setting setting = setting_;
    setting.keep_sign = false;
    Fields waves;
    for (const Real wave :
         join(split(product(left, points.values), product(left, points.fluxes), speeds), setting))
      waves.push_back({wave});
    return state_at(product(right, waves), 0);
  }

  [[nodiscard]] Flux keep_positive(const FacePoints& points, const Numbers& flux) const {
    const cweno::IdealGas& gas = gas_.value();
    const Real courant = method_.o.courant.value_or(0.5);
    const auto at = [&](const Fields& rows, int side) {
      return state_at(rows, points_[side] - first_);
    };
    const std::array q{at(points.values, 0), at(points.values, 1)},
        f{at(points.fluxes, 0), at(points.fluxes, 1)};
    const Real a = std::max(largest(at(points.speeds, 0)), largest(at(points.speeds, 1)));
    Numbers low, star;
    for (std::size_t k = 0; k < flux.size(); ++k) {
      low.push_back((f[0][k] + f[1][k]) / 2 - a * (q[1][k] - q[0][k]) / 2);
      star.push_back((q[0][k] + q[1][k]) / 2 - (f[1][k] - f[0][k]) / (2 * a));
    }
    const auto half_step = [&](int side, Real theta) {
      Numbers state;
      for (std::size_t k = 0; k < flux.size(); ++k)
        state.push_back((1 - 2 * courant) * q[side][k] +
                        2 * courant *
                            (star[k] + (side == 0 ? -theta : theta) * (flux[k] - low[k]) / a));
      return state;
    };
    const bool is_gas = star[0] > 0 && heat_of(star, gas) > 0;
    Real theta = is_gas ? 1 : 0, mark = 1 - theta;
    for (const bool is_heat : {false, true}) {
      const auto quantity = [&](const Numbers& state) {
        return is_heat ? heat_of(state, gas) : state[0];
      };
      Real share = 1;
      for (int side = 0; side < 2 && is_gas; ++side) {
        const Real start = quantity(half_step(side, 0)), value = quantity(half_step(side, theta));
        const Range bounds{.least = gas.positive * start};
        share = std::min(share, factor_to_keep(start, {value}, bounds));
        mark = std::max(mark, mark_of(method_, {value}, bounds, range_of(star).most));
      }
      theta *= share;
    }
    Numbers limited;
    for (std::size_t k = 0; k < flux.size(); ++k)
      limited.push_back(low[k] + theta * (flux[k] - low[k]));
    return {limited, mark};
  }

  [[nodiscard]] FacePoints gather() const {
    const std::size_t count = column_.fields.size();
    FacePoints points{Fields(count), Fields(count), Fields(count)};
    for (Index place = first_; place < end_; ++place) {
      const Image image = image_at(place, column_.cells(), column_.lower, column_.upper).value();
      Numbers state;
      for (std::size_t f = 0; f < count; ++f)
        state.push_back(image.of(column_.fields[f][image.cell], column_.is_odd[f]));
      if (gas_) {
        add_gas(state, points);
        continue;
      }
      for (Index f = 0; f < std::ssize(state); ++f) {
        const auto given = [&](const char* name) {
          return method_.call.inputs.at(name)({column_.first_field + f, line_, image.cell});
        };
        points.values[f].push_back(state[f]);
        // A mirror negates the flux of an even field.
        points.fluxes[f].push_back(image.of(given("flux"), !column_.is_odd[f]));
        points.speeds[f].push_back(image.of(given("speed"), false));
      }
      // It also swaps waves, so there each takes the largest speed.
      const Real fastest = largest(state_at(points.speeds, place - first_));
      for (Numbers& wave : points.speeds)
        wave.back() = image.of(1, true) < 0 ? fastest : wave.back();
    }
    return points;
  }

  void add_gas(Numbers q, FacePoints& points) const {
    const cweno::IdealGas& gas = gas_.value();
    const Index last = energy_field(q, gas), normal = gas.normal + 1;
    if (method_.o.gas->primitive) {
      Real energy = q[last] / (gas.gamma - 1.0L);
      for (Index f = 1; f < last; ++f) energy += q[0] * q[f] * q[f] / 2;
      for (Index f = 1; f < std::ssize(q); ++f) q[f] = f == last ? energy : q[0] * q[f];
    }
    const Real u = q[normal] / q[0], p = (gas.gamma - 1.0L) * heat_of(q, gas);
    for (Index f = 0; f < std::ssize(q); ++f) {
      points.values[f].push_back(q[f]);
      points.fluxes[f].push_back(u * q[f] + (f == normal ? p : f == last ? u * p : 0));
      points.speeds[f].push_back(u + (f == 0 ? -1 : f == last ? 1 : 0) * sound_speed(q, gas));
    }
  }

  [[nodiscard]] Numbers roe_average(const Fields& values) const {
    const cweno::IdealGas& gas = gas_.value();
    Numbers roe(values.size());  // times the root of its density, with the enthalpy for the energy
    const Index last = energy_field(roe, gas);
    for (const Index point : points_) {
      Numbers q = state_at(values, point - first_);
      q[last] += (gas.gamma - 1.0L) * heat_of(q, gas);
      for (std::size_t f = 0; f < q.size(); ++f) roe[f] += q[f] / std::sqrt(q[0]);
    }
    roe[last] -= (gas.gamma - 1.0L) / gas.gamma * heat_of(roe, gas);
    return roe;
  }

  [[nodiscard]] Fields matrix(const char* name) const {
    const Index n = method_.together;
    Fields rows(n, Numbers(n));
    for (Index k = 0; k < n * n; ++k)
      rows[k / n][k % n] = method_.call.inputs.at(name)({k / n, k % n, line_, face_});
    return rows;
  }

  // (f + a u) / 2 on the stencil of the point below, and (f - a u) / 2 on that of the point above.
  [[nodiscard]] std::array<Fields, 2> split(const Fields& values, const Fields& fluxes,
                                            const Numbers& speeds) const {
    std::array<Fields, 2> parts{Fields(values.size()), Fields(values.size())};
    for (const int side : {0, 1}) {
      for (std::size_t k = 0; k < values.size(); ++k) {
        const Real a = side == 0 ? speeds[k] : -speeds[k];
        for (const Index place : stencils_[side].places)
          parts[side][k].push_back((fluxes[k][place - first_] + a * values[k][place - first_]) / 2);
      }
    }
    return parts;
  }

  [[nodiscard]] bool are_resolved(const std::array<Fields, 2>& parts) const {
    const auto passes = [&](const Numbers& part) { return is_resolved(part, setting_); };
    return !method_.everywhere && !is_near_end_ && std::ranges::all_of(parts[0], passes) &&
           std::ranges::all_of(parts[1], passes);
  }

  [[nodiscard]] Numbers join(const std::array<Fields, 2>& parts, const Setting& setting) const {
    Numbers fluxes(parts[0].size());
    for (const int side : {0, 1}) {
      const Cells cells{.own = stencils_[side].cells.own,
                        .guides = method_.shared ? parts[side] : Fields{}};
      const bool is_reversed = stencils_[side].is_reversed;
      for (std::size_t k = 0; k < fluxes.size(); ++k)
        fluxes[k] += reconstruct(scheme_.name, scheme_.order, parts[side][k], cells, setting)
                         .p(is_reversed ? -positions_[side] : positions_[side]);
    }
    return fluxes;
  }

  const Method& method_;
  const Column& column_;
  Index line_, face_;
  cweno::SchemeInfo scheme_;
  Setting setting_;
  std::optional<cweno::IdealGas> gas_;  // in conserved variables
  bool is_near_end_;
  std::array<Index, 2> points_;
  std::array<Stencil, 2> stencils_;
  std::array<Real, 2> positions_;  // of the face, in the cell of each point
  Index first_, end_;
};

}  // namespace

Arrays run_fluxes(const Method& method) {
  const auto ghosts = [&](Boundary rule) {
    return rule == Boundary::ghost ? method.scheme.radius + 1 : 0;
  };
  Extents extents = method.averages.extents;
  extents[2] += 1 - ghosts(method.lower) - ghosts(method.upper);
  Array fluxes{extents}, marks{{1, extents[1], extents[2]}};
  for (Index first = 0; first < extents[0]; first += method.together) {
    for (Index line = 0; line < extents[1]; ++line) {
      const Column column = column_of(method, first, line);
      for (Index face = 0; face < extents[2]; ++face) {
        const auto [flux, mark] =
            Face(method, column, line, face + ghosts(method.lower), face).flux();
        for (Index f = 0; f < method.together; ++f) fluxes({first + f, line, face}) = flux[f];
        marks({0, line, face}) = mark;
      }
    }
  }
  return {{"fluxes", fluxes}, {"limited", marks}};
}

}  // namespace reference
