"""The one-dimensional solver."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from cweno import _core
from cweno._arrays import Array, real_array

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Settings(TypedDict, total=False):
    scheme: str
    cells: int
    cfl: float
    time: float
    variables: Literal["characteristic", "conservative"]
    runge_kutta: Literal[7, 5, 3]
    weights: Literal["scale-free", "paper"]
    length_scale: float
    value_scale: float
    left: Sequence[float]
    right: Sequence[float]
    jump: float
    domain: Sequence[float]
    gamma: float
    ends: Literal["open", "periodic", "wall"]
    everywhere: bool
    geometry: Literal["planar", "cylindrical", "spherical"]
    equation: Literal["advection", "burgers", "euler"]


@dataclass(frozen=True)
class Solution:
    """The final state. Its dictionaries have the key "u", or "density", "velocity" and "pressure".

    `exact` and the errors are empty where the exact solution is not known. `drift` holds the
    relative change of each conserved total in a closed domain.
    """

    x: Array
    fields: dict[str, Array]
    exact: dict[str, Array]
    l1_error: dict[str, float]
    max_error: dict[str, float]
    steps: int
    redone_steps: int
    limited_cells: int
    ssp_steps: int = 0
    drift: dict[str, float] = field(default_factory=dict)


def problems() -> list[str]:
    """The problems that `run` knows, beside "riemann" and "file"."""
    return _core.problems()


def run(
    problem: str,
    *,
    initial: ArrayLike | None = None,
    threads: int = 1,
    **settings: Unpack[_Settings],
) -> Solution:
    """Solves a problem. The settings are the flags of the command `cweno run`. Ctrl-C stops it.

    The problem "file" starts from `initial`: the averages of u, or rows of density, velocity and
    pressure. A run that cannot go on raises RuntimeError with the time, the cell and the cause.
    """
    given: dict[str, object] = {"problem": problem, **settings}
    if initial is not None:
        given["initial"] = np.atleast_2d(real_array("initial", initial)).tolist()
    request = _core.Request()
    for name, value in given.items():
        try:
            if value is not None:
                setattr(request, name, value)
        except AttributeError:
            raise TypeError(f"there is no setting named {name}") from None
        except TypeError:
            raise TypeError(f"{name} cannot be {value!r:.80}") from None
    solved = _core.solve(request, threads)
    x, columns = solved[:2]
    known = [column for column in columns if column[2]]
    return Solution(
        np.array(x),
        {name: np.array(values) for name, values, *_ in columns},
        {name: np.array(exact) for name, _, exact, _, _ in known},
        {name: l1 for name, _, _, l1, _ in known},
        {name: worst for name, _, _, _, worst in known},
        *solved[2:],
    )
