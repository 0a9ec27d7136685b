// Reads the caller's columns into lanes, whatever their layout, and measures their grids, for the
// windows and the checks of src/columns.
#pragma once

#include "kernels/columns/column_set.hpp"
#include "kernels/simd/vector.hpp"

namespace cweno::kernels::inline CWENO_PATH {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

CWENO_INLINE V row_of(const double* rows, Index row) {
  return load(rows + row * width);
}

CWENO_INLINE void set_row(double* rows, Index row, const V& value) {
  store(rows + row * width, value);
}

// With this added, a whole number is in the low bits of its double.
inline constexpr double whole_numbers = 0x1.8p52;

CWENO_INLINE Index whole_number_in(double sum) {
  return __builtin_bit_cast(std::int64_t, sum) - __builtin_bit_cast(std::int64_t, whole_numbers);
}

// By scalar loads, which every instruction set has.
CWENO_INLINE V from_each_lane(const auto& value) {
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
    return vector_of(static_cast<double>(value(Lane))...);
  }
  (std::make_integer_sequence<int, width>{});
}

// Returns a function from i to entry i of the columns.
template <class T>
CWENO_INLINE auto entries_of(const Columns& columns) {
  return [first = columns.first, stride = columns.stride, ahead = columns.ahead](Index i) {
    prefetch(static_cast<const T*>(first[i & (width - 1)]) + i * stride, ahead);
    return from_each_lane([&](int lane) { return static_cast<const T*>(first[lane])[i * stride]; });
  };
}

CWENO_INLINE void with_entries(const Columns& columns, const auto& body) {
  if (columns.size == sizeof(double))
    body(entries_of<double>(columns));
  else
    body(entries_of<float>(columns));
}

// Calls visit(i, lower edge, upper edge, width, whether it is present), with the caller's own
// edges.
CWENO_INLINE void for_each_layer(const GivenGrids& given, Index first, Index end, V edge,
                                 const auto& visit) {
  const bool are_edges = given.are_edges;
  const bool has_mask = given.mask.size != 0;
  const auto mask = entries_of<std::uint8_t>(given.mask);
  with_entries(given.entries, [&](const auto& entry) {
    if (are_edges) edge = entry(first);
    for (Index i = first; i < end; ++i) {
      const V next = entry(i + Index{are_edges});
      const V upper = are_edges ? next : edge + next;
      visit(i, edge, upper, are_edges ? magnitude(next - edge) : next,
            (has_mask ? mask(i) : V(1)) > V(0));
      edge = upper;
    }
  });
}

[[gnu::flatten]] inline void take(const Columns& columns, Index first, Index count, double* rows) {
  with_entries(columns, [&](const auto& entry) {
    for (Index i = 0; i < count; ++i) set_row(rows, i, entry(first + i));
  });
}

[[gnu::flatten]] inline bool is_in_order(const Columns& columns, bool are_edges, Index count) {
  V least(0);
  V most(0);
  V spoiled(0);  // by any step that is not finite
  const auto take_step = [&](const V& step) {
    least = smaller(least, step);
    most = larger(most, step);
    spoiled = fused(step, V(0), spoiled);
  };
  // Whole vectors of one column are quicker to load, where they are adjacent.
  if (columns.size == sizeof(double) && columns.stride == 1 && are_edges && count > width) {
    for (int lane = 0; lane < width; ++lane) {
      if (lane > 0 && columns.first[lane] == columns.first[0]) continue;  // it is left over
      const auto* x = static_cast<const double*>(columns.first[lane]);
      const V sign(x[count - 1] < x[0] ? -1 : 1);
      for_each_vector(0, count - 1, [&](Index i) {
        prefetch(x + i, 4096);
        take_step(sign * (load(x + i + 1) - load(x + i)));
      });
    }
    return all(spoiled == V(0) && least == V(0));
  }
  with_entries(columns, [&](const auto& entry) {
    V last = are_edges ? entry(0) : V(0);
    for (Index i = 0; i < count; ++i) {
      const V given = entry(i);
      take_step(given - last);
      if (are_edges) last = given;
    }
  });
  return all(spoiled == V(0) && (least == V(0) || (are_edges ? most : V(1)) == V(0)));
}

[[gnu::flatten]] inline ByLane<std::uint64_t> bits_by_lane(const double* rows, int count) {
  V bits(0);
  for (Index row = count - 1; row >= 0; --row)
    bits = fused(V(2), bits, select(row_of(rows, row) > V(0), V(1), V(0)));
  const auto words = lanes_of(bits);
  ByLane<std::uint64_t> found{};
  for (int lane = 0; lane < width; ++lane) found[lane] = static_cast<std::int64_t>(words[lane]);
  return found;
}

[[gnu::flatten]] inline GridExtent extent(const GivenGrids& given) {
  V start(not_a_number), end(not_a_number), least(infinity), most(0);
  Mask begun = no_lanes();
  for_each_layer(
      given, 0, given.cells, V(0),
      [&](Index /*i*/, const V& lower, const V& upper, const V& size, const Mask& present) {
        start = select(present && !begun, lower, start);
        begun = begun || present;
        end = select(present, upper, end);
        least = smaller(select(present && size > V(0), size, V(infinity)), least);
        most = larger(select(present, size, V(0)), most);
      });
  GridExtent found;
  store(found.start.data(), start);
  store(found.end.data(), end);
  store(found.least.data(), least);
  store(found.most.data(), most);
  return found;
}

[[gnu::flatten]] inline void survey(const GivenGrids& given, Index first, int count,
                                    WindowRows& window) {
  double* const widths = window.widths;
  double* const edges = window.edges;
  double* const is_present = window.present;
  double* const sizes = window.sizes;
  const V sign = given.are_edges ? load(given.sign.data()) : V(1);
  const V offset = load(given.offset.data());
  const V unit = load(given.unit.data());
  const Index begin = std::max<Index>(first - full_radius, 0);
  const Index end = std::min(first + count + full_radius, given.cells);
  for (Index i = first - full_radius; i < begin; ++i) set_row(widths, i - first, V(not_a_number));
  for (Index i = end; i < first + count + full_radius; ++i)
    set_row(widths, i - first, V(not_a_number));
  V sum = row_of(edges, 0);
  for_each_layer(given, begin, end, V(0),
                 [&, are_edges = given.are_edges](Index i, const V& lower, const V& upper,
                                                  const V& size, const Mask& present) {
                   const Index row = i - first;
                   set_row(widths, row,
                           select(present && size > V(0), size * unit, V(not_a_number)));
                   if (row < 0 || row >= count) return;
                   if (row == 0 && are_edges) set_row(edges, 0, fused(sign, lower, offset));
                   sum = sum + size;
                   set_row(edges, row + 1, are_edges ? fused(sign, upper, offset) : sum);
                   set_row(is_present, row, select(present, V(1), V(0)));
                   if (sizes != nullptr) set_row(sizes, row, select(present, size, V(0)));
                 });
  window.cells = static_cast<int>(std::min<Index>(count, given.cells - first));
  window.thick = bits_by_lane(widths - full_radius * width, count + 2 * full_radius);
}

}  // namespace cweno::kernels::inline CWENO_PATH
