"""Labels, units and CF metadata decide what a call means, or else it stops."""

import dask
import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy import inf, nan
from pytest import approx

import cweno.xarray as cx

E = np.arange(0.0, 41, 10)
Z = {"z": ("z", E[1:] - 5, {"units": "m", "positive": "down", "axis": "Z"})}
T = xr.DataArray([20.0, 15, 10, 5], Z, "z", "T")
SIGMA = xr.DataArray([24.0, 25, 26, 27], Z, "z", "sigma")
DZ = xr.DataArray([10.0] * 4, Z, "z", "dz")
BACKWARD = slice(None, None, -1)


def near(expected):
    return approx(np.array(expected, float), nan_ok=True)


def pairs(edges):
    return np.stack([edges[..., :-1], edges[..., 1:]], axis=-1)


def bounded(data, edges=E, dim="z"):
    data = data.assign_coords({dim: data[dim].assign_attrs(bounds=f"{dim}_bnds")})
    return data.assign({f"{dim}_bnds": ((dim, "bnds"), pairs(edges))})


def never(*_, **__):
    raise AssertionError("it was computed")


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ([20, 30, 40], [10, 5]),
        ([40, 20, 0], [7.5, 17.5]),
        ([-20, -10, 0, 10], [nan, nan, 20]),
        ([60, 50, 30, -10], [nan, 5, 15]),
    ],
)
def test_widths_begin_where_start_says(new, expected):
    with pytest.raises(ValueError, match="start="):
        cx.remap(T.chunk(), "z", new, widths=DZ)
    assert cx.remap(T, "z", new, widths=DZ, start=0).values == near(expected)
    downward = cx.remap(T, "z", 100 - np.array(new), widths=-DZ, start=100)
    assert downward.values == near(expected) and "z" in downward.indexes


def test_start_may_differ_by_column_and_be_unknown_on_land():
    floor = xr.DataArray(np.float32([-30.1, -20, nan]), dims="x")
    found = cx.remap(T, "z", [-40, -30.1, -20, -10], widths=DZ, start=floor, covered=True)
    assert found["T"].values[:, 0] == near([nan] * 3)
    assert found.T_covered.values == approx(np.array([[0, 10.1, 10], [0, 0, 10], [0, 0, 0]]))
    assert found["T"].values[1] == near([nan, nan, 20])


def test_a_fault_in_the_grids_is_named():
    for grids, message in (
        ({"new_edges": [-5, -10, 20], "widths": DZ, "start": 0}, "new_edges is out of order"),
        ({"new_edges": E, "widths": [10, nan, 10, 10], "start": 0}, r"widths\[1\] is nan"),
        ({"new_edges": E, "edges": E, "start": 0}, "start is given"),
        ({"new_edges": E, "edges": E[1:]}, "edges has 4 entries, but must have 5"),
        ({"new_edges": E, "widths": "e3t"}, "no variable of that name"),
    ):
        with pytest.raises(ValueError, match=message):
            cx.remap(T, "z", **grids)


def test_new_layers_may_be_bounds_or_have_columns_of_their_own():
    for new, expected in (
        (xr.DataArray([[0, 20], [20, 40]], dims=("z", "side")), [17.5, 7.5]),
        (xr.DataArray([[0, 20], [20, 40]], dims=("x", "z")), [[17.5], [7.5]]),
    ):
        assert cx.remap(T, "z", new, E).values == near(expected)


def test_a_grids_columns_come_with_their_labels():
    stations = DZ.expand_dims(x=[1, 2], y=[5]).stack(station=["x", "y"])
    for data in (T, T + 0 * stations):
        found = cx.remap(data, "z", [0, 40], widths=stations)
        assert found.unstack().sel(x=2, y=5).values == approx(12.5)


def test_start_serves_rings_shells_and_bands():
    ring = cx.remap(T, "z", [90, 110, 130], widths=DZ, start=100, boundary="periodic")
    assert ring.values == approx([12.5, 12.5])
    shell = cx.remap(T, "z", [10, 50], widths=DZ, start=10, geometry="cylindrical")
    assert shell.values == approx(np.average(T, weights=[15, 25, 35, 45]))
    band = xr.DataArray([30.0, 0], dims="lat")
    widths = xr.DataArray([60, 30], dims="lat", attrs={"units": "degrees_north"})
    for new, start in (([0, 90], None), ([0, -90], None), ([90, 0], 0)):
        assert cx.remap(band, "lat", new, widths=widths, start=start).values == approx(15 * 3**0.5)


