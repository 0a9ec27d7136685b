"""A call's data, sorted into the fields that get new layers and the rest, and their results."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from cweno.xarray._apply import NEW, with_attrs
from cweno.xarray._bounds import as_bounds, bounds_of, grid_variables, sides_dim
from cweno.xarray._cf import Attrs, decoded, field_attrs, formula_terms, said
from cweno.xarray._labels import paired


class Source:
    """A DataArray is held as a Dataset of one variable."""

    def __init__(
        self, data: xr.DataArray | xr.Dataset, dims: Sequence[str], edges: object = None
    ) -> None:
        if unknown := [dim for dim in dims if dim not in data.dims]:
            raise ValueError(f"dim is {unknown[0]!r}, but the dimensions are {list(data.dims)}")
        self.dims = list(dims)
        self._lone = data if isinstance(data, xr.DataArray) else None
        if isinstance(data, xr.DataArray):
            name = f"{data.name}_averages" if data.name in data.coords else data.name
            data = data.to_dataset(name=name or "averages")
        self.data = data

        described = {name for dim in dims for name in self._grid_variables(dim, edges)}
        self.rest = data.drop_vars(described).drop_dims(dims, errors="ignore")
        along = [k for k, v in data.variables.items() if set(dims) & set(v.dims)]
        own = [name for name in along if name not in described and name not in dims]
        self.coords = {k: decoded(data[k]) for k in own if k in data.coords}
        self.fields = {k: decoded(data[k]) for k in own if k in data.data_vars}
        for name, field in self.fields.items():
            if field.dtype.kind not in "biuf":
                raise TypeError(f"the variable {name!r} has dtype {field.dtype}: drop it first")
        self.columns = {d for field in self.fields.values() for d in field.dims} - set(dims)

    def _grid_variables(self, dim: str, edges: object) -> set[Hashable]:
        """With any variable that is shaped like the bounds, as CMIP's ap_bnds is."""
        data = self.data
        names = grid_variables(data, dim)
        for bounds in (bounds_of(data, dim), self.named("edges", edges)):
            if isinstance(bounds, xr.DataArray) and bounds.sizes.get(dim) == data.sizes[dim]:
                shape = {dim, sides_dim(bounds, data, dim)}
                alike = {k for k, v in data.variables.items() if shape <= set(v.dims)}
                names |= alike if self._lone is None else set()
        return names

    def named(self, name: str, given: Any) -> Any:
        """An argument, or the variable that it names."""
        if not isinstance(given, str):
            return given
        if given not in self.data.variables:
            raise ValueError(f"{name} is {given!r}, but there is no variable of that name")
        return self.data[given]

    def mask(self, given: Any) -> xr.DataArray | None:
        """True where a cell is present. A model's own mask is often 0 and 1, as floats."""
        given = self.named("mask", given)
        if given is None:
            return None
        if not isinstance(given, xr.DataArray):
            if self._lone is not None and np.shape(given) == self._lone.shape:
                given = xr.DataArray(given, dims=self._lone.dims)
            elif np.ndim(given) == len(self.dims):
                given = xr.DataArray(given, dims=self.dims)
            else:
                raise ValueError(f"mask has the shape {np.shape(given)}, so it must be a DataArray")
        given = paired("mask", decoded(given), self.data)
        present: xr.DataArray = given if given.dtype == bool else given.fillna(0) != 0
        return present.expand_dims(
            {d: self.data.sizes[d] for d in self.dims if d not in given.dims}
        )

    def gathered(
        self, results: Mapping[Hashable, xr.DataArray], new_dims: Sequence[str]
    ) -> xr.Dataset:
        """The rest with the results. Each field's has those of its attributes that still hold."""
        gained = {k: c for a in results.values() for k, c in a.coords.items() if k not in self.rest}
        found = self.rest.assign({k: a.variable for k, a in results.items()}).assign_coords(gained)
        variables = {*found.variables, *self.dims} if new_dims == self.dims else {*found.variables}
        for name, field in self.fields.items():
            for dim, new_dim in zip(self.dims, new_dims, strict=True):
                if dim in field.dims:
                    field = with_attrs(
                        field, field_attrs(field, self.data[dim], new_dim, variables)
                    )
            found[name].attrs = field.attrs
        return found

    def as_given(self, found: xr.Dataset) -> xr.DataArray | xr.Dataset:
        if self._lone is None:
            return found
        return found[next(iter(self.fields))].rename(self._lone.name)

    @property
    def is_dataset(self) -> bool:
        return self._lone is None


def with_layers(
    found: xr.Dataset,
    dim: str,
    edges: xr.DataArray,
    attrs: Attrs,
    old: xr.DataArray | None,
    cf_bounds: bool,
) -> xr.Dataset:
    """With the new layers' centres and bounds. `old` is the same coordinate on the old layers."""
    # The centres of a line become an index, which cannot be lazy.
    x = (edges.compute() if edges.ndim == 1 else edges).rename({NEW: dim}).variable
    x = xr.Variable(x.dims, x.data)
    lower, upper = x.isel({dim: slice(None, -1)}), x.isel({dim: slice(1, None)})
    centres = lower.copy(data=_middles(lower.data, upper.data))
    centres.attrs = dict(attrs)
    if old is not None and (terms := formula_terms(old)) and terms <= {dim, *found.variables}:
        centres.attrs["formula_terms"] = said(old, "formula_terms")
    if x.ndim > 1 or not cf_bounds:
        name = dim if x.ndim == 1 else f"{dim}_centre"
        return found.assign_coords({name: centres, f"{dim}_lower": lower, f"{dim}_upper": upper})
    if edges.dtype.kind in "MO":
        # A file's dates and their bounds must count from one origin.
        since = {} if old is None else old.encoding
        centres.encoding = {"units": "seconds since 1970-01-01", "dtype": "float64"} | {
            key: since[key] for key in ("units", "calendar") if key in since
        }
    centres.attrs["bounds"] = f"{dim}_bnds"
    sides = "bnds" if found.sizes.get("bnds", 2) == 2 else f"{dim}_sides"
    bounds = as_bounds(lower, upper, sides).variable
    bounds.encoding = {key: centres.encoding[key] for key in centres.encoding.keys() & {"dtype"}}
    return found.assign_coords({dim: centres, f"{dim}_bnds": bounds})


def _middles(lower: Any, upper: Any) -> Any:
    """Dates cannot be added, and an open bin has no width."""
    if lower.dtype.kind != "f":
        return lower + (upper - lower) / 2
    with np.errstate(invalid="ignore"):
        return lower / 2 + upper / 2
