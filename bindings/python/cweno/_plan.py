"""A plan, which runs the library on NumPy arrays."""

from __future__ import annotations

import copy
import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cweno import _core
from cweno._arrays import (
    OUTPUTS,
    Array,
    apply,
    axis_from_zero,
    holds_nan,
    input_array,
    output,
    padded,
    resized,
    unmasked,
    with_mask,
)
from cweno._options import Options, for_axes, for_library, split_arrays

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pair = tuple[Array, Array]
Axes = int | Sequence[int]
Mask = ArrayLike | None


class Plan:
    """A scheme and its `Options`, checked and set up once. Threads may share it, and it pickles.

    Give `at` or `gauss` to use `evaluate`, or `parts` to use `refine`. The methods are described
    under the functions of the same names, and take a `mask` for the one call.
    Misuse raises ValueError or TypeError.
    """

    def __init__(
        self,
        scheme: str = "cwz753",
        *,
        at: ArrayLike | None = None,
        parts: int | Sequence[int] | None = None,
        **options: Unpack[Options],
    ) -> None:
        if not isinstance(scheme, str):
            raise TypeError(f"scheme is {scheme!r:.40}, but must be a name. Give an axis as axis=")
        given = {k: v for k, v in {"at": at, "parts": parts, **options}.items() if v is not None}
        self._scheme = scheme
        self._given: dict[str, Any] = given
        self._options = dict(given)
        self._arrays = split_arrays(self._options) if given else {}
        self._options = copy.deepcopy(self._options) if given else {}
        self._plans: dict[object, _core.Plan] = {}
        by_axis = any(isinstance(value, Mapping) for value in given.values())
        if not (by_axis or "face_gauss" in given or _rank(at) > 1 or _rank(parts) > 0):
            self._line_plan("mask" in given)

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Plan, self._scheme, **(self._given | self._options_only())), ()

    def __repr__(self) -> str:
        with np.printoptions(threshold=8, edgeitems=2):
            options = "".join(f", {name}={value!r}" for name, value in self._given.items())
        return f"cweno.Plan({self._scheme!r}{options})"

    @property
    def radius(self) -> int:
        """How many cells on each side a result depends on."""
        return _core.Plan(self._scheme, {}).radius

    @property
    def isa(self) -> str:
        """The instruction set that this plan uses."""
        return next(iter(self._plans.values())).isa if self._plans else _core.isa()

    def faces(
        self,
        u: ArrayLike,
        axis: int = -1,
        *,
        mask: Mask = None,
        weights_from: ArrayLike | None = None,
        out: Pair | None = None,
    ) -> Pair:
        """The values at each cell's lower and upper face."""
        lower, upper = (None, None) if out is None else out
        found = self._run(
            u, axis, {"lower": lower, "upper": upper}, mask=mask, weights_from=weights_from
        )
        return found["lower"], found["upper"]

    def coefficients(
        self, u: ArrayLike, axis: Axes = -1, *, mask: Mask = None, out: Array | None = None
    ) -> Array:
        """Each cell's Legendre coefficients, along a new first axis."""
        return self._run(u, axis, {"coefficients": out}, mask=mask)["coefficients"]

    def evaluate(
        self, u: ArrayLike, axis: Axes = -1, *, mask: Mask = None, out: Array | None = None
    ) -> Array:
        """The values at the plan's positions, along a new first axis."""
        if not {"at", "gauss", "face_gauss"} & set(self._options):
            raise ValueError("at is not set, but evaluate needs it")
        return self._run(u, axis, {"values": out}, mask=mask)["values"]

    def refine(
        self, u: ArrayLike, axis: Axes = -1, *, mask: Mask = None, out: Array | None = None
    ) -> Array:
        """The averages on a grid that has each cell cut into the plan's parts."""
        if "parts" not in self._options:
            raise ValueError("parts is not set, but refine needs it")
        return self._run(u, axis, {"refined": out}, mask=mask)["refined"]

    def reconstruct(
        self,
        u: ArrayLike,
        outputs: Sequence[str],
        axis: Axes = -1,
        *,
        left: ArrayLike | None = None,
        right: ArrayLike | None = None,
        mask: Mask = None,
        weights_from: ArrayLike | None = None,
    ) -> dict[str, Array]:
        """Any outputs by name, all from one set of weights."""
        names = [outputs] if isinstance(outputs, str) else outputs
        if unknown := set(names) - set(OUTPUTS):
            raise ValueError(f"there is no output {min(unknown)}: they are {', '.join(OUTPUTS)}")
        return self._run(
            u,
            axis,
            dict.fromkeys(names),
            left=left,
            right=right,
            mask=mask,
            weights_from=weights_from,
        )

    def remap(
        self,
        u: ArrayLike,
        edges: ArrayLike | None = None,
        new_edges: ArrayLike | None = None,
        axis: int = -1,
        *,
        widths: ArrayLike | None = None,
        new_widths: ArrayLike | None = None,
        mask: Mask = None,
        out: Array | None = None,
    ) -> Array:
        """The averages on new layers."""
        if new_edges is None and new_widths is None:
            raise TypeError("remap needs new_edges or new_widths")
        grids = dict(edges=edges, widths=widths, new_edges=new_edges, new_widths=new_widths)
        return self._run(u, axis, {"remapped": out}, mask=mask, **grids)["remapped"]

    def transform(
        self,
        u: ArrayLike,
        coordinate: ArrayLike,
        bins: ArrayLike,
        edges: ArrayLike | None = None,
        axis: int = -1,
        *,
        widths: ArrayLike | None = None,
        mask: Mask = None,
    ) -> Pair:
        """The averages and the thickness in each bin of the coordinate."""
        if edges is None and widths is None:
            raise TypeError("transform needs the layers' edges or widths")
        grids = dict(edges=edges, widths=widths, new_edges=bins, coordinate=coordinate)
        averages, thickness = self._layers(u, ["remapped", "covered"], axis, mask=mask, **grids)
        return averages, thickness

    def fluxes(
        self,
        u: ArrayLike,
        axis: int = -1,
        *,
        flux: ArrayLike | None = None,
        speed: ArrayLike | None = None,
        left: ArrayLike | None = None,
        right: ArrayLike | None = None,
        out: Array | None = None,
    ) -> Array:
        """The numerical flux at each face, from point values."""
        arrays = dict(flux=flux, speed=speed, left=left, right=right)
        return self._run(u, axis, {"fluxes": out}, **arrays)["fluxes"]

    def counted_fluxes(
        self, u: ArrayLike, axis: int = -1, *, out: Array | None = None
    ) -> tuple[Array, int]:
        """A gas's fluxes, and at how many faces they were limited to keep it positive."""
        results, limited = self._run_and_count(u, axis, {"fluxes": out})
        return results["fluxes"], limited

    def shift(
        self, u: ArrayLike, cells: ArrayLike, axis: int = -1, *, out: Array | None = None
    ) -> Array:
        """The averages after a move by `cells` toward higher indices."""
        by = np.asarray(cells)
        rank = np.ndim(u)
        if by.ndim < rank:
            by = np.expand_dims(by.reshape((1,) * (rank - 1 - by.ndim) + by.shape), axis)
        return self._run(u, axis, {"remapped": out}, shift=by)["remapped"]

    def _layers(
        self, u: ArrayLike, outputs: list[str], axis: int, **arrays: ArrayLike | None
    ) -> list[Array]:
        """The outputs of a remap or a transform, whose messages call its new edges bins."""
        try:
            return list(self._run(u, axis, dict.fromkeys(outputs), **arrays).values())
        except (ValueError, TypeError) as error:
            if "coordinate" not in arrays:
                raise
            raise type(error)(str(error).replace("new_edges", "bins")) from None

    def _options_only(self) -> dict[str, Any]:
        return {k: v for k, v in self._options.items() if k != "shared"}

    def _line_plan(self, one_sided: bool) -> _core.Plan:
        if one_sided not in self._plans:
            self._plans[one_sided] = _core.Plan(self._scheme, for_library(self._options, one_sided))
        return self._plans[one_sided]

    def _box_plan(self, axes: tuple[int, ...], rank: int, one_sided: bool) -> _core.Plan:
        key = axes, rank, one_sided
        if key not in self._plans:
            self._plans[key] = _core.Plan(self._scheme, for_axes(self._options, *key))
        return self._plans[key]

    def _mask(self, masks: list[Any], rank: int, axes: tuple[int, ...]) -> Array:
        """Where all of them have a cell. A gas, or fields that share weights, have one mask."""
        if len(masks) == 1 and masks[0].dtype != bool:
            return np.asarray(masks[0])
        line = resized((1,) * rank, axes[0], -1) if len(axes) == 1 else padded((-1,), rank)
        present = functools.reduce(
            np.logical_and, (own.reshape(line) if own.ndim == 1 else own for own in masks)
        )
        together = "gas" in self._options or self._options.get("shared")
        if together and present.ndim == rank > len(axes):
            present = present.all(axis=0, keepdims=True)
        # Fields that have the same mask share the work on their grid.
        elif present.ndim == rank > 2 and 0 not in axes and (present == present[:1]).all():
            present = present[:1]
        return np.asarray(present.view(np.uint8))

    def _run(
        self, u: ArrayLike, axis: Axes, given: dict[str, Array | None], **more: ArrayLike | None
    ) -> dict[str, Array]:
        return self._run_and_count(u, axis, given, **more)[0]

    def _run_and_count(
        self, u: ArrayLike, axis: Axes, given: dict[str, Array | None], **more: ArrayLike | None
    ) -> tuple[dict[str, Array], int]:
        remaps = more.get("new_edges") is not None or more.get("new_widths") is not None
        averages, present = unmasked(u)
        rank = averages.ndim
        axes = tuple(axis_from_zero(a, rank) for a in _as_tuple(axis))
        arrays = [
            (name, input_array(name, array, averages))
            for name, array in (*self._arrays.items(), *more.items())
            if array is not None
        ]
        inputs = dict(arrays)
        masks = [own for name, own in (*arrays, ("mask", present)) if name == "mask"]
        masks = [own for own in masks if own is not None]
        if len(axes) == 1:
            plan = self._line_plan(remaps or bool(masks))
        else:
            plan = self._box_plan(axes, rank, bool(masks))

        for name in inputs.keys() & {"flux", "speed", "weights_from"}:
            inputs[name] = _spread(name, inputs[name], averages.shape, axes[0])

        results: dict[str, Array] = {}
        outputs: dict[str, Array] = {}
        beside_faces = "below" in given or "above" in given
        for name, out in given.items():
            shape = _shape_of(name, plan, averages.shape, axes, inputs, beside_faces)
            results[name] = result = output(out, averages, shape, OUTPUTS.get(name) == "byte")
            if name == "refined" and len(axes) == 1:
                # Splitting one axis in two always gives a view.
                (a,), (parts,) = axes, plan.parts
                split = result.reshape(resized(shape, a, shape[a] // parts, parts))
                outputs["values"] = np.moveaxis(split, a + 1, 0)
            else:
                outputs["remapped" if name == "refined" else name] = result

        # The data are first read here, so a result that is too large is refused at once.
        planar = self._options.get("geometry", "planar") == "planar"
        if (remaps or ("refined" in given and planar)) and _core.takes_masks(self._scheme):
            masks += _where_numbers(averages, inputs.get("coordinate"), axes[0])
        if masks:
            inputs["mask"] = self._mask(masks, rank, axes)
        limited = apply(plan, averages, axes, inputs, outputs)
        if isinstance(u, np.ma.MaskedArray):
            results = {name: with_mask(result) for name, result in results.items()}
        return results, limited


def _rank(option: Any) -> int:
    return 0 if option is None else int(np.ndim(option))


def _as_tuple(axis: Any) -> tuple[Any, ...]:
    axes = tuple(axis) if isinstance(axis, tuple | list) else (axis,)
    if not axes:
        raise ValueError("axis is empty, but must name one to three axes")
    return axes


def _where_numbers(u: Array, coordinate: Array | None, axis: int) -> list[Any]:
    """A mask for each of the two arrays that holds NaN."""
    masks = [~np.isnan(u)] if holds_nan(u) else []
    if coordinate is not None and holds_nan(coordinate):
        known = ~np.isnan(coordinate)
        along = axis - u.ndim if known.ndim > 1 else -1
        if known.ndim >= -along and known.shape[along] == u.shape[axis] + 1:
            # A layer needs the coordinate on both its edges.
            known = np.delete(known, 0, along) & np.delete(known, -1, along)
        masks.append(known)
    return masks


def _spread(name: str, array: Array, shape: tuple[int, ...], axis: int) -> Array:
    """Broadcasts the arrays that the library takes whole."""
    if name == "weights_from":
        if array.ndim < 1 + len(shape) - axis:
            raise ValueError(f"weights_from has shape {array.shape}, but must be a call's shares")
        array = array.reshape(array.shape[:1] + padded(array.shape[1:], len(shape)))
        shape = (array.shape[0], *resized(shape, axis, array.shape[1 + axis]))
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise ValueError(f"{name} has shape {array.shape}, which does not fit {shape}") from None


def _shape_of(
    name: str,
    plan: _core.Plan,
    shape: tuple[int, ...],
    axes: tuple[int, ...],
    inputs: dict[str, Array],
    beside_faces: bool,
) -> tuple[int, ...]:
    for k, axis in enumerate(axes):
        if name not in ("remapped", "covered"):
            by_face = name in ("below", "above", "fluxes")
            cells = plan.extent(k, shape[axis], by_face, by_face or beside_faces)
            if name == "shares" and beside_faces:
                cells += 2  # the outer states of the end faces come from one more cell each
            shape = resized(shape, axis, cells * (plan.parts[k] if name == "refined" else 1))
        elif (grid := inputs.get("new_edges", inputs.get("new_widths"))) is not None:
            if grid.ndim != 1 and not len(shape) - axis <= grid.ndim:
                raise ValueError(f"the new grid has shape {grid.shape}, which lacks the axis")
            count = grid.shape[0 if grid.ndim == 1 else axis - len(shape)]
            shape = resized(shape, axis, max(count - ("new_edges" in inputs), 0))
    rows = plan.rows(name) if name in OUTPUTS else 0
    return (rows, *shape) if rows > 0 or name == "values" else shape
