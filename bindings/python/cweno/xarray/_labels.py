"""Pairs a grid's entries with the data's by their labels, where both have labels."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from cweno.xarray._times import kind_of


def paired(name: str, given: xr.DataArray, data: xr.Dataset, own: Hashable = None) -> xr.DataArray:
    """In the data's order along every dimension that they share, but for `own`."""
    given = given.reset_coords(drop=True)
    for dim in given.dims:
        if dim == own or dim not in data.dims:
            continue
        if dim in given.indexes and dim in data.indexes:
            given = _in_order(name, given, data, dim)
        elif given.sizes[dim] != data.sizes[dim]:
            raise ValueError(
                f"{name} has {given.sizes[dim]} entries along {dim!r}, but the data have"
                f" {data.sizes[dim]}"
            )
    return given


def _in_order(name: str, given: xr.DataArray, data: xr.Dataset, dim: Hashable) -> xr.DataArray:
    has, wanted = given.indexes[dim], data.indexes[dim]
    if has.equals(wanted):
        return given
    if not has.is_unique or not wanted.isin(has).all():
        raise ValueError(
            f"the labels of {name} along {dim!r} are not those of the data. Assign the data's to"
            f" it, or drop them to pair by position"
        )
    return given.isel({dim: has.get_indexer(wanted)})


def labels_of(data: xr.Dataset | xr.DataArray, dim: Hashable) -> NDArray[Any] | None:
    """None unless they are numbers or times, which say where the entries lie."""
    index = data.indexes.get(dim)
    if index is None or not (data[dim].dtype.kind in "iufMm" or isinstance(index, xr.CFTimeIndex)):
        return None
    return data[dim].values


def direction(labels: NDArray[Any]) -> int:
    """1 if they rise, -1 if they fall, and otherwise 0."""
    return int(np.all(labels[1:] > labels[:-1])) - int(np.all(labels[1:] < labels[:-1]))


def lie_between(labels: NDArray[Any], edges: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each label lies in its layer, with the ends."""
    lower, upper = edges[..., :-1], edges[..., 1:]
    return np.asarray((lower <= labels) & (labels <= upper) | (upper <= labels) & (labels <= lower))


def are_centres(labels: NDArray[Any], edges: NDArray[Any]) -> bool:
    return kind_of(labels) == kind_of(edges) and bool(lie_between(labels, edges).all())


def in_layers_order(
    name: str, given: xr.DataArray, own: Hashable, data: xr.Dataset, dim: str
) -> xr.DataArray:
    """An array on the layers or their edges, along a dimension `own` that the data lack."""
    centres, labels = labels_of(data, dim), labels_of(given, own)
    if centres is None or labels is None or centres.size < 2:
        return given
    if labels.size == centres.size and given.indexes[own].isin(data.indexes[dim]).all():
        return given.isel({own: given.indexes[own].get_indexer(data.indexes[dim])})
    if labels.size > centres.size:
        # Labels that enclose the layers' own settle the order. So do a line's values, where its
        # labels only count them.
        rising = np.argsort(labels)
        is_line = given.ndim == 1 and given.chunks is None and name != "coordinate"
        for places in (labels, given.values) if is_line else (labels,):
            for order in (rising, rising[::-1]):
                if are_centres(centres, places[order]):
                    return given.isel({own: order})
    if direction(labels) != direction(centres) or direction(labels) == 0:
        raise ValueError(
            f"the labels of {name} along {own!r} do not run the same way as those of {dim!r}. Sort"
            " them, or drop them to pair by position"
        )
    return given
