// Implements footprint.hpp. Whether two elements coincide is a linear equation in their indices,
// which StrideSum solves in bounded integers.
#include "src/call/footprint.hpp"

#include <algorithm>
#include <numeric>

namespace cweno::detail {
namespace {

using Index = std::ptrdiff_t;

// A block may span this many bytes, so that a sum of a few such distances cannot overflow.
constexpr Index max_bytes = Index{1} << (8 * sizeof(Index) - 4);

// Decides whether the sum of stride_k x_k, with 0 <= x_k <= last_k, can reach a target. Real
// layouts take a few steps; one that takes too many counts as overlapping.
class StrideSum {
 public:
  // Adds a term. The terms are kept by falling stride, and those of equal stride are merged.
  void add(Index stride, Index last) {
    if (stride == 0 || last == 0) return;
    int k = 0;
    while (k < count_ && terms_[k].stride > stride) ++k;
    if (k == count_ || terms_[k].stride != stride) {
      for (int later = count_++; later > k; --later) terms_[later] = terms_[later - 1];
      terms_[k] = {stride, 0};
    }
    terms_[k].last += last;
  }

  // Tries each x of term `from` that leaves a remainder which the later terms could reach.
  bool reaches(Index target, int from = 0) {
    if (from == count_) return target == 0;
    Index most_of_later_terms = 0;
    Index divisor = terms_[from].stride;
    for (int k = from + 1; k < count_; ++k) {
      most_of_later_terms += terms_[k].stride * terms_[k].last;
      divisor = std::gcd(divisor, terms_[k].stride);
    }
    if (target < 0 || target % divisor != 0) return false;
    const auto [stride, last] = terms_[from];
    for (Index x = std::min(last, target / stride);
         x >= 0 && target - x * stride <= most_of_later_terms; --x) {
      if (--budget_ < 0 || reaches(target - x * stride, from + 1)) return true;
    }
    return false;
  }

 private:
  struct Term {
    Index stride;
    Index last;
  };
  std::array<Term, 2 * Shape::max_rank + 1> terms_{};
  int count_ = 0;
  int budget_ = 1 << 22;
};

}  // namespace

Footprint::Footprint(const char* name, const View& block)
    : name_(name),
      extents_(block.extents),
      strides_(block.strides),
      size_(block.size),
      begin_(0),
      end_(0) {
  const Shape& extents = *extents_;
  const Shape& strides = *strides_;
  const void* data = block.data;
  const Index size = size_;
  if (strides.rank() != extents.rank())
    misuse(name, " has ", strides.rank(), " strides, but must have one for each of its ",
           extents.rank(), " extents");
  bool empty = false;
  for (int d = 0; d < extents.rank(); ++d) {
    if (extents[d] < 0)
      misuse("extent ", d, " of ", name, " is ", extents[d], ", but must not be negative");
    empty = empty || extents[d] == 0;
  }
  if (empty) return;
  const auto address = reinterpret_cast<std::uintptr_t>(data);
  if (data == nullptr) misuse(name, " is a null pointer, but has elements");
  if ((address & (size - 1)) != 0)
    misuse(name, " is at address ", address, ", but must be aligned as its element type is");
  Index below = 0;
  Index above = size;
  Index elements = 1;
  for (int d = 0; d < extents.rank(); ++d) {
    Index reach = 0;
    const bool overflows = __builtin_mul_overflow(strides[d], extents[d] - 1, &reach) ||
                           reach < -max_bytes / 8 || reach > max_bytes / 8 ||
                           __builtin_mul_overflow(elements, extents[d], &elements) ||
                           elements > max_bytes;
    if (!overflows) (reach < 0 ? below : above) += std::abs(reach) * size;
    if (overflows || below + above > max_bytes || static_cast<std::uintptr_t>(below) > address) {
      misuse("dimension ", d, " of ", name, " has extent ", extents[d], " and stride ", strides[d],
             ", but the block must fit in memory");
    }
  }
  begin_ = address - below;
  end_ = address + above;
}

void Footprint::check_distinct_elements() const {
  if (begin_ == end_) return;
  const Shape& extents = *extents_;
  const auto stride = [&](int d) { return extents[d] > 1 ? std::abs((*strides_)[d]) : 0; };
  // Usually each stride steps over all that the smaller ones span, and then no elements coincide.
  bool nested = true;
  for (int d = 0; d < extents.rank() && nested; ++d) {
    if (extents[d] == 1) continue;
    Index inner = 0;
    for (int e = 0; e < extents.rank(); ++e)
      inner += e != d && stride(e) <= stride(d) ? stride(e) * (extents[e] - 1) : 0;
    nested = stride(d) > inner;
  }
  if (nested) return;
  // Two elements coincide if their indices first differ in dimension d, by 1 + x_d, and the later
  // dimensions make up for it. With n_e = extents[e] - 1 and 0 <= x_e <= 2 n_e, that is
  //
  //   stride(d) (1 + x_d) + sum over e > d of stride(e) (x_e - n_e) = 0.
  for (int d = 0; d < extents.rank(); ++d) {
    if (extents[d] == 1) continue;
    StrideSum sum;
    Index target = -stride(d);
    sum.add(stride(d), extents[d] - 2);
    for (int e = d + 1; e < extents.rank(); ++e) {
      sum.add(stride(e), 2 * (extents[e] - 1));
      target += stride(e) * (extents[e] - 1);
    }
    if (sum.reaches(target))
      misuse("stride ", d, " of ", name_, " is ", (*strides_)[d],
             ", but an output's elements must not overlap");
  }
}

void Footprint::check_interleaved(const Footprint& other) const {
  // A shared byte lies some offset above this block's first byte, and some offset below the other's
  // last. The two offsets then add up to the distance between those bytes.
  StrideSum sum;
  for (const Footprint* block : {this, &other}) {
    sum.add(1, block->size_ - 1);
    for (int d = 0; d < block->extents_->rank(); ++d) {
      const Index last = (*block->extents_)[d] - 1;
      if (last > 0) sum.add(std::abs((*block->strides_)[d]) * block->size_, last);
    }
  }
  if (sum.reaches(static_cast<Index>(other.end_ - 1 - begin_)))
    misuse(name_, " overlaps ", other.name_, ", but an output must have its own memory");
}

}  // namespace cweno::detail
