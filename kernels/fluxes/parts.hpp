// The two parts of the fluxes of a few vectors of faces. A splitting writes their stencils side by
// side, so that to the scheme they are one short line of cells, which any of its sweeps can take.
#pragma once

#include "kernels/fluxes/flux_set.hpp"
#include "kernels/simd/vector.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Those of one vector of faces. Entry k is for a field or a wave.
struct PartStencils {
  Rows<Real> plus, minus;  // row j is for point j, and the row before the first holds the faces
  int row_of_faces;

  struct Point {
    Real *plus, *minus;

    // The speed and the flux are halved already.
    CWENO_INLINE void put(int k, const V& speed, const V& value, const V& flux) const {
      store(plus + k * width, fused(speed, value, flux));
      store(minus + k * width, less_product(flux, speed, value));
    }
  };

  [[nodiscard]] CWENO_INLINE Point at(int j) const { return {opaque(plus[j]), opaque(minus[j])}; }

  // After the sweep.
  [[nodiscard]] CWENO_INLINE V flux(int k) const {
    return load(plus[row_of_faces] + k * width) + load(minus[row_of_faces] + k * width);
  }
};

// Each part has a spare row for a face that is not wanted, then the row of its faces, and then a
// row for each point.
class PartTile {
 public:
  explicit PartTile(const FluxRow<Real>& row)
      : rule_(*row.rule),
        lines_(row.lines),
        fields_(row.points.fields),
        pitch_(Index{row.tile} * fields_ * width) {
    const Index rows = FluxRow<Real>::rows_of_parts(rule_.reach.last - rule_.reach.first + 1) / 2;
    for (int side = 0; side < 2; ++side)
      origins_[side] = row.parts + (side * rows - spare_row()) * pitch_;
  }

  [[nodiscard]] PartStencils operator[](int slot) const {
    const Index offset = Index{slot} * fields_ * width;
    return {{origins_[0] + offset, pitch_}, {origins_[1] + offset, pitch_}, row_of_faces()};
  }

  // Finds the faces of both parts in the first `slots`. Fields that share their weights have to be
  // lines of their own, so their tile has one slot.
  [[gnu::noinline, gnu::flatten]] void sweep(int slots, const Request<Real>& request) const {
    const std::span lines(lines_, rule_.shared ? fields_ : 1);
    const Index count = rule_.shared ? width : Index{slots} * fields_ * width;
    for (int side = 0; side < 2; ++side) {
      const FluxPart<Real>& part = rule_.parts[side];
      Rows<Real> rows{origins_[side], pitch_};
      for (Line<Real>& line : lines) {
        line.averages.data = rows[part.point];
        line.averages.pitch = part.step * pitch_;
        // The upper face is stored last, so it may replace a lower one that is not wanted.
        line.out[lower].data = rows[row_of_faces()];
        line.out[upper].data = rows[part.face == upper ? row_of_faces() : spare_row()];
        rows.data += width;
      }
      const SweptCells<Real> cells{&request,
                                   lines,
                                   0,
                                   count,
                                   part.reach,
                                   &part.grid,
                                   lines.first(rule_.shared ? fields_ : 0)};
      if (part.fused != nullptr)
        part.fused(cells, part.general);
      else
        part.general(cells);
    }
  }

 private:
  // Rows have the numbers of their points.
  [[nodiscard]] int row_of_faces() const { return rule_.reach.first - 1; }
  [[nodiscard]] int spare_row() const { return rule_.reach.first - 2; }

  const FluxRule<Real>& rule_;
  Line<Real>* lines_;
  int fields_;
  Index pitch_;
  Real* origins_[2];
};

}  // namespace cweno::kernels::inline CWENO_PATH
