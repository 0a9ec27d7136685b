// New averages, by direct integration of each cell's polynomial: shifts, remaps and transforms.
#include <algorithm>

#include "tests/reference/cell.hpp"

namespace reference {
namespace {

// A present layer of the old grid. `from` is the edge of its lower index, so it may exceed `to`.
struct Layer {
  Index cell;
  Real from, to;
  Numbers means;
  std::vector<Polynomial> polynomials;

  [[nodiscard]] Real position(Real y) const { return (y - from) / (to - from) - 0.5; }
};

// What a new layer has gathered.
struct Content {
  Real weight = 0;
  Numbers sums;

  // A whole layer brings its mean, which a NaN elsewhere in its stencil does not spoil.
  void add(const Layer& layer, Real from, Real to, Real own_weight) {
    weight += own_weight;
    const bool is_whole = std::abs(to - from) == 1;
    for (std::size_t f = 0; f < sums.size(); ++f)
      sums[f] += own_weight * (is_whole ? layer.means[f] : layer.polynomials[f].average(from, to));
  }
};

Real direction_of(const Numbers& edges) {
  return edges.empty() || edges.back() >= edges.front() ? 1 : -1;
}

// Whether the two grids of a remap may be meant to agree, and differ by the rounding of float.
bool differ_by_float(const Call& call) {
  const auto count = std::ranges::count_if(
      call.in_float, [](const std::string& name) { return name != "coordinate"; });
  return !call.has("coordinate") &&
         (count == 1 || (count == 2 && (call.has("widths") || call.has("new_widths"))));
}

// The entry that is nearest to `place`, if none that differs from it is as near.
std::optional<Real> nearest_of(const Numbers& entries, Real place) {
  if (entries.empty()) return {};
  const auto distance = [&](Real entry) { return std::abs(entry - place); };
  const Real nearest = std::ranges::min(entries, {}, distance);
  const auto ties = [&](Real entry) {
    return entry != nearest && distance(entry) == distance(nearest);
  };
  return std::ranges::any_of(entries, ties) ? std::nullopt : std::optional(nearest);
}

// An old and a new edge that are each other's nearest, and agree to that rounding, are one edge.
Numbers joined(const Numbers& y, const Numbers& old_edges, Real origin) {
  Numbers found = y;
  for (Real& edge : found) {
    const std::optional<Real> old = nearest_of(old_edges, edge);
    if (old && nearest_of(y, *old) == edge &&
        std::abs(*old - edge) <= 0x1p-23 * std::max(std::abs(edge), std::abs(edge - origin)))
      edge = *old;
  }
  return found;
}

// The old and the new edges. On a radial grid they are r^2 / 2 or r^3 / 3, unless they are bins.
std::pair<Numbers, Numbers> grids_of(const Method& method, Index field, Index line) {
  const auto row = [&](const char* name) {
    Numbers entries;
    for (Index i = 0; method.call.has(name) && i < method.call.inputs.at(name).extents.back(); ++i)
      entries.push_back(method.call.inputs.at(name)({field, line, i}));
    return entries;
  };
  const bool has_bins = method.call.has("coordinate");
  // Old widths start at 0, and new ones at the first old edge. Each goes the other grid's way.
  const auto edges_of = [&](const char* edges, const char* widths, Real start, Real direction) {
    if (method.call.has(edges)) return row(edges);
    Numbers found{start};
    for (const Real width : row(widths)) found.push_back(found.back() + direction * width);
    return found;
  };
  Numbers x = edges_of("edges", "widths", 0, has_bins ? 1 : direction_of(row("new_edges")));
  Numbers present_edges;
  for (Index i = 0; i + 1 < std::ssize(x); ++i) {
    if (!method.call.has("mask") || method.call.inputs.at("mask")({field, line, i}) != 0)
      present_edges.insert(present_edges.end(), {x[i], x[i + 1]});
  }
  Numbers y = edges_of("new_edges", "new_widths", x[0], direction_of(present_edges));
  if (differ_by_float(method.call))
    y = joined(y, present_edges, method.call.has("new_widths") ? y[0] : 0);
  const int power = 1 + static_cast<int>(method.o.geometry);
  for (Real& r : x) r = std::pow(r, power) / power;
  for (Real& r : y) r = has_bins ? r : std::pow(r, power) / power;
  return {x, y};
}

std::vector<Layer> layers_of(const Method& method, const Column& column, const Numbers& x) {
  const Points whole_cell = [&](const Polynomial& p) {
    return p.bernstein(method.scheme.order - 1);
  };
  std::vector<Layer> layers;
  for (Index i = 0; i < column.cells(); ++i) {
    if (!column.is_present[i]) continue;
    Layer& layer = layers.emplace_back(Layer{i, x[i], x[i + 1], {}, {}});
    for (const Numbers& u : column.fields) layer.means.push_back(u[i]);
    if (column.has_vanished(i)) {
      for (const Numbers& u : column.fields) layer.polynomials.push_back({u[i]});
      continue;
    }
    Cell cell = reconstruct_cell(method, column, i);
    limit_cell(method, column, whole_cell, method.is_bounded_by_default(), cell);
    layer.polynomials = cell.polynomials;
  }
  return layers;
}

// The layers, with as many of their periodic images as the new edges need. New edges that begin
// with a period, on an old layer of no width, copy that one and not one of the period before.
std::vector<Layer> repeated(const std::vector<Layer>& layers, const Numbers& x, const Numbers& y) {
  const Real period = x.back() - x.front();
  if (period == 0) return layers;
  const auto [first, last] = range_of({(y.front() - x[0]) / period, (y.back() - x[0]) / period});
  const bool begins_on_a_point = layers[0].cell == 0 && layers[0].from == layers[0].to;
  std::vector<Layer> all;
  for (auto turn = static_cast<Index>(std::floor(first)) - (begins_on_a_point ? 0 : 1);
       turn <= last; ++turn) {
    for (Layer image : layers) {
      image.from += turn * period;
      image.to += turn * period;
      all.push_back(image);
    }
  }
  return all;
}

// A new layer of no width copies an old one at its point: the first, the second and so on for
// several. Without one, it takes the value there, or on an edge the mean of the two sides.
void add_point(const std::vector<Layer>& layers, Real y, Index copies_before, Content& content) {
  const Layer* copy = nullptr;
  for (const Layer& layer : layers) {
    if (layer.from == y && layer.to == y && copies_before-- >= 0) copy = &layer;
  }
  if (copy != nullptr) return content.add(*copy, 0, 0, 1);
  for (const Layer& layer : layers) {
    if (std::abs(layer.position(y)) <= 0.5)
      content.add(layer, layer.position(y), layer.position(y), 1);
  }
}

void remap(const Method& method, std::vector<Layer> layers, const Numbers& x, Numbers& y,
           std::vector<Content>& contents) {
  if (layers.empty()) return;
  if (method.lower == Boundary::periodic) {
    layers = repeated(layers, x, y);
  } else {
    const Range extent = range_of({layers.front().from, layers.back().to});
    const Real start = extent.least, end = extent.most;
    // The new edge that is nearest to an end is at it, if they agree to the rounding of float.
    const Real rounding =
        differ_by_float(method.call) ? 0x1p-23 * (1 + static_cast<int>(method.o.geometry)) : 0;
    const auto agreeing = [&](Real own) {
      const Real nearest = nearest_of(y, own).value_or(own);
      return std::abs(nearest - own) <= rounding * std::abs(own) ? std::clamp(nearest, start, end)
                                                                 : own;
    };
    const Real inner_start = agreeing(start), inner_end = agreeing(end);
    for (Real& edge : y) {
      if (inner_start < inner_end)
        edge = edge == inner_start ? start : edge == inner_end ? end : edge;
      const Real within = std::clamp(edge, start, end);
      if (std::abs(edge - within) <= 1e-6 * (end - start)) edge = within;
    }
  }
  const bool is_reversed = x.front() != x.back() && direction_of(x) != direction_of(y);
  for (Index j = 0; j < std::ssize(contents); ++j) {
    const auto [from, to] = range_of({y[j], y[j + 1]});
    if (from == to) {
      const Index before = is_reversed ? std::count(y.begin() + j + 2, y.end(), from)
                                       : std::count(y.begin(), y.begin() + j, from);
      add_point(layers, from, before, contents[j]);
    }
    for (const Layer& layer : layers) {
      const Range own = range_of({layer.from, layer.to});
      const Real a = std::max(from, own.least), b = std::min(to, own.most);
      if (a < b) contents[j].add(layer, layer.position(a), layer.position(b), b - a);
    }
  }
}

// In a layer, the coordinate is the parabola with its average and its bounded faces, scaled to stay
// within its bounds.
Polynomial coordinate_in(const Method& bounded, const Column& column, Index index) {
  const Real mean = column.fields[0][index];
  if (column.has_vanished(index)) return {mean, 0, 0};
  Cell cell = reconstruct_cell(bounded, column, index);
  const Points faces = [](const Polynomial& p) { return Numbers{p(-0.5), p(0.5)}; };
  limit_cell(bounded, column, faces, true, cell);
  const Real lower = cell.polynomials[0](-0.5) - mean, upper = cell.polynomials[0](0.5) - mean;
  Polynomial p{mean - (lower + upper) / 4, upper - lower, 3 * (lower + upper)};
  if (std::abs(p[1]) < std::abs(p[2]))
    p.scale_about(mean,
                  factor_to_keep(mean, {p(-p[1] / (2 * p[2]))}, bounded_range(cell.stencil, 0)));
  return p;
}

// Where the parabola crosses any of the values within the cell, with the cell's ends, in order.
Numbers cuts_of(const Polynomial& p, const Numbers& values) {
  Numbers cuts{-0.5, 0.5};
  for (const Real value : values) {
    const Real root = std::sqrt(p[1] * p[1] - 4 * p[2] * (p[0] - value));
    const Real q = -(p[1] + std::copysign(root, p[1])) / 2;
    for (const Real x : {q / p[2], (p[0] - value) / q}) {
      if (std::abs(x) < 0.5) cuts.push_back(x);
    }
  }
  std::ranges::sort(cuts);
  return cuts;
}

void transform(const Method& method, const Column& column, Index line,
               const std::vector<Layer>& layers, Numbers bins, std::vector<Content>& contents) {
  // The coordinate is reconstructed on the same cells, as one field that no option is about.
  const Call alone{.scheme = method.call.scheme,
                   .options = {.weights = method.o.weights},
                   .inputs = {{"averages", {{1, 1, 0}}}}};
  Column coordinate = column;
  coordinate.fields = {Numbers(column.cells())};
  coordinate.guides = {};
  coordinate.is_odd = {false};
  const Real sign = direction_of(bins);
  for (Real& edge : bins) edge *= sign;
  const Array& array = method.call.inputs.at("coordinate");
  const bool is_on_edges = array.extents.back() > column.cells();
  const auto entry = [&](Index i) { return sign * array({column.first_field, line, i}); };
  Numbers given;
  for (const Layer& layer : layers) {
    given.push_back(coordinate.fields[0][layer.cell] = entry(layer.cell));
    if (is_on_edges) given.push_back(entry(layer.cell + 1));
  }
  if (layers.empty() || contents.empty()) return;
  // An end bin takes what lies beyond it, unless a given value does.
  if (range_of(given).least >= bins.front()) bins.front() = -INFINITY;
  if (range_of(given).most <= bins.back()) bins.back() = INFINITY;

  for (const Layer& layer : layers) {
    const Index i = layer.cell;
    const Polynomial p = is_on_edges
                             ? Polynomial{(entry(i) + entry(i + 1)) / 2, entry(i + 1) - entry(i), 0}
                             : coordinate_in(Method(alone), coordinate, i);
    // Where the parabola meets a bound at a bin's edge, its rounding must not cut off a sliver.
    Range bounds{-INFINITY, INFINITY};
    if (!is_on_edges && !coordinate.has_vanished(i))
      bounds = bounded_range(stencil_of(coordinate, i, method.scheme.radius), 0);
    const Numbers cuts = cuts_of(p, bins);
    for (std::size_t k = 1; k < cuts.size(); ++k) {
      const Real value = std::clamp(p.average(cuts[k - 1], cuts[k]), bounds.least, bounds.most);
      const Real thickness = std::abs(layer.to - layer.from) * (cuts[k] - cuts[k - 1]);
      const bool is_rounding = cuts[k] - cuts[k - 1] < 1e-17L;
      if (value < bins.front() || value > bins.back() || thickness == 0 || is_rounding) continue;
      const Index bin = std::upper_bound(bins.begin(), bins.end() - 1, value) - bins.begin() - 1;
      contents[bin].add(layer, cuts[k - 1], cuts[k], thickness);
    }
  }
}

}  // namespace

Arrays run_remap(const Method& method) {
  const Arrays& inputs = method.call.inputs;
  const bool has_bins = inputs.contains("coordinate");
  const Index count = inputs.contains("new_edges") ? inputs.at("new_edges").extents.back() - 1
                                                   : inputs.at("new_widths").extents.back();
  Array remapped{{method.averages.extents[0], method.averages.extents[1], count}};
  Array covered = remapped;
  for (Index first = 0; first < remapped.extents[0]; first += method.together) {
    for (Index line = 0; line < remapped.extents[1]; ++line) {
      auto [x, y] = grids_of(method, first, line);
      Numbers widths;
      for (std::size_t i = 1; i < x.size(); ++i) widths.push_back(std::abs(x[i] - x[i - 1]));
      const Column column = column_of(method, first, line, widths);
      const std::vector<Layer> layers = layers_of(method, column, x);
      std::vector<Content> contents(count, {0, Numbers(method.together)});
      if (has_bins)
        transform(method, column, line, layers, y, contents);
      else
        remap(method, layers, x, y, contents);

      for (Index j = 0; j < count; ++j) {
        const auto& [weight, sums] = contents[j];
        const Real width = has_bins || y[j] != y[j + 1] ? weight : 0;
        for (Index f = 0; f < method.together; ++f) {
          covered({first + f, line, j}) = width;
          remapped({first + f, line, j}) = method.o.totals ? (width > 0 ? sums[f] : 0)
                                           : weight > 0    ? sums[f] / weight
                                                           : NAN;
        }
      }
    }
  }
  return {{"remapped", remapped}, {"covered", covered}};
}

// A shift cuts each cell in two, and the limits hold for the averages of both parts.
Arrays run_shift(const Method& method) {
  Array shifted{method.averages.extents};
  for (Index first = 0; first < shifted.extents[0]; first += method.together) {
    for (Index line = 0; line < shifted.extents[1]; ++line) {
      const Column column = column_of(method, first, line);
      const Real distance = method.call.inputs.at("shift")({first, line, 0});
      const auto whole = static_cast<Index>(std::floor(distance));
      const Real cut = 0.5 - (distance - whole);
      const Points parts = [&](const Polynomial& p) {
        Numbers values = method.o.whole_cell ? p.bernstein(method.scheme.order - 1) : Numbers{};
        values.insert(values.end(), {p.average(-0.5, cut), p.average(cut, 0.5)});
        return values;
      };
      for (Index i = -1; i < column.cells() && column.cells() > 0; ++i) {
        Cell cell = reconstruct_cell(method, column, i - whole);
        limit_cell(method, column, parts, method.is_bounded_by_default(), cell);
        for (Index f = 0; f < method.together; ++f) {
          const Polynomial& p = cell.polynomials[f];
          if (i >= 0)
            shifted({first + f, line, i}) +=
                cut == 0.5 ? cell.stencil.means()[f] : (cut + 0.5) * p.average(-0.5, cut);
          if (i + 1 < column.cells() && cut < 0.5)
            shifted({first + f, line, i + 1}) += (0.5 - cut) * p.average(cut, 0.5);
        }
      }
    }
  }
  return {{"remapped", shifted}};
}

}  // namespace reference
