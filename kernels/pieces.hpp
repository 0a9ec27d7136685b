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
  template <class Counter = int, class Body>
  void for_each_vector(const Body& body) const {
    const Index stop = last;
    Index i = first;
    for (Counter v = begin, to = end; v < to; ++v, i += lanes<T>) body(v, std::min(i, stop));
  }
};

// A range over the pieces of the current tile.
template <class T, int Capacity>
class Pieces {
 public:
  // Cells `first` to `end` - 1 of every line.
  Pieces(std::span<const Line<T>> lines, Index first, Index end)
      : line_(lines.data()),
        end_line_(lines.data() + lines.size()),
        first_(first),
        end_(end),
        cell_(first) {}

  [[nodiscard]] bool done() const { return line_ == end_line_; }

  // Moves to the next tile, and calls visit(piece) for each of its pieces.
  template <class Visit>
  void next(const Visit& visit) {
    int vectors = 0;
    Piece<T>* piece = pieces_;
    do {
      const auto wanted = static_cast<std::size_t>(end_ - cell_ + lanes<T> - 1) / lanes<T>;
      const int taken = static_cast<int>(std::min<std::size_t>(Capacity - vectors, wanted));
      const Piece<T> made{line_, cell_, end_ - lanes<T>, vectors, vectors + taken};
      *piece++ = made;
      visit(made);
      vectors += taken;
      cell_ += Index{taken} * lanes<T>;
      if (cell_ < end_) break;
      cell_ = first_;
    } while (++line_ != end_line_ && vectors < Capacity);
    count_ = static_cast<int>(piece - pieces_);
    vectors_ = vectors;
  }

  [[nodiscard]] int vectors() const { return vectors_; }
  [[nodiscard]] const Piece<T>* begin() const { return pieces_; }
  [[nodiscard]] const Piece<T>* end() const { return pieces_ + count_; }

 private:
  const Line<T>* line_;
  const Line<T>* end_line_;
  Index first_;
  Index end_;
  Index cell_;
  int count_ = 0;
  int vectors_ = 0;
  Piece<T> pieces_[Capacity];
};

}  // namespace cweno::kernels
