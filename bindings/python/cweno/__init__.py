"""High-order finite-volume reconstructions that do not ring at shocks.

lower, upper = cweno.faces(u, scheme="cwz753", axis=-1, boundary="periodic")
"""

from typing import NamedTuple

import numpy as np

from cweno import _core
from cweno._arrays import Array
from cweno._functions import (
    coefficients,
    covered,
    derivatives,
    evaluate,
    faces,
    fluxes,
    reconstruct,
    refine,
    remap,
    shift,
    transform,
)
from cweno._options import IdealGas, Options
from cweno._plan import Plan
from cweno._solver import Solution, problems, run

__all__ = [
    "IdealGas",
    "Options",
    "Plan",
    "Scheme",
    "Solution",
    "coefficients",
    "covered",
    "derivatives",
    "evaluate",
    "faces",
    "fluxes",
    "gauss",
    "isa",
    "problems",
    "reconstruct",
    "refine",
    "remap",
    "run",
    "schemes",
    "shift",
    "terms",
    "transform",
]
__version__ = _core.version()


class Scheme(NamedTuple):
    """One row of `schemes()`."""

    name: str
    order: int
    radius: int
    has_polynomial: bool
    stretches: bool


def schemes() -> list[Scheme]:
    """Every scheme, with its order and what it can do."""
    return [Scheme(*row) for row in _core.schemes()]


def terms(dimensions: int, scheme: str = "cwz753") -> list[tuple[int, ...]]:
    """The degree along each axis of every coefficient of a polynomial over that many axes."""
    return [tuple(term[:dimensions]) for term in _core.terms(scheme, dimensions)]


def isa() -> str:
    """The instruction set in use. The environment variable CWENO_ISA forces one."""
    return _core.isa()


def gauss(n: int) -> tuple[Array, Array]:
    """The n Gauss-Legendre nodes in [-0.5, 0.5], and weights that sum to 1."""
    nodes, weights = _core.gauss(n)
    return np.array(nodes), np.array(weights)
