"""remap, transform and refine for xarray, with dimensions by name. Dask arrays stay lazy.

The old layers come from `edges` or `widths`, or else from the dimension's bounds. A Dataset gives
the new dimension CF bounds. A DataArray cannot hold those, so it gets the coordinates DIM_lower and
DIM_upper, which serve as bounds here too. Further keywords are those of `cweno.Options`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

import cweno
from cweno._arrays import Array

__all__ = ["refine", "remap", "transform"]

Data = TypeVar("Data", xr.DataArray, xr.Dataset)
Either = xr.DataArray | xr.Dataset
_OLD, _NEW = "__old_grid__", "__new_grid__"


def remap(
    data: Data,
    dim: str,
    new_edges: ArrayLike,
    edges: ArrayLike | None = None,
    *,
    widths: ArrayLike | None = None,
    **options: Any,
) -> Data:
    """The averages on new layers along `dim`. A grid that differs by column is a DataArray."""
    kind, old = _old_grid(data, dim, edges, widths)
    new = _grid(data, dim, "new_edges", new_edges, _NEW)
    plan = cweno.Plan(**options)

    def on_columns(u: Array, old: Array, new: Array) -> Array:
        grid: dict[str, Any] = {kind: old}
        return plan.remap(_with_columns_of(u, old, new), new_edges=new, **grid)

    def one(field: xr.DataArray) -> xr.DataArray:
        sizes = {dim: new.sizes[_NEW] - 1}
        return _apply(on_columns, [field], [old, new], [dim], sizes, [_dtype(field)])[0]

    return _with_layers(_map(data, [dim], one), dim, new, data[dim].attrs)


def transform(
    data: xr.DataArray | xr.Dataset,
    dim: str,
    coordinate: xr.DataArray | str,
    bins: ArrayLike,
    edges: ArrayLike | None = None,
    *,
    widths: ArrayLike | None = None,
    **options: Any,
) -> xr.Dataset:
    """The averages and the `thickness` in bins of `coordinate`, which names the new dimension.

    So that one thickness serves them all, a cell that any variable lacks is left out of all.
    """
    kind, old = _old_grid(data, dim, edges, widths)
    by = data[coordinate] if isinstance(coordinate, str) else coordinate
    if not isinstance(by, xr.DataArray) or dim not in by.dims:
        raise ValueError(f"coordinate must be a DataArray with the dimension {dim!r}")
    new = _grid(data, dim, "bins", bins, _NEW)
    new_dim = str(by.name or "bin")
    whole = data if isinstance(data, xr.Dataset) else data.to_dataset(name=data.name or "averages")
    if (
        new_dim in whole.data_vars
        and len(_fields(whole, [dim])) > 1
        and isinstance(coordinate, str)
    ):
        whole = whole.drop_vars(new_dim)
    if new_dim in whole.variables and new_dim != dim:
        new_dim += "_bin"
    fields = _fields(whole, [dim])
    if not fields or "thickness" in fields:
        raise ValueError(f"data must have a variable along {dim!r}, and none named thickness")
    plan = cweno.Plan(**options)

    def on_columns(*arrays: Array) -> tuple[Array, ...]:
        *own, by, old, new = arrays
        u = np.stack(np.broadcast_arrays(*(_with_columns_of(u, by, old, new) for u in own)))
        by = np.where(np.isnan(u).any(axis=0), np.nan, by)
        grid: dict[str, Any] = {kind: old}
        averages, thickness = plan.transform(u, by, new, **grid)
        return (*averages, thickness[0])

    *results, thickness = _apply(
        on_columns,
        [*fields.values(), by],
        [old, new],
        [dim],
        {new_dim: new.sizes[_NEW] - 1},
        [np.result_type(*map(_dtype, fields.values()))] * (len(fields) + 1),
    )
    found = _without(whole, [dim])
    for (name, field), result in zip(fields.items(), results, strict=True):
        found[name] = result.drop_attrs(deep=False).assign_attrs(field.attrs)
    units = {k: v for k, v in data[dim].attrs.items() if k == "units"}
    found["thickness"] = thickness.drop_attrs(deep=False).assign_attrs(units)
    return _with_layers(found, new_dim, new, by.attrs)


def refine(
    data: Data, dims: str | Sequence[str], parts: int | Sequence[int] = 2, **options: Any
) -> Data:
    """The averages over equal parts of each cell. Several dimensions must be evenly spaced."""
    names = [dims] if isinstance(dims, str) else list(dims)
    factors = dict(zip(names, np.broadcast_to(parts, len(names)).tolist(), strict=True))
    grids = {dim: _edges_or_even(data, dim) for dim in names if dim in data.coords}
    if uneven := [dim for dim, x in grids.items() if not _is_even(x)]:
        if len(names) > 1:
            raise ValueError(f"dims holds {uneven[0]!r}, which is unevenly spaced: refine it alone")
        options["edges"] = np.abs(grids[names[0]] - grids[names[0]][0])
    if "geometry" in options and names[0] in grids:
        options["edges"] = grids[names[0]]
    plan = cweno.Plan(parts=list(factors.values()) if names[1:] else factors[names[0]], **options)
    axes = tuple(range(-len(names), 0))

    def one(field: xr.DataArray) -> xr.DataArray:
        sizes = {dim: field.sizes[dim] * factors[dim] for dim in names}
        return _apply(lambda u: plan.refine(u, axes), [field], [], names, sizes, [_dtype(field)])[0]

    found = _map(data, names, one)
    for dim, x in grids.items():
        places = np.arange((x.size - 1) * factors[dim] + 1) / factors[dim]
        fine = xr.DataArray(np.interp(places, np.arange(x.size), x), dims=_NEW)
        found = _with_layers(found, dim, fine, data[dim].attrs)
    return found


def _dtype(field: xr.DataArray) -> type:
    return np.float32 if field.dtype == np.float32 else np.float64


def _with_columns_of(u: Array, *grids: Array) -> Array:
    columns = np.broadcast_shapes(*(array.shape[:-1] for array in (u, *grids)))
    return np.broadcast_to(u, (*columns, u.shape[-1]))


def _apply(
    function: Callable[..., Any],
    fields: list[xr.DataArray],
    grids: list[xr.DataArray],
    dims: list[str],
    sizes: dict[str, int],
    dtypes: list[Any],
) -> list[xr.DataArray]:
    """Replaces `dims` with the dimensions of `sizes`, in the same places."""
    found = xr.apply_ufunc(
        function,
        *fields,
        *grids,
        input_core_dims=[dims] * len(fields) + [[grid.dims[-1]] for grid in grids],
        output_core_dims=[list(sizes)] * len(dtypes),
        exclude_dims=set(dims),
        keep_attrs=True,
        dask="parallelized",
        output_dtypes=dtypes,
        dask_gufunc_kwargs={"output_sizes": sizes, "allow_rechunk": True},
    )
    renamed: dict[Hashable, str] = dict(zip(dims, sizes, strict=True))
    order = [renamed.get(dim, dim) for dim in fields[0].dims]
    results = found if isinstance(found, tuple) else [found]
    return [result.transpose(..., *order).rename(fields[0].name) for result in results]


def _bounds_name(data: Either, dim: Hashable) -> str | None:
    """CF calls the attribute bounds, and Ferret edges."""
    said = {**data[dim].encoding, **data[dim].attrs}
    return next((str(said[key]) for key in ("bounds", "edges") if key in said), None)


def _fields(data: xr.Dataset, dims: list[str]) -> dict[Hashable, xr.DataArray]:
    bounds = {_bounds_name(data, dim) for dim in dims}
    along = {k: v for k, v in data.data_vars.items() if k not in bounds and set(dims) & set(v.dims)}
    if partly := [name for name, field in along.items() if not set(dims) <= set(field.dims)]:
        raise ValueError(f"the variable {partly[0]!r} has only some of the dimensions {dims}")
    return along


def _map(data: Data, dims: list[str], one: Callable[[xr.DataArray], xr.DataArray]) -> Data:
    _check_dims(data, dims)
    if isinstance(data, xr.DataArray):
        return one(data)
    return _without(data, dims).assign({k: one(field) for k, field in _fields(data, dims).items()})


def _without(data: xr.Dataset, dims: list[str]) -> xr.Dataset:
    bounds = [name for dim in dims if (name := _bounds_name(data, dim))]
    return data.drop_vars(bounds, errors="ignore").drop_dims(dims)


def _check_dims(data: Either, dims: list[str]) -> None:
    if unknown := [dim for dim in dims if dim not in data.dims]:
        raise ValueError(f"dim is {unknown[0]!r}, but the dimensions are {list(data.dims)}")


def _bounds(data: Either, dim: str) -> xr.DataArray | None:
    held = data.variables if isinstance(data, xr.Dataset) else data.coords
    if (name := _bounds_name(data, dim)) is not None and name in held:
        return data[name]
    if f"{dim}_lower" in held and f"{dim}_upper" in held:
        return xr.DataArray(_paired(data[f"{dim}_lower"].variable, data[f"{dim}_upper"].variable))
    return None


def _paired(lower: xr.Variable, upper: xr.Variable) -> xr.Variable:
    return xr.Variable((*lower.dims, "bnds"), np.stack([lower.values, upper.values], axis=-1))


def _old_grid(
    data: Either, dim: str, edges: ArrayLike | None, widths: ArrayLike | None
) -> tuple[str, xr.DataArray]:
    _check_dims(data, [dim])
    if edges is not None and widths is not None:
        raise ValueError("edges and widths are both given, but a call takes one")
    if widths is not None:
        return "widths", _grid(data, dim, "widths", widths, _OLD)
    if edges is None and (edges := _bounds(data, dim)) is None:
        raise ValueError(
            f"{dim!r} has centres but no bounds, so its layers are unknown. Give edges= or widths=,"
            " or pass the Dataset that holds the bounds"
        )
    return "edges", _grid(data, dim, "edges", edges, _OLD)


def _grid(data: Either, dim: str, name: str, given: ArrayLike, along: str) -> xr.DataArray:
    """With its own dimension last, under the name `along`. Bounds become edges."""
    if not isinstance(given, xr.DataArray):
        if np.ndim(given) != 1:
            raise ValueError(f"{name} has {np.ndim(given)} dimensions, so it must be a DataArray")
        return xr.DataArray(np.asarray(given), dims=along)
    columns = set(data.dims) - {dim}
    own = [d for d in given.dims if d not in columns]
    if dim in given.dims and name != "widths":  # a Dataset also has the bounds' own dimension
        own = [d for d in given.dims if d in own or not _is_a_fields_dim(data, dim, d)]
    if len(own) == 2 and dim in own and given.sizes[side := own[own[0] == dim]] == 2:
        return _edges_of_bounds(given.variable.transpose(..., dim, side), name, along)
    own = own or [d for d in given.dims if not _is_a_fields_dim(data, dim, d)]
    if len(own) != 1:
        raise ValueError(f"{name} has the dimensions {given.dims}, but just one must be its own")
    bare = given.drop_vars([k for k, c in given.coords.items() if own[0] in c.dims or not c.dims])
    return bare.rename({own[0]: along}).transpose(..., along)


def _is_a_fields_dim(data: Either, dim: str, other: Hashable) -> bool:
    fields = [data] if isinstance(data, xr.DataArray) else _fields(data, [dim]).values()
    return any(other in field.dims for field in fields)


def _edges_of_bounds(bounds: xr.Variable, name: str, along: str) -> xr.DataArray:
    pairs = np.sort(bounds.values, axis=-1)
    if np.any(pairs[..., 0, 0] > pairs[..., -1, 0]):
        pairs = pairs[..., ::-1]
    gaps = np.abs(pairs[..., 1:, 0] - pairs[..., :-1, 1])
    if np.any(gaps > 1e-6 * np.nanmax(np.abs(pairs))):
        raise ValueError(f"the layers' bounds have gaps or overlap, so they are no {name}")
    edges = np.concatenate([pairs[..., 0], pairs[..., -1:, 1]], axis=-1)
    return xr.DataArray(edges, dims=[*bounds.dims[:-2], along])


def _is_even(x: Array) -> bool:
    steps = np.diff(x)
    return bool(np.ptp(steps) <= 1e-3 * np.abs(steps[0]))


def _edges_or_even(data: Either, dim: str) -> Array:
    if (bounds := _bounds(data, dim)) is not None:
        return np.asarray(_grid(data, dim, "edges", bounds, _OLD).values, float)
    x = np.asarray(data[dim].values, float)
    if x.size < 2 or data[dim].dtype.kind not in "iuf" or not _is_even(x):
        raise ValueError(f"{dim!r} has no bounds, so its centres must be evenly spaced numbers")
    half = (x[-1] - x[0]) / (x.size - 1) / 2
    return np.linspace(x[0] - half, x[-1] + half, x.size + 1)


def _with_layers(data: Data, dim: str, edges: xr.DataArray, attrs: dict[Any, Any]) -> Data:
    lower, upper = (
        edges.rename({_NEW: dim}).variable.isel({dim: part})
        for part in (slice(None, -1), slice(1, None))
    )
    centres = (lower + upper) / 2
    centres.attrs = {
        k: v for k, v in attrs.items() if k not in ("bounds", "edges", "point_spacing")
    }
    name = dim if centres.ndim == 1 else f"{dim}_centre"
    if isinstance(data, xr.DataArray) or centres.ndim > 1:
        return data.assign_coords({name: centres, f"{dim}_lower": lower, f"{dim}_upper": upper})
    centres.attrs["bounds"] = f"{dim}_bnds"
    return data.assign_coords({dim: centres, f"{dim}_bnds": _paired(lower, upper)})
