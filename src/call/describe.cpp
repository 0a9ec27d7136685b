// Describes a call on blocks, for drive.cpp. Each block is checked against the table of arrays, and
// becomes an operand over the cells that are swept.
#include "src/call/call.hpp"
#include "src/call/forms.hpp"

namespace cweno::detail {
namespace {

// The extra first dimension of an array, in the words of the table.
enum class Leading { one, terms, samples, polynomials, fields };

// Its extent along the axis, in the words of the table.
enum class Extent {
  cells,
  faces_below,
  faces_above,
  layers,
  faces,
  input_cells,
  guide_cells,
  swept_cells,
  column_cells,
  column_edges,
  layer_edges,
  layer_widths,
  column_number,
};

// Whether an array may have an extent of 1, or none, where all the columns have the same.
bool is_broadcast(Extent extent) {
  using enum Extent;
  return extent == column_cells || extent == column_edges || extent == layer_edges ||
         extent == layer_widths || extent == column_number;
}

struct ArrayInfo {
  const char* name;
  Leading leading;
  Extent extent;
};

#define CWENO_ROW(name, element, rows, extent, help) {#name, Leading::rows, Extent::extent},
#define CWENO_RESULT_ROW(name, NAME, element, rows, kind, help) CWENO_ROW(name, , rows, cells, )
constexpr ArrayInfo table[roles] = {
    CWENO_OUTPUTS(CWENO_RESULT_ROW, CWENO_SKIP) CWENO_OUTPUTS(CWENO_SKIP, CWENO_ROW)
        CWENO_ROW(averages, , one, input_cells, ) CWENO_ROW(left, , fields, swept_cells, )
            CWENO_ROW(right, , fields, swept_cells, ) CWENO_INPUTS(CWENO_ROW)};

int field_count(const char* name, Index count) {
  if (count < 1 || count > max_fields)
    misuse(name, " has ", count, " fields, but must have from 1 to ", max_fields);
  return static_cast<int>(count);
}

class Describer {
 public:
  Describer(const Plan& plan, const Arrays& arrays, Call& call)
      : plan_(plan), arrays_(arrays), call_(call) {}

  void describe(int axis) {
    const Shape& extents = *arrays_.views[input].extents;
    const Roles given = arrays_.given;
    System seen{.has_vectors = given.has_any({left, right}), .gas = arrays_.gas};
    // A lone line or box can only be one field.
    leading_ =
        seen.gas || seen.has_vectors ||
        ((plan_.has_fields || given.has(guide)) && extents.rank() > plan_.options.dimensions);
    place_axis(extents, axis);
    if (leading_ > 0) seen.fields = field_count("averages", extents[0]);
    if (given.has(guide)) {
      const Shape& of_guide = *arrays_.views[guide].extents;
      seen.guides = of_guide.rank() > call_.rank ? field_count("guide", of_guide[0]) : 1;
    }
    nodes_ = plan_.options.input == Input::nodes && plan_.ends.lower != Boundary::periodic;
    static_cast<Purpose&>(call_) = purpose_of(plan_, given, call_.input_cells(), seen);
    add(input);
    call_.input_extents[call_.axis] -= nodes_;
    count_cells();
    // The outputs come last, so that each is checked against the memory of every input.
    for (const Role role : given.without(all_outputs).without({input})) add(role);
    for (const Role role : call_.outputs()) add(role);
  }

 private:
  void place_axis(const Shape& extents, int axis) {
    const int axes = plan_.options.dimensions;
    if (extents.rank() < leading_ + axes || extents.rank() > max_dimensions)
      misuse("averages has rank ", extents.rank(), ", but must have ", leading_ + axes, " to ",
             max_dimensions, " dimensions");
    if (axis < leading_ || axis > extents.rank() - axes) {
      misuse("axis is ", axis, ", but must be from ", leading_, " to ", extents.rank() - axes,
             leading_ > 0 ? ", as dimension 0 counts the fields"
             : axes > 1   ? ", as the first of several"
                          : "");
    }
    call_.rank = extents.rank() - leading_;
    call_.axis = axis - leading_;
    for (int d = 0; d < max_dimensions; ++d)
      call_.input_extents[d] = d < call_.rank ? extents[leading_ + d] : 1;
  }

