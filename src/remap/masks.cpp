// The ordinary outputs, with a mask on the plan's own grid. Cells whose stencils are all present go
// through the sweep, and so keep their bits. The ends of the runs wait until they fill a vector.
#include <cstring>

#include "src/remap/next_sheaf.hpp"
#include "src/remap/stencils.hpp"
#include "src/sweep/schedule.hpp"

namespace cweno::detail {
namespace {

// It is quickest to sweep whole columns, and then replace what an absent cell has spoiled. But
// the count of limited cells would be spoiled too, so with limits each run is swept alone.
template <class T>
bool sweeps_all_first(const Plan<T>& plan, const Call& call) {
  return !plan.has_bounds && call.input_cells >= plan.scheme.order;
}

template <class T>
class MaskedSweep {
 public:
  // `swept` is the call without its mask.
  MaskedSweep(const Plan<T>& plan, const Call& swept, const Sheaf& sheaf, int field,
              const ResultRows& rows, void* scratch)
      : plan_(plan), call_(swept), sheaf_(sheaf), field_(field), rows_(rows), scratch_(scratch) {}

  Index run() {
    if (sweeps_all_first(plan_, call_)) sweep_all();
    const Index end = call_.shift + call_.extents[call_.axis];
    for (int c = 0; c < sheaf_.columns; ++c) {
      prefetch_next<T>(sheaf_, {input, lower, upper}, c, field_);
      const Layers<T> layers(plan_, sheaf_, c);
      const auto flags = sheaf_.along<const std::uint8_t>(mask, c);
      for (Index first = call_.shift; first < end;) {
        const bool is_present = flags[first] != 0;
        const Index stop = end_of_stretch(flags, first, end);
        if (is_present)
          take_run(layers, c, first, stop);
        else
          fill_constants<T>(rows_, sheaf_, c, field_, first, stop, false);
        first = stop;
      }
    }
    for (const int kind : {lowest, within, highest}) flush(kind);
    return limited_;
  }

 private:
  // The one-sided ends of the array are in the plan's tables, and keep their bits too.
  static constexpr int lowest = 0, highest = 1, within = 2;

  static Index end_of_stretch(Along<const std::uint8_t> flags, Index i, Index end) {
    const bool is_present = flags[i] != 0;
    constexpr std::uint64_t ones = 0x0101010101010101;
    for (std::uint64_t eight = 0; flags.stride == 1 && i + 8 <= end; i += 8) {
      std::memcpy(&eight, &flags[i], sizeof eight);
      const bool has_zero = ((eight - ones) & ~eight & ones << 7U) != 0;
      if (is_present ? has_zero : eight != 0) break;
    }
    while (i < end && (flags[i] != 0) == is_present) ++i;
    return i;
  }

  void take_run(const Layers<T>& layers, int column, Index first, Index end) {
    for (const bool from_below : {true, false}) {
      while (first < end) {
        const Index cell = from_below ? first : end - 1;
        const int kind = kind_of(layers, cell);
        Stencil<T>& stencil = waiting_[kind][counts_[kind]];
        layers.find_stencil(cell, first, end, stencil);
        if (stencil.direction == 0) break;
        const auto own = std::ranges::count_if(stencil.own, [](Index cell) { return cell >= 0; });
        from_below ? first += own : end -= own;
        if (++counts_[kind] == lanes_of(kind)) flush(kind);
        if (stencil.length == plan_.scheme.order) break;
      }
    }
    if (!sweeps_all_first(plan_, call_)) sweep(column, first - call_.shift, end - call_.shift);
  }

  [[nodiscard]] int kind_of(const Layers<T>& layers, Index cell) const {
    const Index n = call_.input_cells;
    const bool is_lower = cell == 0;
    if ((!is_lower && cell != n - 1) || n < plan_.scheme.order ||
        (is_lower ? plan_.ends.lower : plan_.ends.upper) != Boundary::one_sided)
      return within;
    for (Index j = 0; j < plan_.scheme.order; ++j) {
      if (!layers.is_present(is_lower ? j : cell - j)) return within;
    }
    return is_lower ? lowest : highest;
  }

  [[nodiscard]] int lanes_of(int kind) const {
    return kind == within ? plan_.columns->stages->lanes : plan_.kernels->lanes;
  }

  // Each stretch of the sheaf's columns along one dimension is a call of its own.
  void sweep_all() const {
    const int d = sheaf_.across;
    Call part = call_;
    for (int first = 0, end = 1; first < sheaf_.columns; first = end++) {
      while (end < sheaf_.columns && sheaf_.indices[end][d] > sheaf_.indices[end - 1][d]) ++end;
      part.extents.fill(1);
      part.extents[d] = end - first;
      part.extents[call_.axis] = call_.extents[call_.axis];
      for (const Role role : call_.given())
        part.operands[role].offset =
            call_.operands[role].offset + sheaf_.offset(role, first, field_);
      sweep_call(plan_, part, nullptr, true);
    }
  }

