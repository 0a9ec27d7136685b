// Arranges the loops over a region's cells: it merges those that can be one, gives the lanes to one
// of them, and cuts or bundles the rows so that each strip is worth a call of the kernels.
#include "src/lines/loop_nest.hpp"

#include <utility>

namespace cweno::detail {
namespace {

// A strip is long enough to spread the cost of a call, and short enough that the rows of a stencil
// stay in cache from one cell of the axis to the next.
constexpr Index strip_cells = 2048;
constexpr Index bundle_cells = 2048;
constexpr Index most_bundled = 16;

}  // namespace

LoopNest::LoopNest(const Call& call, const Region& region, bool indexed, bool fetches_rows,
                   int lanes)
    : call_(call), region_(region) {
  list_loops();
  merge_loops(indexed || !region.inner ||
              std::abs(call.operands[input].strides[call.axis]) > strip_cells);
  choose_lanes(lanes);

  if (!indexed) align_cuts();
  // The axis goes inside the cuts: its next cell reads nearly the same rows.
  const auto end = loops_.begin() + loop_count_;
  const auto axis =
      std::find_if(loops_.begin(), end, [](const Loop& loop) { return loop.is_axis; });
  if (axis != end && lanes_.extent >= strip_cells) {
    std::rotate(loops_.begin(), axis, axis + 1);
    cut_loop_ = 1;
  }
  bundle_rows(lanes, indexed,
              axis != end && (fetches_rows || cells_ <= cells_in_cache) ? &*axis : nullptr);
  for (int d = loop_count_++; d > cut_loop_; --d) loops_[d] = loops_[d - 1];
  loops_[cut_loop_].extent =
      std::max<Index>(1, (lanes_.extent - lead_ + strip_cells / 2) / strip_cells);
  for (int d = 0; d < loop_count_; ++d) strips_ *= loops_[d].extent;
}

// Lists a loop for each dimension that has several cells, in the order of the input's strides.
void LoopNest::list_loops() {
  for (int d = 0; d < call_.rank; ++d) {
    const Index extent = d == call_.axis ? region_.count : call_.extents[d];
    cells_ *= extent;
    if (extent == 1) continue;
    int place = loop_count_++;
    for (; place > 0 &&
           std::abs(loops_[place - 1].strides[input]) > std::abs(call_.operands[input].strides[d]);
         --place)
      loops_[place] = loops_[place - 1];
    loops_[place].extent = extent;
    loops_[place].is_axis = d == call_.axis;
    for (const Role role : call_.given)
      loops_[place].strides[role] = call_.operands[role].strides[d];
  }
}

// Lengthens the first strip of a long row, so that the others start on a cache line of the output.
void LoopNest::align_cuts() {
  const Role role = call_.outputs().first();
  if (lanes_.extent > strip_cells && lanes_.strides[role] == 1 && role != limited) {
    const Operand& output = call_.operands[role];
    const auto address = reinterpret_cast<std::uintptr_t>(output.data) +
                         (output.offset + region_.first * output.strides[call_.axis]) * output.size;
    lead_ = static_cast<Index>(-address % kernels::cache_line) / output.size;
  }
}

// Two loops are one if, in every operand, the outer goes on where the inner ends.
void LoopNest::merge_loops(bool keep_axis) {
  for (int d = loop_count_ - 1; d > 0; --d) {
    Loop& inner = loops_[d - 1];
    const Loop& outer = loops_[d];
    if (keep_axis && (inner.is_axis || outer.is_axis)) continue;
    if (!call_.given.all(
            [&](Role role) { return outer.strides[role] == inner.strides[role] * inner.extent; }))
      continue;
    inner.extent *= outer.extent;
    inner.is_axis = false;
    std::copy(loops_.begin() + d + 1, loops_.begin() + loop_count_--, loops_.begin() + d);
  }
}

// The lanes go to the loop with the least stride that fills a vector, or else to the longest.
void LoopNest::choose_lanes(int lanes) {
  if (loop_count_ == 0) {
    lanes_ = {1, true, {}};
    return;
  }
  int best = 0;
  for (int d = 1; d < loop_count_ && loops_[best].extent < std::max(lanes, 4); ++d) {
    if (loops_[d].extent > loops_[best].extent) best = d;
  }
  lanes_ = loops_[best];
  std::copy(loops_.begin() + best + 1, loops_.begin() + loop_count_--, loops_.begin() + best);
}

// Short rows that need no copy go to the kernel together, so that its tiles are full.
void LoopNest::bundle_rows(int lanes, bool indexed, Loop* axis) {
  if (call_.system.coupled || !region_.inner || loop_count_ == 0 ||
      (indexed && loops_[0].is_axis) || lanes_.extent < lanes || 2 * lanes_.extent > bundle_cells ||
      !call_.given.all([&](Role role) { return lanes_.strides[role] == 1; }))
    return;
  // Along the axis, the next row's stencils are mostly in the first-level cache.
  if (!indexed && axis != nullptr) std::rotate(loops_.data(), axis, axis + 1);
  bundle_ = std::min(bundle_cells / lanes_.extent, most_bundled);
  bundled_rows_ = std::exchange(loops_[0].extent, (loops_[0].extent + bundle_ - 1) / bundle_);
  cut_loop_ = 1;
}

// Sets the strip that has these indices in the loops.
void LoopNest::locate(const std::array<Index, max_dimensions + 1>& index, Strip& strip) const {
  const Index cut = index[cut_loop_];
  const Index begin = cut == 0 ? 0 : lead_ + cut * strip_cells;
  const Index end =
      cut + 1 == loops_[cut_loop_].extent ? lanes_.extent : lead_ + (cut + 1) * strip_cells;
  strip.count = end - begin;
  strip.lines = bundle_ == 1
                    ? call_.system.fields
                    : static_cast<int>(std::min(bundle_, bundled_rows_ - index[0] * bundle_));
  strip.along = lanes_.is_axis;
  strip.inner = region_.inner;
  strip.cell = region_.first + (strip.along ? begin : 0);
  for (const Role role : call_.given) {
    const Operand& operand = call_.operands[role];
    strip.steps[role] = lanes_.strides[role];
    strip.line_steps[role] = bundle_ == 1 ? operand.field_pitch : loops_[0].strides[role];
    const Index first = region_.first + (has_ghost_cells(role) ? call_.lead : 0);
    strip.offsets[role] =
        operand.offset + first * operand.strides[call_.axis] + begin * lanes_.strides[role];
  }
  for (int d = 0; d < loop_count_; ++d) {
    if (d == cut_loop_) continue;
    const Index place = d == 0 ? index[0] * bundle_ : index[d];
    if (loops_[d].is_axis) strip.cell += place;
    for (const Role role : call_.given) strip.offsets[role] += place * loops_[d].strides[role];
  }
}

}  // namespace cweno::detail
