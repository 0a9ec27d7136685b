"""From what users pass to arrays that the library can read and write in place."""

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from cweno import _core

Array = NDArray[np.floating[Any]]

_MAX_RANK = 4
_NATIVE = (np.dtype(np.float64), np.dtype(np.float32))


def real_array(name: str, given: ArrayLike) -> Array:
    """A float32 or float64 array, copied only if it is not one already."""
    if type(given) is np.ndarray and given.dtype in _NATIVE and given.flags.aligned:
        return given
    if _holds_mask(given):
        raise TypeError(f"{name} is masked, but every value is needed: fill it first")
    array = np.asarray(given)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise TypeError(f"{name} has dtype {array.dtype}, but must be real and at most float64")
    single = array.dtype.kind == "f" and array.dtype.itemsize == 4
    return np.require(array, np.float32 if single else np.float64, "A")


def _holds_mask(given: object) -> bool:
    if isinstance(given, list | tuple):
        return any(_holds_mask(item) for item in given if not isinstance(item, int | float))
    return isinstance(given, np.ma.MaskedArray)


def numbers(name: str, given: ArrayLike) -> Array:
    """A list of numbers, for an option."""
    array = np.ascontiguousarray(real_array(name, given), np.float64)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} has shape {array.shape}, but must be a list of numbers")
    return array


def cell_shape(u: Array, axis: int, ghosts: int) -> tuple[int, tuple[int, ...]]:
    """The axis counted from 0, and the shape of `u` less its ghost cells."""
    shape = u.shape
    axis = operator.index(axis)
    if not -len(shape) <= axis < len(shape):
        raise ValueError(f"axis is {axis}, but the array has {len(shape)} dimensions")
    axis %= len(shape)
    return axis, resized(shape, axis, max(shape[axis] - 2 * ghosts, 0)) if ghosts else shape


def resized(shape: tuple[int, ...], axis: int, *extents: int) -> tuple[int, ...]:
    return (*shape[:axis], *extents, *shape[axis + 1 :])


def output(out: Array | None, u: Array, shape: tuple[int, ...]) -> Array:
    """`out`, checked; or a new array that is laid out like `u`."""
    if out is None:
        return np.empty(shape, u.dtype) if u.ndim == 1 else np.empty_like(u, shape=shape)
    if type(out) is not np.ndarray and (not isinstance(out, np.ndarray) or _holds_mask(out)):
        raise TypeError(f"out is a {type(out).__name__}, but must be a plain NumPy array")
    if out.dtype != u.dtype:
        raise TypeError(f"out has dtype {out.dtype}, but must have {u.dtype}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but must have {shape}")
    if not out.flags.behaved:
        raise ValueError("out is read-only or misaligned, but must be writable")
    return out


def apply(plan: "_core.Plan", u: Array, axis: int, **named: Array) -> None:
    """Runs the plan, in slices if `u` has more dimensions than it takes."""
    if u.ndim <= _MAX_RANK:
        plan.run(u.itemsize == 4, axis, {"averages": u, **named})
        return
    outputs = list(named.values())
    for k, out in enumerate(outputs):
        if any(np.shares_memory(out, other) for other in (u, *outputs[:k])):
            raise ValueError("out overlaps another array, but an output must have its own memory")
    shortest = min((d for d in range(u.ndim) if d != axis), key=lambda d: u.shape[d])
    later = (slice(None),) * (u.ndim - shortest - 1)
    for i in range(u.shape[shortest]):
        part: tuple[Any, ...] = (..., i, *later)
        apply(plan, u[part], axis - (shortest < axis), **{k: a[part] for k, a in named.items()})
