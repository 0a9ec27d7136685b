// Takes a chunk's fields to characteristic variables, and the results back.
#pragma once

#include "src/sweep/chunk.hpp"
#include "src/sweep/sweep.hpp"

namespace cweno::detail {

// The caller's field at place k of the kernels' order, which has the normal momentum first. The
// sums over fields then round alike along every axis.
inline int field_at(int k, const Call& call) {
  if (!call.gas || k == 0 || k > call.gas->normal + 1) return k;
  return k == 1 ? call.gas->normal + 1 : k - 1;
}

template <class T>
class Projection {
 public:
  static int scratch_rows(const Plan<T>& plan, const Call& call) {
    const int wave = plan.scheme.order + 2 + call.rows(values) + call.rows(coefficients);
    return call.fields * wave + matrix_rows(call);
  }

  // Fills `waves`, whose outputs are in scratch. Wave k's theta goes where field k's would.
  Projection(const Plan<T>& plan, const Call& call, Chunk<T>& chunk,
             std::span<const Line<T>> fields, std::span<Line<T>> waves)
      : plan_(plan),
        call_(call),
        chunk_(chunk),
        fields_(fields),
        waves_(waves),
        matrices_(chunk.take(matrix_rows(call))) {
    const int n = call.fields;
    if (call.gas) {
      plan.kernels->eigenvectors(fields, static_cast<T>(call.gas->gamma), matrices_,
                                 matrices_.from(n * n), chunk.count());
    }
    for (int k = 0; k < n; ++k) {
      const Rows<T> stencils = chunk.take(plan.scheme.order).from(-chunk.reach().first);
      plan.kernels->project(fields, vector(left, k), chunk.reach(), stencils, chunk.count());
      Line<T>& wave = waves[k] = {};
      wave.averages = stencils;
      wave.theta = fields[k].theta;
      if (fields[k].lower != nullptr) {
        wave.lower = chunk.take(1).data;
        wave.upper = chunk.take(1).data;
      }
      if (call.has(values)) wave.values = chunk.take(call.rows(values));
      if (call.has(coefficients)) wave.coefficients = chunk.take(call.rows(coefficients));
    }
  }

  void back() const {
    for (int f = 0; f < call_.fields; ++f) {
      plan_.kernels->project_back(waves_, vector(right, f), fields_[f], plan_.scheme.order - 1,
                                  plan_.samples.size(), chunk_.count());
    }
  }

 private:
  // Both of a gas's matrices, or room to gather a row of the caller's.
  static int matrix_rows(const Call& call) {
    return call.gas ? 2 * call.fields * call.fields : call.fields;
  }

  [[nodiscard]] Rows<const T> vector(Role side, int row) const {
    if (!call_.gas) return chunk_.gather_vector(side, row, matrices_);
    return matrices_.from((side == left ? row : call_.fields + row) * call_.fields);
  }

  const Plan<T>& plan_;
  const Call& call_;
  const Chunk<T>& chunk_;
  std::span<const Line<T>> fields_;
  std::span<const Line<T>> waves_;
  Rows<T> matrices_;
};

}  // namespace cweno::detail
