/// \file
/// Every option, once. C, Python and the command read this table as they run. Fortran's keyword
/// arguments, Python's annotations and the manual's tables are written from it.
#pragma once

#include "cweno/detail/standard.hpp"

#include <array>

#include "cweno/ghosts.hpp"
#include "cweno/isa.hpp"
#include "cweno/samples.hpp"
#include "cweno/weights.hpp"

namespace cweno {

/// The Euler equations. The fields are density, one to three momenta and total energy, or else
/// density, velocities and pressure; and then any passive scalars.
struct IdealGas {
  double gamma = 1.4;          ///< the ratio of the specific heats
  int normal = 0;              ///< which momentum or velocity points along the axis, from 0
  bool primitive = false;      ///< whether the fields are velocities and pressure
  bool characteristic = true;  ///< whether to reconstruct the waves near jumps, and not the fields
  int scalars = 0;  ///< how many passive fields follow: per volume, or per mass if primitive
  /// The share of the mean's density and pressure below which no result may fall; 0 for no limit.
  double positive = 0.01;
  bool everywhere = false;  ///< projects every cell, on its own eigenvectors, as the paper does
  /// Ideal MHD: the fields are density, three velocities, the gas pressure and three components
  /// of B, whose pressure is B^2 / 2. It needs `primitive`.
  bool magnetic = false;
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

using AxisRules = std::array<Boundary, 2>;  ///< those at an axis's lower and upper end
using AxisField = std::array<int, 2>;       ///< an axis, from 0, and a field

// clang-format off
/// MEMBER(name, takes, topic, help, type, default) is a member of Options. GROUP(name, type, help) is
/// one that holds several options, and PART(name, takes, topic, help, statement) is one of those:
/// its statement sets the Options `o` from the value `v`.
#define CWENO_OPTIONS(MEMBER, GROUP, PART) \
  GROUP(weights, Weights, "How the nonlinear weights are set") \
  PART(weights, text, weights, "scale-free or paper: how the nonlinear weights are set", o.weights.is_paper = v.among({"scale-free", "paper"}) == 1) \
  PART(dx, number, grid, "Paper weights: the width of a cell", v.to(o.weights.dx)) \
  PART(length_scale, number, weights, "Paper weights: h = dx / length_scale", v.to(o.weights.length_scale)) \
  PART(value_scale, number, weights, "Paper weights: the size of the data", v.to(o.weights.value_scale)) \
  PART(m, number, weights, "Paper weights: epsilon = h^m", v.to(o.weights.m)) \
  PART(l, whole, weights, "The exponent of the weights, from 1 to 8", v.to(o.weights.l)) \
  PART(r, number, weights, "Paper weights: delta = min(h^r, 0.01)", v.to(o.weights.r)) \
  PART(epsilon, number, weights, "Epsilon itself, in the squared unit of the data", v.to(o.weights.epsilon)) \
  PART(linear, numbers, weights, "The candidates' linear weights", v.to(o.weights.linear)) \
  MEMBER(isa, text, results, "Forces an instruction set: avx512, avx2, avx, sse2, neon or portable", std::optional<Isa>, ) \
  MEMBER(boundary, text, grid, "extend, periodic, mirror, zero, one-sided, or ghost if the input has ghost cells", Boundary, Boundary::ghost) \
  MEMBER(floor, number, results, "Keeps the results at or above this", std::optional<double>, ) \
  MEMBER(ceiling, number, results, "Keeps the results at or below this", std::optional<double>, ) \
  GROUP(samples, Samples, "What Outputs::values holds") \
  PART(at, numbers, results, "Samples at these positions, in cell widths from -0.5 to 0.5", o.samples = Samples::at(v.list())) \
  PART(gauss, whole, results, "Samples at this many Gauss-Legendre nodes", o.samples = Samples::gauss(v.whole())) \
  PART(parts, whole, results, "Samples that are the averages over this many equal parts of a cell", o.samples = Samples::parts(v.whole())) \
  MEMBER(edges, numbers, grid, "A stretched grid: one more edge than the input has cells", std::vector<double>, ) \
  MEMBER(upper_boundary, text, grid, "The rule at the upper end, if it is not that of the lower", std::optional<Boundary>, ) \
  MEMBER(odd, indices, fields, "The fields that a mirror negates", std::vector<int>, ) \
  MEMBER(floors, numbers, fields, "A floor for each field; minus infinity for none", std::vector<std::optional<double>>, ) \
  MEMBER(ceilings, numbers, fields, "A ceiling for each field; infinity for none", std::vector<std::optional<double>>, ) \
  MEMBER(monotone, flag, results, "Keeps the results within the range of the cell and its neighbours", bool, false) \
  MEMBER(bounded, flag, results, "The same, but spares smooth peaks and trends. Unless it is set, it holds for new averages and for samples over several axes.", std::optional<bool>, ) \
  MEMBER(courant, number, results, "Keeps the limits after a step at this CFL number, below 0.5, or 0 for no step. Unless it is set, a gas's faces stay positive at 0.4, and its fluxes at 0.5.", std::optional<double>, ) \
  MEMBER(whole_cell, flag, results, "Keeps the limits everywhere inside the cell", bool, false) \
  MEMBER(shared, flag, fields, "One set of weights, and one limiting factor, for all the fields", bool, false) \
  GROUP(gas, std::optional<IdealGas>, "The fields are a gas") \
  PART(gamma, number, fields, "The fields are an ideal gas, with this ratio of specific heats", v.to(gas_of(o).gamma)) \
  PART(normal, index, fields, "A gas: which momentum or velocity points along the axis", v.to(gas_of(o).normal)) \
  PART(primitive, flag, fields, "A gas: the fields are density, velocities and pressure", v.to(gas_of(o).primitive)) \
  PART(characteristic, flag, fields, "A gas: reconstructs its waves near jumps; on unless set", v.to(gas_of(o).characteristic)) \
  PART(scalars, whole, fields, "A gas: how many passive fields follow its own", v.to(gas_of(o).scalars)) \
  PART(positive, number, fields, "A gas: the least share of the mean's density and pressure; 0.01 unless set, and 0 for no limit", v.to(gas_of(o).positive)) \
  MEMBER(everywhere, flag, fields, "Projects every cell on a gas's or the host's eigenvectors, as the paper does", bool, false) \
  MEMBER(input, text, grid, "averages; points at the cells' centres; or nodes, for their derivatives", Input, Input::averages) \
  MEMBER(spacing, number, grid, "The distance between evenly spaced nodes", std::optional<double>, ) \
  MEMBER(geometry, text, grid, "planar, cylindrical or spherical: averages weighted by 1, r or r^2", Geometry, Geometry::planar) \
  MEMBER(thin, number, grid, "Columns: a layer under this share of the nearest thick one is not fitted; 1e-5 unless set", double, 1e-5) \
  MEMBER(totals, flag, grid, "A remap or a transform takes and gives amounts, not averages", bool, false) \
  MEMBER(dimensions, whole, axes, "2 or 3: one polynomial over that many dimensions, from the call's axis", int, 1) \
  MEMBER(axis_boundaries, text, axes, "A rule or LOWER/UPPER for each axis, as in periodic,mirror/extend", std::vector<AxisRules>, ) \
  MEMBER(axis_odd, indices, axes, "Pairs of an axis and a field that its mirrors negate", std::vector<AxisField>, ) \
  MEMBER(axis_parts, wholes, axes, "The factor of refinement on each axis", std::vector<int>, ) \
  MEMBER(positions, numbers, axes, "Samples over several axes: the coordinates of one after another", std::vector<double>, ) \
  MEMBER(face_gauss, whole, axes, "Samples over several axes: this many Gauss nodes each way on every face, by axis, the lower face first", int, 0) \
  MEMBER(peaks, number, weights, "clamp7: how much of a coarse peak it keeps, from 0 to 1; 0.625 unless set", std::optional<double>, ) \
  MEMBER(keep_sign, flag, weights, "clamp7: a peak moves no face across zero; on unless set", std::optional<bool>, ) \
  PART(magnetic, flag, fields, "A primitive gas: the three components of a magnetic field follow its pressure", v.to(gas_of(o).magnetic))
// clang-format on

/// What a plan is made with. An option about fields makes dimension 0 of the input count them.
struct Options {
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CWENO_MEMBER(name, takes, topic, help, Type, initial) Type name{initial}; /**< help */
#define CWENO_GROUP(name, Type, help) Type name{};                                /**< help */
#define CWENO_PART(...)
  // NOLINTEND(bugprone-macro-parentheses)
  CWENO_OPTIONS(CWENO_MEMBER, CWENO_GROUP, CWENO_PART)
#undef CWENO_MEMBER
#undef CWENO_GROUP
#undef CWENO_PART

  /// `peaks` and `keep_sign`, or their defaults.
  [[nodiscard]] Clamping clamping() const {
    return {peaks.value_or(Clamping{}.peaks), keep_sign.value_or(Clamping{}.keep_sign)};
  }
};

}  // namespace cweno