  // Sets the extents of what is swept, and where in the input that starts.
  void count_cells() {
    call_.extents = call_.input_extents;
    call_.lead = 0;
    if (plan_.grid_cells() != 0 && call_.input_cells() != plan_.grid_cells()) {
      misuse("edges has ", plan_.grid_cells() + 1, " entries, but must have ",
             call_.input_cells() + 1, ": one more than the ", call_.input_cells(),
             " cells along the axis");
    }
    if (call_.form == Form::remap) {
      const Shape& layers = *arrays_.views[call_.outputs().first()].extents;
      call_.extents[call_.axis] =
          layers.rank() == leading_ + call_.rank ? layers[leading_ + call_.axis] : 0;
      return;
    }
    if (call_.form == Form::flux) {
      call_.lead = plan_.flux_ghosts(plan_.ends.lower);
      call_.extents[call_.axis] += 1 - call_.lead - plan_.flux_ghosts(plan_.ends.upper);
      return;
    }
    const int by_face = call_.is_by_face();
    for (int d = call_.axis; const Ends& ends : plan_.axis_ends) {
      int ghosts = 0;
      for (const Boundary rule : {ends.lower, ends.upper})
        ghosts += rule == Boundary::ghost ? plan_.scheme.radius + by_face : 0;
      if (const int least = std::max(ghosts, by_face); call_.extents[d] < least) {
        misuse("averages has ", call_.extents[d], " cells along the axis, but ", plan_.scheme.name,
               " needs at least ", least, " with this boundary");
      }
      call_.extents[d++] += 2 * by_face - ghosts;
    }
    call_.lead = plan_.ends.lower == Boundary::ghost ? plan_.scheme.radius : -by_face;
  }

  // The cells of the axis that an array has, as the first and the end.
  [[nodiscard]] std::pair<Index, Index> cells_of(Extent extent) const {
    const Index n = call_.extents[call_.axis];
    const Index repeated = plan_.options.input == Input::nodes ? 1 - nodes_ : 0;  // the last face
    switch (extent) {
      case Extent::cells:
        return {Index{call_.is_by_face()}, n - Index{call_.is_by_face()}};
      // The state below a face is the upper one of the cell before it.
      case Extent::faces_below:
        return {0, n - 1 - repeated};
      case Extent::faces_above:
        return {1, n - repeated};
      case Extent::input_cells:
      case Extent::guide_cells:
      case Extent::column_cells:
        return {0, call_.input_cells()};
      case Extent::column_edges:
        return {0, call_.input_cells() + 1};
      case Extent::layer_edges:
        return {0, n + 1};
      case Extent::column_number:
        return {0, 1};
      default:
        return {0, n};
    }
  }

  // The shape that an array must have: any rows, any fields, and then the call's own dimensions.
  struct Expected {
    Index extents[2 + max_dimensions];
    int leading;  // how many dimensions come before the call's own
    int rows;
    bool has_fields;
    Index first_cell, end_cell;
  };
  using Strides = std::array<Index, 2 + max_dimensions>;

  // The shares cover every cell that is swept, so that they can be given back as weights_from. A
  // coordinate with one more value than there are layers lies on their edges.
  [[nodiscard]] Extent extent_of(Role role) const {
    if (role == shares) return Extent::swept_cells;
    if (role != coordinate) return table[role].extent;
    const Shape& extents = *arrays_.views[role].extents;
    const int axis = extents.rank() == 1 ? 0 : extents.rank() - call_.rank + call_.axis;
    const bool is_on_edges = axis >= 0 && extents[axis] == call_.input_cells() + 1;
    return is_on_edges ? Extent::column_edges : table[role].extent;
  }

  [[nodiscard]] Expected expected_of(Role role) const {
    Expected shape{};
    std::tie(shape.first_cell, shape.end_cell) = cells_of(extent_of(role));
    shape.rows = rows_of(plan_, role, call_.system.fields);
    shape.has_fields =
        role == guide ? arrays_.views[role].extents->rank() > call_.rank : leading_ > 0;
    if (shape.rows > 0) shape.extents[shape.leading++] = shape.rows;
    if (shape.has_fields)
      shape.extents[shape.leading++] = role == guide ? call_.system.guides : call_.system.fields;
    Index* const cells = &shape.extents[shape.leading];
    std::ranges::copy(all_outputs.has(role) ? call_.extents : call_.input_extents, cells);
    cells[call_.axis] = shape.end_cell - shape.first_cell;
    for (int k = 0; role == remapped && k < std::ssize(plan_.axis_parts); ++k)
      cells[call_.axis + k] *= plan_.axis_parts[k];
    return shape;
  }

