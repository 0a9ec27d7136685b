"""cweno.xarray.refine."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, cast

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from cweno._arrays import Array
from cweno._plan import Plan
from cweno.xarray._apply import NEW, OLD, on_field, on_grid, with_attrs
from cweno.xarray._bounds import bounds_of
from cweno.xarray._cf import coordinate_attrs, field_attrs, is_amount
from cweno.xarray._labels import labels_of
from cweno.xarray._layers import Layers
from cweno.xarray._remap import Data, remapped
from cweno.xarray._source import Source, with_layers
from cweno.xarray._times import is_time, seconds
from cweno.xarray._units import is_angle


def refine(
    data: Data, dims: str | Sequence[str], parts: int | Sequence[int] = 2, **options: Any
) -> Data:
    """The data on equal parts of each cell. Several dimensions must be evenly spaced.

    Coordinates that lie along them, such as the latitudes of a curved grid, are refined too.
    """
    names = [dims] if isinstance(dims, str) else list(dims)
    source = Source(data, names)
    mask = options.pop("mask", None)
    factors = np.broadcast_to(parts, len(names)).tolist()
    axes = [_Axis(source, dim, factor) for dim, factor in zip(names, factors, strict=True)]
    if len(axes) > 1 and (uneven := [axis.dim for axis in axes if not axis.is_even]):
        raise ValueError(f"dims holds {uneven[0]!r}, which is unevenly spaced: refine it alone")

    present = source.mask(mask)
    results = {k: _field(field, axes, present, options) for k, field in source.fields.items()}
    coords = {k: _coordinate(own, axes) for k, own in source.coords.items() if not is_time(own)}
    source.rest = source.rest.assign_coords({k: own.variable for k, own in coords.items()})
    found = source.gathered(results, names)
    for axis in axes:
        if axis.fine is not None:
            old = source.data[axis.dim]
            found = with_layers(
                found, axis.dim, axis.fine, coordinate_attrs(old), old, source.is_dataset
            )
    return cast(Data, source.as_given(found))


class _Axis:
    """One of the dimensions, with its cells' edges before and after, if it has any."""

    def __init__(self, source: Source, dim: str, parts: int) -> None:
        if not isinstance(parts, int) or parts < 1:
            raise ValueError(f"parts is {parts}, but must be a whole number from 1")
        self.dim, self.parts, self.coordinate = dim, parts, source.data[dim]
        self.layers: Layers | None = None
        self.fine: xr.DataArray | None = None
        self.line: Array | None = None  # the edges as numbers, if every column has the same
        self.is_even = True
        has_bounds = bounds_of(source.data, dim) is not None
        if not has_bounds and dim not in source.data.coords:
            return
        edges = None if has_bounds else _even_edges(source, dim)
        self.layers = layers = Layers(source, dim, edges, None, None, None)
        if layers.grid.ndim == 1:
            layers.grid = layers.grid.compute()
            self.line = np.asarray(layers.arrays()["edges"].values, float)
        self.is_even = self.line is not None and _is_even(self.line)
        size = source.data.sizes[dim] * parts + 1
        grid = layers.grid if is_time(layers.grid) else layers.grid.astype(float)
        self.fine = with_attrs(on_grid(lambda x: _cut(x, parts), grid, [OLD], NEW, size), {})

    def plan_options(self, options: dict[str, Any]) -> dict[str, Any]:
        if self.line is not None and "geometry" in options:
            return options | {"edges": self.line}
        if self.line is not None and not self.is_even:
            return options | {"edges": np.abs(self.line - self.line[0])}
        return options


