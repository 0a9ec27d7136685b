// How one column's new layers lie on its old ones. A remap walks both grids in the direction in
// which the old one's index rises, and takes their edges times a sign that makes them rise.
#pragma once

#include "src/columns/grids.hpp"

namespace cweno::detail {

struct Course {
  double sign = 1;
  double offset = 0;  // where old widths begin, or what is added to old edges
  double period = 0;  // added to the offset after each pass over the old grid
  int passes = 1;     // at most
  kernels::Shores<double> shores{};

  double first_edge = 0;  // of the new layers
  Index first_layer = 0;
  Index layers = 0;
  int step = 1;  // from one new layer to the next: -1 if the two grids run against each other

  // The limited cells among these are counted. They count from the first that the lane takes.
  Index first_counted = 0;
  Index end_counted = std::numeric_limits<Index>::max();
};

// `start` and `end` are the outer edges of the column's present cells, as the caller has them.
Course course_of(const RemapGrids& grids, int column, double start, double end);

// A long column, cut into overlapping stretches of equal length, so that each lane has one.
struct Stretches {
  Index cells;
  kernels::ByLane<Index> first_cells;
  kernels::ByLane<Course> courses;
};

// Whether the group has so few columns, and such long ones, that cutting them saves time.
bool is_worth_cutting(const OldLayers& old, int lanes);

// None if the column has no present cell, or has a vanished layer, over which a stencil would reach
// any distance.
std::optional<Stretches> cut_column(const Plan& plan, const RemapGrids& grids, int column,
                                    int lanes);

}  // namespace cweno::detail