def test_widths_keep_their_rounding_and_their_thinnest_layers():
    widths = xr.DataArray(np.float32([10.1, 10, 10]), dims="z")
    u = xr.DataArray([1, 2, nan], dims="z")
    assert cx.remap(u, "z", [5, 15.1, 25.1, 35.1], widths=widths, start=5).values == near(u)
    found = cx.remap(
        u.fillna(1), "z", [5, 155, 305], widths=[200, 1e-15, 100], start=5, totals=True
    )
    assert found.sum() == approx(4)


def test_labels_say_which_end_of_the_widths_is_at_zero():
    assert cx.remap(T[BACKWARD], "z", [0, 20, 40], widths=DZ).values == approx([17.5, 7.5])
    with pytest.raises(ValueError, match="the last one begins there"):
        cx.remap(T[BACKWARD], "z", [0, 20, 40], widths=DZ, start=0)
    roms = xr.Dataset({"T": T, "Hz": DZ}).assign_coords(z=[-0.875, -0.625, -0.375, -0.125])
    with pytest.raises(ValueError, match="run toward 0.*start="):
        cx.remap(roms, "z", [0, -20, -40], widths="Hz")
    assert cx.remap(roms, "z", [0, -20, -40], widths="Hz", start=-40)["T"].values == approx(
        [7.5, 17.5]
    )
    with pytest.raises(ValueError, match="out of order"):
        cx.remap(T[[1, 0, 2, 3]], "z", [0, 40], widths=DZ)


def test_grids_pair_by_label():
    edges = np.array([0.0, 8, 20, 26, 40])
    expected = cx.remap(T, "z", [0, 15, 40], edges).values
    shuffled = [2, 0, 3, 1]
    for grid in (
        {"widths": DZ.copy(data=np.diff(edges))[shuffled]},
        {"widths": DZ.copy(data=np.diff(edges))[shuffled].rename(z="zu")},
        {"edges": xr.DataArray(pairs(edges), Z, ("z", "nv"))[shuffled]},
        {"edges": xr.DataArray(edges, {"zw": E})[BACKWARD]},
        {"edges": xr.DataArray(edges, {"z": E})[[4, *shuffled]]},
        {"edges": xr.DataArray(edges, {"k": np.arange(5)})[BACKWARD]},
    ):
        assert cx.remap(T, "z", [0, 15, 40], **grid).values == approx(expected)
    found = cx.transform(T, "z", SIGMA[shuffled], [23, 25.5, 28], E)
    assert found["T"].values == approx([17.5, 7.5])
    for grid in (
        {"widths": DZ.assign_coords(z=[1, 2, 3, 4])},
        {"edges": xr.DataArray(1000 + edges, {"k": [4, 3, 2, 1, 0]})},
    ):
        with pytest.raises(ValueError, match="labels of .* pair by position"):
            cx.remap(T, "z", [0, 40], **grid)


def test_a_mask_pairs_by_name():
    field = T.expand_dims(x=[1, 2, 3, 4])
    mask = (field.z < 10 * field.x).transpose("z", "x").isel(x=BACKWARD)
    for given in (mask, mask.astype(float), mask.sortby("x").values.T):
        assert cx.remap(field, "z", [0, 40], E, mask=given)[:, 0].values == approx(
            [20, 17.5, 15, 12.5]
        )
        found = cx.transform(field, "z", SIGMA, [0, 99], E, mask=given)
        assert found.thickness[:, 0].values == approx([10, 20, 30, 40])
        assert cx.refine(field, "z", mask=given).count("z").values == approx([2, 4, 6, 8])
    by_column = cx.remap(field, "z", [0, 40], E, mask=field.x > 2)
    assert by_column[:, 0].values == near([nan, nan, 12.5, 12.5])


def test_no_variable_gains_another_ones_dimensions():
    data = xr.Dataset({"T": T.expand_dims(x=3), "u": T.expand_dims(xu=2), "profile": T})
    for call in (
        lambda: cx.remap(data, "z", [0, 40], widths=DZ.expand_dims(x=3)),
        lambda: cx.transform(data, "z", SIGMA.expand_dims(x=3), [0, 99], E),
    ):
        with pytest.raises(ValueError, match="'u' has the dimension 'xu'.*'x' instead"):
            call()
    found = cx.transform(data, "z", SIGMA, [0, 99], E)
    assert {name: own.dims[:-1] for name, own in found.items()} == {
        "T": ("x",),
        "u": ("xu",),
        "profile": (),
        "thickness": (),
    }


