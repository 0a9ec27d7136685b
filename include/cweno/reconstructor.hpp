/// \file
/// Plans, their options, and the arrays of a call.
#pragma once

#include "cweno/detail/standard.hpp"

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

template <class T>
class CWENO_API Pencil;

/// The Euler equations. The fields are density, one to three momenta and total energy, or else
/// density, velocities and pressure; and then any passive scalars.
struct IdealGas {
  double gamma = 1.4;          ///< the ratio of the specific heats
  int normal = 0;              ///< which momentum or velocity points along the axis, from 0
  bool primitive = false;      ///< whether the fields are velocities and pressure
  bool characteristic = true;  ///< whether to reconstruct the waves, and not the fields
  int scalars = 0;  ///< how many passive fields follow: per volume, or per mass if primitive
  /// The share of the mean's density and pressure below which no face or value may fall.
  std::optional<double> positive{};
};

/// What the numbers of the input are.
enum class Input {
  averages,  ///< the cells' averages
  points,    ///< values at the cells' centres, which are interpolated
  /// Values at the cells' edges, whose derivative is reconstructed: Outputs::below and above are
  /// the derivatives at each node. A periodic line does not repeat its first node.
  nodes,
};

/// What an average is weighted by.
enum class Geometry {
  planar,       ///< nothing
  cylindrical,  ///< the radius
  spherical,    ///< its square
};

/// What a plan is made with. An option about fields makes dimension 0 of the input count them.
struct Options {
  Weights weights{};                    ///< how the nonlinear weights are set
  std::optional<Isa> isa{};             ///< forces an instruction set
  Boundary boundary = Boundary::ghost;  ///< at both ends, unless `upper_boundary` is set
  /// A bound on the faces and values. The polynomial is scaled about its mean to meet it.
  std::optional<double> floor{};
  std::optional<double> ceiling{};  ///< the same from above
  Samples samples{};                ///< what Outputs::values holds
  /// A stretched grid: one more edge than the input has cells along the axis.
  std::vector<double> edges{};
  std::optional<Boundary> upper_boundary{};       ///< the rule at the upper end
  std::vector<int> odd{};                         ///< the fields that a mirror negates
  std::vector<std::optional<double>> floors{};    ///< one for each field, in place of `floor`
  std::vector<std::optional<double>> ceilings{};  ///< one for each field, in place of `ceiling`
  bool monotone = false;  ///< bounds each cell by its own and its two neighbours' averages
  std::optional<double> courant{};  ///< the limits still hold after a step at this CFL number
  bool whole_cell = false;          ///< the limits hold everywhere in the cell
  bool shared = false;              ///< one set of weights, and one limiting factor, for all fields
  std::optional<IdealGas> gas{};    ///< the fields are a gas
  Input input = Input::averages;    ///< what the numbers are
  std::optional<double> spacing{};  ///< of evenly spaced nodes; `edges` holds uneven ones
  Geometry geometry = Geometry::planar;  ///< a radial one needs `edges`, as radii
  double thin =
      1e-9;  ///< in a call's own grid, a layer under this share of its column is not fitted

  /// 2 or 3 for one polynomial over that many neighbouring dimensions, from a call's axis.
  /// `samples` then apply along each, and parts go to Outputs::remapped. The options below need it.
  int dimensions = 1;
  std::vector<std::array<Boundary, 2>> axis_boundaries{};  ///< the rules at each axis's two ends
  std::vector<std::array<int, 2>>
      axis_odd{};                   ///< an axis, from 0, and a field that its mirrors negate
  std::vector<int> axis_parts{};    ///< the factor of refinement on each axis
  std::vector<double> positions{};  ///< the coordinates of one sample after another
  int face_gauss = 0;  ///< Gauss nodes along each axis of every face: by axis, the lower face first
};

/// Give those that you want. Each has the extents of the input less its ghost cells, unless stated.
template <class T>
struct Outputs {
  Block<T> lower{};  ///< the value at each cell's lower face
  Block<T> upper{};  ///< the value at each cell's upper face
  /// By face: the states on the two sides of each of the n + 1 faces.
  Block<T> below{};
  Block<T> above{};               ///< the other side of `below`
  Block<T> coefficients{};        ///< of P_k(2x), with a leading dimension of degree() + 1
  Block<T> values{};              ///< with a leading dimension of Options::samples.size()
  Block<T> theta{};               ///< the share kept by the top polynomial, in each field or wave
  Block<std::uint8_t> limited{};  ///< 1 where a limit changed the cell, else 0
  /// Each polynomial's share in the blend, top first, with a leading dimension of
  /// SchemeInfo::polynomials.
  Block<T> shares{};
  Block<T>
      remapped{};  ///< in place of all the others: the averages on a new grid, or after a shift
};

/// Each cell's eigenvectors, with extents (fields, fields, cells...). Wave k is the sum over f of
/// left(k, f) times field f, and field f is the sum over k of right(f, k) times wave k.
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
  /// One or more fields on the averages' cells, which set weights that all the averages share.
  Block<const T> guide{};

  /// 0 where a cell is absent. This and the rest are for columns: each is one line for all of them,
  /// or has the averages' extents, of which it may lack the first or have any as 1.
  Block<const std::uint8_t> mask{};
  Block<const T> edges{};       ///< the columns' grids, rising or falling: one more along the axis
  Block<const T> widths{};      ///< in place of `edges`, which then start from 0
  Block<const T> new_edges{};   ///< the grids of Outputs::remapped
  Block<const T> new_widths{};  ///< in place of `new_edges`
  Block<const T> shift{};  ///< in cells, toward higher indices, with an extent of 1 along the axis
};

/// A plan, for T = double or float. The constructor checks and allocates. The calls allocate
/// nothing, may run at once from many threads, and return how many cells the bounds limited.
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
  [[nodiscard]] int value_count() const;
  /// The leading extent of Outputs::coefficients.
  [[nodiscard]] int coefficient_count() const;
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

  /// Along one axis of a block of up to four dimensions.
  std::size_t run(const Block<const T>& averages, int axis, const Outputs<T>& outputs,
                  ThreadPool* pool = nullptr) const;
  /// The same, with more inputs.
  std::size_t run(const Block<const T>& averages, int axis, const Inputs<T>& inputs,
                  const Outputs<T>& outputs, ThreadPool* pool = nullptr) const;

  /// The averages on new layers, with the total kept. Here the boundary `ghost` means one-sided.
  std::size_t remap(const Block<const T>& averages, int axis, const Block<const T>& edges,
                    const Block<const T>& new_edges, const Block<T>& remapped,
                    ThreadPool* pool = nullptr) const {
    return run(averages, axis, {.edges = edges, .new_edges = new_edges}, {.remapped = remapped},
               pool);
  }
  /// The averages after a move by `cells` toward higher indices, on a uniform grid.
  std::size_t shift(const Block<const T>& averages, int axis, T cells, const Block<T>& shifted,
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
  friend class Pencil<T>;

  std::size_t line(ThreadPool* pool, std::span<const T> averages, std::span<T> lower,
                   std::span<T> upper) const;

  std::shared_ptr<const detail::Plan<T>> plan_;
};

/// The degree along each axis of every coefficient of a polynomial in 1 to 3 dimensions.
CWENO_API std::vector<std::array<int, 3>> box_terms(Scheme scheme, int dimensions);

extern template class Reconstructor<double>;
extern template class Reconstructor<float>;

}  // namespace cweno
