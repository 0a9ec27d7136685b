// The ordinary outputs, on columns with a mask or a grid of their own.
#include "src/remap/window.hpp"
#include "src/sweep/schedule.hpp"

namespace cweno::detail {
namespace {

constexpr Role real_outputs[] = {lower, upper, theta, values, coefficients, shares};

template <class T>
class ColumnReconstruction {
  using Kind = typename Layers<T>::Kind;
  static constexpr int pitch = Window<T>::pitch;

 public:
  static int scratch_rows(const Plan<T>& plan, const Call& call) {
    return 4 + value_rows(plan, call) + call.rows(coefficients) + call.rows(shares);
  }

  // With `ends_done`, the cells near a one-sided end of the array have been swept already.
  ColumnReconstruction(const Plan<T>& plan, const Call& call, const Bundle<T>& bundle,
                       double* scratch, bool ends_done)
      : plan_(plan),
        call_(call),
        bundle_(bundle),
        ends_done_(ends_done),
        results_(lay_out(scratch)),
        layers_(plan, bundle),
        window_(
            plan, results_,
            std::span(plan.columns->samples)
                .first(call.has(values) ? plan.columns->samples.size() : (plan.hull_rows + 1) / 2),
            value_rows(plan, call)) {}

  Index run() {
    const Index end = call_.shift + call_.extents[call_.axis];
    for (Index i = call_.shift; i < end;) {
      if (layers_.kind(i) != Kind::thick) {
        Index stop = i + 1;
        while (stop < end && layers_.kind(stop) != Kind::thick) ++stop;
        for (int f = 0; f < bundle_.fields; ++f) fill_constants(f, i, stop);
        i = stop;
        continue;
      }
      window_.open(layers_, i, end);
      const Index stop = window_.cell(window_.own_end() - 1) + 1;
      for (int f = 0; f < bundle_.fields; ++f) {
        if (stop - i > window_.own_end() - Window<T>::margin) fill_constants(f, i, stop);
        call_.has(old_edges) || call_.has(old_widths) ? on_own_grid(f)
                                                      : on_the_plans_grid(f, i, stop);
      }
      i = stop;
    }
    return limited_;
  }

 private:
  [[nodiscard]] kernels::Line<double> lay_out(double* scratch) const {
    const auto take = [&](int rows) {
      return Rows<double>{rows == 0 ? nullptr : std::exchange(scratch, scratch + rows * pitch),
                          pitch};
    };
    const int faces = needs_faces(plan_, call_) ? 1 : 0;
    return {{},
            take(faces).data,
            take(faces).data,
            take(call_.rows(theta)).data,
            take(call_.rows(coefficients)),
            take(value_rows(plan_, call_)),
            take(call_.rows(shares)),
            reinterpret_cast<std::uint8_t*>(take(call_.rows(marks)).data),
            0};
  }

  // An absent cell gets NaN. A thin one is constant, so no polynomial has a share in it.
  void fill_constants(int f, Index first, Index end) const {
    const Along<const T> u = bundle_.template column<const T>(input, f);
    for (const Role role : real_outputs) {
      const Along<T> out = bundle_.column(role, f);
      for (int row = 0; row < call_.rows(role); ++row) {
        const bool is_mean = role == coefficients ? row == 0 : role != theta && role != shares;
        for (Index i = first; i < end; ++i)
          (&out[i - call_.shift])[row * out.row_pitch] = !layers_.is_present(i)
                                                             ? std::numeric_limits<T>::quiet_NaN()
                                                         : is_mean ? u[i]
                                                                   : 0;
      }
    }
    const auto marked = bundle_.template column<std::uint8_t>(marks, f);
    for (Index i = first; i < end && marked.data != nullptr; ++i) marked[i - call_.shift] = 0;
  }

  void scatter(int f, int first, int end) const {
    const auto put = [&](auto out, int rows, const auto* from) {
      for (int row = 0; row < rows; ++row, from += pitch, out.data += out.row_pitch) {
        for (int place = first; place < end; ++place)
          out[window_.cell(place) - call_.shift] = from[window_.slot(place)];
      }
    };
    const double* sources[] = {results_.lower,
                               results_.upper,
                               results_.theta,
                               call_.has(values) ? results_.values[plan_.hull_rows] : nullptr,
                               results_.coefficients.data,
                               results_.shares.data};
    for (std::size_t k = 0; k < std::size(sources) && first < end; ++k) {
      if (call_.has(real_outputs[k]))
        put(bundle_.column(real_outputs[k], f), call_.rows(real_outputs[k]), sources[k]);
    }
    if (call_.has(marks)) put(bundle_.template column<std::uint8_t>(marks, f), 1, results_.marks);
  }

