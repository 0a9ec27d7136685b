"""One function for each job. Each makes a plan, and calls it."""

from __future__ import annotations

import functools
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cweno._arrays import Array, axis_from_zero, padded, resized
from cweno._options import Options
from cweno._plan import Axes, Pair, Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack


@functools.lru_cache(maxsize=32, typed=True)
def _kept_plan(scheme: str, _forced_isa: str | None, /, **options: Any) -> Plan:
    return Plan(scheme, **options)


def faces(
    u: ArrayLike,
    scheme: str = "cwz753",
    axis: int = -1,
    *,
    out: Pair | None = None,
    **options: Unpack[Options],
) -> Pair:
    """The values at the lower and upper face of each cell, from the cell averages `u`.

    float32 and float64 arrays are read in place, and the results have their dtype. A masked array
    gives masked results. `out` is a pair of arrays to write to. `Options` lists the options.
    """
    # On a short line the set-up costs more than the work. A plan with threads is not kept alive.
    plain = all(type(value) in (str, float, int, bool) for value in (scheme, *options.values()))
    if plain and "threads" not in options:
        key: Any = options
        return _kept_plan(scheme, os.environ.get("CWENO_ISA"), **key).faces(u, axis, out=out)
    return Plan(scheme, **options).faces(u, axis, out=out)


