// Conservative remapping: a window at a time, the grids are merged, and each field is then
// reconstructed and integrated over the parts.
#include "src/remap/window.hpp"

namespace cweno::detail {
namespace {

using kernels::ByLane;
using kernels::Parts;

template <class T>
class Remap {
 public:
  Remap(const Plan<T>& plan, const Sheaf& sheaf, const ResultRows& rows, void* scratch)
      : plan_(plan), sheaf_(sheaf), call_(*sheaf.call), window_(plan, sheaf, rows, scratch) {
    layers_.are_edges = call_.has(new_edges);
    for (int c = 0; c < window_.lanes(); ++c) start(c);
  }

  Index run() {
    const ColumnPlan& columns = *plan_.columns;
    const int lanes = window_.lanes();
    Index limited = 0;
    // One absent cell beyond the last completes the new layers that are left.
    const Index cells = call_.input_cells + 1;
    for (Index first = 0, counted = 0; first < cells;) {
      const int open = static_cast<int>(std::min<Index>(window_.capacity(), cells - first));
      const int done =
          columns.kernels->of<T>().merge(window_.open(first, open), open, layers_, parts_);
      const int count = parts_.rows[parts_.count - 1] + 1;
      window_.prepare(count);
      find_complete_layers();
      for (int f = 0; f < sheaf_.fields; ++f) {
        std::copy_n(open_means_[f].begin(), lanes, means_);
        columns.sweeps.integrate(window_.reconstruct(f), count, parts_, means_);
        std::copy_n(&means_[Index{parts_.count} * lanes], lanes, open_means_[f].begin());
        put_complete_layers(f);
        limited += window_.limited(static_cast<int>(counted - first));
      }
      counted = first + count;
      first += done;
    }
    return limited;
  }

 private:
  // Both grids are walked in the direction in which the old one's index rises.
  void start(int lane) {
    const int column = lane < sheaf_.columns ? lane : 0;
    const Index m = call_.extents[call_.axis];
    const bool are_edges = layers_.are_edges;
    const Along<const T> y = sheaf_.along<const T>(are_edges ? new_edges : new_widths, column);
    const double total = window_.layers(column).total();
    const bool falls = are_edges && y[m] < y[0];
    if (total == 0 && falls && call_.has(old_edges)) window_.sign(lane) = -1;
    const double sign = window_.sign(lane);
    const bool reversed = are_edges ? sign * y[m] < sign * y[0] : sign < 0;
    double edge = are_edges ? sign * y[reversed ? m : 0] : 0;
    for (Index j = 0; j < m && reversed && !are_edges; ++j) edge -= y[j];

    if (lane == 0) layers_.entries = y.data;
    layers_.place[lane] =
        static_cast<double>(&y[reversed ? m - 1 : Index{are_edges}] - layers_.entries);
    layers_.stride[lane] = static_cast<double>(reversed ? -y.stride : y.stride);
    layers_.sign[lane] = sign;
    layers_.upper[lane] = layers_.sum[lane] = edge;
    layers_.left[lane] = static_cast<double>(m);
    layers_.is_active[lane] = 1;
    layers_.total[lane] = total;
    layers_.slack[lane] = call_.has(old_edges) ? -1
                                               : 2 * std::numeric_limits<T>::epsilon() *
                                                     static_cast<double>(m) * total;
    for (Index j = m - 1; j >= 0 && !are_edges && y[j] == 0; --j) ++layers_.empty[lane];

    const Index stride = call_.operands[remapped].strides[call_.axis];
    offsets_[lane] = sheaf_.offset(remapped, column) + (reversed ? (m - 1) * stride : 0);
    strides_[lane] = reversed ? -stride : stride;
  }

  // Turns the parts' bit for each lane into the lanes' bit for each step.
  void find_complete_layers() {
    std::fill(parts_.closes + parts_.count, std::end(parts_.closes), 0);
    complete_ = {};
    for (int first = 0; first < parts_.count; first += 8) {
      std::uint64_t bytes = 0;
      unrolled<0, 8>([&]<int K>() { bytes |= std::uint64_t{parts_.closes[first + K]} << 8 * K; });
      // The product gathers the lowest bit of each byte in its top byte.
      for (int c = 0; c < kernels::most_lanes; ++c)
        complete_[c][first / 64] |=
            (bytes >> c & 0x0101010101010101U) * 0x0102040810204080U >> 56U << first % 64;
    }
  }

  void put_complete_layers(int field) {
    const Index lanes = window_.lanes();
    T* data = static_cast<T*>(call_.operands[remapped].data) + sheaf_.field_offset(remapped, field);
    for (int c = 0; c < sheaf_.columns; ++c) {
      Index offset = offsets_[c];
      const Index stride = strides_[c];
      const double* means = &means_[lanes + c];
      for (std::uint64_t steps : complete_[c]) {
        for (; steps != 0; steps &= steps - 1, offset += stride)
          data[offset] = static_cast<T>(means[std::countr_zero(steps) * lanes]);
        means += 64 * lanes;
      }
      if (field == sheaf_.fields - 1) offsets_[c] = offset;
    }
  }

  const Plan<T>& plan_;
  const Sheaf& sheaf_;
  const Call& call_;
  kernels::NewLayers<T> layers_{};
  ByLane<Index> offsets_;  // of each lane's next result
  ByLane<Index> strides_;
  ByLane<double> open_means_[Sheaf::most_fields] = {};
  ByLane<std::array<std::uint64_t, Parts::capacity / 64>> complete_;
  alignas(kernels::cache_line) double means_[(Parts::capacity + 1) * kernels::most_lanes];
  Parts parts_;
  Window<T> window_;
};

}  // namespace

template <class T>
Index remap_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  const ResultRows rows(plan, call);
  const Sheaves sheaves(call, plan.columns->stages->lanes, plan.listed_fields > 0);
  return sheaves.sum(pool, [&](const Sheaf& sheaf) {
    void* scratch =
        __builtin_alloca_with_align(Window<T>::scratch_bytes(rows), 8 * kernels::cache_line);
    return Remap<T>(plan, sheaf, rows, scratch).run();
  });
}

template Index remap_columns(const Plan<double>&, const Call&, ThreadPool*);
template Index remap_columns(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
