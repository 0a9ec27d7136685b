// A chunk is a few adjacent cells along a box's last axis. These functions tell box.cpp which of
// them lie inland, and give it their centred fits.
#pragma once

#include "src/boxes/layout.hpp"
#include "src/loops/bits.hpp"
#include "src/loops/gather.hpp"
#include "src/loops/scratch.hpp"

namespace cweno::detail {

struct Chunk {
  static constexpr Index most_cells = 48;  // so that a row's bits fit a word, with its margins

  Indices first;
  Index cells;
};

// A bit for each cell of a chunk. The others lie inland, where the top has its whole stencil.
struct Shore {
  std::uint64_t absent = 0;
  std::uint64_t coast = 0;
};

// Bit k is for the cell at place `first` + k of a row, whose mask may be null.
inline std::uint64_t absent_in_row(Strided<const std::uint8_t> flags, Index length,
                                   const Ends& ends, Index first, Index count) {
  const Index begin = std::clamp<Index>(-first, 0, count);
  const Index end = std::clamp(length - first, begin, count);
  std::uint64_t bits = 0;
  const auto take_beyond = [&](Index from, Index until) {
    for (Index k = from; k < until; ++k) {
      const Ends::Source source = ends.source(first + k, length);
      const bool is_masked = flags.first != nullptr && flags.first[source.cell * flags.stride] == 0;
      bits |= std::uint64_t{source.is_absent || is_masked} << k;
    }
  };
  take_beyond(0, begin);
  take_beyond(end, count);
  for (Index k = begin; k < end && flags.first != nullptr; ++k)
    bits |= std::uint64_t{flags.first[(first + k) * flags.stride] == 0} << k;
  return bits;
}

// How far the top reads along the last axis, in the row that is this far away along the others; or
// -1. A fit of degree g reads (g + 1) / 2 cells each way, and the top's degrees sum to twice the
// radius.
inline int reach_in_row(int radius, int a, int b) {
  const int degree =
      2 * radius - std::max(2 * std::abs(a) - 1, 0) - std::max(2 * std::abs(b) - 1, 0);
  return degree < 0 ? -1 : (degree + 1) / 2;
}

// `flags` is the mask of the chunk's fields, or null.
inline Shore shore_of(const BoxLayout& layout, const Chunk& chunk, int radius,
                      const std::uint8_t* flags) {
  const Vicinity &planes = layout.vicinity(0, chunk.first), &rows = layout.vicinity(1, chunk.first);
  const Index first = layout.place(2, chunk.first);
  const Addressing& at = layout.addressing(mask);
  const auto absent_in = [&](int a, int b) {
    Strided<const std::uint8_t> row{};
    if (flags != nullptr)
      row = {flags + at(chunk.first) - first * at.strides[2] + planes.step(a) * at.strides[0] +
                 rows.step(b) * at.strides[1],
             at.strides[2]};
    return absent_in_row(row, layout.length(2), layout.ends(2), first - radius,
                         chunk.cells + 2 * radius);
  };
  const std::uint64_t all = lowest_bits(chunk.cells), in_middle_row = absent_in(0, 0);
  const std::uint64_t absent = in_middle_row >> radius & all;
  const unsigned stencil = ((1U << (2 * radius + 1)) - 1) << (Vicinity::reach - radius);
  if (absent == all || (planes.present & rows.present & stencil) != stencil)
    return {absent, all & ~absent};

  // Without a mask, every row lacks the same cells, and the chunk's own reads the farthest.
  const int across = flags != nullptr ? radius : 0, depth = layout.first_axis() > 0 ? 0 : across;
  std::uint64_t lacking = 0;
  for (int a = -depth; a <= depth; ++a) {
    for (int b = -across; b <= across; ++b) {
      const int reach = reach_in_row(radius, a, b);
      const std::uint64_t bits = reach < 0 ? 0 : a == 0 && b == 0 ? in_middle_row : absent_in(a, b);
      for (int c = -reach; c <= reach; ++c) lacking |= bits >> (radius + c);
    }
  }
  return {absent, lacking & all & ~absent};
}

// The rows of scratch space that `fit_centred` takes. Each has a cache line more than the chunk.
inline constexpr int gathered_rows = 37;  // that the top reads in three dimensions
inline constexpr int centred_fit_rows = gathered_rows + kernels::box_level_rows;

// Gives a line the centred fits and the candidates' cells, for `count` cells in whole vectors. A
// row is read in place, unless it passes an end or is not adjacent in memory.
template <class T>
void fit_centred(const BoxLayout& layout, const BoxPlan<T>& box, const Chunk& chunk, Role role,
                 const Line<T>& line, Index count, Scratch scratch) {
  using kernels::full_radius;
  constexpr Index margin = kernels::cache_line / sizeof(T);
  const auto with_margins = [&, pitch = line.averages.pitch + margin](int rows) {
    return Rows<T>{scratch.take<T>(rows * pitch + margin) + margin, pitch};
  };
  Rows<T> copies = with_margins(gathered_rows);
  const int radius = box.forms.degree / 2;
  const std::array odd = odd_axes(box, role, line.field);
  const Vicinity &planes = layout.vicinity(0, chunk.first), &rows = layout.vicinity(1, chunk.first);
  const Addressing& at = layout.addressing(role);
  const Index first = layout.place(2, chunk.first), length = layout.length(2);
  const T* first_cell = layout.data<const T>(role, line.field) + at(chunk.first);
  const bool is_in_place =
      at.strides[2] == 1 && first >= radius && first + count + radius <= length;

  kernels::BoxRows<T> given;
  const int depth = layout.first_axis() > 0 ? 0 : radius;
  for (int a = -depth; a <= depth; ++a) {
    for (int b = -radius; b <= radius; ++b) {
      if (reach_in_row(radius, a, b) < 0) continue;
      const T*& row = given[full_radius + a][full_radius + b] =
          first_cell + planes.step(a) * at.strides[0] + rows.step(b) * at.strides[1];
      const bool changes = planes.changes(a, odd[0]) || rows.changes(b, odd[1]);
      if (is_in_place && !changes) continue;
      T* copy = std::exchange(copies, copies.from(1)).data;
      gather_row(Strided<const T>{row - first * at.strides[2], at.strides[2]}, length,
                 layout.ends(2), odd[2], first - radius, count + 2 * radius, copy - radius);
      for (Index i = -radius; changes && i < count + radius; ++i)
        copy[i] = planes.image_of(rows.image_of(copy[i], b, odd[1]), a, odd[0]);
      row = copy;
    }
  }
  box.kernels->differences(given, box.forms, line.out[coefficients],
                           with_margins(kernels::box_level_rows), count);
}

}  // namespace cweno::detail
