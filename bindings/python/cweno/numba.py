"""Plans inside numba.njit code, through the C API. It needs the extra: cweno[numba]."""

import ctypes
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import DTypeLike

from cweno._arrays import Array
from cweno._plan import Plan

_Faces = ctypes.CFUNCTYPE(
    ctypes.c_int,
    ctypes.c_size_t,
    ctypes.c_size_t,
    ctypes.c_void_p,
    ctypes.c_size_t,
    ctypes.c_void_p,
    ctypes.c_void_p,
)
_in_use: list[Plan] = []  # compiled code holds their addresses for as long as it lives


def faces(plan: Plan, dtype: DTypeLike = np.float64) -> Callable[[Array, Array, Array], None]:
    """A compiled function f(u, lower, upper) for contiguous lines, which njit code can call.

    It raises ValueError if the arrays do not fit the plan. The plan then lives as long as the
    process, and code that calls f cannot be cached on disk.
    """
    real = numba.from_dtype(np.dtype(dtype))
    if real not in (numba.float32, numba.float64) or plan._arrays:
        raise ValueError("a compiled plan takes float32 or float64, and no arrays of its own")
    line = plan._line_plan(False)
    address, handle = line.c_faces(real == numba.float32)
    ghosts = 64 - line.extent(0, 64, False, False)
    call = _Faces(address)
    _in_use.append(plan)

    def run(u: Any, lower: Any, upper: Any) -> None:
        if lower.size != u.size - ghosts or upper.size != lower.size:
            raise ValueError("lower and upper must have the cells of u, less its ghost cells")
        if call(handle, 0, u.ctypes.data, u.size, lower.ctypes.data, upper.ctypes.data) != 0:
            raise ValueError("the arrays overlap, or do not have the plan's number of cells")

    signature = numba.void(numba.types.Array(real, 1, "C", readonly=True), real[::1], real[::1])
    compiled: Callable[[Array, Array, Array], None] = numba.njit(signature, nogil=True)(run)
    return compiled
