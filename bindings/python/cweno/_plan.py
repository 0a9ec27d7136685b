"""Reconstruction of NumPy arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from cweno import _core
from cweno._arrays import Array, apply, cell_shape, output, real_array, resized

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pair = tuple[Array, Array]


class Options(TypedDict, total=False):
    """The keyword arguments of a plan, and of the functions that make one for a single call.

    The boundary is "extend" unless set.

    threads: 1 unless set; 0 is one for each usable core
    """

    boundary: Literal["extend", "periodic", "mirror", "ghost", "one-sided"]
    weights: Literal["scale-free", "paper"]
    dx: float | None
    length_scale: float
    value_scale: float
    m: float | None
    r: float | None
    l: int | None
    epsilon: float | None
    linear: ArrayLike | None
    floor: float | None
    ceiling: float | None
    edges: ArrayLike | None
    threads: int
    isa: str | None
    gauss: int | None


Options.__doc__ = "\n    ".join(
    [(Options.__doc__ or "").rstrip(), *(f"{k}: {line}" for k, line in _core.options().items())]
)


def _faces(plan: _core.Plan, u: ArrayLike, axis: int, out: Pair | None) -> Pair:
    averages = real_array("u", u)
    axis, shape = cell_shape(averages, axis, plan.ghosts)
    lower, upper = (None, None) if out is None else out
    lower = output(lower, averages, shape)
    upper = output(upper, averages, shape)
    apply(plan, averages, axis, lower=lower, upper=upper)
    return lower, upper


class Plan:
    """A scheme and its `Options`, checked and set up once. Threads may share it.

    Give `at` to use `evaluate`, or `parts` to use `refine`. The methods are described under the
    functions of the same names.
    """

    def __init__(
        self,
        scheme: str = "cwz753",
        *,
        at: ArrayLike | None = None,
        parts: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._plan = _core.Plan(scheme, {"at": at, "parts": parts, **options})

    @property
    def radius(self) -> int:
        """How many cells on each side a result depends on."""
        return self._plan.radius

    @property
    def isa(self) -> str:
        """The instruction set that this plan uses."""
        return self._plan.isa

    def faces(self, u: ArrayLike, axis: int = -1, *, out: Pair | None = None) -> Pair:
        """The values at each cell's lower and upper face."""
        return _faces(self._plan, u, axis, out)

    def coefficients(self, u: ArrayLike, axis: int = -1, *, out: Array | None = None) -> Array:
        """Each cell's Legendre coefficients, along a new first axis."""
        averages, axis, shape = self._read(u, axis)
        out = output(out, averages, (2 * self.radius + 1, *shape))
        apply(self._plan, averages, axis, coefficients=out)
        return out

    def evaluate(self, u: ArrayLike, axis: int = -1, *, out: Array | None = None) -> Array:
        """The values at the plan's positions, along a new first axis."""
        if self._plan.samples == 0 or self._plan.has_parts:
            raise ValueError("at is not set, but evaluate needs it")
        averages, axis, shape = self._read(u, axis)
        out = output(out, averages, (self._plan.samples, *shape))
        apply(self._plan, averages, axis, values=out)
        return out

    def refine(self, u: ArrayLike, axis: int = -1, *, out: Array | None = None) -> Array:
        """The averages on a grid that has each cell cut into the plan's parts."""
        if not self._plan.has_parts:
            raise ValueError("parts is not set, but refine needs it")
        averages, axis, shape = self._read(u, axis)
        parts = self._plan.samples
        out = output(out, averages, resized(shape, axis, shape[axis] * parts))
        # Splitting one axis in two always gives a view.
        split = out.reshape(resized(shape, axis, shape[axis], parts))
        apply(self._plan, averages, axis, values=np.moveaxis(split, axis + 1, 0))
        return out

    def _read(self, u: ArrayLike, axis: int) -> tuple[Array, int, tuple[int, ...]]:
        averages = real_array("u", u)
        return averages, *cell_shape(averages, axis, self._plan.ghosts)


def faces(
    u: ArrayLike,
    scheme: str = "cwz753",
    axis: int = -1,
    *,
    out: Pair | None = None,
    **options: Unpack[Options],
) -> Pair:
    """The values at the lower and upper face of each cell, from the cell averages `u`.

    float32 and float64 arrays are read in place, and the results have their dtype. `out` is a pair
    of arrays to write to. `help(cweno.Options)` lists the options.
    """
    return _faces(_core.Plan(scheme, options), u, axis, out)


def coefficients(
    u: ArrayLike,
    scheme: str = "cwz753",
    axis: int = -1,
    *,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Each cell's polynomial: result[k] is the coefficient of P_k(2x), for x in [-0.5, 0.5]."""
    return Plan(scheme, **options).coefficients(u, axis, out=out)


def evaluate(
    u: ArrayLike,
    at: ArrayLike,
    scheme: str = "cwz753",
    axis: int = -1,
    *,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Values inside each cell: result[k] is at at[k], in cell widths from -0.5 to 0.5."""
    return Plan(scheme, at=at, **options).evaluate(u, axis, out=out)


def refine(
    u: ArrayLike,
    parts: int = 2,
    scheme: str = "cwz753",
    axis: int = -1,
    *,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """The averages over equal parts of each cell: the axis grows `parts` times, and conserves."""
    return Plan(scheme, parts=parts, **options).refine(u, axis, out=out)
