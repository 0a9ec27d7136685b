"""cweno.xarray.remap."""

from collections.abc import Hashable
from typing import Any, Literal, TypeVar, overload

import xarray as xr
from numpy.typing import ArrayLike

from cweno.xarray._apply import NEW, on_field, with_attrs
from cweno.xarray._cf import Attrs
from cweno.xarray._columns import Columns
from cweno.xarray._grids import new_edges_of
from cweno.xarray._layers import Layers
from cweno.xarray._source import Source, with_layers

Data = TypeVar("Data", xr.DataArray, xr.Dataset)


@overload
def remap(
    data: Data,
    dim: str,
    new_edges: ArrayLike,
    edges: ArrayLike | None = None,
    *,
    covered: Literal[False] = False,
    **options: Any,
) -> Data: ...
@overload
def remap(
    data: xr.DataArray | xr.Dataset,
    dim: str,
    new_edges: ArrayLike,
    edges: ArrayLike | None = None,
    *,
    covered: Literal[True],
    **options: Any,
) -> xr.Dataset: ...
def remap(
    data: xr.DataArray | xr.Dataset,
    dim: str,
    new_edges: ArrayLike,
    edges: ArrayLike | None = None,
    *,
    widths: ArrayLike | None = None,
    start: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    covered: bool = False,
    **options: Any,
) -> xr.DataArray | xr.Dataset:
    """The data on new layers along `dim`. A grid that differs by column is a DataArray.

    With `widths`, `start` is where the first layer begins, and negative widths run downward from
    it. It may be left out if the first new edge is 0. With `covered`, the result is a Dataset that
    also has NAME_covered for each variable: how much of each new layer holds its data.
    """
    source = Source(data, [dim], edges)
    layers = Layers(source, dim, edges, widths, start, mask)
    new = new_edges_of(source, dim, "new_edges", new_edges, *layers.arrays().values())
    outputs = ["remapped", "covered"] if covered else ["remapped"]
    results: dict[Hashable, xr.DataArray] = {}
    for name, arrays in remapped(source.fields, dim, layers, new, outputs, options).items():
        results[name] = arrays[0]
        if covered:
            results |= covered_variable(source, name, arrays[1], dim, layers.width_attrs(options))
    found = source.gathered(results, [dim])
    is_dataset = covered or source.is_dataset
    found = with_layers(found, dim, new, *layers.new_coordinate(new), is_dataset)
    return found if is_dataset else source.as_given(found)


def remapped(
    fields: dict[Hashable, xr.DataArray],
    dim: str,
    layers: Layers,
    new: xr.DataArray,
    outputs: list[str],
    options: dict[str, Any],
) -> dict[Hashable, list[xr.DataArray]]:
    """The library's `outputs` for each field."""
    numbers = layers.meet(new)
    grids = layers.arrays(new) | {"new_edges": numbers}
    columns = Columns(options, outputs, layers.is_latitude(options), layers.is_reversed)
    sizes = {dim: new.sizes[NEW] - 1}
    return {
        name: on_field(
            columns.remap,
            field,
            grids | {"is_amount": layers.is_amount(field, options)},
            [dim],
            sizes,
            len(outputs),
        )
        for name, field in fields.items()
    }


def covered_variable(
    source: Source, name: Hashable, widths: xr.DataArray, dim: str, attrs: Attrs
) -> dict[Hashable, xr.DataArray]:
    """NAME_covered, which a later call takes for the amount that it is."""
    if f"{name}_covered" in source.data.variables:
        raise ValueError(f"covered is set, but there is a variable {name}_covered: drop it first")
    return {f"{name}_covered": with_attrs(widths, attrs | {"cell_methods": f"{dim}: sum"})}
