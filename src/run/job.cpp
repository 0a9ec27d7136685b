#include "src/run/job.hpp"

#include "src/run/footprint.hpp"

namespace cweno::detail {
namespace {

std::string text(const Shape& shape) {
  std::string result = "(";
  for (int d = 0; d < shape.rank(); ++d)
    result.append(d == 0 ? "" : ", ").append(std::to_string(shape[d]));
  return result + ")";
}

template <class T>
bool wanted(const Block<T>& block) {
  return block.rank() > 0 || block.data != nullptr;
}

class JobBuilder {
 public:
  JobBuilder(Job& job, bool has_fields) : job_(job), leading_(has_fields ? 1 : 0) {}

  // An operand with `rows` in a leading dimension, if that is not 0, and with the cells of the axis
  // from `first` to `end` - 1. Inputs come first.
  template <class T>
  void add(Role role, const char* name, const Block<T>& block, int rows, Index first, Index end) {
    Shape expected;
    if (rows > 0) expected.push_back(rows);
    if (leading_ > 0) expected.push_back(job_.fields);
    for (int d = 0; d < job_.rank; ++d)
      expected.push_back(d == job_.axis ? end - first : job_.extents[d]);
    if (block.extents != expected) {
      misuse(name, " has extents ", text(block.extents), ", but must have ", text(expected),
             " for averages with ", job_.input_cells, " cells along the axis");
    }
    const Footprint footprint(name, block);
    if constexpr (!std::is_const_v<T>) {
      footprint.check_distinct_elements();
      for (int k = 0; k < job_.present_count; ++k) footprint.check_apart_from(footprints_[k]);
    }
    footprints_[job_.present_count] = footprint;
    job_.present[job_.present_count++] = role;

    // The stride of a single element is free, and may be anything.
    const auto stride = [&](int d) { return block.extents[d] > 1 ? block.strides[d] : 0; };
    const int skipped = expected.rank() - job_.rank;
    Operand& operand = job_.operands[role];
    operand.data = const_cast<std::remove_const_t<T>*>(block.data);
    for (int d = 0; d < job_.rank; ++d) operand.strides[d] = stride(skipped + d);
    operand.offset = -first * operand.strides[job_.axis];
    operand.row_pitch = rows > 0 ? stride(0) : 0;
    operand.field_pitch = leading_ > 0 ? stride(skipped - 1) : 0;
    operand.rows = std::max(rows, 1);
    operand.first_cell = first;
    operand.end_cell = end;
  }

