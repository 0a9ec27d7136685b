// Conservative remapping. The two grids are merged into parts, each within one old and one new
// layer; a new layer's average is the mean of its parts'. The merge serves every field.
#include "src/remap/window.hpp"

namespace cweno::detail {
namespace {

// Walks a grid's edges, in the direction in which `sign` times them rises.
template <class T>
class EdgeWalk {
 public:
  EdgeWalk(Along<const T> edges, Along<const T> widths, Index layers, double sign, double snap)
      : edges_(edges),
        widths_(widths),
        layers_(layers),
        sign_(sign),
        snap_(snap),
        reversed_(edges.data != nullptr ? sign * edges[layers] < sign * edges[0] : sign < 0) {
    for (Index j = 0; j < layers && reversed_ && edges.data == nullptr; ++j) sum_ -= widths[j];
    upper = edges.data != nullptr ? sign * edges[reversed_ ? layers : 0] : sum_;
    next();
  }

  [[nodiscard]] bool done() const { return step_ >= layers_; }
  [[nodiscard]] Index layer() const { return reversed_ ? layers_ - 1 - step_ : step_; }

  void next() {
    lower = upper;
    if (++step_ >= layers_) return;
    upper =
        edges_.data != nullptr ? sign_ * edges_[layer() + !reversed_] : sum_ += widths_[layer()];
    // Two lists of widths with one total rarely round to the same last edge.
    if (edges_.data == nullptr &&
        std::abs(upper - snap_) <=
            2 * std::numeric_limits<T>::epsilon() * static_cast<double>(layers_) * snap_ &&
        (step_ == layers_ - 1 || upper > snap_ || widths_[layer() + 1] == 0) && rest_is_empty())
      upper = snap_;
  }

  double lower = 0;
  double upper = 0;

 private:
  [[nodiscard]] bool rest_is_empty() const {
    for (Index j = layer() + 1; j < layers_ && upper < snap_; ++j) {
      if (widths_[j] != 0) return false;
    }
    return true;
  }

  Along<const T> edges_, widths_;
  Index layers_;
  double sign_, snap_;
  bool reversed_;
  Index step_ = -1;
  double sum_ = 0;
};

template <class T>
class Remap {
  static constexpr int pitch = Window<T>::pitch;
  static constexpr int margin = Window<T>::margin;
  static constexpr int most_parts = 256;
  static constexpr int constant = -1;  // in place of a place in the window
  static constexpr int repeated = -2;  // the last layer's result again

 public:
  Remap(const Plan<T>& plan, const Call& call, const Bundle<T>& bundle)
      : plan_(plan),
        call_(call),
        bundle_(bundle),
        degree_(plan.scheme.order - 1),
        layers_(plan, bundle),
        window_(plan,
                {{},
                 nullptr,
                 nullptr,
                 nullptr,
                 {coefficients_[0], pitch},
                 {plan.has_bounds ? hull_[0] : nullptr, pitch},
                 {},
                 nullptr,
                 0},
                plan.columns->hull, plan.has_bounds ? plan.scheme.order : 0) {}

  Index run() {
    const Index n = call_.input_cells;
    const Index m = call_.extents[call_.axis];
    for (int f = 0; f < bundle_.fields; ++f) {
      const Along<T> out = bundle_.column(remapped, f);
      for (Index j = 0; j < m; ++j) out[j] = std::numeric_limits<T>::quiet_NaN();
    }
    const auto column = [&](Role role) { return bundle_.template column<const T>(role); };
    const Along<const T> x = column(old_edges);
    const Along<const T> y = column(new_edges);
    const bool falls =
        x.data != nullptr && (x[n] < x[0] || (x[n] == x[0] && y.data != nullptr && y[m] < y[0]));
    EdgeWalk<T> from(x, column(old_widths), n, falls ? -1 : 1, -1);
    EdgeWalk<T> to(y, column(new_widths), m, falls ? -1 : 1,
                   x.data == nullptr ? layers_.total() : -1);
    for (int place = margin; !from.done(); from.next()) {
      const Index i = from.layer();
      const auto kind = layers_.kind(i);
      if (kind == Layers<T>::Kind::thick && (!is_open_ || place == window_.own_end())) {
        flush();
        window_.open(layers_, i, n);
        is_open_ = true;
        is_counted_ = false;
        place = margin;
      }
      if (kind != Layers<T>::Kind::absent)
        merge(from, kind == Layers<T>::Kind::thick ? place++ : constant, to);
    }
    // Layers of no width at the last edge have only the one side.
    for (; !to.done() && to.upper == point_ && to.lower == point_; to.next()) {
      if (to.layer() != point_layer_) add({to.layer(), 0, repeated, false, 1});
    }
    flush();
    return limited_;
  }

 private:
  struct Part {
    Index layer;
    Index cell;
    int place;
    bool replaces;  // what the layer has so far
    double weight;
  };

  void add(const Part& part, double a = -1, double b = 1) {
    if (count_ == most_parts) flush();
    from_[count_] = a;
    to_[count_] = b;
    parts_[count_++] = part;
  }