  void sweep(int column, Index first, Index end) {
    Strip strip;
    strip.lines = 1;
    strip.along = true;
    strip.first_field = sheaf_.field_number(field_);
    for_each_region(plan_, call_, [&](Region region) {
      strip.cell = std::max(region.first, first);
      strip.count = std::min(region.first + region.count, end) - strip.cell;
      if (strip.count <= 0) return;
      strip.inner = region.inner;
      for (const Role role : call_.given()) {
        strip.steps[role] = call_.operands[role].strides[call_.axis];
        strip.offsets[role] = sheaf_.offset(role, column, field_) +
                              (strip.cell + (role == input ? call_.shift : 0)) * strip.steps[role];
        strip.line_steps[role] = 0;
      }
      limited_ += sweep_strip(plan_, call_, strip);
    });
  }

  void flush(int kind) {
    const std::span<const Stencil<T>> stencils(waiting_[kind], std::exchange(counts_[kind], 0));
    if (stencils.empty()) return;
    const Index offset = sheaf_.field_offset(input, field_);
    const int number = sheaf_.field_number(field_);
    const int lanes = lanes_of(kind);
    if (kind == within) {
      Results<double> results(rows_, scratch_);
      fit_stencils(plan_, stencils, offset, number, results);
      return scatter(stencils, lanes, results);
    }
    Results<T> results(rows_, scratch_);
    StencilRows<T> cells;
    const Rows<const T> averages = cells.fill(
        stencils, lanes, plan_.scheme.order, [&](auto& s, int j) { return s.averages[j][offset]; });
    const auto samples = std::span(plan_.sample_pairs).first(rows_.samples.size());
    for (int depth = 0; depth < plan_.scheme.radius; ++depth) {
      const Line<T> line = results.line(Index{depth} * lanes, averages.from(depth), number);
      kernels::FitTable<T> table = plan_.near_ends.from(kind * plan_.scheme.radius + depth);
      table.depth = depth;
      plan_.sweeps.one_sided({{&line, 1}, lanes, samples, table}, plan_.parameters);
      if (plan_.has_bounds)
        results.limit(*plan_.kernels, plan_.limiter, line, lanes, depth > 0 ? -1 : 0);
    }
    scatter(stencils, lanes, results);
  }

  void scatter(std::span<const Stencil<T>> stencils, int lanes, const auto& results) {
    const auto put = [&]<class Element>(Role role, Element* data, const auto* from) {
      const Index stride = call_.operands[role].strides[call_.axis];
      for (int lane = 0; lane < std::ssize(stencils); ++lane) {
        const Along<Element> out{data + sheaf_.offset(role, stencils[lane].column, field_), stride};
        for_each_own_cell(stencils.subspan(lane, 1), lanes, [&](int, Index cell, int slot) {
          out[cell - call_.shift] = static_cast<Element>(from[lane + slot]);
        });
      }
    };
    rows_.for_each_output(call_, [&](Role role, Index offset, int row) {
      put(role, static_cast<T*>(call_.operands[role].data) + offset, results.scratch[row]);
    });
    if (call_.has(marks))
      put(marks, static_cast<std::uint8_t*>(call_.operands[marks].data), results.marks);
    if (plan_.has_bounds)
      for_each_own_cell(stencils, lanes,
                        [&](int, Index, int slot) { limited_ += results.marks[slot]; });
  }

  const Plan<T>& plan_;
  const Call& call_;
  const Sheaf& sheaf_;
  int field_;
  const ResultRows& rows_;
  void* scratch_;
  Stencil<T> waiting_[3][kernels::cache_line / sizeof(T)];
  int counts_[3] = {};
  Index limited_ = 0;
};

}  // namespace

template <class T>
Index sweep_masked(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  Call swept = call;
  swept.operands[input].offset = call.shift * call.operands[input].strides[call.axis];
  swept.drop(mask);
  const ResultRows rows(plan, call);
  // A sheaf is the least that a thread takes, and long columns have few ends to gather.
  const auto width = std::clamp<Index>(cells_per_task / call.input_cells, 1, Sheaf::most_columns);
  const Sheaves sheaves(call, static_cast<int>(width), plan.listed_fields > 0);
  return sheaves.sum(pool, [&](const Sheaf& sheaf) {
    void* scratch =
        __builtin_alloca_with_align(Results<double>::bytes(rows), 8 * kernels::cache_line);
    Index limited = 0;
    for (int f = 0; f < sheaf.fields; ++f)
      limited += MaskedSweep<T>(plan, swept, sheaf, f, rows, scratch).run();
    return limited;
  });
}

template Index sweep_masked(const Plan<double>&, const Call&, ThreadPool*);
template Index sweep_masked(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
