"""What the CF conventions' attributes say, and which of them still hold on new layers."""

import re
from collections.abc import Collection, Hashable
from typing import Any

import xarray as xr

Attrs = dict[Any, Any]

_PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset", "_Unsigned")
_RANGES = ("valid_min", "valid_max", "valid_range", "actual_range")
_ABOUT_CELLS = (
    *("bounds", "edges", "climatology", "point_spacing", "c_grid_axis_shift"),
    *("cell_methods", "cell_measures", "coordinates"),
)
# One entry of cell_methods, such as "lat: lon: mean". MOM6 writes no space after the colon.
_METHOD = re.compile(r"\([^)]*\)|(?P<names>(?:[^\s:()]+\s*:\s*)+)(?P<method>\w+)")
_PAIR = re.compile(r"([^\s:]+)\s*:\s*([^\s:]+)")


def said(array: xr.DataArray, key: str) -> str | None:
    """An attribute, which xarray may have moved to the encoding when it read the file."""
    value = array.attrs.get(key, array.encoding.get(key))
    return None if value is None else str(value)


def bounds_name(array: xr.DataArray) -> str | None:
    """CF calls the attribute bounds, and Ferret edges."""
    return said(array, "bounds") or said(array, "edges")


def formula_terms(array: xr.DataArray) -> set[str]:
    """The variables from which a parametric coordinate's real positions follow."""
    return {name for _, name in _PAIR.findall(said(array, "formula_terms") or "")}


def is_parametric(coordinate: xr.DataArray) -> bool:
    """Whether its values only number the levels, or feed a formula for their places."""
    return (
        bool(formula_terms(coordinate))
        or (said(coordinate, "standard_name") or "").endswith("_coordinate")
        or said(coordinate, "units") in ("1", "level", "layer", "sigma_level")
    )


def decoded(array: xr.DataArray) -> xr.DataArray:
    """With its fill values as NaN and its packing undone, if the file's reader left them."""
    if not any(key in array.attrs for key in _PACKING):
        return array
    variable = array.variable.to_base_variable()
    variable.encoding = {}
    alone = xr.Dataset({"packed": variable})
    found = xr.decode_cf(alone, decode_times=False, decode_timedelta=False, decode_coords=False)
    return xr.DataArray(found["packed"].variable, array.coords, name=array.name)


def is_horizontal(coordinate: xr.DataArray) -> bool:
    return (
        said(coordinate, "axis") in ("X", "Y")
        or (said(coordinate, "units") or "").startswith("degree")
        or said(coordinate, "standard_name") in ("latitude", "longitude")
    )


def _own_names(coordinate: xr.DataArray) -> set[Hashable]:
    return {coordinate.name, said(coordinate, "standard_name")}


def _names(entry: re.Match[str]) -> list[str]:
    return (entry["names"] or "").replace(":", " ").split()


def is_amount(field: xr.DataArray, coordinate: xr.DataArray) -> bool:
    """Whether cell_methods says that the field is a sum along this dimension, and not a mean."""
    names = _own_names(coordinate) | ({"area"} if is_horizontal(coordinate) else set())
    entries = _METHOD.finditer(said(field, "cell_methods") or "")
    methods = {entry["method"].lower() for entry in entries if names & set(_names(entry))}
    if others := methods - {"sum", "mean", "point"}:
        raise ValueError(
            f"the cell_methods of {field.name!r} say that it is a {min(others)} along"
            f" {coordinate.name!r}, which new layers cannot keep. Drop it, or give totals=False to"
            " average it"
        )
    return "sum" in methods


def field_attrs(
    field: xr.DataArray, coordinate: xr.DataArray, new_dim: str, variables: Collection[Hashable]
) -> Attrs:
    """Those that hold once `coordinate` has become `new_dim`, in a result with these variables."""
    attrs = {k: v for k, v in field.attrs.items() if k not in (*_RANGES, "bounds")}

    def on_new_layers(entry: re.Match[str]) -> str:
        names, own = _names(entry), _own_names(coordinate)
        if not own & set(names):
            return entry[0]
        if new_dim != coordinate.name:
            names = [new_dim if name in own else name for name in names]
        return ": ".join([*names, "mean" if entry["method"] == "point" else entry["method"]])

    if "cell_methods" in attrs:
        attrs["cell_methods"] = _METHOD.sub(on_new_layers, str(attrs["cell_methods"]))
    # A measure that lies in another file is still that of the old cells.
    changed = ("volume", "area") if is_horizontal(coordinate) else ("volume",)
    lists = {
        "coordinates": [n for n in str(attrs.pop("coordinates", "")).split() if n in variables],
        "cell_measures": [
            f"{measure}: {name}"
            for measure, name in _PAIR.findall(str(attrs.pop("cell_measures", "")))
            if measure not in changed or name in variables
        ],
    }
    return attrs | {key: " ".join(items) for key, items in lists.items() if items}


def coordinate_attrs(array: xr.DataArray) -> Attrs:
    """Those that describe the quantity, and not the cells or the values that it had."""
    stale = (*_PACKING, *_RANGES, *_ABOUT_CELLS, "formula_terms", "formula")
    return {k: v for k, v in array.attrs.items() if k not in stale}
