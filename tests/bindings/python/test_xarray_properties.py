"""How the data are laid out, stored or accompanied never changes a result."""

import dask
import numpy as np
import pytest
import xarray as xr
from pytest import approx

import cweno.xarray as cx

LEVELS = np.array([0, 7, 20, 45, 90, 400.0])
BINS = np.array([-np.inf, 24.5, 25.3, 26, np.inf])
BACKWARD = slice(None, None, -1)


def ocean(seed):
    """A few uneven layers over a rough floor, with a tracer that is present here and there."""
    random = np.random.default_rng(seed)
    # Sizes of 2, and equal sizes, are those that a position could be mistaken for.
    times, layers, columns = [(2, 9, 9), (3, 2, 2), (2, 5, 6)][seed % 3]
    dims, shape = ("time", "z", "x"), (times, layers, columns)
    line = np.insert(np.cumsum(random.uniform(4, 30, layers)), 0, 0)
    edges = line[:, None] * random.uniform(0.99, 1.01, (times, 1, columns))
    wet = np.arange(layers)[:, None] < random.integers(0, layers + 2, columns)

    def field(present=True):
        return np.where(wet & present, random.uniform(1, 9, shape), np.nan)

    return xr.Dataset(
        {
            "heat": (dims, field(), {"units": "K"}),
            "oxygen": (dims, field(random.random(shape) < 0.6)),
            "flow": (dims, field(), {"cell_methods": "z: sum"}),
        },
        {
            "time": np.arange(times),
            "x": 10.0 * np.arange(columns),
            "z": ("z", (line[1:] + line[:-1]) / 2, {"units": "m", "bounds": "z_bnds"}),
            "zw": line,
            "z_bnds": (("z", "bnds"), np.stack([line[:-1], line[1:]], axis=1)),
            "dz": (dims, np.diff(edges, axis=1), {"units": "m"}),
            "depth": (("time", "zw", "x"), edges),
            "sigma": (dims, 24 + field() / 3),
            "sigma_w": (("time", "zw", "x"), random.uniform(24, 27, edges.shape)),
            "wet": (("z", "x"), wet & (random.random(wet.shape) < 0.8)),
        },
    )


def plain(data):
    return data.drop_vars(["dz", "depth", "sigma", "sigma_w", "wet"], errors="ignore")


# Each takes its fields from the first Dataset, and its grids from the second.
CALLS = {
    "bounds": lambda d, g: cx.remap(d, "z", LEVELS, covered=True),
    "widths": lambda d, g: cx.remap(d, "z", LEVELS, widths=g.dz, covered=True),
    "edges": lambda d, g: cx.remap(d, "z", LEVELS[::-1], g.depth, covered=True),
    "mask": lambda d, g: cx.remap(d, "z", LEVELS, mask=g.wet, covered=True),
    "new edges by column": lambda d, g: cx.remap(
        d, "z", (1.1 * g.depth).sortby("zw").rename(zw="edge"), covered=True
    ),
    "bins": lambda d, g: cx.transform(d, "z", g.sigma, BINS, widths=g.dz, covered=True),
    "bins from edges": lambda d, g: cx.transform(d, "z", g.sigma_w, BINS, g.depth, covered=True),
    "refine": lambda d, g: cx.refine(d, "z", 3),
}


def through_a_file(data, folder):
    data.to_netcdf(folder / "data.nc")
    return xr.load_dataset(folder / "data.nc")


def with_others(data, _):
    return data.assign(
        sparse=data.heat.where(data.z == data.z[0]), profile=data.z * 2, area=data.x + 1
    )


CHANGES = {
    "transposed": lambda data, _: data.transpose("x", ..., "z", "time"),
    "reversed across": lambda data, _: data.isel(x=BACKWARD, time=BACKWARD),
    "reversed along": lambda data, _: data.isel(z=BACKWARD),
    "reversed on its edges": lambda data, _: data.isel(zw=BACKWARD),
    "chunked": lambda data, _: data.chunk(z=3, zw=4, x=5),
    "with others": with_others,
    "through a file": through_a_file,
}


def assert_same(found, expected):
    found = found.reindex_like(expected, method="nearest", tolerance=1e-9)
    for name in ("heat", "oxygen", "flow", "heat_covered", "oxygen_covered"):
        if name in expected:
            own = found[name].transpose(*expected[name].dims)
            assert own.values == approx(expected[name].values, abs=1e-9, nan_ok=True), name
            assert own.attrs == expected[name].attrs
    for dim in expected.heat.dims:
        assert found[dim].attrs == expected[dim].attrs


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("call", CALLS)
def test_a_result_does_not_depend_on_the_form_of_its_input(call, change, tmp_path):
    for seed in range(3):
        data = ocean(seed)
        changed = CHANGES[change](data, tmp_path)
        expected = CALLS[call](plain(data), data)
        for fields, grids in ((changed, changed), (changed, data), (data, changed))[: seed + 1]:
            assert_same(CALLS[call](plain(fields), grids).compute(), expected)


@pytest.mark.parametrize("call", CALLS)
def test_a_result_can_be_written_and_read_back(call, tmp_path):
    data = ocean(0)
    found = CALLS[call](plain(data), data)
    xr.testing.assert_identical(
        through_a_file(found, tmp_path).reset_coords(), found.reset_coords()
    )


@pytest.mark.parametrize("call", CALLS)
def test_each_variable_keeps_its_content(call):
    for seed in range(6):
        data = ocean(seed)
        found = CALLS[call](plain(data), data)
        by_column = call in ("widths", "edges", "bins", "bins from edges")
        widths = data.dz if by_column else data.z_bnds.diff("bnds").squeeze("bnds")
        before = data.where(data.wet) if call == "mask" else data
        (dim,) = set(found.heat.dims) - {"time", "x"}
        assert found.flow.sum(dim).values == approx(before.flow.sum("z").values)
        for name in ("heat", "oxygen"):
            if call == "refine":
                covered = found.z_bnds.diff("bnds").squeeze("bnds")
            else:
                covered = found[f"{name}_covered"]
            content = (before[name] * widths).sum("z")
            assert (found[name] * covered).sum(dim).values == approx(content.values)


@pytest.mark.parametrize("call", CALLS)
def test_nothing_is_computed_before_it_is_asked_for(call):
    def never(*_, **__):
        raise AssertionError("it was computed")

    data = ocean(0).chunk(x=4)
    # The edges of refined cells give an index, so those alone must be at hand.
    data = data.assign_coords(z_bnds=data.z_bnds.compute()) if call == "refine" else data.chunk()
    with dask.config.set(scheduler=never):
        found = CALLS[call](plain(data), data)
    assert all(field.chunks for field in found.values())
