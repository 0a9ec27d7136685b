"""The keyword arguments of a plan, and how they become the library's options."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from cweno._arrays import axis_from_zero
from cweno._keywords import HELP, Keywords

Rule = Literal["extend", "periodic", "mirror", "zero", "ghost", "one-sided"]
Ends = Rule | tuple[Rule, Rule]
Bound = float | Sequence[float | None] | None


@dataclasses.dataclass(frozen=True)
class IdealGas:
    """Says that the fields are density, one to three momenta and total energy, then any scalars."""

    gamma: float = 1.4
    """The ratio of the specific heats."""
    primitive: bool = False
    """Whether the fields are density, velocities and pressure instead."""
    characteristic: bool = True
    """Whether to reconstruct the waves near jumps, and not the fields."""
    positive: float = 0.01
    """The share of the mean's density and pressure that every result keeps; 0 for no limit."""
    normal: int = 0
    """Which momentum or velocity points along the axis, from 0."""
    scalars: int = 0
    """How many passive fields follow."""
    everywhere: bool = False
    """Whether to project every cell, on its own eigenvectors, as the paper does."""
    magnetic: bool = False
    """Whether the three components of B follow the pressure of a primitive gas in 3D."""


class Options(Keywords, total=False):
    """The keyword arguments of a plan, and of the functions that make one for a single call.

    The boundary is "extend", or "one-sided" with a mask, a radial geometry, a remap or parts.
    It may be a pair, for the two ends. A floor or a ceiling may be a list, with an entry or None
    for each field. Over several axes, `boundary` and `odd` may be dictionaries by axis.

    - threads: 1 unless set; 0 is one for each usable core
    - gas: an `IdealGas`
    - mask: False where a cell is absent
    - widths: the layers' widths, in place of edges; either may differ by column
    - weights_from: the `shares` of another call, to blend with; they broadcast over leading axes
    """

    boundary: Ends | Mapping[int, Ends]
    floor: Bound
    ceiling: Bound
    odd: Sequence[int] | Mapping[int, Sequence[int]] | None
    shared: bool | ArrayLike
    gas: IdealGas | None
    threads: int
    mask: ArrayLike | None
    widths: ArrayLike | None
    weights_from: ArrayLike | None


Options.__doc__ = "\n    ".join(
    [
        (Options.__doc__ or "").rstrip(),
        *(f"- {k}: {line}" for k, line in HELP.items() if k in Options.__annotations__),
    ]
)


def split_arrays(options: dict[str, Any]) -> dict[str, Any]:
    """Takes out the options that are arrays of each call, under the library's names."""
    arrays = {k: options.pop(k) for k in ("mask", "widths", "weights_from") if k in options}
    if np.ndim(options.get("edges", 0)) > 1:
        arrays["edges"] = options.pop("edges")
    if np.ndim(options.get("shared", 0)) > 0:
        arrays["guide"] = options["shared"]
        options["shared"] = True
    return arrays


def for_library(options: Mapping[str, Any], one_sided: bool) -> dict[str, Any]:
    """The options under the names of the library's table."""
    named = _with_plain_flags(options)
    one_sided = one_sided or "parts" in named or named.get("geometry", "planar") != "planar"
    boundary = named.setdefault("boundary", "one-sided" if one_sided else "extend")
    if isinstance(boundary, tuple | list):
        named["boundary"], named["upper_boundary"] = _pair(boundary)
    for name, none in (("floor", -math.inf), ("ceiling", math.inf)):
        if name in named and np.ndim(named[name]) > 0:
            named[name + "s"] = [none if x is None else x for x in named.pop(name)]
    if "gas" in named:
        gas = named.pop("gas")
        if not isinstance(gas, IdealGas):
            raise TypeError(f"gas is {gas!r}, but must be a cweno.IdealGas")
        own = _with_plain_flags(vars(gas))
        named |= own | {"everywhere": own["everywhere"] or named.get("everywhere", False)}
    if np.size(named.get("odd", 0)) == 0:
        del named["odd"]
    return named


def for_axes(
    options: Mapping[str, Any], axes: tuple[int, ...], rank: int, one_sided: bool
) -> dict[str, Any]:
    """The same, for one polynomial over several axes of an array."""

    def by_axis(name: str, default: object) -> list[Any]:
        given = options.get(name, default)
        if not isinstance(given, Mapping):
            return [given] * len(axes)
        own = {axis_from_zero(axis, rank): value for axis, value in given.items()}
        if not set(own) <= set(axes):
            raise ValueError(f"{name} names the axes {list(given)}, but the call has only {axes}")
        return [own.get(axis, default) for axis in axes]

    named = {k: v for k, v in options.items() if k not in ("boundary", "odd", "at", "parts")}
    named["dimensions"] = len(axes)
    ends = by_axis("boundary", "one-sided" if one_sided or "parts" in options else "extend")
    rules = (r if isinstance(r, str) else "/".join(_pair(r)) for r in ends)
    named["axis_boundaries"] = ",".join(rules)
    odd = [n for k, fields in enumerate(by_axis("odd", ())) for f in fields for n in (k, f)]
    named["axis_odd"] = odd or None
    if "parts" in options:
        named["axis_parts"] = np.atleast_1d(options["parts"])
    if "at" in options:
        if np.ndim(options["at"]) != 2 or np.shape(options["at"])[1] != len(axes):
            raise ValueError(f"at must be a list of positions with {len(axes)} coordinates each")
        named["positions"] = np.ravel(options["at"])
    return for_library(named, False)


def _with_plain_flags(options: Mapping[str, Any]) -> dict[str, Any]:
    return {k: bool(v) if isinstance(v, np.bool_) else v for k, v in options.items()}


def _pair(rules: Sequence[str]) -> tuple[str, str]:
    if len(rules) != 2:
        raise ValueError(f"boundary is {rules!r}, but must be one rule, or one for each end")
    return rules[0], rules[1]
