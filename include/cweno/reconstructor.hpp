/// \file
/// The plan, Reconstructor, which a host makes once and then calls on whole lines and blocks, and
/// the arrays that such a call reads and writes.
#pragma once

#include "cweno/detail/standard.hpp"

#include <cstdint>
#include <memory>
#include <span>

#include "cweno/arrays.h"
#include "cweno/options.hpp"
#include "cweno/scheme.hpp"

namespace cweno {

class ThreadPool;

namespace detail {

struct Plan;

// The elements that the table of arrays names.
template <class T>
struct Elements {
  using real = T;
  using byte = std::uint8_t;
};

template <class T>
struct InputBlocks {
  using real = Block<const T>;
  using byte = Block<const std::uint8_t>;
  using grid = GridBlock;
};

}  // namespace detail

/// The arrays that a call writes. Give those that you want. Each has the extents of the input less
/// its ghost cells, unless stated.
template <class T>
struct Outputs {
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CWENO_OTHER(name, element, rows, extent, help) \
  Block<typename detail::Elements<T>::element> name{}; /**< help */
// NOLINTEND(bugprone-macro-parentheses)
#define CWENO_RESULT(name, NAME, element, rows, kind, help) CWENO_OTHER(name, element, , , help)
  CWENO_OUTPUTS(CWENO_RESULT, CWENO_OTHER)
#undef CWENO_RESULT
#undef CWENO_OTHER
};

/// Each cell's eigenvectors, or for fluxes each face's, with extents (fields, fields, cells...).
/// Wave k is the sum over f of left(k, f) times field f, and field f is the sum over k of right(f,
/// k) times wave k.
template <class T>
struct Eigenvectors {
  Block<const T> left{};   ///< from fields to waves
  Block<const T> right{};  ///< from waves to fields
};

/// What a call may read beside the averages. With a gas, eigenvectors or a guide, dimension 0
/// of the averages counts the fields.
template <class T>
struct Inputs {
  std::optional<IdealGas> gas{};             ///< in place of the plan's
  std::optional<Eigenvectors<T>> vectors{};  ///< for characteristic variables of the host's own
#define CWENO_INPUT(name, element, rows, extent, help) \
  typename detail::InputBlocks<T>::element name{}; /**< help */
  CWENO_INPUTS(CWENO_INPUT)
#undef CWENO_INPUT
};

/// A plan, for T = double or float. The constructor checks and allocates. The calls may run at
/// once from many threads, and return how many cells the bounds limited.
/// Misuse throws std::invalid_argument before any output is written.
template <class T>
class CWENO_API Reconstructor {
 public:
  /// Throws std::invalid_argument, with the reason, for options that do not go together.
  explicit Reconstructor(Scheme scheme = Scheme::cwz753, const Options& options = {});
  Reconstructor(const Reconstructor&) =
      default;  ///< cheap, and leaves no empty plan as a move would
  Reconstructor& operator=(const Reconstructor&) = default;  ///< cheap
  ~Reconstructor() = default;

  [[nodiscard]] Scheme scheme() const;  ///< as it was made
  [[nodiscard]] Isa isa() const;        ///< the instruction set in use
  [[nodiscard]] int radius() const;     ///< how many cells on each side a result depends on
  [[nodiscard]] int degree() const { return 2 * radius(); }  ///< of the polynomial
  [[nodiscard]] const Samples& samples() const;              ///< as it was made
  /// The leading extent of Outputs::values.
  [[nodiscard]] int value_count() const { return rows("values"); }
  /// The leading extent of Outputs::coefficients.
  [[nodiscard]] int coefficient_count() const { return rows("coefficients"); }
  /// The leading extent of the array of that name, or 0 if it has no such dimension.
  [[nodiscard]] int rows(std::string_view array) const;
  /// Whether an option makes dimension 0 of the input count the fields.
  [[nodiscard]] bool has_fields() const;
  /// How many cells the input has beyond the outputs' at the upper end of the axis.
  [[nodiscard]] int upper_ghosts() const;
  /// The same at the lower end, and so at each end if they have one rule.
  [[nodiscard]] int ghosts() const;
  /// As ghosts(), for Outputs::below and above.
  [[nodiscard]] int ghosts_by_face() const { return ghosts() == 0 ? 0 : ghosts() + 1; }

  /// A line: `averages` holds n + 2 ghosts() cells, and `lower` and `upper` get n.
  std::size_t faces(std::span<const T> averages, std::span<T> lower, std::span<T> upper) const {
    return line(nullptr, averages, lower, upper);
  }
  /// The same, shared among threads.
  std::size_t faces(ThreadPool& pool, std::span<const T> averages, std::span<T> lower,
                    std::span<T> upper) const {
    return line(&pool, averages, lower, upper);
  }

  /// Reconstructs along one axis of a block of up to four dimensions.
  std::size_t run(const Block<const T>& averages, int axis, const Outputs<T>& outputs,
                  ThreadPool* pool = nullptr) const;
  /// The same, with more inputs.
  std::size_t run(const Block<const T>& averages, int axis, const Inputs<T>& inputs,
                  const Outputs<T>& outputs, ThreadPool* pool = nullptr) const;

  /// The averages on new layers, with the total kept. Here the boundary `ghost` means one-sided.
  std::size_t remap(const Block<const T>& averages, int axis, const GridBlock& edges,
                    const GridBlock& new_edges, const Block<T>& remapped,
                    ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.edges = edges, .new_edges = new_edges}, {.remapped = remapped},
               pool);
  }
  /// The averages after a move by `cells` toward higher indices, on a uniform grid.
  std::size_t shift(const Block<const T>& averages, int axis, double cells, const Block<T>& shifted,
                    ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.shift{&cells, {1}}}, {.remapped = shifted}, pool);
  }

  /// In characteristic variables. Dimension 0 of `averages` counts the fields.
  std::size_t characteristic(const Block<const T>& averages, int axis,
                             const Eigenvectors<T>& vectors, const Outputs<T>& outputs,
                             ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.vectors = vectors}, outputs, pool);
  }
  /// The same for an ideal gas.
  std::size_t characteristic(const Block<const T>& averages, int axis, IdealGas gas,
                             const Outputs<T>& outputs, ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.gas = gas}, outputs, pool);
  }

 private:
  friend struct detail::Plan;

  std::size_t line(ThreadPool* pool, std::span<const T> averages, std::span<T> lower,
                   std::span<T> upper) const;

  std::shared_ptr<const detail::Plan> plan_;
};

/// The degree along each axis of every coefficient of a polynomial in 1 to 3 dimensions.
CWENO_API std::vector<std::array<int, 3>> box_terms(Scheme scheme, int dimensions);

extern template class Reconstructor<double>;
extern template class Reconstructor<float>;

}  // namespace cweno
