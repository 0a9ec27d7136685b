// Takes a chunk's fields to characteristic variables, and the results back.
#pragma once

#include "src/sweep/chunk.hpp"
#include "src/sweep/sweep.hpp"

namespace cweno::detail {

// The fields go through a matrix, but a conserved gas's scalars are projected one by one, and a
// primitive gas has kernels of its own.
template <class T>
class Projection {
 public:
  static int scratch_rows(const Plan<T>& plan, const Call& call) {
    if (is_primitive(call.system)) return 3 * plan.scheme.order + matrix_rows(call.system);
    const int wave = plan.scheme.order + 2 + value_rows(plan, call) + coefficient_rows(plan, call);
    return call.system.fields * wave + matrix_rows(call.system);
  }

  // Fills `waves`. Wave k's theta goes where line k's would.
  Projection(const Plan<T>& plan, const Call& call, Chunk<T>& chunk,
             std::span<const Line<T>> fields, std::span<Line<T>> waves)
      : plan_(plan),
        call_(call),
        chunk_(chunk),
        fields_(fields),
        waves_(waves),
        n_(matrix_size(call.system)),
        matrices_(chunk.take(matrix_rows(call.system))) {
    std::ranges::copy(fields, waves.begin());
    if (is_primitive(call.system)) {
      const Rows<T> stencils = chunk.take(3 * plan.scheme.order).from(-chunk.reach().first);
      plan.kernels->to_primitive_waves(fields.data(), gamma(), chunk.reach(), stencils, matrices_,
                                       chunk.count());
      for (int k = 0; k < 3; ++k) waves[k].averages = stencils.from(k * plan.scheme.order);
      return;
    }
    if (call.system.gas)
      plan.kernels->conserved_eigenvectors(fields.first(n_), gamma(), matrices_,
                                           matrices_.from(n_ * n_), chunk.count());
    for (int k = 0; k < call.system.fields; ++k) {
      const Rows<T> stencils = chunk.take(plan.scheme.order).from(-chunk.reach().first);
      if (k < n_)
        plan.kernels->project(fields.first(n_), vector(left, k), chunk.reach(), stencils,
                              chunk.count());
      else
        plan.kernels->project(std::array{fields[0], fields[k]}, scalar_vectors(k), chunk.reach(),
                              stencils, chunk.count());
      Line<T>& wave = waves[k];
      wave.averages = stencils;
      if (wave.lower != nullptr) {
        wave.lower = chunk.take(1).data;
        wave.upper = chunk.take(1).data;
      }
      if (wave.values.data != nullptr) wave.values = chunk.take(value_rows(plan, call));
      if (wave.coefficients.data != nullptr) wave.coefficients = chunk.take(plan.scheme.order);
    }
  }

  void back() const {
    if (is_primitive(call_.system)) {
      return plan_.kernels->from_primitive_waves(fields_.data(), matrices_, plan_.scheme.order - 1,
                                                 value_rows(plan_, call_), chunk_.count());
    }
    for (int f = 0; f < call_.system.fields; ++f) {
      const auto from = [&](std::span<const Line<T>> waves, Rows<const T> by) {
        plan_.kernels->project_back(waves, by, fields_[f], plan_.scheme.order - 1,
                                    value_rows(plan_, call_), chunk_.count());
      };
      if (f < n_)
        from(waves_.first(n_), vector(right, f));
      else
        from(std::array{waves_[0], waves_[1], waves_[f], waves_[n_ - 1]},
             scalar_vectors(f).from(2));
    }
  }

 private:
  static bool is_primitive(const System& s) { return s.gas && s.gas->primitive; }
  static int matrix_size(const System& s) { return s.gas ? s.gas_fields() : s.fields; }

  // Both of a gas's matrices and a scalar's vectors, or room to gather a row of the caller's. A
  // primitive gas keeps only two numbers about its sound.
  static int matrix_rows(const System& s) {
    const int n = matrix_size(s);
    return is_primitive(s) ? 2 : s.gas ? 2 * n * n + (s.fields > n ? 6 : 0) : n;
  }

  [[nodiscard]] T gamma() const { return static_cast<T>(call_.system.gas->gamma); }

  [[nodiscard]] Rows<const T> vector(Role side, int row) const {
    if (!call_.system.gas) return chunk_.gather_vector(side, row, matrices_);
    return matrices_.from((side == left ? row : n_ + row) * n_);
  }

  [[nodiscard]] Rows<const T> scalar_vectors(int k) const {
    const Rows<T> vectors = matrices_.from(2 * n_ * n_);
    plan_.kernels->scalar_eigenvectors(fields_[0].averages[0], fields_[k].averages[0], vectors,
                                       chunk_.count());
    return vectors;
  }

  const Plan<T>& plan_;
  const Call& call_;
  const Chunk<T>& chunk_;
  std::span<const Line<T>> fields_;
  std::span<const Line<T>> waves_;
  int n_;
  Rows<T> matrices_;
};

}  // namespace cweno::detail