def coefficients(
    u: ArrayLike,
    scheme: str = "cwz753",
    axis: Axes = -1,
    *,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Each cell's polynomial: result[k] is the coefficient of P_k(2x), for x in [-0.5, 0.5].

    Over several axes, result[k] is that of the product whose degrees are `terms(...)[k]`.
    """
    return Plan(scheme, **options).coefficients(u, axis, out=out)


def evaluate(
    u: ArrayLike,
    at: ArrayLike | None = None,
    scheme: str = "cwz753",
    axis: Axes = -1,
    *,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Values inside each cell: result[k] is at at[k], in cell widths from -0.5 to 0.5.

    Over several axes a position has a coordinate for each. `gauss` or `face_gauss` may replace it.
    """
    return Plan(scheme, at=at, **options).evaluate(u, axis, out=out)


def refine(
    u: ArrayLike,
    parts: int | Sequence[int] = 2,
    scheme: str = "cwz753",
    axis: Axes = -1,
    *,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """The averages over equal parts of each cell: each axis grows `parts` times, and conserves.

    They are bounded unless `bounded` is False. The ends are one-sided, and NaN is an absent cell.
    """
    return Plan(scheme, parts=parts, **options).refine(u, axis, out=out)


def reconstruct(
    u: ArrayLike,
    outputs: Sequence[str],
    scheme: str = "cwz753",
    axis: Axes = -1,
    *,
    at: ArrayLike | None = None,
    left: ArrayLike | None = None,
    right: ArrayLike | None = None,
    **options: Unpack[Options],
) -> dict[str, Array]:
    """Any outputs by name, such as lower, above, coefficients, values, theta, limited and shares.

    `left` and `right` are each cell's eigenvectors, with shape (fields, fields, cells...), for
    characteristic variables.
    """
    return Plan(scheme, at=at, **options).reconstruct(u, outputs, axis, left=left, right=right)


def remap(
    u: ArrayLike,
    edges: ArrayLike | None = None,
    new_edges: ArrayLike | None = None,
    axis: int = -1,
    *,
    widths: ArrayLike | None = None,
    new_widths: ArrayLike | None = None,
    scheme: str = "cwz753",
    out: Array | None = None,
    **options: Any,
) -> Array:
    """The averages on new layers, with the total kept. It takes the other `Options` too.

    Each grid is one line for all the columns, or broadcasts against `u` apart from the axis. NaN
    marks an absent cell, and a new layer that nothing covers gets NaN. The results are bounded
    unless `bounded` is False. With `totals`, `u` and the results are amounts, not averages.

    `widths` start at 0, so `new_edges` must too. `new_widths` start at the first old edge.
    """
    plan = Plan(scheme, **options)
    return plan.remap(u, edges, new_edges, axis, widths=widths, new_widths=new_widths, out=out)


def covered(
    edges: ArrayLike | None = None,
    new_edges: ArrayLike | None = None,
    axis: int = -1,
    *,
    widths: ArrayLike | None = None,
    new_widths: ArrayLike | None = None,
    **options: Any,
) -> Array:
    """How much of each new layer holds data, so that a remap's averages times this are its totals.

    The grids, `mask`, `boundary` and `geometry` are those of `remap`. Mask the data's NaN here.
    """
    old = edges if widths is None else widths
    if old is None or np.ndim(old) == 0:
        raise TypeError("covered needs edges or widths, as an array")
    given = [
        np.shape(a) for a in (old, new_edges, new_widths, options.get("mask")) if a is not None
    ]
    rank = max(map(len, given))
    along = axis_from_zero(axis, rank)
    lines = (resized(padded(shape, rank), along, 1) for shape in given if len(shape) > 1)
    cells = padded(given[0], rank)[along if np.ndim(old) > 1 else -1] - (widths is None)
    shape = resized(np.broadcast_shapes((1,) * rank, *lines), along, max(cells, 0))
    grids = dict(edges=edges, widths=widths, new_edges=new_edges, new_widths=new_widths)
    zeros = np.broadcast_to(0.0, shape)
    return Plan("lean5", **options)._run(zeros, along, {"covered": None}, **grids)["covered"]


def transform(
    u: ArrayLike,
    coordinate: ArrayLike,
    bins: ArrayLike,
    edges: ArrayLike | None = None,
    axis: int = -1,
    *,
    widths: ArrayLike | None = None,
    scheme: str = "cwz753",
    **options: Any,
) -> Pair:
    """The averages of `u`, and the thickness, in bins of another coordinate, such as density.

    `coordinate` holds that one's averages in the layers, in any order; or, with one more value, its
    values on their edges. `bins` holds the edges of the bins, and its ends may be infinite. Both
    broadcast as a remap's grids do. NaN in `u` or `coordinate` marks an absent cell, and an empty
    bin has the average NaN. It takes the other `Options` too.
    """
    return Plan(scheme, **options).transform(u, coordinate, bins, edges, axis, widths=widths)


def fluxes(
    u: ArrayLike,
    scheme: str = "cwz753",
    axis: int = -1,
    *,
    flux: ArrayLike | None = None,
    speed: ArrayLike | None = None,
    left: ArrayLike | None = None,
    right: ArrayLike | None = None,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """The n + 1 numerical fluxes of a finite-difference scheme, from values at n points.

    Give the physical `flux` and its wave `speed`, which broadcast against `u`; or else `gas`.
    `left` and `right` are each face's eigenvectors, with shape (fields, fields, faces...).
    """
    plan = Plan(scheme, **options)
    return plan.fluxes(u, axis, flux=flux, speed=speed, left=left, right=right, out=out)


def shift(
    u: ArrayLike,
    cells: ArrayLike,
    axis: int = -1,
    *,
    scheme: str = "cwz753",
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """The averages after a move toward higher indices, by one number of cells or one a line."""
    return Plan(scheme, **options).shift(u, cells, axis, out=out)


def derivatives(
    phi: ArrayLike,
    dx: ArrayLike,
    axis: int = -1,
    *,
    scheme: str = "cwz753",
    out: Pair | None = None,
    **options: Any,
) -> Pair:
    """The derivative of `phi` at each node, from below and from above. It takes `Options` too.

    `dx` is the nodes' spacing, or their positions. Beyond an open end, phi goes on as a straight
    line. A periodic phi does not repeat its first node, but positions then end with that node's.
    """
    grid: dict[str, Any] = {"edges": dx} if np.ndim(dx) > 0 else {"spacing": dx}
    if options.get("weights") == "paper" and "spacing" in grid:
        grid["dx"] = dx
    plan = Plan(scheme, **{**options, **grid, "input": "nodes"})
    below, above = (None, None) if out is None else out
    found = plan._run(phi, axis, {"below": below, "above": above})
    return found["below"], found["above"]
