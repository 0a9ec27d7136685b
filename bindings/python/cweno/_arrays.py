"""From what users pass to arrays that the library can read and write in place."""

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cweno import _core

Array = NDArray[np.floating[Any]]

INPUTS = dict(_core.inputs())
OUTPUTS = dict(_core.outputs())
"""The elements of each array of a call, by its name."""

_MAX_RANK = 4
_NATIVE = (np.dtype(np.float64), np.dtype(np.float32))


def real_array(name: str, given: ArrayLike) -> Array:
    """A float32 or float64 array, copied only if it is not one already."""
    if type(given) is np.ndarray and given.dtype in _NATIVE and given.flags.aligned:
        return given
    if _holds_mask(given):
        raise TypeError(f"{name} has masked entries, but every value is needed: fill it")
    array = np.asarray(given)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise TypeError(f"{name} has dtype {array.dtype}, but must be real and at most float64")
    single = array.dtype.kind == "f" and array.dtype.itemsize == 4
    return np.require(array, np.float32 if single else np.float64, "A")


def _holds_mask(given: object) -> bool:
    if isinstance(given, list | tuple):
        return any(_holds_mask(item) for item in given if not isinstance(item, int | float))
    return isinstance(given, np.ma.MaskedArray) and bool(np.any(given.mask))


def numbers(name: str, given: ArrayLike) -> Array:
    """A list of numbers, for an option."""
    array = np.ascontiguousarray(real_array(name, given), np.float64)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} has shape {array.shape}, but must be a list of numbers")
    return array


def unmasked(u: ArrayLike) -> tuple[Array, NDArray[np.bool_] | None]:
    """The numbers of `u`, and where they are not masked, if any is."""
    if not isinstance(u, np.ma.MaskedArray):
        return real_array("u", u), None
    return real_array("u", u.data), ~np.broadcast_to(u.mask, u.shape) if _holds_mask(u) else None


def holds_nan(array: Array) -> bool:
    # The least is NaN if any is, and is quicker to find.
    return bool(np.isnan(array.min(initial=0)))


def with_mask(result: Array) -> Array:
    """Masks what the library has left as NaN."""
    return np.ma.MaskedArray(result, np.isnan(result))  # type: ignore[no-untyped-call]


def input_array(name: str, given: ArrayLike, u: Array) -> Array:
    """An array that a call reads beside `u`: a mask as bytes, a grid in its own dtype, and any
    other in that of `u`."""
    # What is masked in these is ignored under an absent cell.
    if isinstance(given, np.ma.MaskedArray) and (
        INPUTS.get(name) == "grid" or name == "weights_from"
    ):
        given = np.where(given.mask, np.nan, real_array(name, given.data))
    if INPUTS.get(name) == "grid":
        return real_array(name, given)
    if INPUTS.get(name) != "byte":
        return real_array(name, given).astype(u.dtype, copy=False)
    if _holds_mask(given) or np.asarray(given).dtype.kind not in "biu":
        raise TypeError("mask must be a plain array of True and False")
    return np.asarray(given, bool).view(np.uint8)


def axis_from_zero(axis: int, rank: int) -> int:
    axis = operator.index(axis)
    if not -rank <= axis < rank:
        raise ValueError(f"axis is {axis}, but the array has {rank} dimensions")
    return axis % rank


def resized(shape: tuple[int, ...], axis: int, *extents: int) -> tuple[int, ...]:
    return (*shape[:axis], *extents, *shape[axis + 1 :])


def padded(shape: tuple[int, ...], rank: int) -> tuple[int, ...]:
    return (1,) * (rank - len(shape)) + shape


def output(out: Array | None, u: Array, shape: tuple[int, ...], flags: bool) -> Array:
    """`out`, checked; or a new array that is laid out like `u`."""
    if flags:
        return np.empty(shape, bool)
    if out is None:
        return np.empty(shape, u.dtype) if u.ndim == 1 else np.empty_like(u, shape=shape)
    if type(out) is not np.ndarray and (
        not isinstance(out, np.ndarray) or isinstance(out, np.ma.MaskedArray)
    ):
        raise TypeError(f"out is a {type(out).__name__}, but must be a plain NumPy array")
    if out.dtype != u.dtype:
        raise TypeError(f"out has dtype {out.dtype}, but must have {u.dtype}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but must have {shape}")
    if not out.flags.behaved:
        raise ValueError("out is read-only or misaligned, but must be writable")
    return out


def apply(
    plan: _core.Plan,
    u: Array,
    axes: tuple[int, ...],
    inputs: dict[str, Array],
    outputs: dict[str, Array],
) -> int:
    """Runs the plan, in slices if `u` has too many dimensions, and counts what it limited."""
    outputs = {k: out.view(np.uint8) if out.dtype == bool else out for k, out in outputs.items()}
    if len(axes) > 1:
        if len(set(axes)) < len(axes):
            raise ValueError(f"axis is {axes}, but must not name an axis twice")
        if plan.has_fields and 0 in axes and u.ndim > len(axes):
            raise ValueError(f"axis is {axes}, but axis 0 counts the fields")
        # The library takes several axes as neighbours.
        before, last = [axis - u.ndim for axis in axes], range(-len(axes), 0)
        if "mask" in inputs:
            inputs = inputs | {"mask": inputs["mask"].reshape(padded(inputs["mask"].shape, u.ndim))}
        inputs, outputs = (
            {name: np.moveaxis(array, before, last) for name, array in arrays.items()}
            for arrays in (inputs, outputs)
        )
        u, axes = np.moveaxis(u, before, last), tuple(u.ndim + axis for axis in last)
    if u.ndim <= _MAX_RANK:
        return plan.run(u.itemsize == 4, axes[0], {"averages": u, **inputs, **outputs})

    written = list(outputs.values())
    for k, out in enumerate(written):
        if any(np.shares_memory(out, other) for other in (u, *inputs.values(), *written[:k])):
            raise ValueError("out overlaps another array, but an output must have its own memory")
    first = 1 if plan.has_fields or "left" in inputs else 0
    cut = min((d for d in range(first, u.ndim) if d not in axes), key=lambda d: u.shape[d])
    back = u.ndim - cut

    def part(array: Array, i: int) -> Array:
        if array.ndim == 1 or array.ndim < back:
            return array
        if array.shape[-back] not in (1, u.shape[cut]):
            raise ValueError(f"an array has shape {array.shape}, which does not fit {u.shape}")
        place: tuple[Any, ...] = (..., i % array.shape[-back], *(slice(None),) * (back - 1))
        return np.asarray(array[place])

    limited = 0
    for i in range(u.shape[cut]):
        parts = ({k: part(a, i) for k, a in arrays.items()} for arrays in (inputs, outputs))
        limited += apply(plan, part(u, i), tuple(axis - (cut < axis) for axis in axes), *parts)
    return limited
