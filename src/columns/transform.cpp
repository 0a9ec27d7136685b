// Sorts each column's content into bins of another coordinate, such as density. In a layer the
// coordinate is a bounded parabola. The layer is cut where that crosses an edge of the bins, and
// each part brings its thickness and the mean of the field's polynomial.
#include "src/columns/new_layers.hpp"

namespace cweno::detail {
namespace {

using kernels::Parts;

// mean + slope x + bend (x^2 - 1/12), for x from -1/2 to 1/2.
struct Parabola {
  double mean, slope = 0, bend = 0;

  // With these faces, and then scaled to stay between the bounds.
  static Parabola through(double lower, double mean, double upper, double least, double most) {
    Parabola p{mean, upper - lower, 3 * ((lower - mean) + (upper - mean))};
    if (!p.turns()) return p;
    const double peak = p(p.vertex());
    const double factor = peak > most    ? (most - mean) / (peak - mean)
                          : peak < least ? (least - mean) / (peak - mean)
                                         : 1;
    return {mean, factor * p.slope, factor * p.bend};
  }

  double operator()(double x) const { return mean + (slope * x + bend * (x * x - 1.0 / 12)); }
  [[nodiscard]] bool turns() const { return std::abs(slope) < std::abs(bend); }
  [[nodiscard]] double vertex() const { return -0.5 * slope / bend; }

  // Where it has this value, and rises if `direction` is 1 or falls if it is -1.
  [[nodiscard]] double crossing(double value, double direction) const {
    const double unit = rescaler(std::abs(slope) + std::abs(bend));
    const double a = unit * bend, b = unit * slope, c = unit * (mean - value) - a / 12;
    const double root = direction * std::sqrt(std::max(b * b - 4 * a * c, 0.0));
    return b * direction > 0 ? -2 * c / (b + root) : (root - b) / (2 * a);
  }
};

// One column's bins. Their edges rise, as the coordinate is taken times `sign`.
struct Bins {
  double* edges;
  Index count;
  double sign;
  Index last_found = 0;
  bool is_spoiled = false;

  // -1 or `count` beyond them. A bin holds its lower edge, and the last its upper too.
  Index find(double x) {
    for (const Index bin : {last_found, last_found + 1}) {
      if (bin >= 0 && bin < count && edges[bin] <= x && x < edges[bin + 1]) return last_found = bin;
    }
    return last_found =
               x > edges[count] ? count : std::upper_bound(edges, edges + count, x) - edges - 1;
  }
};

class Transform {
 public:
  Transform(const Plan& plan, const Job<double>& job, const Job<double>& coordinate_job,
            const ColumnGroup& group, Scratch& scratch)
      : columns_(*plan.columns),
        job_(job),
        group_(group),
        call_(*group.call),
        lanes_(job.lanes()),
        terms_(plan.scheme.order),
        bin_count_(call_.extents[call_.axis]),
        coordinate_call_(scratch.copy_of(call_)),
        coordinate_group_(scratch.copy_of(group)),
        parts_(scratch.take<Part>(most_parts)),
        batch_(scratch.rows<double>(terms_ + Parts::rows_each + 2, batch_size)),
        bins_(bins_of(scratch)),
        totals_(scratch.rows<double>(1 + group.fields, bin_count_ * group.columns)),
        window_(plan, job, group, call_.input_cells(), scratch, 1 + coordinate_job.result_rows()),
        coordinate_(window_.lay_out(coordinate_job, coordinate_group_)) {
    std::fill_n(totals_[0], totals_.pitch, 0);
    // The window takes the coordinate for a field that no option is about.
    Operand& own = coordinate_call_.operands[input] = call_.operands[coordinate];
    own.offset += std::exchange(own.field_pitch, 0) * group.first_field;
    coordinate_call_.system = {};
    coordinate_group_.call = &coordinate_call_;
  }

