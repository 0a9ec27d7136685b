// Reconstructor: it lists the blocks that a call has, and passes them to the driver.
#include "cweno/detail/named.hpp"
#include "src/drive.hpp"
#include "src/lines/in_place.hpp"
#include "src/pool/share_out.hpp"

namespace cweno {
namespace {

using detail::Role;

// A block that the caller has left empty is not given.
template <class Element>
void offer(detail::Arrays& arrays, Role role, const Block<Element>& block, int size) {
  if (block.rank() == 0 && block.data == nullptr && role != Role::input) return;
  arrays.given.add(role);
  arrays.views[role] = {block.data, &block.extents, &block.strides, size};
}

template <class Element>
void offer(detail::Arrays& arrays, Role role, const Block<Element>& block) {
  offer(arrays, role, block, sizeof(Element));
}

void offer(detail::Arrays& arrays, Role role, const GridBlock& grid) {
  offer(arrays, role, grid, grid.is_float ? sizeof(float) : sizeof(double));
}

// Whether `a` is usable memory that `b` does not overlap. Anything else gets the full checks.
template <class T>
bool are_apart(std::span<const T> a, std::span<const T> b) {
  return a.data() != nullptr && reinterpret_cast<std::uintptr_t>(a.data()) % sizeof(T) == 0 &&
         (std::less_equal()(a.data() + a.size(), b.data()) ||
          std::less_equal()(b.data() + b.size(), a.data()));
}

}  // namespace

template <class T>
Reconstructor<T>::Reconstructor(Scheme scheme, const Options& options)
    : plan_(detail::Plan::make<T>(scheme, options)) {}

template <class T>
Scheme Reconstructor<T>::scheme() const {
  return plan_->scheme.scheme;
}

template <class T>
Isa Reconstructor<T>::isa() const {
  return plan_->isa;
}

template <class T>
int Reconstructor<T>::radius() const {
  return plan_->scheme.radius;
}

template <class T>
const Samples& Reconstructor<T>::samples() const {
  return plan_->options.samples;
}

template <class T>
int Reconstructor<T>::rows(std::string_view array) const {
  std::array<std::string_view, detail::roles> names;
  for (int role = 0; role < detail::roles; ++role) names[role] = name_of(Role{role});
  return rows_of(*plan_, Role{detail::index_named("the name of an array", array, names)});
}

template <class T>
bool Reconstructor<T>::has_fields() const {
  return plan_->has_fields;
}

template <class T>
int Reconstructor<T>::ghosts() const {
  return plan_->ghosts(plan_->ends.lower);
}

template <class T>
int Reconstructor<T>::upper_ghosts() const {
  return plan_->ghosts(plan_->ends.upper);
}

template <class T>
std::size_t Reconstructor<T>::line(ThreadPool* pool, std::span<const T> averages,
                                   std::span<T> lower, std::span<T> upper) const {
  // Describing the call would double the time of a short line.
  const detail::Index n = std::ssize(lower);
  const detail::GridMethod<T>& method = plan_->template method<T>();
  if (method.plain_faces && n <= detail::cells_per_task && std::ssize(upper) == n &&
      std::ssize(averages) == n + 2 * radius() && are_apart<T>(averages, lower) &&
      are_apart<T>(lower, upper) && are_apart<T>(upper, averages)) {
    detail::Line<T> row;
    detail::point_at(row, &averages[radius()], 1, lower.data(), upper.data(), 0);
    const kernels::FloatMode mode;
    return detail::sweep_in_place<T>(*plan_, *method.plain_faces, {&row, 1}, n);
  }
  return run(averages, 0, {.lower = lower, .upper = upper}, pool);
}

template <class T>
std::size_t Reconstructor<T>::run(const Block<const T>& averages, int axis,
                                  const Outputs<T>& outputs, ThreadPool* pool) const {
  static constexpr Inputs<T> none{};
  return run(averages, axis, none, outputs, pool);
}

template <class T>
std::size_t Reconstructor<T>::run(const Block<const T>& averages, int axis, const Inputs<T>& inputs,
                                  const Outputs<T>& outputs, ThreadPool* pool) const {
  detail::Arrays arrays;
  arrays.gas = inputs.gas;
  offer(arrays, Role::input, averages);
  if (inputs.vectors) {
    for (const auto& [role, matrix] :
         {std::pair{Role::left, &inputs.vectors->left}, {Role::right, &inputs.vectors->right}}) {
      arrays.given.add(role);
      arrays.views[role] = {matrix->data, &matrix->extents, &matrix->strides, sizeof(T)};
    }
  }
#define CWENO_INPUT(name, ...) offer(arrays, Role::name, inputs.name);
#define CWENO_OUTPUT(name, ...) offer(arrays, Role::name, outputs.name);
  CWENO_INPUTS(CWENO_INPUT)
  CWENO_OUTPUTS(CWENO_OUTPUT, CWENO_OUTPUT)
  return detail::drive<T>(*plan_, arrays, axis, pool);
}

template class Reconstructor<double>;
template class Reconstructor<float>;

}  // namespace cweno
