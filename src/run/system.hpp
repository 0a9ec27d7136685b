// Reconstructs a strip of a system of fields, in characteristic variables.
#pragma once

#include "src/run/chunk.hpp"

namespace cweno::detail {

// The caller's field at place k of the kernels' order, which has the normal momentum first. The
// sums over fields then round alike along every axis.
inline int field_at(int k, const IdealGas* gas) {
  if (gas == nullptr || k == 0 || k > gas->normal + 1) return k;
  return k == 1 ? gas->normal + 1 : k - 1;
}

// `gas` is null if the job holds the eigenvectors.
template <class T>
void reconstruct_waves(const Plan<T>& plan, const Job& job, const IdealGas* gas, Chunk<T>& chunk) {
  const kernels::Waves<T>& kernel = plan.kernels->waves;
  const int n = job.fields;
  const int radius = plan.scheme.radius;
  const int samples = job.has(values) ? plan.samples.size() : 0;
  std::array<Rows<const T>, max_fields> stencils;
  for (int f = 0; f < n; ++f) stencils[f] = chunk.stencils(field_at(f, gas));
  const std::span<const Rows<const T>> fields(stencils.data(), n);

  const Rows<T> spare = chunk.take(gas == nullptr ? n : 2 * n * n);
  if (gas != nullptr)
    kernel.ideal_gas(fields, static_cast<T>(gas->gamma), spare, {spare[n * n], spare.pitch},
                     chunk.count());
  const auto matrix_row = [&](Role side, int row) -> Rows<const T> {
    if (gas == nullptr) return chunk.matrix_row(side, row, spare);
    return {spare[(side == left ? row : n + row) * n], spare.pitch};
  };

  Rows<T> projected = chunk.take(2 * radius + 1);
  projected.data = projected[radius];
  kernels::Run<T> run{
      .averages{projected.data, projected.pitch}, .means = projected.data, .count = chunk.count()};
  const kernels::Sweep<T> sweep = chunk.sweep_for(run);
  std::array<Rows<T>, max_fields> waves;  // the two faces, then the values
  for (int k = 0; k < n; ++k) {
    kernel.project(fields, matrix_row(left, k), radius, projected, chunk.count());
    waves[k] = chunk.take(2 + samples);
    run.lower = waves[k][0];
    run.upper = waves[k][1];
    if (samples > 0) {
      run.values = {waves[k][2], waves[k].pitch};
      run.samples = plan.sample_pairs;
    }
    sweep(run, plan.parameters);
  }

  const Rows<T> staged = chunk.take(std::max(samples, 1));
  for (int f = 0; f < n; ++f) {
    const Rows<const T> vector = matrix_row(right, f);
    const int field = field_at(f, gas);
    for (const Role role : {lower, upper, values}) {
      if (!job.has(role)) continue;
      kernel.combine({waves.data(), fields.size()}, vector, fields[f].data, role - lower,
                     job.operands[role].rows,
                     chunk.in_place(role) ? chunk.destination(role, field) : staged, chunk.count());
      chunk.deliver(role, staged, field);
    }
  }
}

template <class T>
void reconstruct_system_strip(const Plan<T>& plan, const Job& job, const IdealGas* gas,
                              const Strip& strip) {
  constexpr std::size_t bytes = 32 << 10;
  alignas(kernels::cache_line) T scratch[bytes / sizeof(T)];
  const int n = job.fields;
  const int outputs = 2 + (job.has(values) ? plan.samples.size() : 0);
  const int rows =
      n * (Chunk<T>::stencil_rows(plan, strip) + outputs + (gas == nullptr ? 1 : 2 * n)) +
      plan.scheme.order + outputs;
  const Index most = std::min<Index>(cells_that_fit<T>(bytes, rows), 512 / sizeof(T));
  for (Index first = 0; first < strip.count; first += most) {
    Chunk<T> chunk(plan, job, strip, first, std::min(most, strip.count - first), scratch);
    reconstruct_waves(plan, job, gas, chunk);
  }
}

}  // namespace cweno::detail
