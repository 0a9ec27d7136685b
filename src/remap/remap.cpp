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
      const int open = static_cast<int>(std::min<Index>(Window<T>::capacity, cells - first));
      const int done =
          columns.kernels->of<T>().merge(window_.open(first, open), open, layers_, parts_);
      const int count = parts_.rows[parts_.count - 1] + 1;
      window_.prepare(count);
      list_complete_layers();
      for (int f = 0; f < sheaf_.fields; ++f) {
        T* out = static_cast<T*>(call_.operands[remapped].data) + sheaf_.field_offset(remapped, f);
        for (int k = 0; k < complete_count_; k += 5) __builtin_prefetch(out + complete_[k].offset);
        std::copy_n(open_means_[f].begin(), lanes, means_);
        columns.sweeps.integrate(window_.reconstruct(f), count, parts_, means_);
        std::copy_n(&means_[Index{parts_.count} * lanes], lanes, open_means_[f].begin());
        for (int k = 0; k < complete_count_; ++k)
          out[complete_[k].offset] = static_cast<T>(means_[complete_[k].place]);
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

    layers_.next[lane] = &y[reversed ? m - 1 : are_edges ? 1 : 0];
    layers_.stride[lane] = reversed ? -y.stride : y.stride;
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

  // Where the mean of each new layer that these parts complete will be, and where it is to go.
  void list_complete_layers() {
    std::fill(parts_.closes + parts_.count, std::end(parts_.closes), 0);
    const int lanes = window_.lanes();
    const std::uint64_t in_use = 0x0101010101010101U * ((1U << sheaf_.columns) - 1);
    int count = 0;
    for (int first = 0; first < parts_.count; first += 8) {
      std::uint64_t closes = 0;  // in eight steps
      unrolled<0, 8>([&]<int K>() { closes |= std::uint64_t{parts_.closes[first + K]} << 8 * K; });
      for (closes &= in_use; closes != 0; closes &= closes - 1) {
        const auto [step, lane] =
            std::pair{std::countr_zero(closes) >> 3, std::countr_zero(closes) & 7};
        complete_[count++] = {offsets_[lane], (first + step + 1) * lanes + lane};
        offsets_[lane] += strides_[lane];
      }
    }
    complete_count_ = count;
  }

  const Plan<T>& plan_;
  const Sheaf& sheaf_;
  const Call& call_;
  kernels::NewLayers<T> layers_{};
  ByLane<Index> offsets_;  // of each lane's next result
  ByLane<Index> strides_;
  ByLane<double> open_means_[Sheaf::most_fields] = {};
  int complete_count_ = 0;
  struct {
    Index offset;
    int place;
  } complete_[Parts::capacity * kernels::most_lanes];
  alignas(kernels::cache_line) double means_[(Parts::capacity + 1) * kernels::most_lanes];
  Parts parts_;
  Window<T> window_;
};

}  // namespace

template <class T>
Index remap_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  const ResultRows rows(plan, call);
  const Sheaves sheaves(call, plan.columns->kernels->lanes, plan.listed_fields > 0);
  return sheaves.sum(pool, [&](const Sheaf& sheaf) {
    void* scratch =
        __builtin_alloca_with_align(Window<T>::scratch_bytes(rows), 8 * kernels::cache_line);
    return Remap<T>(plan, sheaf, rows, scratch).run();
  });
}

template Index remap_columns(const Plan<double>&, const Call&, ThreadPool*);
template Index remap_columns(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