def _field(
    field: xr.DataArray, axes: list[_Axis], mask: xr.DataArray | None, options: dict[str, Any]
) -> xr.DataArray:
    axes = [axis for axis in axes if axis.dim in field.dims]
    totals = options.get("totals")
    summed = [a for a in axes if (is_amount(field, a.coordinate) if totals is None else totals)]
    if mask is not None and (lacking := [dim for dim in mask.dims if dim not in field.dims]):
        raise ValueError(f"mask has the dimension {lacking[0]!r}, which {field.name!r} lacks")
    axis = axes[0]
    if len(axes) == 1 and axis.layers is not None and axis.fine is not None:
        has_weights = not axis.is_even or "geometry" in options
        # Only a remap takes a grid for each column, or weights by area, or uneven amounts.
        if axis.line is None or axis.layers.is_latitude(options) or (summed and has_weights):
            fields: dict[Hashable, xr.DataArray] = {0: field if mask is None else field.where(mask)}
            own = options | {"totals": bool(summed)}
            return remapped(fields, axis.dim, axis.layers, axis.fine, ["remapped"], own)[0][0]

    options = {k: v for k, v in options.items() if k != "totals"}
    if len(axes) == 1:
        plan = Plan(parts=axis.parts, **axis.plan_options(options))
    else:
        plan = Plan(parts=[axis.parts for axis in axes], **options)
    shares = math.prod(axis.parts for axis in summed)

    def refined(u: Array, mask: NDArray[np.bool_] | None = None) -> Array:
        fine = plan.refine(u, tuple(range(-len(axes), 0)), mask=mask)
        return fine / shares if shares > 1 else fine

    sizes = {axis.dim: field.sizes[axis.dim] * axis.parts for axis in axes}
    return on_field(refined, field, {} if mask is None else {"mask": mask}, list(sizes), sizes)[0]


def _coordinate(coordinate: xr.DataArray, axes: list[_Axis]) -> xr.DataArray:
    """Numbers are refined along one axis after another, and names are repeated."""
    found = coordinate.reset_coords(drop=True)
    for axis in (axis for axis in axes if axis.dim in coordinate.dims):
        cells = found.sizes[axis.dim]
        if coordinate.dtype.kind in "iuf":
            found = _refined_places(found, axis, is_angle(coordinate, "longitude"))
            found = found / axis.parts if is_amount(coordinate, axis.coordinate) else found
        else:
            found = found.isel({axis.dim: np.arange(cells).repeat(axis.parts)})
        attrs = field_attrs(coordinate, axis.coordinate, axis.dim, ())
    return with_attrs(found, attrs)


def _refined_places(places: xr.DataArray, axis: _Axis, is_longitude: bool) -> xr.DataArray:
    # Places may change sign beyond their last centre, so they are not bounded.
    plan = Plan(parts=axis.parts, **axis.plan_options({"bounded": False}))

    def refined(x: Array) -> Array:
        if not is_longitude:
            return plan.refine(x)
        # Across the date line a longitude jumps by whole turns, which each part keeps.
        jumps = np.nan_to_num(np.round(np.diff(x, prepend=x[..., :1]) / 360))
        turns = 360 * np.cumsum(jumps, axis=-1)
        return np.asarray(plan.refine(x - turns) + turns.repeat(axis.parts, axis=-1))

    sizes = {axis.dim: places.sizes[axis.dim] * axis.parts}
    return on_field(refined, places, {}, [axis.dim], sizes)[0]


def _cut(edges: NDArray[Any], parts: int) -> NDArray[Any]:
    """The edges of equal parts of each cell."""
    lower = edges[..., :-1, None]
    inner = lower + np.diff(edges)[..., None] * np.arange(1, parts) / parts
    fine = np.concatenate([lower, inner], axis=-1).reshape(*edges.shape[:-1], -1)
    return np.concatenate([fine, edges[..., -1:]], axis=-1)


def _is_even(x: Array) -> bool:
    steps = np.diff(x)
    return bool(np.ptp(steps) <= 1e-3 * np.abs(steps[0]))


def _even_edges(source: Source, dim: str) -> NDArray[Any]:
    x = labels_of(source.data, dim)
    if x is not None and x.dtype.kind in "iuf":
        x = x.astype(float)
    if x is None or x.size < 2 or not _is_even(x if x.dtype == float else seconds(x, x[0])):
        raise ValueError(f"{dim!r} has no bounds, so its centres must be evenly spaced")
    return np.asarray(x[0] + (x[-1] - x[0]) / (x.size - 1) * (np.arange(x.size + 1) - 0.5))
