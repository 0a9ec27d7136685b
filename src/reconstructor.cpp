#include "src/box/box_plan.hpp"
#include "src/remap/columns.hpp"
#include "src/sweep/schedule.hpp"
#include "src/sweep/short_rows.hpp"

namespace cweno {

template <class T>
Reconstructor<T>::Reconstructor(Scheme scheme, const Options& options)
    : plan_(std::make_shared<detail::Plan<T>>(scheme, options)) {}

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
  return plan_->samples;
}

template <class T>
int Reconstructor<T>::ghosts() const {
  return plan_->ghosts(plan_->ends.lower);
}

template <class T>
int Reconstructor<T>::value_count() const {
  return plan_->box ? plan_->box->values.size() : plan_->samples.size();
}

template <class T>
int Reconstructor<T>::coefficient_count() const {
  return plan_->box ? static_cast<int>(plan_->box->terms.size()) : plan_->scheme.order;
}

template <class T>
bool Reconstructor<T>::has_fields() const {
  return plan_->has_fields;
}

template <class T>
int Reconstructor<T>::upper_ghosts() const {
  return plan_->ghosts(plan_->ends.upper);
}

template <class T>
std::size_t Reconstructor<T>::line(ThreadPool* pool, std::span<const T> averages,
                                   std::span<T> lower, std::span<T> upper) const {
  const detail::Index n = std::ssize(lower);
  if (std::ssize(upper) == n && std::ssize(averages) == n + 2 * radius()) {
    const detail::ShortRows<T> row{averages.data(), lower.data(), upper.data(), n, 1};
    if (row.suit(*plan_)) return row.sweep(*plan_);
  }
  return run(averages, 0, {.lower = lower, .upper = upper}, pool);
}

template <class T>
std::size_t Reconstructor<T>::run(const Block<const T>& averages, int axis,
                                  const Outputs<T>& outputs, ThreadPool* pool) const {
  detail::ShortRows<T> rows{};
  if (rows.read(*plan_, averages, axis, outputs) && rows.suit(*plan_)) return rows.sweep(*plan_);
  static constexpr Inputs<T> none{};
  return run(averages, axis, none, outputs, pool);
}

template <class T>
std::size_t Reconstructor<T>::run(const Block<const T>& averages, int axis, const Inputs<T>& inputs,
                                  const Outputs<T>& outputs, ThreadPool* pool) const {
  if (plan_->box) return detail::run_box(*plan_, averages, axis, inputs, outputs, pool);
  if (detail::is_column_call(inputs, outputs))
    return detail::run_columns(*plan_, averages, axis, inputs, outputs, pool);
  return sweep_call(*plan_, describe_call(*plan_, averages, axis, inputs, outputs), pool);
}

template class Reconstructor<double>;
template class Reconstructor<float>;

}  // namespace cweno
