"""Tells whether two grids' units are the same. Nothing is ever converted."""

import re
from collections import Counter

import xarray as xr

_SPELLINGS = {
    "m": r"met(er|re)s?",
    "cm": r"centimet(er|re)s?",
    "km": r"kilomet(er|re)s?",
    "Pa": r"pa(scals?)?",
    "hPa": r"hpa|hectopascals?|mb|mbars?|millibars?",
    "dbar": r"db|dbars?|decibars?",
    "K": r"kelvins?|deg(rees?)?_?k",
    "degC": r"celsius|deg(rees?)?_?c(elsius)?",
    "degrees_north": r"degrees?_?n(orth)?",
    "degrees_east": r"degrees?_?e(ast)?",
}
# A factor, such as "m-3", "m^-3", "m**-3" or "/m3".
_FACTOR = re.compile(r"(/)?\s*([^\W\d]+|\d[\d.]*(?:e-?\d+)?)(?:(?:\^|\*\*)?(-?\d+))?")


def units_of(array: xr.DataArray) -> str | None:
    return str(array.attrs.get("units", "")).strip() or None


def _powers(units: str) -> Counter[str]:
    powers: Counter[str] = Counter()
    for divides, word, power in _FACTOR.findall(units):
        known = (
            k for k, pattern in _SPELLINGS.items() if re.fullmatch(f"{k}|{pattern}", word, re.I)
        )
        powers[next(known, word)] += int(power or 1) * (-1 if divides else 1)
    return powers


def are_same(units: str | None, other: str | None) -> bool:
    """Whether both are given, and differ only in their spelling."""
    return units is not None and other is not None and _powers(units) == _powers(other)


def differ(units: str | None, other: str | None) -> bool:
    return units is not None and other is not None and not are_same(units, other)


def check_units(name: str, given: xr.DataArray, other_name: str, units: str | None) -> None:
    if differ(units_of(given), units):
        raise ValueError(
            f"the units of {name} are {units_of(given)!r}, but those of {other_name} are {units!r}."
            f" Convert {name}, and set its attribute units to match"
        )


def is_angle(coordinate: xr.DataArray, standard_name: str) -> bool:
    """Whether it is a "latitude" or a "longitude", in degrees."""
    units = units_of(coordinate)
    return are_same(units, "degrees_north" if standard_name == "latitude" else "degrees_east") or (
        coordinate.attrs.get("standard_name") == standard_name
        and units in (None, "degree", "degrees")
    )
