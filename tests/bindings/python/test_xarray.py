"""Dimensions by name, bounds, attributes and laziness."""

import dask
import numpy as np
import pytest
import xarray as xr
from pytest import approx

import cweno.xarray as cx

EDGES = 10 * np.arange(13.0) ** 1.5
CENTRES = (EDGES[1:] + EDGES[:-1]) / 2
LEVELS = np.linspace(0, 400, 9)


@pytest.fixture
def ocean():
    salt = 34 + CENTRES[:, None] / 100 + np.arange(5)
    salt[9:, 0] = np.nan
    return xr.Dataset(
        {
            "salt": (("depth", "x"), salt, {"units": "psu"}),
            "heat": (("x", "depth"), np.float32(20 - salt.T / 2)),
            "area": ("x", np.ones(5)),
            "depth_bnds": (("depth", "nv"), np.stack([EDGES[:-1], EDGES[1:]], axis=1)),
        },
        {"depth": ("depth", CENTRES, {"bounds": "depth_bnds", "units": "m"}), "x": np.arange(5.0)},
        {"title": "a section"},
    )


def never(*_, **__):
    raise AssertionError("it was computed")


def test_a_dataset_is_remapped_lazily_from_its_bounds(ocean):
    chunked = ocean.assign(salt=ocean.salt.chunk(x=2, depth=5))
    with dask.config.set(scheduler=never):
        found = cx.remap(chunked, "depth", LEVELS)
    assert found.salt.dims == ("depth", "x") and found.heat.dims == ("x", "depth")
    assert found.heat.dtype == np.float32 and found.salt.attrs == {"units": "psu"}
    assert found.attrs == ocean.attrs and found.area.equals(ocean.area)
    assert found.depth.attrs == ocean.depth.attrs
    assert found.depth_bnds[:, 1].values == approx(LEVELS[1:])
    assert found.salt.sel(x=2).values == approx(36 + found.depth.values / 100)
    assert np.isnan(found.salt[-1, 0])
    assert cx.remap(found, "depth", [0, 400]).salt[0, 1].values == approx(37)


def test_a_data_array_needs_edges_and_then_keeps_its_bounds(ocean):
    with pytest.raises(ValueError, match="centres but no bounds.*edges="):
        cx.remap(ocean.salt, "depth", LEVELS)
    found = cx.remap(ocean.salt, "depth", LEVELS, EDGES, scheme="lean5")
    assert found.name == "salt" and found.depth_upper.values == approx(LEVELS[1:])
    assert cx.remap(found, "depth", [0, 400])[0, 1].values == approx(37)
    for grid in (
        {"edges": ocean.depth_bnds},
        {"widths": ocean.depth.copy(data=np.diff(EDGES)) * ocean.area},
    ):
        assert cx.remap(ocean.salt, "depth", LEVELS, **grid)[:, 1:].values == approx(
            found[:, 1:].values
        )
    upside_down = cx.remap(ocean.isel(depth=slice(None, None, -1)), "depth", LEVELS)
    assert upside_down.salt[:, 1:].values == approx(found[:, 1:].values)
    sloping = xr.DataArray(LEVELS, dims="edge") * (1 - ocean.x / 10)
    by_column = cx.remap(ocean, "depth", sloping).isel(x=3)
    assert by_column.salt.values == approx(37 + by_column.depth_centre.values / 100)
    with pytest.raises(ValueError, match="gaps"):
        cx.remap(ocean.isel(depth=[0, 2, 4]), "depth", LEVELS)
    with pytest.raises(ValueError, match="dim is 'z'"):
        cx.remap(ocean, "z", LEVELS)


def test_a_transform_keeps_content_and_thickness(ocean):
    sigma = (27 + np.sin(ocean.depth / 80 + ocean.x)).rename("sigma").assign_attrs(units="kg/m3")
    bins = np.linspace(26, 28, 6)
    with dask.config.set(scheduler=never):
        found = cx.transform(ocean.assign(salt=ocean.salt.chunk(x=2)), "depth", sigma, bins)
    widths = ocean.depth.copy(data=np.diff(EDGES))
    assert found.salt.dims == ("sigma", "x") and found.sigma.units == "kg/m3"
    assert found.thickness.attrs == {"units": "m"} and found.salt.units == "psu"
    assert found.thickness.sum("sigma").values == approx([EDGES[9], *[EDGES[-1]] * 4])
    for name in ("salt", "heat"):
        content = (found[name] * found.thickness).sum("sigma")
        assert content.values == approx((ocean[name] * widths).sum("depth").values)
    alone = cx.transform(ocean.salt, "depth", sigma, bins, EDGES)
    assert alone.salt.values == approx(found.salt.values, nan_ok=True)
    assert set(cx.transform(ocean, "depth", "salt", [30, 36, 50])) == {"heat", "area", "thickness"}


def test_refinement_gives_finer_coordinates(ocean):
    fine = cx.refine(ocean, "depth", 3).isel(x=1)
    assert fine.salt.values == approx(35 + fine.depth.values / 100)
    y, x = np.arange(9.0), 10 - 2 * np.arange(8.0)
    plane = xr.DataArray(y[:, None] + x, {"y": y, "x": x}, ("y", "x")).expand_dims(time=2, axis=1)
    fine = cx.refine(plane.chunk(time=1), ("y", "x"), (2, 4))
    assert fine.dims == plane.dims and fine[:, 0].values == approx((fine.y + fine.x).values)
    with pytest.raises(ValueError, match="evenly spaced"):
        cx.refine(ocean.salt, "depth")
