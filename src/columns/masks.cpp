// Fits the cells near the ends of a masked line's runs, on the plan's own grid, after the driver
// has swept the line. They wait until they fill some vectors.
#include <cstring>

#include "src/columns/columns.hpp"
#include "src/columns/stencils.hpp"

namespace cweno::detail {
namespace {

class Runs {
 public:
  Runs(const Plan& plan, const Job<double>& job, const ColumnGroup& group, bool swept,
       const Scratch& scratch)
      : plan_(plan),
        job_(job),
        group_(group),
        call_(*group.call),
        swept_(swept),
        scratch_(scratch) {}

  Index finish() {
    const Index end = call_.lead + call_.extents[call_.axis];
    for (int c = 0; c < group_.columns; ++c) {
      const Along flags = group_.along(mask, c);
      const Layers layers(plan_, group_, c);
      // The sweep has long left the cache. On Zen 5 this takes a sixth off the time of a sea floor.
      for (const Role role : call_.given) group_.prefetch_next(role, c, group_.first_field);
      for (Index first = call_.lead; first < end;) {
        const Index stop = flags ? end_of_stretch(flags, first, end) : end;
        if (layers.is_present(first)) {
          take_run(layers, first, stop);
        } else {
          for (int f = 0; f < group_.fields; ++f)
            fill_constants(group_, c, group_.first_field + f, first, stop, false);
        }
        first = stop;
      }
    }
    for (const bool whole : {false, true}) flush(whole);
    return limited_;
  }

 private:
  static Index end_of_stretch(const Along& mask, Index i, Index end) {
    const auto* flags = static_cast<const std::uint8_t*>(mask.data);
    const bool is_present = flags[i * mask.stride] != 0;
    constexpr std::uint64_t ones = 0x0101010101010101;
    for (std::uint64_t eight = 0; mask.stride == 1 && i + 8 <= end; i += 8) {
      std::memcpy(&eight, flags + i, sizeof eight);
      const bool has_zero = ((eight - ones) & ~eight & ones << 7U) != 0;
      if (is_present ? has_zero : eight != 0) break;
    }
    while (i < end && (flags[i * mask.stride] != 0) == is_present) ++i;
    return i;
  }

  // From each end inward, as far as the sweep has been spoiled.
  void take_run(const Layers& layers, Index first, Index end) {
    const Index n = call_.input_cells();
    const int radius = plan_.scheme.radius;
    // The sweep has given the cells at a one-sided end if their whole stencil is present.
    const auto are_present = [&](Index from) {
      for (Index i = from; i < from + plan_.scheme.order; ++i) {
        if (!layers.is_present(i)) return false;
      }
      return true;
    };
    for (const bool from_below : {true, false}) {
      const Boundary rule = from_below ? plan_.ends.lower : plan_.ends.upper;
      if (swept_ && rule == Boundary::one_sided && (from_below ? first == 0 : end == n) &&
          are_present(from_below ? 0 : n - plan_.scheme.order)) {
        from_below ? first += radius : end -= radius;
        continue;
      }
      while (first < end) {
        Stencil stencil;
        layers.find_stencil(from_below ? first : end - 1, first, end, stencil);
        const bool whole = stencil.direction == 0;
        if (whole && swept_) break;
        const auto served =
            std::ranges::count_if(stencil.serves, [](Index cell) { return cell >= 0; });
        from_below ? first += served : end -= served;
        waiting_[whole][counts_[whole]] = stencil;
        if (++counts_[whole] == most_stencils) flush(whole);
        if (swept_ && stencil.length == plan_.scheme.order) break;
      }
    }
  }

  void flush(bool whole) {
    const std::span<const Stencil> stencils(waiting_[whole], std::exchange(counts_[whole], 0));
    const auto width = [&, unit = plan_.widths.empty() ? 1 : rescaler(plan_.widths[0])](
                           const Stencil& /*unused*/, Index cell) {
      return plan_.widths.empty() ? 1 : plan_.widths[cell] * unit;
    };
    const auto put = [&](std::span<const Line<double>> lines, int lane, const Stencil& stencil,
                         Index cell) {
      for (const Line<double>& line : lines) {
        for_each_output(group_, stencil.column, line.field,
                        [&](Role role, int row, const Along& out) {
                          // A stand-in's polynomial may have fewer terms.
                          out.fill(cell, cell + 1, [&](Index) {
                            return row < job_.wanted().rows[role] ? line.out[role][row][lane] : 0;
                          });
                        });
      }
      if (job_.has_limits()) limited_ += Job<double>::count_marks(lines, lane, lane + 1);
    };
    const int end = stencils.empty() ? 0 : group_.first_field + group_.fields;
    for (int f = group_.first_field; f < end; f += job_.system.together())
      fit_stencils(plan_, job_, stencils, f, scratch_, width, GroupAverages(group_, f), put);
  }

  const Plan& plan_;
  const Job<double>& job_;
  const ColumnGroup& group_;
  const Call& call_;
  bool swept_;
  const Scratch& scratch_;
  Stencil waiting_[2][most_stencils];
  int counts_[2] = {};
  Index limited_ = 0;
};

}  // namespace

Index finish_runs(const Plan& plan, const Call& call, bool swept, ThreadPool* pool) {
  // A group is the least that a thread takes, and long columns have few ends to gather.
  const auto width =
      std::clamp<Index>(cells_per_task / call.input_cells(), 1, ColumnGroup::most_columns);
  const Job<double> job(plan, *plan.columns, call, Counting::by_marks);
  return ColumnGroups(call, static_cast<int>(width))
      .sum(pool, [&](const ColumnGroup& group, const Scratch& scratch) {
        return Runs(plan, job, group, swept, scratch).finish();
      });
}

}  // namespace cweno::detail