  Index run() {
    Index limited = 0;
    for (first_ = 0; first_ < call_.input_cells(); first_ += count_) {
      count_ = window_.open(first_, call_.input_cells());
      window_.prepare(count_);
      const Line<double>& line = window_.reconstruct(coordinate_, -1)[0];
      for (int c = 0; c < group_.columns; ++c) {
        for (int i = 0; i < count_; ++i) cut_layer(line, c, i);
      }
      limited += add_parts();
    }
    for (int c = 0; c < group_.columns; ++c) {
      for (int f = 0; f < group_.fields; ++f) {
        for_each_layer_output(
            group_, job_, c, group_.first_field + f, [&](const Along& out, const auto& result) {
              out.fill(0, bin_count_, [&, first = c * bin_count_](Index j) {
                const double thickness = totals_[0][first + j];
                return bins_[c].is_spoiled
                           ? not_a_number
                           : result(thickness > 0 ? totals_[1 + f][first + j] : not_a_number,
                                    thickness);
              });
            });
      }
    }
    return limited;
  }

 private:
  static constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
  static constexpr int most_parts = 256;
  static constexpr int batch_size = 32;

  struct Part {
    double from, to, share;  // as in kernels::Parts
    int place;               // in the window
    Index bin;               // among those of all the columns
  };

  kernels::ByLane<Bins> bins_of(Scratch& scratch) const {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    kernels::ByLane<Bins> all{};
    for (int c = 0; c < group_.columns; ++c) {
      const Along given = group_.along(new_edges, c), own = group_.along(coordinate, c),
                  flags = group_.along(mask, c);
      Bins& bins = all[c] = {scratch.take<double>(bin_count_ + 1), bin_count_,
                             given[bin_count_] < given[0] ? -1.0 : 1.0};
      for (Index j = 0; j <= bin_count_; ++j) bins.edges[j] = bins.sign * given[j];
      // An end bin takes the parts of parabolas that lie beyond it, unless a given value does.
      bool holds_lowest = true, holds_highest = true;
      for (Index i = 0; i < call_.input_cells(); ++i) {
        if (flags && flags[i] == 0) continue;
        holds_lowest = holds_lowest && bins.sign * own[i] >= bins.edges[0];
        holds_highest = holds_highest && bins.sign * own[i] <= bins.edges[bin_count_];
      }
      if (holds_lowest) bins.edges[0] = -infinity;
      if (holds_highest) bins.edges[bin_count_] = infinity;
    }
    return all;
  }

  void cut_layer(const Line<double>& line, int c, int i) {
    const Layers& layers = window_.layers(c);
    const bool is_thick = (window_.thick(c) >> i & 1U) != 0;
    if (!is_thick && !layers.is_present(first_ + i)) return;
    const double width = layers.width(first_ + i);
    if (width == 0) return;
    Bins& bins = bins_[c];
    const int place = i * lanes_ + c;
    const double mean =
        is_thick ? line.averages[0][place] : group_.along(coordinate, c)[first_ + i];
    const double least = is_thick ? line.out[values][0][place] : mean,
                 most = is_thick ? line.out[values][1][place] : mean;
    const Parabola own = is_thick ? Parabola::through(line.out[lower][0][place], mean,
                                                      line.out[upper][0][place], least, most)
                                  : Parabola{mean};
    if (!std::isfinite(own(0.5))) {
      bins.is_spoiled = true;
      return;
    }
    const auto bin_at = [&](double x) {
      return bins.find(bins.sign * std::max(least, std::min(own(x), most)));
    };
    double from = -0.5;
    Index bin = bin_at(from);
    const auto cut_until = [&](double end) {
      for (const Index last = bin_at(end); bin != last;) {
        const int step = last > bin ? 1 : -1;
        const double x =
            own.crossing(bins.sign * bins.edges[bin + int{step > 0}], bins.sign * step);
        const double to = x > from ? std::min(x, end) : from;
        add_part(c, place, bin, width, std::exchange(from, to), to);
        bin += step;
      }
    };
    if (own.turns()) cut_until(own.vertex());
    cut_until(0.5);
    add_part(c, place, bin, width, from, 0.5);
  }