  // Adds the parts of one old layer. A new layer of no width on its upper edge stays open, for the
  // other side.
  void merge(const EdgeWalk<T>& old, int place, EdgeWalk<T>& to) {
    const double width = old.upper - old.lower;
    const double per_half = 2 / width;
    const auto position = [&](double y) {
      return y >= old.upper ? 1 : std::max((y - old.lower) * per_half - 1, -1.0);
    };
    for (; !to.done() && to.lower <= old.upper; to.next()) {
      if (to.upper > to.lower) [[likely]] {
        const double overlap = std::min(to.upper, old.upper) - std::max(to.lower, old.lower);
        if (overlap > 0)
          add({to.layer(), old.layer(), place, false, overlap}, position(to.lower),
              position(to.upper));
        if (to.upper > old.upper) return;
        continue;
      }
      const bool follows_twin = to.lower == point_ && to.layer() != point_layer_;
      if (width == 0 && to.lower == old.lower) {
        add({to.layer(), old.layer(), constant, true, 1});
        note_point(to);
        return to.next();
      }
      if (follows_twin) {
        add({to.layer(), 0, repeated, false, 1});
      } else if (to.lower >= old.lower) {
        add({to.layer(), old.layer(), place, false, 1}, position(to.lower), position(to.lower));
        note_point(to);
        if (to.lower == old.upper) return;
      }
    }
  }

  void note_point(const EdgeWalk<T>& to) {
    point_ = to.lower;
    point_layer_ = to.layer();
  }

  // A new layer so far.
  struct Sum {
    Index layer = -1;
    double content = 0, weight = 0, least = 0, most = 0;

    // The clamp keeps constants and bounds through the rounding.
    [[nodiscard]] double mean() const { return std::min(std::max(content / weight, least), most); }
  };

  void flush() {
    if (count_ == 0) return;
    plan_.columns->kernels->legendre_means(from_, to_, degree_, {means_[0], std::ssize(means_[0])},
                                           count_);
    for (int f = 0; f < bundle_.fields; ++f) {
      const Along<const T> u = bundle_.template column<const T>(input, f);
      if (is_open_) {
        const Index limited = window_.reconstruct_inner(u, bundle_.field_number(f)) +
                              window_.reconstruct_ends(u, bundle_.field_number(f));
        if (!is_counted_) limited_ += limited;
      }
      const Along<T> out = bundle_.column(remapped, f);
      Sum sum = sums_[f];
      for (int k = 0; k < count_; ++k) {
        const Part& part = parts_[k];
        const double mean = part.place >= 0          ? mean_of(k, f)
                            : part.place == constant ? u[part.cell]
                                                     : sum.mean();
        if (part.layer != sum.layer || part.replaces) {
          if (sum.layer >= 0) out[sum.layer] = static_cast<T>(sum.mean());
          sum = {part.layer, 0, 0, mean, mean};
        }
        sum.content += part.weight * mean;
        sum.weight += part.weight;
        sum.least = std::min(sum.least, mean);
        sum.most = std::max(sum.most, mean);
      }
      out[sum.layer] = static_cast<T>(sum.mean());
      sums_[f] = sum;
    }
    count_ = 0;
    is_counted_ = true;
  }

  [[nodiscard]] double mean_of(int k, int f) const {
    const int place = parts_[k].place;
    const int slot = window_.slot(place);
    double odd = 0;
    double even = 0;
    for (int n = degree_; n > 0; n -= 2) {
      even += coefficients_[n][slot] * means_[n - 1][k];
      odd += coefficients_[n - 1][slot] * means_[n - 2][k];
    }
    const double own = coefficients_[0][slot];
    if (!plan_.has_bounds) return own + (odd + even);
    // The limits hold on the whole cell, so this only takes up the rounding.
    const auto& limiter = plan_.columns->limiter;
    auto [floor, ceiling] = limiter.bounds_of(bundle_.field_number(f));
    if (limiter.monotone) {
      floor = std::max(floor, std::min(window_.neighbour(place, -1), window_.neighbour(place, 1)));
      ceiling =
          std::min(ceiling, std::max(window_.neighbour(place, -1), window_.neighbour(place, 1)));
    }
    return std::min(std::max(own + (odd + even), std::min(floor, own)), std::max(ceiling, own));
  }

  const Plan<T>& plan_;
  const Call& call_;
  const Bundle<T>& bundle_;
  int degree_;
  double coefficients_[kernels::max_degree + 1][pitch];
  double hull_[kernels::max_degree + 1][pitch];
  Layers<T> layers_;
  Window<T> window_;
  bool is_open_ = false;
  bool is_counted_ = false;
  double point_ = NAN;  // where the last new layer of no width lies
  Index point_layer_ = -1;

  int count_ = 0;
  Part parts_[most_parts];
  double from_[most_parts], to_[most_parts];
  double means_[kernels::max_degree][most_parts + kernels::column_padding];
  Sum sums_[Bundle<T>::most];
  Index limited_ = 0;
};

}  // namespace

template <class T>
Index remap_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  return for_each_bundle<T>(
      call, pool, [&](const Bundle<T>& bundle) { return Remap<T>(plan, call, bundle).run(); });
}

template Index remap_columns(const Plan<double>&, const Call&, ThreadPool*);
template Index remap_columns(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
