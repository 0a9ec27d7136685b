// Limits the polynomials of some cells of a box, evaluates them and writes the outputs, for
// box.cpp. The cells are a chunk, or a list of cells at coasts.
#pragma once

#include "src/boxes/chunk.hpp"
#include "src/boxes/coasts.hpp"

namespace cweno::detail {

// Each returns put(to, from), which copies a value for each cell. `to` is the place of cell 0 of
// the call in one row or part of an output.
inline auto scatterer(const Chunk& chunk, const BoxLayout& layout, Role role) {
  const Addressing& at = layout.addressing(role);
  return [first = at(chunk.first), step = at.pitches[layout.dimension(2)], count = chunk.cells](
             auto* to, const auto* from) { copy_strided(from, 1, to + first, step, count); };
}

inline auto scatterer(std::span<const CoastCell> cells, const BoxLayout& layout, Role role) {
  std::array<Index, Chunk::most_cells> places;
  for (std::size_t i = 0; i < cells.size(); ++i)
    places[i] = layout.addressing(role)(cells[i].index);
  return [places, count = cells.size()]<class Element>(Element* to, const auto* from) {
    for (std::size_t i = 0; i < count; ++i) to[places[i]] = static_cast<Element>(from[i]);
  };
}

template <class T>
class BoxResults {
 public:
  BoxResults(const Plan& plan, const Call& call, const BoxLayout& layout, const Job<T>& job)
      : call_(call),
        layout_(layout),
        box_(*plan.method<T>().box),
        job_(job),
        gives_values_(call.has(values) || call.has(remapped)),
        values_(gives_values_ ? box_.values : box_.outline),
        batch_rows_(gives_values_ || job.has_limits() ? std::clamp(values_.size(), 8, 32) : 8) {}

  // How many rows of values a line has. More are taken in several batches.
  [[nodiscard]] int batch_rows() const { return batch_rows_; }

  // The limits leave their marks in the batch.
  void finish(const Batch<T>& batch, const auto& cells) const {
    job_.clear_marks(batch);
    // Only the default limit on new averages spares the coefficients.
    const kernels::Limiter<T>* last = job_.passes > 0 ? &job_.limiters[job_.passes - 1] : nullptr;
    const bool spares = last != nullptr && !last->changes[coefficients];
    for (int pass = 0; pass < job_.passes - int{spares}; ++pass) limit(batch, job_.limiters[pass]);
    if (spares || !gives_values_) scatter_coefficients(batch, cells);
    if (spares) limit(batch, *last);
    // One batch of values is ready. Of several, each is limited again for its rounding.
    for (int first = 0; first < values_.size() && gives_values_; first += batch_rows_) {
      if (last == nullptr || values_.size() > batch_rows_) evaluate(batch, first, last);
      for (const Line<T>& line : batch.lines)
        scatter<T>(cells, call_.has(values) ? values : remapped, line.field, first,
                   std::min(batch_rows_, values_.size() - first), line.out[values]);
    }
    if (!spares && gives_values_) scatter_coefficients(batch, cells);
    for (const Line<T>& line : batch.lines) {
      if (call_.has(theta)) scatter<T>(cells, theta, line.field, 0, 1, line.out[theta]);
      if (call_.has(limited))
        scatter<std::uint8_t>(cells, limited, line.field, 0, 1, line.out[limited]);
    }
  }

  // Absent cells get NaN, and no mark.
  void leave_absent(const Chunk& cells, int field) const {
    constexpr auto filled = [](T value) {
      std::array<T, Chunk::most_cells> row;
      row.fill(value);
      return row;
    };
    static constexpr std::array nans = filled(std::numeric_limits<T>::quiet_NaN()),
                                zeros = filled(0);
    for (const Role role : call_.given) {
      if (role == limited)
        scatter<std::uint8_t>(cells, role, field, 0, 1, {zeros.data(), 0});
      else if (all_outputs.has(role))
        scatter<T>(cells, role, field, 0, role == remapped ? values_.size() : call_.rows(role),
                   {nans.data(), 0});
    }
  }

 private:
  // Evaluates one batch of values, and limits them if there is a limiter.
  void evaluate(const Batch<T>& batch, int first, const kernels::Limiter<T>* given) const {
    const int rows = std::min(batch_rows_, values_.size() - first);
    for (const Line<T>& line : batch.lines)
      box_.kernels->evaluate(values_.part(first, rows), line.out[coefficients], line.out[values],
                             batch.end);
    if (given == nullptr) return;
    kernels::Limiter<T> limiter = *given;
    limiter.changes = job_.wanted();
    limiter.samples = limiter.changes.rows[values] = rows;
    // Scaling the coefficients would double the time, so it is done only if they are used again.
    if (!call_.has(coefficients) && values_.size() <= batch_rows_)
      limiter.changes.rows[coefficients] = 0;
    job_.stages->limit(batch, limiter, batch.end_of_cells);
  }

  void limit(const Batch<T>& batch, const kernels::Limiter<T>& limiter) const {
    for (int first = 0; first < values_.size(); first += batch_rows_)
      evaluate(batch, first, &limiter);
  }

  // From a cell's first element in an output to that of one of its rows, or of its parts.
  [[nodiscard]] Index offset_of_row(Role role, int row) const {
    if (role != remapped) return row * call_.operands[role].row_pitch;
    const Degrees& parts = box_.parts;
    const std::array<Index, 3>& strides = layout_.addressing(remapped).strides;
    return row / parts[2] / parts[1] * strides[0] + row / parts[2] % parts[1] * strides[1] +
           row % parts[2] * strides[2];
  }

  template <class Element>
  void scatter(const auto& cells, Role role, int field, int first, int rows,
               Rows<const T> from) const {
    const auto put = scatterer(cells, layout_, role);
    Element* const to = layout_.data<Element>(role, field);
    for (int row = 0; row < rows; ++row) put(to + offset_of_row(role, first + row), from[row]);
  }

  // Whole vectors of adjacent cells are evaluated in place. Returns whether these are such.
  bool evaluate_in_place(const Batch<T>& batch, const Line<T>& line, const Chunk& chunk) const {
    const Addressing& at = layout_.addressing(coefficients);
    if (at.strides[2] != 1 || chunk.cells != batch.end) return false;
    const Rows<T> to{layout_.data<T>(coefficients, line.field) + at(chunk.first),
                     call_.operands[coefficients].row_pitch};
    box_.kernels->evaluate(box_.legendre.all(), line.out[coefficients], to, batch.end);
    return true;
  }

  template <class Places>
  void scatter_coefficients(const Batch<T>& batch, const Places& cells) const {
    if (!call_.has(coefficients)) return;
    for (const Line<T>& line : batch.lines) {
      if constexpr (std::is_same_v<Places, Chunk>) {
        if (evaluate_in_place(batch, line, cells)) continue;
      }
      for (int first = 0; first < box_.forms.terms; first += batch_rows_) {
        const int rows = std::min(batch_rows_, box_.forms.terms - first);
        box_.kernels->evaluate(box_.legendre.part(first, rows), line.out[coefficients],
                               line.out[values], batch.end);
        scatter<T>(cells, coefficients, line.field, first, rows, line.out[values]);
      }
    }
  }

  const Call& call_;
  const BoxLayout& layout_;
  const BoxPlan<T>& box_;
  const Job<T>& job_;
  bool gives_values_;
  const StoredSums<T>& values_;  // or else the points at which the limits hold
  int batch_rows_;
};

}  // namespace cweno::detail
