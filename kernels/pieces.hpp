// Cuts lines into tiles of vectors. A tile runs on from one line into the next, so that short
// lines fill it too.
#pragma once

#include "kernels/kernel_set.hpp"
#include "kernels/simd.hpp"

namespace cweno::kernels {

// The part of a line that lies in a tile. A line's last vector steps back to end on its last cell.
template <class T>
struct Piece {
  const Line<T>* line;
  Index first;
  Index last;  // the first cell of the line's last vector
  int begin;   // its vectors in the tile
  int end;

  [[nodiscard]] Index end_cell() const {
    return std::min(first + Index{end - begin} * lanes<T>, last + lanes<T>);
  }

  // Calls body(vector, its first cell).
  template <class Body>
  void for_each_vector(const Body& body) const {
    const Index stop = last;
    Index i = first;
    for (Index v = begin, to = end; v < to; ++v, i += lanes<T>) body(v, std::min(i, stop));
  }
};

// A range over the pieces of the current tile.
template <class T, int Capacity>
class Pieces {
 public:
  // Cells `first` to `end` - 1 of every line.
  Pieces(std::span<const Line<T>> lines, Index first, Index end)
      : lines_(lines), first_(first), end_(end), cell_(first) {}

  // Moves to the next tile, if there is one.
  CWENO_INLINE bool next() {
    count_ = vectors_ = 0;
    while (vectors_ < Capacity && !lines_.empty()) {
      const auto wanted = static_cast<std::size_t>(end_ - cell_ + lanes<T> - 1) / lanes<T>;
      const int taken = static_cast<int>(std::min<std::size_t>(Capacity - vectors_, wanted));
      pieces_[count_++] = {lines_.data(), cell_, end_ - lanes<T>, vectors_, vectors_ + taken};
      vectors_ += taken;
      cell_ += Index{taken} * lanes<T>;
      if (cell_ < end_) break;
      cell_ = first_;
      lines_ = lines_.subspan(1);
    }
    return count_ > 0;
  }

  [[nodiscard]] int vectors() const { return vectors_; }
  [[nodiscard]] const Piece<T>* begin() const { return pieces_; }
  [[nodiscard]] const Piece<T>* end() const { return pieces_ + count_; }

 private:
  std::span<const Line<T>> lines_;
  Index first_;
  Index end_;
  Index cell_;
  int count_ = 0;
  int vectors_ = 0;
  Piece<T> pieces_[Capacity];
};

}  // namespace cweno::kernels
