// How each array of a call is drawn, once the options are.
#include <algorithm>

#include "tests/promises/draw.hpp"
#include "tests/reference/gas.hpp"

namespace test {
namespace {

using cweno::Boundary;
using reference::Extents;
using reference::Index;
using reference::size_of;

// Stretches of waves, plateaus and noise, between -1 and 1. All the fields change their kind in
// the same cells, so that some cells are resolved in all of them.
class Mixture {
 public:
  Mixture(Drawing& d, const Extents& extents) : d_(d), extents_(extents) {
    const Index cells = size_of({extents.begin() + 1, extents.end()});
    while (std::ssize(kinds_) < cells) {
      const Kind kind = d.one_of<Kind>({wave, wave, plateau, noise, noise, ripple});
      for (int length = 1 + d.pick(kind == wave ? 30 : 12), i = 0; i < length; ++i)
        kinds_.emplace_back(kind, i == 0);
    }
    kinds_.resize(cells);
  }

  // In order, from entry 0.
  double operator()(Index k) {
    const auto [kind, starts] = kinds_[k % std::ssize(kinds_)];
    if (starts) level_ = d_.between(-0.99, 0.99);
    const Index row = k / extents_.back(), place = k % extents_.back();
    const double sine = std::sin(0.25 * place + 0.15 * row + 3 * level_);
    return kind == wave      ? sine
           : kind == plateau ? level_
           : kind == noise   ? d_.between(-1, 1)
                             : level_ + 1e-2 * sine;
  }

 private:
  enum Kind { wave, plateau, noise, ripple };

