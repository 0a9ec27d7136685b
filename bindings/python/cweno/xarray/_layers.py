"""The old layers of a call: their grid, where it starts, and what quantity it measures."""

import functools
from typing import Any

import numpy as np
import xarray as xr

from cweno.xarray import _stacking
from cweno.xarray._apply import NEW, OLD, on_grid
from cweno.xarray._bounds import bounds_of
from cweno.xarray._cf import Attrs, coordinate_attrs, is_amount, is_parametric
from cweno.xarray._grids import as_array, old_edges, on_layers
from cweno.xarray._labels import are_centres, direction, labels_of, paired
from cweno.xarray._source import Source
from cweno.xarray._times import as_numbers, check_kind, first_date, is_time, kind_of
from cweno.xarray._units import are_same, check_units, differ, is_angle, units_of


class Layers:
    """From `edges`, from `widths` and their `start`, or else from the dimension's bounds."""

    def __init__(
        self, source: Source, dim: str, edges: Any, widths: Any, start: Any, mask: Any
    ) -> None:
        if edges is not None and widths is not None:
            raise ValueError("edges and widths are both given, but a call takes one")
        if start is not None and widths is None:
            raise ValueError("start is given, but that is for widths")
        self._dim = dim
        self._coordinate = source.data[dim]
        self._labels = labels_of(source.data, dim)
        self.kind = "edges" if widths is None else "widths"
        self.start: xr.DataArray | None = None
        self.mask = source.mask(mask)
        self.is_reversed = False  # whether it is the last layer that begins at 0
        self._widths: xr.DataArray | None = None

        bounds = bounds_of(source.data, dim) if edges is None and widths is None else None
        if widths is not None:
            self._read_widths(source, widths, start)
        elif edges is not None or bounds is not None:
            given = as_array(source, dim, "edges", edges if bounds is None else bounds)
            self.grid, present = old_edges(source, dim, given)
            if present is not None:
                self.mask = present if self.mask is None else self.mask & present
        else:
            raise ValueError(
                f"{dim!r} has centres but no bounds, so its layers are unknown. Give edges= or"
                " widths=, or pass the Dataset that holds the bounds"
            )
        # Hybrid levels that are given in Pa, for one, are not measured in their own coordinate.
        self._is_dims_own = bounds is not None or self._holds_labels()
        self.units = units_of(self.grid) or (None if self.start is None else units_of(self.start))
        if self._is_dims_own:
            self.units = self.units or units_of(self._coordinate)

    def _read_widths(self, source: Source, widths: Any, start: Any) -> None:
        self._widths = source.named("widths", widths)
        given = as_array(source, self._dim, "widths", self._widths)
        layers = source.data.sizes[self._dim]
        self.grid = on_layers(
            source, self._dim, "widths", given, given.sizes.get(self._dim, layers)
        )
        if self.grid.sizes[OLD] != layers:
            raise ValueError(
                f"widths has {self.grid.sizes[OLD]} layers, but the data have {layers}"
            )
        self._widths_have_labels = self._dim in given.indexes
        if start is not None:
            self.start = paired("start", as_array(source, self._dim, "start", start), source.data)
            check_units("start", self.start, "widths", units_of(self.grid))
            if self._dim in self.start.dims:
                raise ValueError(
                    f"start has the dimension {self._dim!r}, but is one place a column"
                )

    def _line(self) -> Any:
        """The edges, if they are the same in every column and are known without computing."""
        start = xr.DataArray(0.0) if self.start is None else self.start
        if self.grid.ndim > 1 or start.ndim > 0 or self.grid.chunks or start.chunks is not None:
            return None
        if self.kind == "edges":
            return self.grid.values
        return None if is_time(self.grid) else _stacking.stacked(self.grid.values, start.values)

    def _holds_labels(self) -> bool:
        if self._labels is None or differ(units_of(self.grid), units_of(self._coordinate)):
            return False
        if is_time(self.grid):
            return is_time(self._coordinate)
        if is_time(self._coordinate):
            return False
        if (line := self._line()) is None:
            # A lazy line cannot be checked, so only a parametric coordinate speaks against it.
            is_lazy_line = self.grid.ndim == 1 and self.grid.chunks is not None
            return is_lazy_line and not is_parametric(self._coordinate)
        if self.kind == "widths" and self.start is None:
            from_last = _stacking.stacked(self.grid.values[::-1])[::-1]
            return any(are_centres(np.abs(self._labels), x) for x in (line, from_last))
        return are_centres(self._labels, line)

    def meet(self, new: xr.DataArray) -> xr.DataArray:
        """Checks that a remap's new edges measure the same, and places widths. Gives numbers."""
        if self.kind == "edges":
            check_kind("new_edges", new, "these layers", kind_of(self.grid))
        else:
            check_kind("widths", self.grid, "new_edges", "durations" if is_time(new) else "numbers")
        if self.start is not None:
            check_kind("start", self.start, "new_edges", kind_of(new))
        elif self.kind == "widths" and new.dtype.kind in "MO":
            raise ValueError(
                "new_edges holds dates, so give start=, the date when the widths begin"
            )
        check_units("new_edges", new, "the old layers", self.units)
        self.units = self.units or units_of(new)
        numbers = as_numbers(new, self._origin(new))
        if self.kind == "widths" and self.start is None:
            numbers = on_grid(_stacking.from_zero, numbers, [NEW], NEW, new.sizes[NEW])
        if self.kind == "widths" and self._widths_have_labels:
            self._check_order()
        return numbers

    def _origin(self, *new: xr.DataArray) -> Any:
        labels = [] if self._labels is None else [self._coordinate]
        starts = [] if self.start is None else [self.start]
        return first_date(*labels, *new, *starts, self.grid)

    def _check_order(self) -> None:
        labels, size = self._labels, self.grid.sizes[OLD]
        if labels is None or size < 2:
            return
        if direction(labels) == 0:
            raise ValueError(
                f"the labels of {self._dim!r} are out of order, so it is open how the widths follow"
                " each other. Sort the data, or give edges="
            )
        if is_time(self._coordinate) or is_time(self.grid):
            return
        known: dict[str, Any] = {"dim": self._dim, "labels": labels}
        if self.start is not None:
            check = functools.partial(_stacking.from_first_layer, **known)
            self.grid = on_grid(check, self.grid, [OLD], OLD, size, self.start)
        elif abs(labels[-1]) < abs(labels[0]):
            self.is_reversed = True
            check = functools.partial(_stacking.from_last_layer, **known)
            self.grid = on_grid(check, self.grid, [OLD], OLD, size)

    def arrays(self, *new: xr.DataArray) -> dict[str, xr.DataArray]:
        """What `Columns` takes of them, by name, with times as numbers."""
        origin = self._origin(*new)
        given = {self.kind: self.grid, "start": self.start, "mask": self.mask}
        return {k: as_numbers(array, origin) for k, array in given.items() if array is not None}

    def is_latitude(self, options: dict[str, Any]) -> bool:
        """Whether the layers are bands on a sphere, which count by their areas."""
        if options.get("geometry") is not None:
            return False
        if are_same(self.units, "degrees_north"):
            return True
        # Edges with no units are the dimension's, unless its labels show that they are not.
        may_be_own = self.kind == "edges" and self.units is None and self._line() is None
        return is_angle(self._coordinate, "latitude") and (self._is_dims_own or may_be_own)

    def width_attrs(self, options: dict[str, Any]) -> Attrs:
        """Those of a thickness."""
        if self.is_latitude(options):
            return {"units": "1"}
        if is_time(self.grid):
            return {"units": "s"}
        if self.units is None or options.get("geometry") not in (None, "planar"):
            return {}
        return {"units": self.units}

    def new_coordinate(self, new: xr.DataArray) -> tuple[Attrs, xr.DataArray | None]:
        """The attributes of a remap's new centres, and the old ones if they are the same thing."""
        old = self._coordinate
        is_same = self._is_dims_own or (
            are_same(self.units, units_of(old)) and not is_parametric(old)
        )
        if is_same and self._labels is not None and new.ndim == 1 and not is_time(new):
            # Widths say nothing of the sign, so heights may have taken the place of depths.
            is_same = self.kind == "edges" or np.sum(self._labels) * float(new.sum()) >= 0
        attrs = {k: v for k, v in coordinate_attrs(old).items() if is_same or k == "axis"}
        if self.kind == "edges":
            attrs |= {k: v for k, v in self.grid.attrs.items() if k in ("positive", "calendar")}
        if self.units is not None and not are_same(self.units, attrs.get("units")):
            attrs["units"] = self.units
        return attrs | coordinate_attrs(new), old if is_same else None

    def is_widths(self, field: xr.DataArray) -> xr.DataArray:
        """Whether the variable is the one that was given as widths. The answer may be lazy."""
        given = self._widths
        if not isinstance(given, xr.DataArray) or set(given.dims) != set(field.dims):
            return xr.DataArray(False)
        if given.data is field.data or given.name != field.name:
            return xr.DataArray(given.data is field.data)
        # Arithmetic keeps a name, so only the values tell the widths from their namesake.
        own, widths = field.variable, self.grid.rename({OLD: self._dim}).variable
        return xr.DataArray(((abs(own) == abs(widths)) | own.isnull() | widths.isnull()).all())

    def is_amount(self, field: xr.DataArray, options: dict[str, Any]) -> xr.DataArray:
        if options.get("totals") is not None:
            return xr.DataArray(bool(options["totals"]))
        return xr.DataArray(True) if is_amount(field, self._coordinate) else self.is_widths(field)