 private:
  Job& job_;
  int leading_;
  std::array<Footprint, roles> footprints_;
};

template <class T>
void check_outputs(const Plan<T>& plan, const Outputs<T>& out, bool by_face, bool has_fields) {
  const bool polynomial = wanted(out.coefficients) || wanted(out.values) || wanted(out.theta);
  const bool by_cell = polynomial || wanted(out.lower) || wanted(out.upper) || wanted(out.limited);
  if (!by_face && !by_cell) misuse("outputs is empty, but must hold at least one block");
  if (by_face && by_cell) misuse("outputs holds below or above, so it must hold nothing by cell");
  if (by_face && plan.boundary == Boundary::one_sided)
    misuse("boundary is one-sided, but output by face needs a cell beyond each end");
  if (polynomial && !plan.scheme.has_polynomial)
    refuse_polynomial(plan.scheme, "coefficients, values or theta");
  if (wanted(out.values) && plan.samples.size() == 0)
    misuse("outputs holds values, but the plan has no samples");
  if (!has_fields) return;
  if (wanted(out.coefficients) || wanted(out.theta) || wanted(out.limited)) {
    misuse(
        "outputs holds coefficients, theta or limited, but characteristic variables give only "
        "faces and values");
  }
  if (plan.limiter)
    misuse("the plan has a floor or a ceiling, but characteristic variables take no bounds");
  if (plan.boundary == Boundary::one_sided)
    misuse("boundary is one-sided, but characteristic variables need another");
  if (wanted(out.values) && plan.samples.size() > max_wave_samples) {
    misuse("the plan has ", plan.samples.size(),
           " samples, but characteristic variables take at most ", max_wave_samples);
  }
}

// Returns the number of cells that are reconstructed along the axis.
template <class T>
Index check_axis_length(const Plan<T>& plan, Index length, bool by_face) {
  const int ghosts = plan.boundary == Boundary::ghost ? plan.scheme.radius + int{by_face} : 0;
  const Index least = plan.boundary == Boundary::one_sided ? kernels::end_cells
                                                           : std::max(2 * ghosts, int{by_face});
  if (length < least) {
    misuse("averages has ", length, " cells along the axis, but ", plan.scheme.name,
           " needs at least ", least, " with this boundary");
  }
  if (plan.grid_cells != 0 && length != plan.grid_cells) {
    misuse("edges has ", plan.grid_cells + 1, " entries, but must have ", length + 1,
           ": one more than the ", length, " averages along the axis");
  }
  return length - Index{2} * ghosts + (by_face ? 2 : 0);
}

}  // namespace

template <class T>
Job describe_job(const Plan<T>& plan, const Block<const T>& averages, int axis,
                 const Outputs<T>& out, bool has_fields, const Eigenvectors<T>* vectors) {
  const int leading = has_fields ? 1 : 0;
  if (averages.rank() <= leading || averages.rank() > max_dimensions) {
    misuse("averages has rank ", averages.rank(), ", but must have ", leading + 1, " to ",
           max_dimensions, " dimensions");
  }
  if (axis < leading || axis >= averages.rank())
    misuse("axis is ", axis, ", but must be from ", leading, " to ", averages.rank() - 1);
  if (has_fields && (averages.extents[0] < 1 || averages.extents[0] > max_fields)) {
    misuse("averages has ", averages.extents[0], " fields, but must have from 1 to ", max_fields);
  }
  Job job;
  job.by_face = wanted(out.below) || wanted(out.above);
  check_outputs(plan, out, job.by_face, has_fields);
  job.rank = averages.rank() - leading;
  job.axis = axis - leading;
  job.fields = has_fields ? static_cast<int>(averages.extents[0]) : 1;
  job.input_cells = averages.extents[axis];
  job.shift = plan.boundary == Boundary::ghost ? plan.scheme.radius : -int{job.by_face};
  job.present_count = 0;
  for (Operand& operand : job.operands) operand.data = nullptr;
  for (int d = 0; d < job.rank; ++d) job.extents[d] = averages.extents[leading + d];

  JobBuilder builder(job, has_fields);
  builder.add(input, "averages", averages, 0, 0, job.input_cells);
  const Index n = job.extents[job.axis] = check_axis_length(plan, job.input_cells, job.by_face);
  job.operands[input].offset = job.shift * job.operands[input].strides[job.axis];
  if (vectors != nullptr) {
    builder.add(left, "left", vectors->left, job.fields, 0, n);
    builder.add(right, "right", vectors->right, job.fields, 0, n);
  }
  // The state below a face is the upper one of the cell before it.
  if (wanted(out.below)) builder.add(upper, "below", out.below, 0, 0, n - 1);
  if (wanted(out.above)) builder.add(lower, "above", out.above, 0, 1, n);
  if (wanted(out.lower)) builder.add(lower, "lower", out.lower, 0, 0, n);
  if (wanted(out.upper)) builder.add(upper, "upper", out.upper, 0, 0, n);
  if (wanted(out.values)) builder.add(values, "values", out.values, plan.samples.size(), 0, n);
  if (wanted(out.coefficients))
    builder.add(coefficients, "coefficients", out.coefficients, plan.scheme.order, 0, n);
  if (wanted(out.theta)) builder.add(theta, "theta", out.theta, 0, 0, n);
  if (wanted(out.limited)) builder.add(marks, "limited", out.limited, 0, 0, n);
  return job;
}

template Job describe_job(const Plan<double>&, const Block<const double>&, int,
                          const Outputs<double>&, bool, const Eigenvectors<double>*);
template Job describe_job(const Plan<float>&, const Block<const float>&, int, const Outputs<float>&,
                          bool, const Eigenvectors<float>*);

}  // namespace cweno::detail
