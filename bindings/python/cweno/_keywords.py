"""Written by docs/tables.py, from include/cweno/options.hpp."""

from typing import TypedDict

from numpy.typing import ArrayLike


class Keywords(TypedDict, total=False):
    weights: str | None
    dx: float | None
    length_scale: float | None
    value_scale: float | None
    m: float | None
    l: int | None
    r: float | None
    epsilon: float | None
    linear: ArrayLike | None
    isa: str | None
    gauss: int | None
    edges: ArrayLike | None
    monotone: bool | None
    bounded: bool | None
    courant: float | None
    whole_cell: bool | None
    everywhere: bool | None
    input: str | None
    spacing: float | None
    geometry: str | None
    thin: float | None
    totals: bool | None
    face_gauss: int | None
    peaks: float | None
    keep_sign: bool | None


HELP = {
    "weights": "scale-free or paper: how the nonlinear weights are set",
    "dx": "Paper weights: the width of a cell",
    "length_scale": "Paper weights: h = dx / length_scale",
    "value_scale": "Paper weights: the size of the data",
    "m": "Paper weights: epsilon = h^m",
    "l": "The exponent of the weights, from 1 to 8",
    "r": "Paper weights: delta = min(h^r, 0.01)",
    "epsilon": "Epsilon itself, in the squared unit of the data",
    "linear": "The candidates' linear weights",
    "isa": "Forces an instruction set: avx512, avx2, avx, sse2, neon or portable",
    "boundary": "extend, periodic, mirror, zero, one-sided, or ghost if the input has ghost cells",
    "floor": "Keeps the results at or above this",
    "ceiling": "Keeps the results at or below this",
    "at": "Samples at these positions, in cell widths from -0.5 to 0.5",
    "gauss": "Samples at this many Gauss-Legendre nodes",
    "parts": "Samples that are the averages over this many equal parts of a cell",
    "edges": "A stretched grid: one more edge than the input has cells",
    "upper_boundary": "The rule at the upper end, if it is not that of the lower",
    "odd": "The fields that a mirror negates",
    "floors": "A floor for each field; minus infinity for none",
    "ceilings": "A ceiling for each field; infinity for none",
    "monotone": "Keeps the results within the range of the cell and its neighbours",
    "bounded": "The same, but spares smooth peaks and trends. Unless it is set, it holds for new averages and for samples over several axes.",
    "courant": "Keeps the limits after a step at this CFL number, below 0.5, or 0 for no step. Unless it is set, a gas's faces stay positive at 0.4, and its fluxes at 0.5.",
    "whole_cell": "Keeps the limits everywhere inside the cell",
    "shared": "One set of weights, and one limiting factor, for all the fields",
    "gamma": "The fields are an ideal gas, with this ratio of specific heats",
    "normal": "A gas: which momentum or velocity points along the axis",
    "primitive": "A gas: the fields are density, velocities and pressure",
    "characteristic": "A gas: reconstructs its waves near jumps; on unless set",
    "scalars": "A gas: how many passive fields follow its own",
    "positive": "A gas: the least share of the mean's density and pressure; 0.01 unless set, and 0 for no limit",
    "everywhere": "Projects every cell on a gas's or the host's eigenvectors, as the paper does",
    "input": "averages; points at the cells' centres; or nodes, for their derivatives",
    "spacing": "The distance between evenly spaced nodes",
    "geometry": "planar, cylindrical or spherical: averages weighted by 1, r or r^2",
    "thin": "Columns: a layer under this share of the nearest thick one is not fitted; 1e-5 unless set",
    "totals": "A remap or a transform takes and gives amounts, not averages",
    "dimensions": "2 or 3: one polynomial over that many dimensions, from the call's axis",
    "axis_boundaries": "A rule or LOWER/UPPER for each axis, as in periodic,mirror/extend",
    "axis_odd": "Pairs of an axis and a field that its mirrors negate",
    "axis_parts": "The factor of refinement on each axis",
    "positions": "Samples over several axes: the coordinates of one after another",
    "face_gauss": "Samples over several axes: this many Gauss nodes each way on every face, by axis, the lower face first",
    "peaks": "clamp7: how much of a coarse peak it keeps, from 0 to 1; 0.625 unless set",
    "keep_sign": "clamp7: a peak moves no face across zero; on unless set",
    "magnetic": "A primitive gas: the three components of a magnetic field follow its pressure",
}