@pytest.mark.parametrize(
    "methods", ["z: sum", "z:sum xh:mean", "area: mean where sea time: z: sum (interval: 1 hr)"]
)
def test_amounts_are_summed_beside_means(methods):
    data = xr.Dataset({"T": T.assign_attrs(cell_methods="z: point time: sum"), "dz": DZ})
    data["flow"] = T.assign_attrs(cell_methods=methods)
    for widths in ("dz", data.dz, data.dz.copy(deep=True).chunk()):
        found = cx.remap(data, "z", [0, 30, 40], widths=widths)
        assert found.to_array().values == near([[15, 5], [30, 10], [45, 5]])
    assert found["T"].cell_methods == "z: mean time: sum"
    found = cx.transform(data, "z", SIGMA, [23, 25.5, 28], widths="dz")
    assert found.to_array().values == near([[17.5, 7.5], [20, 20], [35, 15], [20, 20]])
    assert "sigma: sum" in found.flow.cell_methods and "z:" not in found.flow.cell_methods
    for edges in (E, E**2):
        fine = cx.refine(bounded(data, edges), "z", 3)
        assert fine.flow.values.reshape(4, 3).sum(axis=1) == approx(T.values)
        assert fine["T"].values.reshape(4, 3).mean(axis=1) == approx(T.values)


def test_what_is_no_amount_is_not_summed():
    assert cx.remap(T, "z", [0, 40], widths=xr.full_like(T, 10)).values == approx(12.5)
    assert cx.remap(-DZ, "z", [0, -40], widths=-DZ, start=0).values == approx(-40)
    highest = T.assign_attrs(cell_methods="z: maximum")
    with pytest.raises(ValueError, match="maximum.*totals=False"):
        cx.remap(highest, "z", [0, 40], E)
    assert cx.remap(highest, "z", [0, 40], E, totals=False).values == approx(12.5)


def test_covered_recovers_each_variables_content():
    found = cx.remap(T.where(T.z < 30), "z", [0, 20, 40], E, covered=True)
    assert found["T"].values == approx([17.5, 10]) and found.T_covered.values == approx([20, 10])
    assert found.T_covered.units == "m" and cx.remap(found, "z", [0, 40]).T_covered == 30

    data = xr.Dataset({"T": T, "O2": T.where(T.z < 10)})
    found = cx.transform(data, "z", SIGMA, [23, 28], E, covered=True)
    assert {name: own.item() for name, own in found.items()} == approx(
        {"T": 12.5, "T_covered": 40, "O2": 20, "O2_covered": 10, "thickness": 40}
    )
    data = xr.Dataset({"T": T.where(T.z == 25), "O2": data.O2, "dz": DZ})
    assert cx.transform(data, "z", SIGMA, [23, 28], widths="dz").thickness.values == approx(20)


def with_units(values, units):
    return xr.DataArray(values, dims="edge", attrs={"units": units})


def test_units_must_agree_but_for_their_spelling():
    for old in ({"edges": E}, {"edges": with_units(E, "metres")}, {"widths": DZ}):
        with pytest.raises(ValueError, match="units of new_edges are 'km'"):
            cx.remap(T, "z", with_units([0, 0.04], "km"), **old)
        assert cx.remap(T, "z", with_units([0, 40], "meters"), **old).values == approx(12.5)
    with pytest.raises(ValueError, match="'hPa'.*'Pa'"):
        cx.remap(T, "z", with_units([0, 4], "hPa"), with_units(10 * E, "Pa"))
    with pytest.raises(ValueError, match="units of start"):
        cx.remap(T, "z", E, widths=DZ.assign_attrs(units="m"), start=with_units([0], "cm")[0])
    sigma = SIGMA.assign_attrs(units="kg m-3")
    with pytest.raises(ValueError, match="units of bins"):
        cx.transform(T, "z", sigma, with_units([0, 99], "g/cm3"), E)
    assert cx.transform(T, "z", sigma, with_units([0, 99], "kg/m^3"), E).thickness == 40


@pytest.fixture
def cmip():
    ap, b = np.array([0.0, 1e4, 2e4, 1e4, 0]), np.array([1, 0.7, 0.3, 0.1, 0])
    lev = ap / 1e5 + b
    about = {
        "units": "1",
        "axis": "Z",
        "standard_name": "atmosphere_hybrid_sigma_pressure_coordinate",
        "formula_terms": "ap: ap b: b ps: ps",
        "bounds": "lev_bnds",
        "valid_max": 1.0,
    }
    return xr.Dataset(
        {
            "ta": (("time", "lev"), [T, T + 1], {"units": "K", "valid_range": [0.0, 1.0]}),
            "ps": ("time", [1e5, 9e4], {"units": "Pa"}),
            "ap": ("lev", pairs(ap).mean(axis=1)),
            "b": ("lev", pairs(b).mean(axis=1)),
            **{f"{k}_bnds": (("lev", "bnds"), pairs(x)) for k, x in (("ap", ap), ("b", b))},
            "lev_bnds": (("lev", "bnds"), pairs(lev)),
        },
        {"lev": ("lev", pairs(lev).mean(axis=1), about), "time": [0, 1]},
    )


