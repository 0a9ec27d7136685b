"""Runs a function of NumPy arrays on labelled ones, chunk by chunk if they are lazy."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

OLD, NEW, SORTED_BY = "__old_grid__", "__new_grid__", "__coordinate__"
"""The own dimensions of the two grids and of a transform's coordinate, in any call."""


def result_dtype(field: xr.DataArray) -> type:
    return np.float32 if field.dtype.kind == "f" and field.dtype.itemsize == 4 else np.float64


def on_field(
    function: Callable[..., Any],
    field: xr.DataArray,
    grids: Mapping[str, xr.DataArray],
    dims: Sequence[str],
    sizes: dict[str, int],
    results: int = 1,
) -> list[xr.DataArray]:
    """Calls function(field, **grids), which replaces `dims` with the dimensions of `sizes`.

    Those come last in each array, and the results have them in the places that `dims` had.
    """
    along: list[Hashable] = [*dims, OLD, NEW, SORTED_BY]
    for name, grid in grids.items():
        _check_staggering(field, name, grid, along)
    names = list(grids)
    found = xr.apply_ufunc(
        lambda u, *arrays: function(u, **dict(zip(names, arrays, strict=True))),
        field,
        *grids.values(),
        input_core_dims=[[d for d in along if d in a.dims] for a in (field, *grids.values())],
        output_core_dims=[list(sizes)] * results,
        exclude_dims=set(dims),
        keep_attrs=True,  # or else the other coordinates lose theirs
        dask="parallelized",
        output_dtypes=[result_dtype(field)] * results,
        dask_gufunc_kwargs={"output_sizes": sizes, "allow_rechunk": True},
    )
    renamed: dict[Hashable, str] = dict(zip(dims, sizes, strict=True))
    order = [renamed.get(dim, dim) for dim in field.dims]
    return [with_attrs(a.transpose(..., *order), {}) for a in (found if results > 1 else [found])]


def on_grid(
    function: Callable[..., Any],
    grid: xr.DataArray,
    dims: Sequence[Hashable],
    along: str,
    size: int,
    *by_column: xr.DataArray,
) -> xr.DataArray:
    """Calls function(grid, *by_column), which replaces `dims` with `along` and keeps the dtype."""
    found: xr.DataArray = xr.apply_ufunc(
        function,
        grid,
        *by_column,
        input_core_dims=[dims, *[[]] * len(by_column)],
        output_core_dims=[[along]],
        exclude_dims=set(dims),
        keep_attrs=True,
        dask="parallelized",
        output_dtypes=[grid.dtype],
        dask_gufunc_kwargs={"output_sizes": {along: size}, "allow_rechunk": True},
    )
    return found


def with_attrs(array: xr.DataArray, attrs: Mapping[Any, Any]) -> xr.DataArray:
    found = array.copy(deep=False)
    found.attrs = dict(attrs)
    return found


def _check_staggering(
    field: xr.DataArray, name: str, grid: xr.DataArray, along: list[Hashable]
) -> None:
    only_field = [d for d in field.dims if d not in (*grid.dims, *along)]
    only_grid = [d for d in grid.dims if d not in (*field.dims, *along)]
    if only_field and only_grid:
        raise ValueError(
            f"the variable {field.name!r} has the dimension {only_field[0]!r}, and {name} has"
            f" {only_grid[0]!r} instead, so they lie in different columns. Pass it in a call of its"
            f" own, with {name} on its points"
        )