  // A stride for each expected dimension, which is 0 where the array has one entry or lacks it. One
  // that is broadcast may lack leading dimensions, or be a single line for every column.
  [[nodiscard]] Strides strides_of(Role role, const Expected& shape) const {
    const View& view = arrays_.views[role];
    const Shape& extents = *view.extents;
    const int rank = shape.leading + call_.rank, axis = shape.leading + call_.axis;
    const bool broadcasts = is_broadcast(table[role].extent);
    const int lacking = !broadcasts ? 0 : extents.rank() == 1 ? axis : rank - extents.rank();
    bool fits = broadcasts ? lacking >= 0 : extents.rank() == rank;
    Strides strides{};
    for (int d = 0; d < rank && fits; ++d) {
      const Index size = d >= lacking && d - lacking < extents.rank() ? extents[d - lacking] : 1;
      fits = size == shape.extents[d] || (broadcasts && size == 1 && (d != axis || plan_.is_box()));
      if (size > 1) strides[d] = (*view.strides)[d - lacking];
    }
    if (!fits) {
      Shape wanted;
      for (int d = 0; d < rank; ++d) wanted.push_back(shape.extents[d]);
      misuse(name_of(role), " has extents ", to_text(extents), ", but must have ", to_text(wanted),
             " for averages with ", call_.input_cells(), " cells along the axis");
    }
    return strides;
  }

  // An output must share no memory with itself, or with any array that came before it.
  void check_memory(Role role) {
    const Footprint& footprint =
        *std::construct_at(&footprints_[count_], name_of(role), arrays_.views[role]);
    if (all_outputs.has(role)) {
      footprint.check_distinct_elements();
      for (int k = 0; k < count_; ++k) footprint.check_apart_from(footprints_[k]);
    }
    ++count_;
  }

  void add(Role role) {
    const Expected shape = expected_of(role);
    const Strides strides = strides_of(role, shape);
    check_memory(role);
    Operand& operand = call_.operands[role];
    operand.data = const_cast<void*>(arrays_.views[role].data);
    operand.fields = nullptr;
    operand.size = arrays_.views[role].size;
    std::copy_n(&strides[shape.leading], max_dimensions, operand.strides.begin());
    operand.offset = -shape.first_cell * operand.strides[call_.axis];
    operand.row_pitch = shape.rows > 0 ? strides[0] : 0;
    operand.field_pitch = shape.has_fields ? strides[shape.leading - 1] : 0;
    operand.rows = std::max(shape.rows, 1);
    operand.first_cell = shape.first_cell;
    operand.end_cell = shape.end_cell;
    if (column_inputs.has(role) && operand.field_pitch != 0 && call_.system.together() > 1)
      misuse(name_of(role),
             " differs from field to field, but a gas, or fields that share their weights, lie on "
             "the same cells");
  }

  const Plan& plan_;
  const Arrays& arrays_;
  Call& call_;
  int leading_ = 0;  // 1 if dimension 0 counts the fields
  int nodes_ = 0;    // 1 if the input has one more entry than cells
  int count_ = 0;
  std::array<Footprint, roles> footprints_;
};

}  // namespace

const char* name_of(Role role) {
  return table[role].name;
}

bool has_ghost_cells(Role role) {
  using enum Extent;
  const Extent extent = table[role].extent;
  return extent == input_cells || extent == guide_cells || extent == column_cells ||
         extent == column_edges;
}

int rows_of(const Plan& plan, Role role, int fields) {
  return std::array{0, plan.term_count, plan.sample_count, plan.scheme.polynomials,
                    fields}[static_cast<int>(table[role].leading)];
}

Call describe_call(const Plan& plan, const Arrays& arrays, int axis) {
  Call call;
  Describer(plan, arrays, call).describe(axis);
  return call;
}

}  // namespace cweno::detail