def test_hybrid_levels_become_pressures(cmip, tmp_path):
    joined = xr.concat([cmip.isel(time=[0]), cmip.isel(time=[1])], "time", data_vars="all")
    assert joined.lev_bnds.dims == ("time", "lev", "bnds")
    for data in (cmip, joined, joined.transpose("bnds", "lev", "time")):
        own = cx.remap(data, "lev", [1, 0])
        assert set(own) == {"ta", "ps"} and own.ta.values.ravel() == approx([12.5, 13.5])
        assert own.lev.units == "1" and not {"formula_terms", "valid_max"} & set(own.lev.attrs)

        pressure = (data.ap_bnds + data.b_bnds * data.ps).assign_attrs(units="Pa")
        found = cx.remap(data, "lev", [1e5, 8e4, 0], pressure)
        assert found.ta.sel(time=0).values == approx([20, 85 / 8])
        assert found.lev.attrs == {"axis": "Z", "units": "Pa", "bounds": "lev_bnds"}
        assert found.ta.attrs == {"units": "K"}
    found.to_netcdf(tmp_path / "pressure.nc")
    with netCDF4.Dataset(tmp_path / "pressure.nc") as file:
        assert file["lev"][:].tolist() == [9e4, 4e4] and file["ta"][:].count() == 4
    assert cx.refine(joined, "lev").ta.shape == (2, 8)


def test_results_have_the_attributes_of_their_own_grid():
    field = T.assign_attrs(units="K", long_name="heat", cell_measures="area: a volume: v")
    sigma = SIGMA.assign_attrs(units="kg m-3", valid_min=24.0, cell_methods="z: mean")
    found = cx.transform(field, "z", sigma, [0, 30], widths=DZ.assign_attrs(units="Pa"))
    assert found.thickness.attrs == {"units": "Pa"}
    assert found.sigma.attrs == {"units": "kg m-3", "bounds": "sigma_bnds"}
    assert found["T"].attrs == {"units": "K", "long_name": "heat", "cell_measures": "area: a"}
    assert cx.remap(T, "z", [0, 40], E).z.attrs == T.z.attrs
    assert cx.remap(T, "z", [0, 40], widths=DZ.chunk()).z.attrs == T.z.attrs
    assert cx.remap(T, "z", [0, 1e5], 2500 * E).z.attrs == {"axis": "Z"}
    assert cx.remap(T, "z", [0, -40], widths=DZ).z.attrs == {"axis": "Z", "units": "m"}


def test_bands_of_latitude_count_by_area():
    lat = ("lat", [30.0, 75], {"units": "degrees_north"})
    edges = np.array([0.0, 60, 90])
    data = bounded(xr.Dataset({"u": ("lat", [30.0, 0])}, {"lat": lat}), edges, "lat")
    assert cx.remap(data, "lat", [0, 90]).u.values == approx(25.98, abs=1e-3)
    assert cx.remap(data.u, "lat", [90, 0], edges).values == approx(25.98, abs=1e-3)
    assert cx.remap(data.u, "lat", [0, 1], np.sin(np.radians(edges))) == approx(25.98, abs=1e-3)
    assert cx.transform(data, "lat", data.lat, [0, 90]).u.values == approx(25.98, abs=1e-3)
    assert cx.remap(data, "lat", [0, 90], geometry="planar").u.values == approx(20)

    edges = np.linspace(-90, 90, 13)
    sines = np.sin(np.radians(edges))
    linear = xr.DataArray(pairs(sines).mean(axis=1), {"lat": ("lat", edges[1:] - 7.5, lat[2])})
    fine = cx.refine(linear, "lat", 3)
    assert fine.lat.values == approx(np.arange(-87.5, 90, 5))
    assert fine.values == approx(pairs(np.sin(np.radians(np.arange(-90, 91, 5)))).mean(axis=1))


