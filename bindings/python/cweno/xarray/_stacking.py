"""Places layers that are given by their widths, and checks that place against their labels.

These functions take NumPy arrays with the layers along the last axis.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cweno._arrays import Array
from cweno.xarray._labels import lie_between


def stacked(widths: Array, start: Any = 0.0) -> Array:
    """The edges, with the first at `start`."""
    sums = np.insert(np.cumsum(widths, axis=-1, dtype=float), 0, 0, axis=-1)
    return np.asarray(np.expand_dims(start, -1) + sums)


def from_zero(new_edges: Array) -> Array:
    """The new edges, once it is certain that widths with no start may begin at the first."""
    if np.any(np.abs(new_edges[..., 0]) > 0):
        raise ValueError(
            "new_edges does not begin at 0, so it is open where the widths begin. Give start=, the"
            " place where the first layer begins"
        )
    return new_edges


def from_last_layer(widths: Array, dim: str, labels: NDArray[Any]) -> Array:
    """The widths, once the labels bear out that the last layer begins at 0."""
    edges = stacked(widths[..., ::-1])
    if not np.all(lie_between(np.abs(labels[::-1]), edges) | np.isnan(edges[..., 1:])):
        raise ValueError(
            f"the labels of {dim!r} run toward 0, so it is open at which end the widths begin. Give"
            " start=, the place where the first layer begins"
        )
    return widths


def from_first_layer(widths: Array, start: Array, dim: str, labels: NDArray[Any]) -> Array:
    """The widths, unless the labels show that it is the last layer which begins at `start`."""
    fits = lie_between(labels, stacked(widths, start)).all(axis=-1)
    fits_reversed = lie_between(labels[::-1], stacked(widths[..., ::-1], start)).all(axis=-1)
    if np.any(fits_reversed & ~fits):
        raise ValueError(
            f"start is where the first layer begins, but by the labels of {dim!r} the last one"
            " begins there. Reverse the data, or give the other end as start and negate the widths"
        )
    return np.broadcast_to(widths, (*fits.shape, labels.size))
