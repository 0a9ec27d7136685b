// The ordinary outputs, on columns with grids of their own.
#include "src/remap/window.hpp"

namespace cweno::detail {
namespace {

// Copies `count` rows of lanes to the caller's columns, from their cell `first`.
template <class Element>
void put_rows(const Sheaf& sheaf, Role role, int field, Index offset, Index first, int count,
              const auto* rows, int lanes) {
  const Index stride = sheaf.call->operands[role].strides[sheaf.call->axis];
  kernels::ByLane<Element*> to;
  for (int c = 0; c < sheaf.columns; ++c)
    to[c] = &sheaf.along<Element>(role, c, field)[first - sheaf.call->shift] + offset;
  for (Index i = 0; i < count; ++i) {
    for (int c = 0; c < sheaf.columns; ++c)
      to[c][i * stride] = static_cast<Element>(rows[i * lanes + c]);
  }
}

template <class T>
Index reconstruct_sheaf(const Plan<T>& plan, const Sheaf& sheaf, const ResultRows& rows) {
  const Call& call = *sheaf.call;
  void* scratch =
      __builtin_alloca_with_align(Window<T>::scratch_bytes(rows), 8 * kernels::cache_line);
  Window<T> window(plan, sheaf, rows, scratch);
  Index limited = 0;
  const Index end = call.shift + call.extents[call.axis];
  for (Index first = call.shift; first < end; first += window.capacity()) {
    const int count = static_cast<int>(std::min<Index>(window.capacity(), end - first));
    window.open(first, count);
    window.prepare(count);
    for (int f = 0; f < sheaf.fields; ++f) {
      window.reconstruct(f);
      limited += window.limited();
      const auto& results = window.results();
      rows.for_each_output(call, [&](Role role, Index offset, int row) {
        put_rows<T>(sheaf, role, f, offset, first, count, results.scratch[row], window.lanes());
      });
      if (call.has(marks))
        put_rows<std::uint8_t>(sheaf, marks, f, 0, first, count, results.marks, window.lanes());
      for (int c = 0; c < sheaf.columns; ++c) {
        for (int k = std::countr_one(window.thick(c)); k < count;
             k += 1 + std::countr_one(window.thick(c) >> (k + 1))) {
          fill_constants<T>(rows, sheaf, c, f, first + k, first + k + 1,
                            window.layers(c).is_present(first + k));
        }
      }
    }
  }
  return limited;
}

}  // namespace

template <class T>
Index reconstruct_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  const ResultRows rows(plan, call);
  return Sheaves(call, plan.columns->stages->lanes, plan.listed_fields > 0)
      .sum(pool, [&](const Sheaf& sheaf) { return reconstruct_sheaf(plan, sheaf, rows); });
}

template Index reconstruct_columns(const Plan<double>&, const Call&, ThreadPool*);
template Index reconstruct_columns(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
