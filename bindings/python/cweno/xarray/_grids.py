"""Reads each argument that lies along the layers, and finds which of its dimensions is its own."""

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np
import xarray as xr

from cweno.xarray._apply import NEW, OLD, with_attrs
from cweno.xarray._bounds import USUAL_SIDES, edges_of_bounds, sides_dim
from cweno.xarray._cf import decoded
from cweno.xarray._labels import in_layers_order, paired
from cweno.xarray._source import Source


def as_array(source: Source, dim: str, name: str, given: Any) -> xr.DataArray:
    """Whatever was given, as a DataArray of floats or times."""
    given = source.named(name, given)
    if not isinstance(given, xr.DataArray):
        values = np.asanyarray(given)
        if values.ndim != (0 if name == "start" else 1):
            raise ValueError(
                f"{name} has {values.ndim} dimensions, so it must be a DataArray"
                if values.ndim > 0
                else f"{name} is one value, but must be a list of them"
            )
        labels = source.data[dim].dtype
        if labels.kind == "M" and values.dtype.kind in "MU":
            values = values.astype("datetime64")
            values = values.astype(np.promote_types(values.dtype, labels))
        given = xr.DataArray(values, dims=[f"__{name}__"] * values.ndim)
    array = decoded(given)
    if array.dtype.kind in "fMmO":
        return array
    if array.dtype.kind not in "biu":
        raise TypeError(f"{name} has dtype {array.dtype}, but must hold numbers or times")
    return with_attrs(array.astype(float), array.attrs)


def on_layers(source: Source, dim: str, name: str, given: xr.DataArray, size: int) -> xr.DataArray:
    """An array with `size` entries along the old layers, which it has along OLD."""
    own = dim if dim in given.dims else _own_dim(source, name, given, size=size)
    if given.sizes[own] != size:
        raise ValueError(
            f"{name} has {given.sizes[own]} entries, but must have {size} for the"
            f" {source.data.sizes[dim]} layers of {dim!r}"
        )
    if own == dim and size == source.data.sizes[dim]:
        return _along(paired(name, given, source.data), own, OLD)
    given = in_layers_order(name, paired(name, given, source.data, own), own, source.data, dim)
    return _along(given, own, OLD)


def old_edges(
    source: Source, dim: str, given: xr.DataArray
) -> tuple[xr.DataArray, xr.DataArray | None]:
    """From edges or bounds. Bounds also say where a layer is present, since they may be NaN."""
    layers = source.data.sizes[dim]
    if given.sizes.get(dim, layers + 1) == layers + 1 or (
        (sides := sides_dim(given, source.data, dim)) is None
    ):
        return on_layers(source, dim, "edges", given, layers + 1), None
    bounds = paired("edges", given, source.data, sides)
    present = bounds.notnull().all([sides]) if bounds.dtype.kind == "f" else None
    return edges_of_bounds("edges", bounds, dim, sides, OLD), present


def new_edges_of(
    source: Source, dim: str, name: str, given: Any, *old: xr.DataArray
) -> xr.DataArray:
    """Edges or bounds, along NEW. The `old` grids may have columns that the data lack."""
    given = as_array(source, dim, name, given)
    columns = {d for grid in old for d in grid.dims}
    if dim in given.dims:
        sides = sides_dim(given, source.data, dim)
        # Two columns that the data lack would look the same, but for their name and place.
        is_usual = sides in USUAL_SIDES or sides == given.dims[-1]
        if is_usual and sides is not None and sides not in source.columns | columns:
            return edges_of_bounds(name, paired(name, given, source.data, dim), dim, sides, NEW)
    own = dim if dim in given.dims else _own_dim(source, name, given, columns)
    if given.sizes[own] < 2:
        raise ValueError(f"{name} has {given.sizes[own]} entries, but must have at least 2")
    return _along(paired(name, given, source.data, own), own, NEW)


def _own_dim(
    source: Source,
    name: str,
    given: xr.DataArray,
    columns: Collection[Hashable] = (),
    size: int | None = None,
) -> Hashable:
    own = [d for d in given.dims if d not in source.columns and d not in columns]
    # Of several, it is the one with the right size, or else the one that the data do not know.
    own = [d for d in own if given.sizes[d] == size] or own
    own = [d for d in own if d not in source.data.dims] or own
    if len(own) != 1:
        raise ValueError(
            f"{name} has the dimensions {given.dims}, but just one must be its own. Name that one"
            f" {source.dims[0]!r}"
        )
    return own[0]


def _along(given: xr.DataArray, own: Hashable, along: str) -> xr.DataArray:
    return given.drop_vars([own], errors="ignore").rename({own: along}).transpose(..., along)
