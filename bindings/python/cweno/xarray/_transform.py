"""cweno.xarray.transform."""

import functools
import operator
from collections.abc import Hashable
from typing import Any

import xarray as xr
from numpy.typing import ArrayLike

from cweno.xarray._apply import NEW, OLD, SORTED_BY, on_field, result_dtype, with_attrs
from cweno.xarray._cf import coordinate_attrs
from cweno.xarray._columns import Columns
from cweno.xarray._grids import as_array, new_edges_of, on_layers
from cweno.xarray._layers import Layers
from cweno.xarray._remap import covered_variable
from cweno.xarray._source import Source, with_layers
from cweno.xarray._times import as_numbers, check_kind, first_date, kind_of
from cweno.xarray._units import check_units, units_of


def transform(
    data: xr.DataArray | xr.Dataset,
    dim: str,
    coordinate: xr.DataArray | str,
    bins: ArrayLike,
    edges: ArrayLike | None = None,
    *,
    widths: ArrayLike | None = None,
    start: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    covered: bool = False,
    **options: Any,
) -> xr.Dataset:
    """The data and the `thickness` in bins of `coordinate`, which names the new dimension.

    The coordinate lies on the layers, or on their edges. Each variable has its own cells, and
    `thickness` counts those that any has. With `covered`, NAME_covered counts each one's own.
    """
    source = Source(data, [dim], edges)
    layers = Layers(source, dim, edges, widths, start, mask)
    by = _coordinate(source, dim, coordinate)
    new = new_edges_of(source, dim, "bins", bins, by, *layers.arrays().values())
    check_kind("bins", new, "this coordinate", kind_of(by))
    check_units("bins", new, "coordinate", units_of(by))
    new_dim = _new_dim(source, dim, coordinate, by)
    if not source.fields or "thickness" in source.fields or "thickness" in source.rest.variables:
        raise ValueError(f"data must have a variable along {dim!r}, and none named thickness")

    origin = first_date(new)
    grids = layers.arrays() | {
        "coordinate": as_numbers(by, origin),
        "bins": as_numbers(new, origin),
    }

    def in_bins(field: xr.DataArray, outputs: list[str], **own: xr.DataArray) -> list[xr.DataArray]:
        columns = Columns(options, outputs, layers.is_latitude(options))
        own = grids | own | {"is_amount": layers.is_amount(field, options)}
        sizes = {new_dim: new.sizes[NEW] - 1}
        return on_field(columns.transform, field, own, [dim], sizes, len(outputs))

    width_attrs = layers.width_attrs(options)
    results: dict[Hashable, xr.DataArray] = {}
    for name, field in source.fields.items():
        results[name], thickness = in_bins(field, ["remapped", "covered"])
        if covered:
            results |= covered_variable(source, name, thickness, new_dim, width_attrs)
    if len(source.fields) > 1:
        (thickness,) = in_bins(_any_present(source, layers, grids), ["covered"])
    results["thickness"] = with_attrs(thickness, width_attrs)
    attrs = coordinate_attrs(by) | coordinate_attrs(new)
    return with_layers(source.gathered(results, [new_dim]), new_dim, new, attrs, None, True)


def _coordinate(source: Source, dim: str, coordinate: xr.DataArray | str) -> xr.DataArray:
    if not isinstance(coordinate, xr.DataArray | str):
        raise ValueError(f"coordinate must be a DataArray, on the layers of {dim!r} or their edges")
    by = as_array(source, dim, "coordinate", coordinate)
    layers = source.data.sizes[dim]
    on_edges = by.sizes.get(dim, layers + 1) == layers + 1
    return on_layers(source, dim, "coordinate", by, layers + on_edges).rename({OLD: SORTED_BY})


def _new_dim(source: Source, dim: str, coordinate: xr.DataArray | str, by: xr.DataArray) -> str:
    """The coordinate's name. A variable that was given by that name makes way for it."""
    name = str(by.name or "bin")
    if (
        isinstance(coordinate, str)
        and name in source.data.data_vars
        and set(source.fields) != {name}
    ):
        source.fields.pop(name, None)
        source.rest = source.rest.drop_vars(name, errors="ignore")
        return name
    return f"{name}_bin" if name in source.data.variables and name != dim else name


def _any_present(source: Source, layers: Layers, grids: dict[str, xr.DataArray]) -> xr.DataArray:
    """A field that is 0 in the cells that any variable has, and otherwise NaN.

    The widths do not count, since a model often gives them under the floor too.
    """
    present = [field.notnull() & ~layers.is_widths(field) for field in source.fields.values()]
    # Staggered variables would multiply their sizes, so it keeps only the dimensions they share.
    shapes = [set(flags.dims) for flags in present]
    widest = [dims for dims in shapes if not any(dims < other for other in shapes)]
    kept = set.intersection(*widest).union(*(grid.dims for grid in grids.values()))
    present = [flags.any([d for d in flags.dims if d not in kept]) for flags in present]
    anywhere = functools.reduce(operator.or_, sorted(present, key=lambda flags: -flags.ndim))
    is_single = all(result_dtype(field)().itemsize == 4 for field in source.fields.values())
    zeros = xr.zeros_like(anywhere, "float32" if is_single else "float64")
    return with_attrs(zeros.where(anywhere), {}).rename("thickness")