@pytest.mark.parametrize(
    ("calendar", "february"), [("standard", 29), ("noleap", 28), ("360_day", 30)]
)
def test_months_count_by_their_days(calendar, february, tmp_path):
    use_cftime = calendar != "standard"
    months = xr.date_range("2000", periods=3, freq="MS", calendar=calendar, use_cftime=use_cftime)
    january = 30 if calendar == "360_day" else 31
    data = xr.Dataset({"u": ("time", [1.0, 2])}, {"time": months[:2]})
    data["rain"] = data.u.assign_attrs(cell_methods="time: sum")
    data = bounded(data, months.values, "time")
    with dask.config.set(scheduler=never):
        found = cx.remap(data.chunk(), "time", months[::2], covered=True)
    found.to_netcdf(tmp_path / "mean.nc")
    with xr.open_dataset(tmp_path / "mean.nc") as back:
        assert back.u.values == approx((january + 2 * february) / (january + february))
        assert back.rain.values == approx(3)
        assert back.u_covered.values == approx((january + february) * 86400)
        assert (back.time_bnds.values == months.values[::2]).all()
    fine = cx.refine(data, "time")
    assert cx.remap(fine, "time", months).u.values == approx([1, 2])
    assert fine.time_bnds[1, 0].dt.day == 16 and fine.rain.sum() == approx(3)
    days = np.array([january, february], "timedelta64[D]").astype("timedelta64[ns]")
    by_widths = cx.remap(data.u, "time", months[1:], widths=days, start=data.time[0])
    assert by_widths.values == approx(2)
    with pytest.raises(TypeError, match="new_edges holds numbers, but must hold .* dates"):
        cx.remap(data, "time", [0, 60])
    if not use_cftime:
        assert cx.remap(data, "time", ["2000-01", "2000-03"]).u.values == approx(89 / 60)


def test_bounds_may_be_missing_on_land_and_stay_lazy():
    edges = np.tile(E, (4, 1))
    edges[3] = E[::-1]
    bounds = pairs(edges)
    bounds[0], bounds[1, 2:], bounds[2, 1] = nan, nan, nan
    data = bounded(T.to_dataset()).assign(z_bnds=(("x", "z", "bnds"), bounds))
    with dask.config.set(scheduler=never):
        found = cx.remap(data.chunk(x=1), "z", [0, 20, 40])
        fine = cx.refine(data.chunk(x=1), "z")
        again = cx.remap(fine, "z", [0, 20, 40])
    expected = [[nan, nan], [17.5, nan], [20, 7.5], [7.5, 17.5]]
    assert found["T"].values == near(expected) and again["T"].values == near(expected)


def test_stored_types_do_not_show():
    found = cx.remap(T, "z", np.int16([20000, 30000]), np.int16(750 * E))
    assert found.z.values == approx(25000)
    packed = xr.DataArray(np.int16([40, 30, -999, 10]), Z, "z")
    packed.attrs = {"_FillValue": np.int16(-999), "scale_factor": 0.5}
    found = cx.remap(packed, "z", [0, 20, 30, 40], E)
    assert found.values == near([17.5, nan, 5]) and found.attrs == {} and found.name is None
    sigma = SIGMA.where(T.z < 30, 1e20).assign_attrs(missing_value=1e20)
    assert cx.transform(T, "z", sigma, [-inf, inf], E).thickness == 30
    assert cx.refine(packed, "z").count() == 6


def test_a_curved_grids_coordinates_are_refined():
    def places(parts):
        y, x = (np.mgrid[: 5 * parts, : 6 * parts] + 0.5) / parts
        return 2 * y - x / 2 - 0.6, 171 + 3 * x + y

    lat, lon = places(1)
    coords = {
        "nav_lat": (("y", "x"), lat, {"units": "degrees_north"}),
        "nav_lon": (("y", "x"), (lon + 180) % 360 - 180, {"units": "degrees_east"}),
        "basin": ("x", list("aabbcc")),
    }
    fine = cx.refine(xr.DataArray(lat, coords, ("y", "x")), ("y", "x"))
    lat, lon = places(2)
    assert fine.nav_lat.values == approx(lat) and fine.nav_lat.units == "degrees_north"
    assert fine.nav_lon.values % 360 == approx(lon)
    assert "".join(fine.basin.values) == "aaaabbbbcccc"


def test_a_coordinate_may_lie_on_the_edges():
    sigma = xr.DataArray([24.0, 25, 26, 27, 26], {"zw": E}, name="sigma")
    data = xr.Dataset({"T": T, "sigma": sigma})
    for source, by in ((data, "sigma"), (T, sigma[BACKWARD]), (T, sigma.rename(zw="z"))):
        found = cx.transform(source, "z", by, [24, 25.5, 26.5, 27], E)
        assert found.thickness.values == approx([15, 15, 10])
        assert found["T"].dims == ("sigma",)
        assert found["T"].values == approx([18.75, (13.75 + 11.25 + 3.75) / 3, 7.5])
