"""Grids of dates and durations, which the library takes as seconds."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

_KINDS = {"M": "datetime64 dates", "O": "cftime dates", "m": "durations"}


def kind_of(array: xr.DataArray | NDArray[Any]) -> str:
    """What it holds, in words. Only grids of one kind can be compared."""
    return "text" if array.dtype.kind in "SUT" else _KINDS.get(array.dtype.kind, "numbers")


def is_time(array: xr.DataArray) -> bool:
    return array.dtype.kind in _KINDS


def check_kind(name: str, given: xr.DataArray, other_name: str, kind: str) -> None:
    if kind_of(given) != kind:
        raise TypeError(f"{name} holds {kind_of(given)}, but must hold {kind} for {other_name}")


def seconds(times: NDArray[Any], origin: Any) -> NDArray[np.float64]:
    """Dates count from `origin`, which keeps their precision. Durations count from 0."""
    durations = times if times.dtype.kind == "m" else np.asarray(times - origin)
    if durations.dtype == object:
        durations = durations.astype("timedelta64[us]")
    return np.asarray(durations / np.timedelta64(1, "s"))


def as_numbers(grid: xr.DataArray, origin: Any) -> xr.DataArray:
    if not is_time(grid):
        return grid
    found: xr.DataArray = xr.apply_ufunc(
        seconds, grid, kwargs={"origin": origin}, dask="parallelized", output_dtypes=[float]
    )
    return found


def first_date(*grids: xr.DataArray) -> Any:
    """The first entry of the first grid that holds dates, if any does."""
    dates = (grid for grid in grids if grid.dtype.kind in "MO")
    return next((grid[(0,) * grid.ndim].values[()] for grid in dates), None)
