// Checks a call's arrays, by the table of arrays, and says what the call does.
#include "src/call/call.hpp"
#include "src/call/forms.hpp"
#include "src/plan/checks.hpp"

namespace cweno::detail {
namespace {

enum class Leading { one, terms, samples, polynomials, fields };

// Along the axis. Those from `column_cells` on are broadcast.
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

void check_magnetic(const Call& call) {
  if (call.form == Form::flux)
    misuse(
        "gas.magnetic is set, but the fluxes of MHD depend on how the host keeps div B at 0: give "
        "its own flux, speed and eigenvectors");
  if (call.system.gas_fields() != 8)
    misuse("averages has ", call.system.fields,
           " fields, but a magnetised gas must have 8 (density, three velocities, pressure and "
           "three of B), and then its scalars");
}

class Describer {
 public:
  Describer(const Plan& plan, const Arrays& arrays, Call& call)
      : plan_(plan), arrays_(arrays), call_(call) {}

  void describe(int axis) {
    const Shape& extents = *arrays_.views[input].extents;
    call_.given = arrays_.given;
    call_.by_face = call_.given.has_any({below, above});
    System& system = call_.system;
    system.gas = arrays_.gas;
    system.has_vectors = call_.given.has_any({left, right});
    // A lone line or box can only be one field.
    leading_ =
        system.gas || system.has_vectors ||
        ((plan_.has_fields || call_.has(guide)) && extents.rank() > plan_.options.dimensions);
    place_axis(extents, axis);
    if (leading_ > 0) system.fields = field_count("averages", extents[0]);
    if (call_.has(guide)) {
      const Shape& own = *arrays_.views[guide].extents;
      system.guides = own.rank() > call_.rank ? field_count("guide", own[0]) : 1;
    }
    nodes_ = plan_.options.input == Input::nodes && plan_.ends.lower != Boundary::periodic;
    call_.form = form_of(plan_, call_);
    describe_system(plan_, call_);
    add(input);
    call_.input_extents[call_.axis] -= nodes_;
    count_cells();
    for (const Role role : call_.given) {
      if (role > input) add(role);
    }
    for (const Role role : call_.given) {
      if (role < input) add(role);
    }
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

  void count_cells() {
    call_.extents = call_.input_extents;
    call_.lead = 0;
    if (plan_.grid_cells() != 0 && call_.input_cells() != plan_.grid_cells()) {
      misuse("edges has ", plan_.grid_cells() + 1, " entries, but must have ",
             call_.input_cells() + 1, ": one more than the ", call_.input_cells(),
             " cells along the axis");
    }
    if (call_.form == Form::remap) {
      const Shape& layers = *arrays_.views[*call_.given].extents;
      call_.extents[call_.axis] =
          layers.rank() == leading_ + call_.rank ? layers[leading_ + call_.axis] : 0;
      return;
    }
    if (call_.form == Form::flux) {
      call_.lead = plan_.flux_ghosts(plan_.ends.lower);
      call_.extents[call_.axis] += 1 - call_.lead - plan_.flux_ghosts(plan_.ends.upper);
      return;
    }
    const int by_face = call_.by_face;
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
        return {call_.by_face, n - Index{call_.by_face}};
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

  // Whether an array for columns has one more entry along the axis than there are cells.
  [[nodiscard]] bool is_on_edges(const Shape& own) const {
    const int along = own.rank() == 1 ? 0 : own.rank() - call_.rank + call_.axis;
    return along >= 0 && own[along] == call_.input_cells() + 1;
  }

  void add(Role role) {
    const auto [name, leading, extent] = table[role];
    const View& view = arrays_.views[role];
    const Shape& own = *view.extents;
    // The shares cover every cell that is swept, so that they can be given back as weights_from.
    const auto [first, end] =
        cells_of(role == shares                           ? Extent::swept_cells
                 : role == coordinate && is_on_edges(own) ? Extent::column_edges
                                                          : extent);
    const int rows = rows_of(plan_, role, call_.system.fields);
    const bool has_fields = role == guide ? own.rank() > call_.rank : leading_ > 0;
    const int skipped = int{rows > 0} + int{has_fields};
    const int rank = skipped + call_.rank;
    const int axis = skipped + call_.axis;
    const Indices& others = extent < Extent::input_cells ? call_.extents : call_.input_extents;
    Index expected[2 + max_dimensions]{rows};
    if (has_fields)
      expected[skipped - 1] = role == guide ? call_.system.guides : call_.system.fields;
    for (int d = 0; d < max_dimensions; ++d) expected[skipped + d] = others[d];
    expected[axis] = end - first;
    for (int k = 0; role == remapped && k < std::ssize(plan_.axis_parts); ++k)
      expected[axis + k] *= plan_.axis_parts[k];

    // A line serves every column. Otherwise such an array may lack leading dimensions.
    const bool broadcasts = extent >= Extent::column_cells;
    const int lacking = !broadcasts ? 0 : own.rank() == 1 ? axis : rank - own.rank();
    bool fits = broadcasts ? lacking >= 0 : own.rank() == rank;
    Index strides[2 + max_dimensions]{};  // that of a single element is free, and may be anything
    for (int d = 0; d < rank && fits; ++d) {
      const Index size = d >= lacking && d - lacking < own.rank() ? own[d - lacking] : 1;
      fits = size == expected[d] || (broadcasts && size == 1 && (d != axis || plan_.is_box()));
      if (size > 1) strides[d] = (*view.strides)[d - lacking];
    }
    if (!fits) {
      Shape wanted;
      for (int d = 0; d < rank; ++d) wanted.push_back(expected[d]);
      misuse(name, " has extents ", to_text(own), ", but must have ", to_text(wanted),
             " for averages with ", call_.input_cells(), " cells along the axis");
    }
    const Footprint& footprint = *std::construct_at(&footprints_[count_], name, view);
    if (role < input) {
      footprint.check_distinct_elements();
      for (int k = 0; k < count_; ++k) footprint.check_apart_from(footprints_[k]);
    }
    ++count_;

    Operand& operand = call_.operands[role];
    operand.data = const_cast<void*>(view.data);
    operand.fields = nullptr;
    operand.size = view.size;
    for (int d = 0; d < max_dimensions; ++d) operand.strides[d] = strides[skipped + d];
    operand.offset = -first * operand.strides[call_.axis];
    operand.row_pitch = rows > 0 ? strides[0] : 0;
    operand.field_pitch = has_fields ? strides[skipped - 1] : 0;
    operand.rows = std::max(rows, 1);
    operand.first_cell = first;
    operand.end_cell = end;
    if (broadcasts && role != speed && operand.field_pitch != 0 && call_.system.together() > 1)
      misuse(name,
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
  const Extent own = table[role].extent;
  return own == input_cells || own == guide_cells || own == column_cells || own == column_edges;
}

int rows_of(const Plan& plan, Role role, int fields) {
  return std::array{0, plan.term_count, plan.sample_count, plan.scheme.polynomials,
                    fields}[static_cast<int>(table[role].leading)];
}

void describe_system(const Plan& plan, Call& call) {
  System& s = call.system;
  if (!s.gas) s.gas = plan.options.gas;
  s.everywhere = plan.options.everywhere || (s.gas && s.gas->everywhere);
  s.odd = plan.options.odd;
  s.shared = plan.options.shared || s.guides > 0;
  s.coupled = plan.has_fields || s.gas || s.has_vectors || s.shared;
  if (call.form == Form::flux && call.has(flux) == s.gas.has_value())
    misuse("outputs holds fluxes, so the call must have either a gas, or the flux and the speed");
  if (!s.coupled) return;
  if (s.gas && s.has_vectors) misuse("a gas and eigenvectors are both given, but a call takes one");
  if (plan.options.input == Input::nodes && (s.gas || s.guides > 0))
    misuse("input is nodes, but those take no gas and no guide");
  // Waves belong to the faces along one axis. New averages are kept a gas, but not projected.
  if (s.gas && (call.form == Form::box || call.form == Form::remap)) s.gas->characteristic = false;
  if (s.shared) check_sharing(plan.scheme, s.projects());
  if (call.has(weights_from) && !takes_shares(plan, s))
    misuse(
        "weights_from is given, but a gas's waves and shared weights depend on the data in other "
        "ways");
  if (call.form == Form::flux && s.gas && plan.ends.either(Boundary::zero))
    misuse("boundary is zero, but a gas with no density has no speed");
  if (plan.listed_fields != 0 && plan.listed_fields != s.fields)
    misuse("averages has ", s.fields, " fields, but the bounds are listed for ",
           plan.listed_fields);
  const auto check_odd = [&](int field) {
    if (field >= s.fields) misuse("odd holds ", field, ", but the fields are 0 to ", s.fields - 1);
  };
  for (const int field : plan.options.odd) check_odd(field);
  for (const auto& [axis, field] : plan.options.axis_odd) check_odd(field);
  if (!s.gas) return;
  check_gas(*s.gas);
  if (plan.options.courant == 0.5 && call.form != Form::flux)
    misuse("courant is 0.5, but that is for fluxes: faces need one below 0.5");
  const auto has_wall = [](const Ends& ends) { return ends.either(Boundary::mirror); };
  if (plan.is_box() && std::ranges::any_of(plan.axis_ends, has_wall) && s.odd.empty() &&
      plan.options.axis_odd.empty())
    misuse(
        "a gas over several axes has a mirror, but which velocity that negates is not known: set "
        "odd for each axis");
  if (s.gas->magnetic) return check_magnetic(call);
  if (s.gas_fields() < 3 || s.gas_fields() > 5)
    misuse("averages has ", s.fields, " fields, but a gas must have 3, 4 or 5, and then its ",
           s.gas->scalars, " scalars");
  if (s.gas->normal > s.gas_fields() - 3)
    misuse("gas.normal is ", s.gas->normal, ", but must be from 0 to ", s.gas_fields() - 3);
}

bool takes_shares(const Plan& plan, const System& system) {
  return can_give(plan, shares) && !system.shared && !(system.gas && system.gas->characteristic);
}

Call describe_call(const Plan& plan, const Arrays& arrays, int axis) {
  Call call;
  Describer(plan, arrays, call).describe(axis);
  return call;
}

}  // namespace cweno::detail
