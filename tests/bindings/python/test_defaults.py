"""Inputs that a newcomer tries with no option set, and their right values."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy import arange, array, cumsum, float32, linspace, nan, ones
from pytest import approx

from cweno import IdealGas, faces, reconstruct, refine, remap, shift


def test_new_averages_keep_their_sign_and_their_totals():
    rain = array([0, 0, 0, 10, 0, 0, 10, 0, 0, 0.0])
    hole = ones((12, 12))
    hole[5:7, 5:7] = 0
    for u, new in (
        (rain, refine(rain, 2)),
        (hole, refine(hole, 2, axis=(0, 1))),
        (rain, shift(rain, 0.3)),
    ):
        assert new.min() >= 0
        assert new.mean() == approx(u.mean(), abs=1e-14)
    assert refine(rain, 2, bounded=False).min() < -1


def test_no_water_appears_that_was_never_there():
    assert remap([27.8, 28.4, 32.6], [0, 5, 15, 25], [24, 25]) == approx([32.6])
    found = remap([0, 0, 10], arange(4), arange(7) / 2)
    assert 0 <= found.min() <= found.max() <= 10


def test_trends_peaks_and_ends_keep_their_order():
    found = remap([9, 3, -3, -9], widths=[0.75] * 4, new_widths=[0.5] * 6)
    assert found == approx([10, 6, 2, -2, -6, -10])

    def error(n):
        x, y = linspace(0.3, 0.3 + 2 * np.pi, n + 1), linspace(0.3, 0.3 + 2 * np.pi, 2 * n + 1)
        u, exact = (-np.diff(np.cos(z)) / np.diff(z) for z in (x, y))
        return max(abs(remap(u, x, y) - exact).max(), abs(refine(u, 2) - exact).max())

    assert np.log2(error(40) / error(80)) > 6.5
    for scheme in ("cwz753", "cweno3", "wao53", "lean9"):
        assert refine(arange(12) + 0.5, 2, scheme) == approx(arange(24) / 2 + 0.25)
    assert refine([0.5, 1.5, 2.5], 2) == approx(arange(6) / 2 + 0.25)
    plane, fine = (np.mgrid[:n, :n] + 0.5 for n in (9, 18))
    assert refine(plane[0] + 2 * plane[1], 2, axis=(0, 1)) == approx((fine[0] + 2 * fine[1]) / 2)


@pytest.mark.parametrize("rank", [2, 3])
def test_boxes_do_not_overshoot_at_jumps_and_spare_smooth_peaks(rank):
    axes = tuple(range(rank))

    def averages(function, n, each):
        points = (np.indices((n * each,) * rank) + 0.5) / (n * each) - 0.5
        return function(points).reshape((n, each) * rank).mean(axis=tuple(2 * k + 1 for k in axes))

    for inside in (lambda x: abs(x).sum(0) < 0.3, lambda x: (x * x).sum(0) < 0.07):
        found = refine(1 + averages(inside, 20, 3), 2, axis=axes)
        assert 1 - 1e-12 <= found.min() <= found.max() <= 2 + 1e-12
    for smooth in (
        lambda x: np.cos(2 * np.pi * x - 0.2).prod(0),
        lambda x: np.sin(2 * np.pi * x.sum(0) + 1),
    ):
        u = 3 + averages(smooth, 24, 1)
        options = {"axis": axes, "boundary": "periodic"}
        assert refine(u, 2, **options) == approx(refine(u, 2, bounded=False, **options), abs=1e-9)


def test_missing_is_missing():
    assert remap([8, 7, 6, 5, 4, 3, nan], arange(8), [0, 1.5, 6]) == approx([7.75, 4.75])
    random = np.random.default_rng(0)
    radar = np.where(random.random((40, 40)) < 0.04, nan, random.random((40, 40)))
    fine = refine(radar, 2, axis=(0, 1)).reshape(40, 2, 40, 2)
    assert fine.mean(axis=(1, 3)) == approx(radar, nan_ok=True)
    assert np.isnan(faces(radar)[0]).mean() > 0.1

    u, edges = np.ma.masked_array(arange(9.0) ** 2), np.ma.masked_array(arange(10.0))
    assert np.array_equal(faces(u, "weno5-z"), faces(u.data, "weno5-z"))
    assert np.array_equal(remap(u, edges, edges[::3]), remap(u.data, edges.data, edges.data[::3]))


def pressure(q):
    return 0.4 * (q[2] - q[1] ** 2 / q[0] / 2)


def test_a_gas_stays_a_gas():
    step = arange(16) < 8
    q = array([np.where(step, 1, 1e-3), np.where(step, 0, 3e-2), np.where(step, 2.5e8, 2.95)])
    for side in faces(q, gas=IdealGas()):
        assert side[0].min() > 0 and pressure(side).min() > 0
    for bad in (-1e-9, 0):
        q = array([ones(12), np.zeros(12), np.where(arange(12) == 6, bad, 1 + arange(12))])
        found = reconstruct(q, ["upper", "limited"], gas=IdealGas())
        assert np.isfinite(found["upper"]).all()
        assert np.array_equal(found["upper"][:, 6], q[:, 6]) and found["limited"][:, 6].any()

    r, y = array([1, 1, 1, 0.8, 0.3, 0.1, 0.1, 0.1]), array([0, 0, 0, 0.2, 1, 1, 1, 1])
    fine = refine([r, 0 * r, 2.5 * r, r * y], gas=IdealGas(scalars=1))
    assert 0 <= (fine[3] / fine[0]).min() <= (fine[3] / fine[0]).max() <= 1


def test_a_cold_fast_gas_is_accurate():
    nodes, weights = np.polynomial.legendre.leggauss(6)
    x = (arange(32) + (1 + nodes[:, None]) / 2) * np.pi / 16
    density = 1 + np.sin(x) / 2
    q = weights / 2 @ array([density, density * np.cos(x), 2.5e-4 + density * np.cos(x) ** 2 / 2])
    upper = faces(q, gas=IdealGas(), boundary="periodic")[1]
    assert upper[0] == approx(1 + np.sin(arange(1, 33) * np.pi / 16) / 2, abs=1e-7)


def test_a_gas_in_float_has_no_unit():
    q = array([1 + (arange(16) < 8), np.sin(arange(16) ** 2) / 4, 1 + 9 * (arange(16) < 8)])
    for units, positive in (([1e-31, 1e8, 1e-15], 0.01), ([1e-27, 1, 1e-27], 1e-13)):
        gas, scale = IdealGas(primitive=True, positive=positive), array(units)[:, None]
        found = faces(float32(q * scale), gas=gas)[1] / scale
        assert found == approx(faces(q, gas=gas)[1], abs=1e-4)


@pytest.mark.parametrize(
    ("u", "grids", "expected"),
    [
        (
            float32([1, 2, 3, 4]),
            dict(edges=1.7e9 + 60 * arange(5), new_edges=1.7e9 + 120 * arange(3)),
            [1.5, 3.5],
        ),
        (
            arange(7) + 0.5,
            dict(widths=[1] * 6 + [1e20], new_widths=[1.5] * 4, mask=arange(7) < 6),
            [0.75, 2.25, 3.75, 5.25],
        ),
        (
            arange(7) + 0.5,
            dict(widths=[1] * 6 + [nan], new_widths=[1.5] * 4, mask=arange(7) < 6),
            [0.75, 2.25, 3.75, 5.25],
        ),
        (arange(10.0), dict(edges=cumsum([0] + [0.1] * 10), new_edges=[0, 0.5, 1, 1]), [2, 7, 9.5]),
        ([1, 2], dict(widths=[1, 1], new_widths=[1, 1 + 1e-7, 0]), [1, 2, 2]),
        (arange(5000, dtype="f4"), dict(widths=ones(5000), new_widths=ones(4995)), arange(4995)),
        (
            [9, 7, 5, 5, 3, 1],
            dict(widths=[1e3] * 3 + [1e-3] + [1e3] * 2, new_widths=[500] * 10),
            9.5 - arange(10),
        ),
        ([1e20, 1.0], dict(edges=[0, 1e-20, 1], new_edges=[0, 1.0]), [2]),
        (arange(4.0), dict(edges=arange(2, 7.0), new_widths=[2, 2.0]), [0.5, 2.5]),
        (
            arange(8.0),
            dict(edges=linspace(0, 360, 9), new_edges=[-180, -90, 0, 90, 180], boundary="periodic"),
            [4.5, 6.5, 0.5, 2.5],
        ),
    ],
)
def test_grids_keep_their_precision_and_their_meaning(u, grids, expected):
    found = remap(u, **grids)
    assert found == approx(expected, abs=1e-5)
    assert (found.dtype == float32) == (np.asarray(u).dtype == float32)


def test_real_thin_layers_are_fitted():
    x, y = np.geomspace(1e-12, 1, 121), np.geomspace(1e-12, 1, 78)
    u, exact = (np.diff(z * np.log(z) - z) / np.diff(z) for z in (x, y))
    assert remap(u, x, y) == approx(exact, abs=1e-3)


def test_finite_data_give_finite_results_whatever_their_neighbours():
    tiny = remap(
        [0, 0, 0, 1e-306, 0, 0, 0, 0, 0], widths=[1] * 4 + [0] + [1] * 4, new_edges=[0, 3.5, 8]
    )
    assert tiny @ [3.5, 4.5] == approx(1e-306, rel=1e-12, abs=0)
    assert remap(np.tile([1e300, 0], 100), arange(201.0), [0, 100.5, 200]) @ [
        100.5,
        99.5,
    ] == approx(1e302)
    u = array([2, 0, 0, 2, 0, 1, 0, 0]) * 1e-305
    alone, beside = (faces(v, "lean7", mask=arange(8) < 7)[1] for v in (u, [u, np.eye(8)[0]]))
    assert np.array_equal(alone, beside[0], equal_nan=True)


def test_long_runs_of_vanished_layers_keep_their_column():
    widths = np.concatenate([ones(8), np.zeros(300_000), ones(8)])
    u = cumsum(widths) - 0.5
    assert remap(u, widths=widths, new_widths=[0.5] * 32) == approx(arange(32) / 2 + 0.25)


def test_fractions_with_shared_weights_sum_to_one():
    parts = np.random.default_rng(1).random((3, 12, 14)) ** 4
    parts /= parts.sum(axis=0)
    for found in (
        remap(parts, arange(15) ** 1.5, linspace(0, 50, 20), shared=True),
        shift(parts, 0.3, shared=True),
        refine(parts, 2, axis=(1, 2), shared=True),
    ):
        assert found.sum(axis=0) == approx(1, abs=1e-12)
        assert found.min() >= 0


def test_nothing_flows_in_through_a_zero_boundary():
    moved = shift(ones(10), 2.5, boundary="zero")
    assert moved.sum() == approx(7.5) and moved[:2].tolist() == [0, 0]


def test_numpy_flags_daemon_threads_and_forks():
    assert faces([0, 0, 1, 0.0, 0], monotone=np.True_)[1].min() == 0
    program = """if True:
        import os, threading, time, numpy, cweno
        u = numpy.ones(1 << 18)
        cweno.faces(u, threads=2)
        if os.fork() == 0:
            plan = cweno.Plan(threads=2)
            os._exit(len(os.listdir("/proc/self/task")) < 2)
        assert os.wait()[1] == 0
        def work():
            while True:
                cweno.faces(u)
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.05)
    """
    subprocess.run(
        [sys.executable, "-c", program], check=True, env=os.environ | {"OMP_NUM_THREADS": "1"}
    )
