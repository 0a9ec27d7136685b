"""CF's bounds, which give each layer its two edges: finding them, and making edges of them."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from cweno.xarray._apply import on_grid
from cweno.xarray._cf import bounds_name, formula_terms
from cweno.xarray._times import seconds

USUAL_SIDES = ("bnds", "bounds", "nv", "nbnd", "axis_nbounds", "d2")


def bounds_of(data: xr.Dataset, dim: str) -> xr.DataArray | None:
    """Those that the dimension's attribute names, or else DIM_lower and DIM_upper."""
    if (name := bounds_name(data[dim])) in data.variables:
        return data[name]
    if f"{dim}_lower" not in data.variables or f"{dim}_upper" not in data.variables:
        return None
    return as_bounds(data[f"{dim}_lower"].variable, data[f"{dim}_upper"].variable, "bnds")


def as_bounds(lower: xr.Variable, upper: xr.Variable, sides: str) -> xr.DataArray:
    return xr.concat([xr.DataArray(lower), xr.DataArray(upper)], sides).transpose(..., sides)


def grid_variables(data: xr.Dataset, dim: str) -> set[Hashable]:
    """Those that describe the cells along `dim` and hold no data: bounds, and a formula's terms."""
    along = [name for name, variable in data.variables.items() if dim in variable.dims]
    terms = {term for name in along for term in formula_terms(data[name])}
    bounds = {bounds_name(data[name]) for name in along} | {f"{dim}_lower", f"{dim}_upper"}
    return {k for k in data.variables if k != dim and (k in bounds or k in terms and k in along)}


def sides_dim(bounds: xr.DataArray, data: xr.Dataset, dim: str) -> Hashable | None:
    """The dimension that holds each layer's two edges. Another, such as time, may be as long."""
    described = grid_variables(data, dim)
    fields = [v for k, v in data.data_vars.items() if dim in v.dims and k not in described]

    def doubt(side: Hashable) -> tuple[bool, ...]:
        in_use = any(side in field.dims for field in fields)
        return in_use, side not in USUAL_SIDES, side in bounds.indexes, side != bounds.dims[-1]

    pairs = [side for side, size in bounds.sizes.items() if size == 2 and side != dim]
    return min(pairs, key=doubt, default=None)


def edges_of_bounds(
    name: str, bounds: xr.DataArray, dim: Hashable, sides: Hashable, along: str
) -> xr.DataArray:
    return on_grid(lambda b: _edges(name, b), bounds, [dim, sides], along, bounds.sizes[dim] + 1)


def _edges(name: str, bounds: NDArray[Any]) -> NDArray[Any]:
    """Each column may rise or fall, a pair may be in either order, and some may be NaN."""
    places = bounds if bounds.dtype.kind == "f" else seconds(bounds, bounds.flat[0])
    middles = places.sum(axis=-1)
    known = ~np.isnan(middles)
    first = np.take_along_axis(middles, known.argmax(axis=-1)[..., None], -1)
    last = np.take_along_axis(middles, -1 - known[..., ::-1].argmax(axis=-1)[..., None], -1)
    swapped = ((places[..., 0] > places[..., 1]) != (first > last))[..., None]
    bounds, places = (np.where(swapped, pairs[..., ::-1], pairs) for pairs in (bounds, places))

    extent = np.abs(places).max(axis=(-2, -1), where=np.isfinite(places), initial=0)
    if np.any(np.abs(places[..., 1:, 0] - places[..., :-1, 1]) > 1e-6 * extent[..., None]):
        raise ValueError(f"the layers' bounds have gaps or overlap, so they are no {name}")
    inner = np.where(known[..., 1:], bounds[..., 1:, 0], bounds[..., :-1, 1])
    return np.concatenate([bounds[..., :1, 0], inner, bounds[..., -1:, 1]], axis=-1)
