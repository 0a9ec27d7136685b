#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "cweno/ghosts.hpp"
#include "cweno/isa.hpp"
#include "cweno/samples.hpp"
#include "cweno/scheme.hpp"

namespace cweno {

class ThreadPool;

namespace detail {
template <class T>
struct Plan;
}

struct Options {
  Weights weights{};
  std::optional<Isa> isa{};
  Boundary boundary = Boundary::ghost;
  /// Bounds on the faces and values. The polynomial is scaled about its mean to meet them.
  std::optional<double> floor{};
  std::optional<double> ceiling{};
  Samples samples{};  ///< what Outputs::values holds
  /// A stretched grid: one more edge than the input has cells along the axis.
  std::vector<double> edges{};
};

/// Give those that you want. Each has the extents of the input less its ghost cells, unless stated.
template <class T>
struct Outputs {
  Block<T> lower{};
  Block<T> upper{};
  /// By face: the states on the two sides of each of the n + 1 faces.
  Block<T> below{};
  Block<T> above{};
  Block<T> coefficients{};        ///< of P_k(2x), with a leading dimension of degree() + 1
  Block<T> values{};              ///< with a leading dimension of Options::samples.size()
  Block<T> theta{};               ///< the share kept by the top polynomial, in each field or wave
  Block<std::uint8_t> limited{};  ///< 1 where the bounds changed the cell, else 0
};

/// Each cell's eigenvectors, with extents (fields, fields, cells...). Wave k is the sum over f of
/// left(k, f) times field f, and field f is the sum over k of right(f, k) times wave k.
template <class T>
struct Eigenvectors {
  Block<const T> left{};
  Block<const T> right{};
};

/// The Euler equations. The fields are density, one to three momenta, and total energy.
struct IdealGas {
  double gamma = 1.4;
  int normal = 0;  ///< which momentum points along the axis, from 0
};

/// What a call may read beside the averages. With a gas or eigenvectors, dimension 0 of the
/// averages counts the fields of a system, which is reconstructed in characteristic variables.
template <class T>
struct Inputs {
  std::optional<IdealGas> gas{};
  std::optional<Eigenvectors<T>> vectors{};
};

/// A plan, for T = double or float. The constructor checks and allocates. The calls allocate
/// nothing, may run at once from many threads, and return how many cells the bounds limited.
/// Misuse throws std::invalid_argument before any output is written.
template <class T>
class CWENO_API Reconstructor {
 public:
  explicit Reconstructor(Scheme scheme = Scheme::cwz753, const Options& options = {});
  Reconstructor(const Reconstructor&) = default;  // cheap, and leaves no empty plan as a move would
  Reconstructor& operator=(const Reconstructor&) = default;
  ~Reconstructor() = default;

  [[nodiscard]] Scheme scheme() const;
  [[nodiscard]] Isa isa() const;
  [[nodiscard]] int radius() const;
  [[nodiscard]] int degree() const { return 2 * radius(); }
  [[nodiscard]] const Samples& samples() const;
  /// How many cells the input has beyond the outputs' at each end of the axis.
  [[nodiscard]] int ghosts() const;
  [[nodiscard]] int ghosts_by_face() const { return ghosts() == 0 ? 0 : ghosts() + 1; }

  /// A line: `averages` holds n + 2 ghosts() cells, and `lower` and `upper` get n.
  std::size_t faces(std::span<const T> averages, std::span<T> lower, std::span<T> upper) const {
    return line(nullptr, averages, lower, upper);
  }
  std::size_t faces(ThreadPool& pool, std::span<const T> averages, std::span<T> lower,
                    std::span<T> upper) const {
    return line(&pool, averages, lower, upper);
  }

  /// Along one axis of a block of up to four dimensions.
  std::size_t run(const Block<const T>& averages, int axis, const Outputs<T>& outputs,
                  ThreadPool* pool = nullptr) const {
    return run(averages, axis, no_inputs, outputs, pool);
  }
  std::size_t run(const Block<const T>& averages, int axis, const Inputs<T>& inputs,
                  const Outputs<T>& outputs, ThreadPool* pool = nullptr) const;

  /// In characteristic variables. Dimension 0 of `averages` counts the fields.
  std::size_t characteristic(const Block<const T>& averages, int axis,
                             const Eigenvectors<T>& vectors, const Outputs<T>& outputs,
                             ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.vectors = vectors}, outputs, pool);
  }
  std::size_t characteristic(const Block<const T>& averages, int axis, IdealGas gas,
                             const Outputs<T>& outputs, ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.gas = gas}, outputs, pool);
  }

 private:
  static constexpr Inputs<T> no_inputs{};
  std::size_t line(ThreadPool* pool, std::span<const T> averages, std::span<T> lower,
                   std::span<T> upper) const;

  std::shared_ptr<const detail::Plan<T>> plan_;
};

extern template class Reconstructor<double>;
extern template class Reconstructor<float>;

}  // namespace cweno
