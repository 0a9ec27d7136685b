#include "tests/reference/column.hpp"

#include <algorithm>
#include <cmath>

namespace reference {
namespace {

Numbers row_of(const Array& array, Index field, Index line) {
  Numbers row(array.extents.back());
  for (Index i = 0; i < std::ssize(row); ++i) row[i] = array({field, line, i});
  return row;
}

Numbers steps_between(const Numbers& values) {
  Numbers steps;
  for (std::size_t i = 1; i < values.size(); ++i) steps.push_back(values[i] - values[i - 1]);
  return steps;
}

Numbers widths_of(const Method& method, Index field, Index line) {
  const Arrays& inputs = method.call.inputs;
  if (inputs.contains("widths")) return row_of(inputs.at("widths"), field, line);
  Numbers widths = steps_between(inputs.contains("edges")
                                     ? row_of(inputs.at("edges"), field, line)
                                     : Numbers(method.o.edges.begin(), method.o.edges.end()));
  for (Real& width : widths) width = std::abs(width);
  return widths;
}

// The slope between two nodes is the average of the derivative.
Numbers slopes_of(Numbers nodes, const Method& method, const Numbers& widths) {
  if (method.lower == Boundary::periodic && !nodes.empty()) nodes.push_back(nodes[0]);
  Numbers slopes = steps_between(nodes);
  for (std::size_t i = 0; i < slopes.size(); ++i)
    slopes[i] /= widths.empty() ? *method.o.spacing : widths[i];
  return slopes;
}

// A layer has vanished if it is under `thin` of the nearest one, on either side, that has not.
std::vector<bool> vanished_layers(const Column& column, Real thin) {
  const Index n = column.cells();
  std::vector<bool> vanished(n);
  for (const bool upward : {true, false}) {
    Real nearest = 0;
    for (Index k = 0; k < n; ++k) {
      const Index i = upward ? k : n - 1 - k;
      const Real width = column.is_present[i] ? column.widths[i] : 0;
      const bool is_thin = column.is_present[i] && (width == 0 || width < thin * nearest);
      vanished[i] = vanished[i] || is_thin;
      if (!is_thin) nearest = width;
    }
  }
  return vanished;
}

}  // namespace

std::optional<Image> image_at(Index place, Index cells, Boundary lower, Boundary upper) {
  if (place >= 0 && place < cells) return Image{place};
  const Index end_cell = place < 0 ? 0 : cells - 1;
  switch (place < 0 ? lower : upper) {
    case Boundary::periodic:
      return Image{(place % cells + cells) % cells};
    case Boundary::extend:
      return Image{end_cell};
    case Boundary::zero:
      return Image{.cell = end_cell, .is_zero = true};
    case Boundary::mirror: {
      auto image = image_at(place < 0 ? -1 - place : 2 * cells - 1 - place, cells, lower, upper);
      if (image) image->is_reflected = !image->is_reflected;
      return image;
    }
    default:
      return std::nullopt;
  }
}

bool Column::has_vanished(Index cell) const {
  return cell >= 0 && cell < cells() && !std::ranges::binary_search(fitted, cell);
}

Column column_of(const Method& method, Index first_field, Index line, const Numbers& widths) {
  const Arrays& inputs = method.call.inputs;
  const bool has_nodes = method.o.input == cweno::Input::nodes;
  Column column{.first_field = first_field,
                .widths = widths.empty() ? widths_of(method, first_field, line) : widths,
                .lower = method.lower,
                .upper = method.upper};
  for (Index f = first_field; f < first_field + method.together; ++f) {
    Numbers& u = column.fields.emplace_back(row_of(method.averages, f, line));
    if (has_nodes) u = slopes_of(u, method, column.widths);
    for (std::size_t i = 0; i < u.size() && method.o.totals; ++i)
      u[i] = column.widths[i] > 0 ? u[i] / column.widths[i] : 0;
    column.is_odd.push_back(method.is_odd(f) != has_nodes);  // an even field has an odd slope
  }
  for (Index g = 0; inputs.contains("guide") && g < inputs.at("guide").extents[0]; ++g)
    column.guides.push_back(row_of(inputs.at("guide"), g, line));
  for (Index i = 0; i < std::ssize(column.fields[0]); ++i)
    column.is_present.push_back(!inputs.contains("mask") ||
                                inputs.at("mask")({first_field, line, i}) != 0);
  const std::vector<bool> vanished = method.has_own_grids ? vanished_layers(column, method.o.thin)
                                                          : std::vector<bool>(column.cells());
  for (Index i = 0; i < column.cells(); ++i) {
    if (!vanished[i]) column.fitted.push_back(i);
  }
  return column;
}

Numbers Stencil::means() const {
  Numbers found;
  for (const Numbers& field : fields) found.push_back(field[cells.own]);
  return found;
}

Stencil stencil_of(const Column& column, Index cell, int radius) {
  const bool is_inside = cell >= 0 && cell < column.cells();
  const Index own =
      is_inside ? std::ranges::lower_bound(column.fitted, cell) - column.fitted.begin() : cell;
  const auto present_image = [&](Index place) {
    auto image = image_at(place, std::ssize(column.fitted), column.lower, column.upper);
    if (image) image->cell = column.fitted[image->cell];
    return image && column.is_present[image->cell] ? image : std::nullopt;
  };
  const auto run_toward = [&](int step) {
    int count = 0;
    while (count < 2 * radius && present_image(own + step * (count + 1))) ++count;
    return count;
  };
  const int below = run_toward(-1), above = run_toward(1);

  Stencil stencil{{}, {}, {}, {std::min({below, above, radius})}, above < std::min(below, radius)};
  for (int j = 0; j < std::min(below + above + 1, 2 * radius + 1); ++j) {
    stencil.places.push_back(own + (stencil.is_reversed ? -1 : 1) * (j - stencil.cells.own));
    stencil.images.push_back(present_image(stencil.places.back()).value());
    if (!column.widths.empty())
      stencil.cells.widths.push_back(column.widths[stencil.images.back().cell]);
  }
  const auto gather = [&](const Numbers& row, bool is_odd) {
    Numbers values;
    for (const Image& image : stencil.images) values.push_back(image.of(row[image.cell], is_odd));
    return values;
  };
  for (std::size_t f = 0; f < column.fields.size(); ++f)
    stencil.fields.push_back(gather(column.fields[f], column.is_odd[f]));
  for (const Numbers& guide : column.guides) stencil.cells.guides.push_back(gather(guide, false));
  return stencil;
}

}  // namespace reference