  void add_part(int c, int place, Index bin, double width, double from, double to) {
    const double weight = width * (to - from);
    if (bin < 0 || bin >= bin_count_ || !(weight > 0)) return;
    if (part_count_ == most_parts) add_parts();
    double& thickness = totals_[0][c * bin_count_ + bin];
    const double before = std::exchange(thickness, thickness + weight);
    parts_[part_count_++] = {to - from < 1 ? from : Parts::whole_cell, to,
                             (weight < before ? weight : -before) / thickness, place,
                             c * bin_count_ + bin};
  }

  // Returns how many of the window's cells are limited.
  Index add_parts() {
    const std::span<const Part> parts(parts_, std::exchange(part_count_, 0));
    Index limited = 0;
    for (int f = 0; f < group_.fields && call_.has(remapped); f += job_.system.together()) {
      for (const Line<double>& line : window_.polynomials(group_.first_field + f)) {
        for (std::size_t k = 0; k < parts.size(); k += batch_size)
          add_means(line, parts.subspan(k, std::min<std::size_t>(batch_size, parts.size() - k)));
      }
      limited += window_.limited();
    }
    return limited;
  }

  // With a part in each lane, and no share, a remap's kernel gives each part's own mean.
  void add_means(const Line<double>& line, std::span<const Part> parts) {
    Parts steps;
    steps.steps = batch_[terms_];
    steps.count = (static_cast<int>(parts.size()) + lanes_ - 1) / lanes_;
    for (int step = 0, k = 0; step < steps.count; ++step) {
      steps.rows[step] = static_cast<std::uint8_t>(step);
      const Rows<double> rows{steps.steps + step * Parts::rows_each * lanes_, lanes_};
      for (int lane = 0; lane < lanes_; ++lane, ++k) {
        const Part& part = parts[std::min<std::size_t>(k, parts.size() - 1)];
        rows[Parts::from][lane] = part.from;
        rows[Parts::to][lane] = part.to;
        rows[Parts::share][lane] = 0;
        for (int n = 0; n < terms_; ++n) batch_[n][k] = line.out[coefficients][n][part.place];
      }
    }
    double* own = batch_[terms_ + Parts::rows_each];
    std::fill_n(own, lanes_, 0);
    columns_.sweeps.integrate(batch_, steps, own);
    own += lanes_;
    for (double* means = totals_[1 + line.field - group_.first_field]; const Part& part : parts) {
      double& mean = means[part.bin];
      mean = part.share == 0 ? *own : (part.share < 0 ? *own : mean) + part.share * (*own - mean);
      ++own;
    }
  }

  const ColumnMethod& columns_;
  const Job<double>& job_;
  const ColumnGroup& group_;
  const Call& call_;
  int lanes_, terms_;
  Index bin_count_;
  Call& coordinate_call_;
  ColumnGroup& coordinate_group_;
  Part* parts_;
  int part_count_ = 0;
  Rows<double> batch_;
  kernels::ByLane<Bins> bins_;
  Rows<double> totals_;  // each bin's thickness, and then its mean of each field
  Window window_;
  Window::Fields coordinate_;
  Index first_ = 0;
  int count_ = 0;
};

}  // namespace

Index transform_columns(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<double> job(plan, *plan.columns, call);
  Job<double> faces(*plan.columns, {}, 0);
  faces.request.own_basis = false;
  faces.request.wanted = {};
  faces.request.wanted.rows[lower] = faces.request.wanted.rows[upper] = 1;
  faces.limiters[0] = {.local = kernels::Local::bounded,
                       .reports_bounds = true,
                       .faces = true,
                       .changes = faces.wanted()};
  faces.request.wanted.rows[values] = 2;
  faces.passes = 1;
  return sum_over_layers(plan, job, call, pool, [&](const ColumnGroup& group, Scratch& scratch) {
    return Transform(plan, job, faces, group, scratch).run();
  });
}

}  // namespace cweno::detail