  Drawing& d_;
  Extents extents_;
  std::vector<std::pair<Kind, bool>> kinds_;
  double level_ = 0;
};

// The same numbers as a gas, whose density and pressure at times come near 0.
void make_gas(Drawing& d, std::vector<double>& u) {
  const cweno::IdealGas& gas = d.o.gas.value();
  const Index fields = d.extents[0], cells = std::ssize(u) / fields, last = 1 + d.momenta;
  const double least = d.chance(2) ? 0.02 : 1, speed = d.chance(4) ? 3 : 0.5;
  // A magnetic field often lacks some of its components, where waves have the same speed.
  std::array<double, 3> strengths{};
  for (double& strength : strengths) strength = gas.magnetic ? d.one_of<double>({0, 1, 1, 4}) : 0;
  for (Index i = 0; i < cells; ++i) {
    const auto field = [&](Index f) -> double& { return u[f * cells + i]; };
    field(0) += 1 + least;
    field(last) += 1 + least;
    for (Index f = 1; f < fields; ++f) {
      if (gas.magnetic && f > last && f < 8)
        field(f) *= strengths[f - 5];
      else if (f != last)
        field(f) = f < last ? speed * field(f) : 0.5 + 0.52 * field(f);
    }
    if (gas.primitive) continue;
    field(last) /= gas.gamma - 1;
    for (Index f = 1; f < fields; ++f) {
      if (f < last) field(last) += field(0) * field(f) * field(f) / 2;
      if (f != last) field(f) *= field(0);
    }
  }
}

void draw_averages(Drawing& d) {
  Extents extents = d.extents;
  if (d.o.input == cweno::Input::nodes && d.o.boundary != Boundary::periodic) ++extents.back();
  std::vector<double> u(size_of(extents));
  Mixture mixture(d, extents);
  for (Index k = 0; k < std::ssize(u); ++k) u[k] = mixture(k);
  if (d.o.gas) make_gas(d, u);
  d.give(extents, [&](Index k) { return u[k]; });
}

// Of the cells that are swept, or of the faces of fluxes, with `rows` before them.
Extents swept_extents(const Drawing& d, Index rows) {
  const Index ghosts = d.ghosts(d.o.boundary, d.o.upper_boundary.value_or(d.o.boundary));
  return {rows, d.extents[0], d.extents[1],
          d.extents[2] - ghosts + 2 * int{d.by_face} + int{d.is({Form::flux})}};
}

// Of an array that may be the same for all the fields, or all the lines. It has `count` entries
// along the axis.
Extents column_extents(Drawing& d, Index count, bool may_differ_by_field) {
  Extents extents = d.extents;
  extents.back() = count;
  const int form = d.pick(8);
  if (form == 0 && !d.is({Form::box})) return {count};
  if (form == 1) extents[1] = 1;
  if (form == 2 || !may_differ_by_field) extents[0] = 1;
  if (form > 4) extents.erase(extents.begin());
  return extents;
}

Extents grid_extents(Drawing& d, Index count) {
  return column_extents(d, count, !d.o.gas && !d.o.shared && !d.has_guide);
}

// Widths are multiples of 1/8, so that the edges of two grids often coincide. A few vanish, but
// the second of a period does not, nor its only one: a new grid may span only 1,000 periods.
double draw_width(Drawing& d, Index place, Index cells, double thin = 0x1p-20) {
  const bool may_vanish = !d.has_rule(Boundary::periodic) || (place != 1 && cells > 1);
  if (may_vanish && d.chance(12)) return 0;
  if (may_vanish && d.chance(30)) return thin;
  return (4 + d.pick(9)) / 8.0;
}

// Where the other grid is given by its widths, this one rises from 0 on a radial grid.
void draw_edges(Drawing& d, Index cells, bool starts_at_zero) {
  // A bin's parts are differences of places in a layer, so a very thin one loses digits.
  const double thin = d.draw.has("coordinate") ? 0x1p-7 : 0x1p-20;
  double edge = 0, direction = 1;
  const auto next = [&](Index k) {
    if (k % (cells + 1) > 0)
      return edge += direction * draw_width(d, k % (cells + 1) - 1, cells, thin);
    direction = d.is_radial() || !d.chance(4) ? 1 : -1;
    return edge = starts_at_zero ? 0 : d.pick(9) / 4.0 + (direction < 0 ? cells - 1.0 : 0);
  };
  d.give(grid_extents(d, cells + 1), next, true);
}

// The same edges in the other type, after a stretch that makes them round differently in each.
void draw_agreeing_edges(Drawing& d) {
  reference::Array& old = d.draw.inputs.at("edges");
  const reference::Array exact = old;
  const auto stretched = [&](Index k) { return static_cast<double>(1.1 * exact.numbers[k]); };
  for (Index k = 0; k < std::ssize(old.numbers); ++k)
    old.numbers[k] = d.has_float_grids ? static_cast<float>(stretched(k)) : stretched(k);
  d.has_float_grids = !d.has_float_grids;
  d.give(exact.extents, stretched, true);
}

// Some bins are open at an end.
void open_bins(Drawing& d) {
  reference::Array& bins = d.draw.inputs.at("new_edges");
  const Index count = bins.extents.back();
  for (Index k = 0; k < std::ssize(bins.numbers) && count > 1; k += count) {
    reference::Real &first = bins.numbers[k], &last = bins.numbers[k + count - 1];
    const double far_away = last < first ? -INFINITY : INFINITY;
    if (d.chance(5)) first = -far_away;
    if (d.chance(5)) last = far_away;
  }
}

void draw_coordinate(Drawing& d) {
  const bool is_on_edges = d.chance(3);
  const Extents extents = grid_extents(d, d.extents[2] + int{is_on_edges});
  const double noise = d.chance(2) ? 0.1 : 2;
  // On edges it is at times a multiple of 1/4, so that it is level, or meets an edge of the bins.
  const bool is_coarse = is_on_edges && d.chance(2);
  const auto entry = [&](Index k) {
    return 0.5 * (k % extents.back()) + (is_coarse ? d.pick(6) / 4.0 : d.between(0, noise));
  };
  d.give(extents, entry, true);
}

void draw_new_edges(Drawing& d) {
  const bool may_stretch = d.is({Form::remap}) && d.draw.has("edges") && !d.o.totals &&
                           !d.is_radial() && !d.has_rule(Boundary::periodic);
  if (may_stretch && d.chance(6)) return draw_agreeing_edges(d);
  if (d.chance(5)) d.has_float_grids = !d.has_float_grids;
  draw_edges(d, d.pick(d.extents[2] + 4), d.is({Form::remap}) && d.draw.has("widths"));
  if (d.is({Form::transform})) open_bins(d);
}

// Each column is present down to one of a few depths, and some not at all.
void draw_sea_floor(Drawing& d) {
  const Index cells = d.extents[2];
  const std::vector<Index> depths{0, cells, d.pick(cells + 1), d.pick(cells + 1)};
  Index depth = 0;
  d.give(grid_extents(d, cells), [&](Index k) {
    if (k % cells == 0) depth = d.one_of(depths);
    return k % cells < depth;
  });
}

void draw_widths(Drawing& d, Index cells) {
  d.give(
      grid_extents(d, cells), [&](Index k) { return draw_width(d, k % cells, cells); }, true);
}

// Amounts are the averages times the widths, so a layer of no width holds nothing.
void make_amounts(Drawing& d) {
  reference::Arrays& inputs = d.draw.inputs;
  for (Index k = 0; k < size_of(d.extents); ++k) {
    const Index f = k / d.extents[2] / d.extents[1], line = k / d.extents[2] % d.extents[1],
                i = k % d.extents[2];
    const auto width =
        d.draw.has("widths")
            ? inputs.at("widths")({f, line, i})
            : std::abs(inputs.at("edges")({f, line, i + 1}) - inputs.at("edges")({f, line, i}));
    reference::Real& amount = inputs.at("averages").numbers[k];
    amount =
        d.draw.single ? static_cast<float>(amount * width) : static_cast<double>(amount * width);
  }
}

void draw_left(Drawing& d) {
  const reference::Array& right = d.draw.inputs.at("right");
  const Index n = d.extents[0], cells = size_of(right.extents) / (n * n);
  std::vector<reference::Fields> inverses;
  for (Index i = 0; i < cells; ++i) {
    reference::Fields matrix(n, reference::Numbers(n));
    for (Index k = 0; k < n * n; ++k) matrix[k / n][k % n] = right.numbers[k * cells + i];
    inverses.push_back(reference::inverse_of(matrix));
  }
  d.give(right.extents, [&](Index k) {
    return static_cast<double>(inverses[k % cells][k / cells / n][k / cells % n]);
  });
}

bool has_own_grids(const Drawing& d) {
  return d.is({Form::columns, Form::remap, Form::transform});
}

bool gives_cells(const Drawing& d) {
  return d.is({Form::line, Form::masked, Form::columns});
}

bool gives_polynomials(const Drawing& d) {
  return (gives_cells(d) || d.is({Form::box})) && d.scheme.has_polynomial;
}

bool borrows_its_ends(const Drawing& d) {
  return !d.scheme.every_feature && d.has_rule(Boundary::one_sided);
}

bool refines_a_box(const Drawing& d) {
  return d.is({Form::box}) && (d.o.samples.are_parts() || !d.o.axis_parts.empty());
}

// clang-format off
const Rules rules{
    {"averages", draw_averages},
    {"guide", [](Drawing& d) {
       Extents extents = d.extents;
       extents[0] = 1 + d.pick(2);
       if (d.has_guide) d.give(extents, Mixture(d, extents));
     }},
    {"right", [](Drawing& d) {
       if (!d.has_vectors) return;
       const Index n = d.extents[0];
       const Extents extents = swept_extents(d, n);
       d.give(extents, [&](Index k) {
         const Index entry = k / (extents[2] * extents[3]);
         return (entry / n == entry % n ? 1.5 : 0) + d.between(-0.4, 0.4);
       });
     }},
    {"left", [](Drawing& d) { if (d.has_vectors) draw_left(d); }},
    {"weights_from", [](Drawing& d) {
       if (d.has_given_weights)
         d.give(swept_extents(d, d.scheme.polynomials), [&](Index) { return d.between(0.01, 1); });
     }},
    {"flux", [](Drawing& d) {
       if (!d.is({Form::flux}) || d.o.gas) return;
       const reference::Numbers& u = d.draw.inputs.at("averages").numbers;
       d.give(d.extents, [&](Index k) { return static_cast<double>(u[k] * (1 + u[k] / 4)); });
     }},
    {"speed", [](Drawing& d) {
       if (d.draw.has("flux"))
         d.give(column_extents(d, d.extents[2], true), [&](Index) { return d.between(-2, 2); });
     }},
    {"mask", [](Drawing& d) {
       if (!d.is({Form::masked}) && !((has_own_grids(d) || d.is({Form::box})) && d.chance(3))) return;
       if (has_own_grids(d) && d.chance(3)) return draw_sea_floor(d);
       const int absent_one_in = d.chance(2) ? 4 : d.is({Form::box}) ? 60 : 12;
       d.give(grid_extents(d, d.extents.back()), [&](Index) { return !d.chance(absent_one_in); });
     }},
    {"edges", [](Drawing& d) { if (has_own_grids(d) && d.chance(2)) draw_edges(d, d.extents[2], false); }},
    {"widths", [](Drawing& d) {
       if (has_own_grids(d) && !d.draw.has("edges")) draw_widths(d, d.extents[2]);
       if (d.o.totals) make_amounts(d);
     }},
    {"coordinate", [](Drawing& d) { if (d.is({Form::transform})) draw_coordinate(d); }},
    {"new_edges", [](Drawing& d) {
       if (d.is({Form::transform}) || (d.is({Form::remap}) && !d.chance(3))) draw_new_edges(d);
     }},
    {"new_widths", [](Drawing& d) {
       if (d.is({Form::remap}) && !d.draw.has("new_edges")) draw_widths(d, d.pick(d.extents[2] + 4));
     }},
    {"shift", [](Drawing& d) {
       const auto distance = [&](Index) { return d.chance(5) ? d.pick(41) - 20 : d.between(-9, 9); };
       if (d.is({Form::shift})) d.give(grid_extents(d, 1), distance, true);
     }},

    {"fluxes", [](Drawing& d) { if (d.is({Form::flux})) d.want(); }},
    {"covered", [](Drawing& d) { if (d.is({Form::remap, Form::transform}) && d.chance(2)) d.want(); }},
    {"remapped", [](Drawing& d) {
       const bool gives_layers = d.is({Form::remap, Form::transform, Form::shift});
       if ((gives_layers && d.draw.outputs.empty()) || ((gives_layers || refines_a_box(d)) && !d.chance(6)))
         d.want();
     }},
    {"below", [](Drawing& d) { if (d.by_face && !d.chance(3)) d.want(); }},
    {"above", [](Drawing& d) { if (d.by_face && (!d.draw.has("below") || d.chance(2))) d.want(); }},
    {"values", [](Drawing& d) {
       const bool has_samples = d.o.samples.size() > 0 || !d.o.positions.empty() || d.o.face_gauss > 0;
       if (has_samples && !refines_a_box(d) && !d.chance(5)) d.want();
     }},
    {"theta", [](Drawing& d) { if (gives_polynomials(d) && d.chance(5)) d.want(); }},
    {"shares", [](Drawing& d) {
       if (gives_cells(d) && gives_polynomials(d) && !borrows_its_ends(d) && d.chance(4)) d.want();
     }},
    {"limited", [](Drawing& d) { if ((gives_cells(d) || d.is({Form::box})) && d.chance(4)) d.want(); }},
    {"coefficients", [](Drawing& d) {
       const bool has_room = !borrows_its_ends(d) || d.scheme.order > 3;
       if (gives_polynomials(d) && has_room &&
           (d.chance(5) || (d.is({Form::box}) && d.draw.outputs.empty())))
         d.want();
     }},
    {"lower", [](Drawing& d) { if (gives_cells(d) && d.chance(2)) d.want(); }},
    {"upper", [](Drawing& d) { if (gives_cells(d) && (d.draw.outputs.empty() || d.chance(2))) d.want(); }},
};
// clang-format on

}  // namespace

const Rules& array_rules() {
  return rules;
}

}  // namespace test