  void on_own_grid(int f) {
    const Along<const T> u = bundle_.template column<const T>(input, f);
    limited_ += window_.reconstruct_inner(u, bundle_.field_number(f));
    limited_ += window_.reconstruct_ends(u, bundle_.field_number(f));
    scatter(f, Window<T>::margin, window_.own_end());
  }

  // Cells whose stencils are all present go through the sweep, and so keep their bits.
  void on_the_plans_grid(int f, Index first, Index end) {
    constexpr int margin = Window<T>::margin;
    const int radius = plan_.scheme.radius;
    const bool lower_swept =
        !window_.is_short() && plan_.ends.lower == Boundary::one_sided && first == 0;
    const bool upper_swept = !window_.is_short() && plan_.ends.upper == Boundary::one_sided &&
                             end > call_.input_cells - radius &&
                             (end == call_.input_cells || reaches_top(end));
    const int from = lower_swept ? margin : window_.inner_begin();
    const int to = upper_swept ? window_.own_end() : window_.inner_end();
    if (from > margin || to < window_.own_end()) {
      limited_ += window_.reconstruct_ends(bundle_.template column<const T>(input, f),
                                           bundle_.field_number(f), !lower_swept, !upper_swept);
      scatter(f, margin, from);
      scatter(f, to, window_.own_end());
    }
    Strip strip;
    strip.lines = 1;
    strip.along = true;
    strip.first_field = bundle_.field_number(f);
    const Index begin = first - call_.shift + (ends_done_ ? window_.inner_begin() : from) - margin;
    const Index stop = first - call_.shift + (ends_done_ ? window_.inner_end() : to) - margin;
    for_each_region(plan_, call_, [&](Region region) {
      strip.cell = std::max(region.first, begin);
      strip.count = std::min(region.first + region.count, stop) - strip.cell;
      if (strip.count <= 0) return;
      strip.inner = region.inner;
      for (const Role role : call_.given()) {
        strip.steps[role] = call_.operands[role].strides[call_.axis];
        strip.offsets[role] = bundle_.offset(role, f) +
                              (strip.cell + (role == input ? call_.shift : 0)) * strip.steps[role];
        strip.line_steps[role] = 0;
      }
      limited_ += sweep_strip(plan_, call_, strip);
    });
  }

  [[nodiscard]] bool reaches_top(Index i) const {
    while (i < call_.input_cells && layers_.is_present(i)) ++i;
    return i == call_.input_cells;
  }

  const Plan<T>& plan_;
  const Call& call_;  // without the mask, as the sweep takes it
  const Bundle<T>& bundle_;
  bool ends_done_;
  kernels::Line<double> results_;
  Layers<T> layers_;
  Window<T> window_;
  Index limited_ = 0;
};

}  // namespace

template <class T>
Index reconstruct_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  Call swept = call;
  swept.operands[input].offset = call.shift * call.operands[input].strides[call.axis];
  swept.drop(mask);
  // One-sided ends are quick only across columns. Those that touch an absent cell are done again
  // below, which would spoil the count of limited cells.
  const bool ends_first = !plan.has_bounds && !call.has(old_edges) && !call.has(old_widths) &&
                          plan.ends.either(Boundary::one_sided) &&
                          call.input_cells >= plan.scheme.order;
  if (ends_first) sweep_call(plan, swept, pool, true);
  return for_each_bundle<T>(call, pool, [&](const Bundle<T>& bundle) {
    auto* scratch = static_cast<double*>(__builtin_alloca(
        ColumnReconstruction<T>::scratch_rows(plan, call) * Window<T>::pitch * sizeof(double)));
    return ColumnReconstruction<T>(plan, swept, bundle, scratch, ends_first).run();
  });
}

template Index reconstruct_columns(const Plan<double>&, const Call&, ThreadPool*);
template Index reconstruct_columns(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
