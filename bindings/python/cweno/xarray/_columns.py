"""What remap and transform do to one chunk: NumPy arrays, with the layers along the last axis."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cweno._arrays import Array, holds_nan
from cweno._plan import Plan
from cweno.xarray._stacking import stacked

Flags = NDArray[np.bool_]


class Columns:
    """Gives the library's `outputs`, of which one comes alone and two as a pair."""

    def __init__(
        self,
        options: dict[str, Any],
        outputs: list[str],
        is_latitude: bool,
        is_reversed: bool = False,
    ) -> None:
        self._plans = [Plan(**options | {"totals": totals}) for totals in (False, True)]
        self._outputs = outputs
        self._is_latitude = is_latitude
        self._is_reversed = is_reversed
        self._is_radial = options.get("geometry") not in (None, "planar")
        self._wraps = "periodic" in np.ravel(options.get("boundary", ""))

    def remap(
        self, u: Array, is_amount: Flags, new_edges: Array, start: Array | None = None, **old: Any
    ) -> Any:
        u = _with_columns_of(u, *old.values())
        if self._is_reversed:
            u, old = u[..., ::-1], {name: array[..., ::-1] for name, array in old.items()}
        old = _with_gridless_cells_absent(old)

        def run(edges: Array, grid: dict[str, Any]) -> list[Array]:
            return self._on_known_edges(u, is_amount, edges, grid)

        if "widths" in old and self._is_latitude and start is None:
            old["widths"] = np.copysign(old["widths"], new_edges[..., -1:])
            start = np.zeros(())
        if start is not None and not (self._is_latitude or self._is_radial or self._wraps):
            return _packed(self._from_start(run, is_amount, new_edges, start, old))
        if start is not None:
            old["edges"] = stacked(old.pop("widths"), start)
        if self._is_latitude:
            old["edges"], new_edges = _sines(old["edges"], new_edges)
        return _packed(run(new_edges, old))

    def transform(
        self,
        u: Array,
        is_amount: Flags,
        coordinate: Array,
        bins: Array,
        start: Array | None = None,
        **old: Any,
    ) -> Any:
        u = _with_columns_of(u, *old.values())
        old = _with_gridless_cells_absent(old)
        if "widths" in old and (self._is_latitude or self._is_radial):
            old["edges"] = stacked(old.pop("widths"), 0.0 if start is None else start)
        elif "widths" in old:
            # No place matters here, so a layer of unknown width does not spoil those after it.
            widths = np.nan_to_num(old["widths"], posinf=np.inf, neginf=-np.inf)
            old["widths"] = widths if start is None else widths * _sign(widths)
        if self._is_latitude:
            (old["edges"],) = _sines(old["edges"])
        if start is not None:
            u = _with_columns_of(u, start[..., None])
        return _packed(self._on_known_edges(u, is_amount, bins, old | {"coordinate": coordinate}))

    def _on_known_edges(
        self, u: Array, is_amount: Flags, new_edges: Array, arrays: dict[str, Any]
    ) -> list[Array]:
        """New edges that differ by column may be NaN on land, where no layer is covered."""
        unknown = None
        if new_edges.ndim > 1 and holds_nan(new_edges):
            unknown = np.isnan(new_edges[..., :-1]) | np.isnan(new_edges[..., 1:])
            new_edges = _filled(new_edges)
        u = _with_columns_of(u, new_edges, *arrays.values())
        run = self._plans[bool(is_amount)]._layers
        found = run(u, self._outputs, -1, new_edges=new_edges, **arrays)
        return found if unknown is None else self._uncovered(found, is_amount, unknown)

    def _from_start(
        self,
        run: Callable[[Array, dict[str, Any]], list[Array]],
        is_amount: Flags,
        new_edges: Array,
        start: Array,
        old: dict[str, Any],
    ) -> list[Array]:
        """The library takes widths from a first new edge of 0, so this measures from `start`.

        Summing the widths here would lose their type's rounding, and the thinnest layers.
        """
        sign = _sign(old["widths"])
        distances = new_edges
        if start.ndim > 0 or start != 0:
            rounding = max(np.finfo(array.dtype).eps for array in (start, new_edges))
            distances = new_edges.astype(float) - start[..., None]
            distances[np.abs(distances) <= rounding * np.abs(start[..., None])] = 0
        distances = sign * distances
        falls = np.nansum(np.diff(distances), axis=-1, keepdims=True) < 0
        rising = np.where(falls, distances[..., ::-1], distances)
        if np.any(np.diff(rising) < 0):
            raise ValueError("new_edges is out of order, but a column's edges must rise or fall")
        edges = np.insert(np.maximum(rising, 0), 0, 0, axis=-1)
        found = [a[..., 1:] for a in run(edges, old | {"widths": sign * old["widths"]})]
        found = self._uncovered(found, is_amount, (rising[..., :-1] < 0) & (rising[..., 1:] <= 0))
        return [np.where(falls, array[..., ::-1], array) for array in found]

    def _uncovered(self, found: list[Array], is_amount: Flags, where: Flags) -> list[Array]:
        for name, array in zip(self._outputs, found, strict=True):
            np.copyto(array, np.nan if name == "remapped" and not is_amount else 0, where=where)
        return found


def _packed(results: list[Array]) -> Any:
    return results[0] if len(results) == 1 else tuple(results)


def _sign(widths: Array) -> NDArray[np.int8]:
    return np.where(np.nansum(widths, axis=-1, keepdims=True) < 0, -1, 1).astype(np.int8)


def _with_columns_of(u: Array, *grids: Array) -> Array:
    columns = np.broadcast_shapes(*(array.shape[:-1] for array in (u, *grids)))
    return np.broadcast_to(u, (*columns, u.shape[-1]))


def _with_gridless_cells_absent(old: dict[str, Any]) -> dict[str, Any]:
    """A cell whose grid is NaN is absent. A mask that hides nothing is left out, for speed."""
    grid = old["edges" if "edges" in old else "widths"]
    present = old.get("mask", np.True_)
    if holds_nan(grid):
        known = ~np.isnan(grid)
        present = present & (known[..., :-1] & known[..., 1:] if "edges" in old else known)
    arrays = {name: array for name, array in old.items() if name != "mask"}
    return arrays if present.all() else arrays | {"mask": present}


def _filled(edges: Array) -> Array:
    """Each NaN becomes the known edge before it, or else the first, or else 0."""
    known = ~np.isnan(edges)
    places = np.where(known, np.arange(edges.shape[-1]), known.argmax(axis=-1)[..., None])
    filled = np.take_along_axis(edges, np.maximum.accumulate(places, axis=-1), -1)
    return np.where(np.isnan(filled), 0, filled)


def _sines(*latitudes: Array) -> list[Array]:
    """A band's area goes as the difference of these. Edges that agree as floats still agree."""
    coarsest = min((x.dtype for x in latitudes), key=lambda dtype: dtype.itemsize)
    return [np.sin(np.radians(x.astype(coarsest).clip(-90, 90), dtype=float)) for x in latitudes]
