#include "src/sweep/schedule.hpp"

namespace cweno {
namespace detail {
namespace {

template <class A, class B>
bool apart(std::span<A> a, std::span<B> b) {
  return !std::less<>{}(b.data(), a.data() + a.size()) ||
         !std::less<>{}(a.data(), b.data() + b.size());
}

}  // namespace
}  // namespace detail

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
  return plan_->boundary == Boundary::ghost ? radius() : 0;
}

template <class T>
std::size_t Reconstructor<T>::line(ThreadPool* pool, std::span<const T> averages,
                                   std::span<T> lower, std::span<T> upper) const {
  // A short row cannot afford the general checks, so the plain case goes straight to its kernel.
  const detail::Plan<T>& plan = *plan_;
  const detail::Index n = std::ssize(lower);
  const bool plain =
      plan.boundary == Boundary::ghost && plan.grid_cells == 0 && n <= detail::cells_per_task;
  if (plain && n >= plan.kernels->lanes && std::ssize(upper) == n &&
      std::ssize(averages) == n + 2 * plan.scheme.radius && averages.data() != nullptr &&
      lower.data() != nullptr && upper.data() != nullptr && detail::apart(averages, lower) &&
      detail::apart(averages, upper) && detail::apart(lower, upper)) {
    const kernels::FloatMode mode;
    const auto row = detail::faces_line<T>({&averages[radius()], 1}, lower.data(), upper.data());
    return detail::sweep_in_place<T>(plan, {&row, 1}, n);
  }
  return run(averages, 0, {.lower = lower, .upper = upper}, pool);
}

template <class T>
std::size_t Reconstructor<T>::run(const Block<const T>& averages, int axis, const Inputs<T>& inputs,
                                  const Outputs<T>& outputs, ThreadPool* pool) const {
  return sweep_call(*plan_, describe_call(*plan_, averages, axis, inputs, outputs), pool);
}

template class Reconstructor<double>;
template class Reconstructor<float>;

}  // namespace cweno
