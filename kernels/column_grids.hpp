// Reads the caller's columns into lanes, whatever their layout, and measures their grids.
#pragma once

#include "kernels/column_set.hpp"
#include "kernels/fitters.hpp"

namespace cweno::kernels {

using Doubles = Vector<double>;
inline constexpr Index column_lanes = lanes<double>;
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

CWENO_INLINE Doubles row_of(const double* rows, Index row) {
  return load(rows + row * column_lanes);
}

CWENO_INLINE void set_row(double* rows, Index row, const Doubles& value) {
  store(rows + row * column_lanes, value);
}

template <int... Lane>
CWENO_INLINE Doubles from_each_lane(const auto& value, std::integer_sequence<int, Lane...>) {
  return vector_of(static_cast<double>(value(Lane))...);
}

// By scalar loads, which every instruction set has.
CWENO_INLINE Doubles from_each_lane(const auto& value) {
  return from_each_lane(value, std::make_integer_sequence<int, column_lanes>{});
}

template <class T>
CWENO_INLINE Doubles gather(const ByLane<const T*>& places, Index offset = 0) {
  return from_each_lane([&](int lane) { return places[lane][offset]; });
}

// Calls visit(i, entry i of the columns) for `count` entries.
template <class T>
CWENO_INLINE void for_each_entry(Columns<T> columns, Index first, Index count, const auto& visit) {
  for (Index i = first; i < first + count; ++i) visit(i, gather(columns.first, i * columns.stride));
}

template <class T>
[[gnu::flatten]] void take(const Columns<T>& columns, Index first, Index count, double* rows) {
  for_each_entry(columns, first, count,
                 [&](Index i, const Doubles& entry) { set_row(rows, i - first, entry); });
}

template <class T>
[[gnu::flatten]] bool is_in_order(const Columns<T>& columns, bool are_edges, Index count) {
  using V = Doubles;
  V least(0);
  V most(0);
  V spoiled(0);  // by any step that is not finite
  const auto take_step = [&](const V& step) {
    least = detail::smaller(least, step);
    most = detail::larger(most, step);
    spoiled = spoiled + (step - step);  // NOLINT(misc-redundant-expression)
  };
  if constexpr (std::is_same_v<T, double>) {
    // Whole vectors of one column are quicker to load, where they are adjacent.
    if (columns.stride == 1 && are_edges && count > column_lanes) {
      for (int lane = 0; lane < column_lanes; ++lane) {
        const T* x = columns.first[lane];
        const V sign(x[count - 1] < x[0] ? -1 : 1);
        for_each_vector<T>(count - 1, [&](Index i) {
          prefetch(x + i, 4096);
          take_step(sign * (load(x + i + 1) - load(x + i)));
        });
      }
      return all(spoiled == V(0) && least == V(0));
    }
  }
  V last = are_edges ? gather(columns.first) : V(0);
  for_each_entry(columns, 0, count, [&](Index /*i*/, const V& entry) {
    take_step(entry - last);
    if (are_edges) last = entry;
  });
  if (!are_edges) return all(spoiled == V(0) && least == V(0));
  return all(spoiled == V(0) && (least == V(0) || most == V(0)));
}

// Beyond the column lie absent cells, and the first of them reaches to infinity.
template <class T>
[[gnu::flatten]] void survey(const GivenGrids<T>& given, Index first, int count,
                             GridWindow& window) {
  using V = Doubles;
  const Index origin = first - column_radius;
  const Index begin = std::max<Index>(origin, 0);
  const Index end = std::min(first + count + column_radius, given.cells);
  const Index own_end = std::min(first + count, end);
  const int rows = count + 2 * column_radius;
  double* widths = window.spans[0];
  for (Index row = 0; row < begin - origin; ++row) set_row(widths, row, V(not_a_number));
  for (Index row = end - origin; row < rows; ++row) set_row(widths, row, V(not_a_number));

  if (given.are_edges) {
    const V sign = load(given.sign.data());
    V lower = sign * gather(given.entries.first, begin * given.entries.stride);
    if (first == 0) set_row(window.edges, 0, lower);
    for_each_entry(given.entries, begin + 1, end - begin, [&](Index i, const V& edge) {
      set_row(widths, i - 1 - origin, sign * edge - lower);
      lower = sign * edge;
      if (i >= first && i <= own_end) set_row(window.edges, i - first, lower);
    });
  } else {
    take(given.entries, begin, end - begin, widths + (begin - origin) * column_lanes);
    V edge = row_of(window.edges, 0);
    for (Index i = first; i < own_end; ++i)
      set_row(window.edges, i + 1 - first, edge = edge + row_of(widths, i - origin));
  }
  for (Index row = 0; row < count; ++row)
    set_row(window.present, row, V(first + row < end ? 1 : 0));
  if (own_end < first + count)
    set_row(window.edges, count, V(std::numeric_limits<double>::infinity()));
  if (given.mask.first[0] != nullptr) {
    for_each_entry(given.mask, begin, end - begin, [&](Index i, const V& flag) {
      set_row(widths, i - origin, select(flag > V(0), row_of(widths, i - origin), V(0)));
      if (i >= first && i < own_end) set_row(window.present, i - first, flag);
    });
  }

  // A power of two, so that the order in which the widths were summed changes no bit.
  const V unit = detail::rescaler(load(given.total.data()));
  const V thin = load(given.thin.data());
  V bits(0);
  static_assert(GridWindow::rows <= std::numeric_limits<double>::digits);
  for (Index row = rows - 1; row >= 0; --row) {
    const V width = row_of(widths, row);
    set_row(widths, row, select(width > thin, width * unit, V(not_a_number)));
    bits = fused(V(2), bits, select(width > thin, V(1), V(0)));
  }
  const auto words = lanes_of<double>(bits);
  for (int lane = 0; lane < column_lanes; ++lane)
    window.thick[lane] = static_cast<std::int64_t>(words[lane]);
}

}  // namespace cweno::kernels
