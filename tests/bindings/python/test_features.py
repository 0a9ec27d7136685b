"""Limits, outputs, columns and boxes, as a NumPy user spells them."""

import copy
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import cweno

ROOT = Path(__file__).parents[3]
RANDOM = np.random.default_rng(3)
Q = 0.05 + RANDOM.random((3, 30)) ** 4


def test_fluxes_of_a_scalar_a_system_and_a_gas():
    u = np.sin(np.arange(64) * np.pi / 32)
    found = cweno.fluxes(u, flux=2 * u, speed=2, boundary="periodic")
    assert found[1:] == approx(2 * cweno.faces(u, boundary="periodic")[1], abs=1e-14)
    identity = np.broadcast_to(np.eye(3)[..., None], (3, 3, 31))
    waves = cweno.fluxes(Q, flux=Q, speed=[[1], [1], [1]], left=identity, right=identity)
    assert waves[:, 1:] == approx(cweno.faces(Q)[1])
    rest = np.array([1, 0, 0, 2.5])[:, None, None] * np.ones((9, 5))
    found = cweno.fluxes(rest, gas=cweno.IdealGas(normal=1), axis=1)
    assert found.shape == (4, 10, 5) and found[:, 4, 2] == approx([0, 0, 1, 0])
    with pytest.raises(ValueError, match="speed has shape"):
        cweno.fluxes(u, flux=u, speed=u[1:])


def test_given_weights_make_a_call_linear():
    shares = cweno.reconstruct(Q[0], ["shares"])["shares"]
    each = cweno.faces(Q, weights_from=shares)[1]
    assert each[0] == approx(cweno.faces(Q[0])[1], abs=1e-14)
    assert cweno.faces(Q.sum(axis=0), weights_from=shares)[1] == approx(each.sum(axis=0), abs=1e-14)


def test_totals_covered_and_a_transform():
    edges, new_edges, wet = np.arange(31.0), [-5, 10.5, 20, 40], Q > 0.06
    covered = cweno.covered(edges, new_edges, mask=wet)
    assert covered.sum(axis=1) == approx(wet.sum(axis=1))
    totals = cweno.remap(Q, edges, new_edges, mask=wet, totals=True)
    assert totals == approx(covered * cweno.remap(Q, edges, new_edges, mask=wet))
    assert cweno.covered(widths=np.ones((4, 2)), new_widths=[3, 3], axis=0).tolist() == [
        [3, 3],
        [1, 1],
    ]
    sigma = np.where(np.arange(30) == 7, np.nan, np.sin(edges[1:]))
    averages, thickness = cweno.transform(Q, sigma, [-1, 0, 0.5, 1], edges=edges)
    assert (averages * thickness).sum(axis=1) == approx(Q.sum(axis=1) - Q[:, 7])
    with pytest.raises(ValueError, match=r"bins\[2\]"):
        cweno.transform(Q, sigma, [-1, 0.5, 0, 1], edges=edges)
    with pytest.raises(ValueError, match="coordinate has extents"):
        cweno.transform(Q, np.ones(29), [0, 1], edges=edges)


def test_the_manual_says_which_scheme_takes_which_feature():
    u = 1 + Q[0]
    calls = {
        "Faces": lambda s: (
            cweno.faces(Q, s, monotone=True, gas=cweno.IdealGas(), boundary="one-sided"),
            cweno.fluxes(u, s, flux=u, speed=1),
        ),
        "The polynomial": lambda s: (cweno.refine(u, 2, s), cweno.shift(u, 0.5, scheme=s)),
        "Stretched": lambda s: cweno.faces(u, s, edges=np.arange(31) ** 2),
        "Shared": lambda s: cweno.faces(Q, s, shared=True),
        "Point": lambda s: cweno.faces(u, s, input="points"),
        "Masks": lambda s: (
            cweno.faces(u, s, mask=u > 1.1),
            cweno.remap([1], [0, 1], [0, 1], scheme=s),
        ),
        "One polynomial": lambda s: cweno.coefficients(Q, s, (0, 1)),
    }
    page = (ROOT / "docs/schemes.md").read_text()
    head, _, *rows = re.search(r"^\| Feature.*?\n\n", page, re.S | re.M)[0].strip().splitlines()
    groups = [re.findall(r"`(.+?)`", cell) for cell in head.split("|")[2:-1]]
    assert len(rows) == len(calls)
    for row, (start, call) in zip(rows, calls.items(), strict=True):
        feature, *marks = (cell.strip() for cell in row.split("|")[1:-1])
        assert feature.startswith(start)
        for scheme in (scheme.name for scheme in cweno.schemes()):
            matches = (any(re.fullmatch(p.replace("*", ".*"), scheme) for p in g) for g in groups)
            if marks[list(matches).index(True)] == "yes":
                call(scheme)
            else:
                with pytest.raises(ValueError, match="scheme is"):
                    call(scheme)


def test_limits_by_field_walls_and_shared_weights():
    lower, upper = cweno.faces(Q - 0.05, floor=[0, None, 0], courant=0.4)
    assert min(lower[::2].min(), upper[::2].min()) >= 0 > lower[1].min()
    found = cweno.reconstruct(Q, ["below", "above"], boundary=("mirror", "extend"), odd=[1])
    assert np.array_equal(found["below"][:, 0], found["above"][:, 0] * [1, -1, 1])
    fractions = Q / Q.sum(axis=0)
    for shared in (True, Q[0], Q[:2]):
        assert cweno.faces(fractions, shared=shared)[0].sum(axis=0) == approx(1, abs=1e-15)
    gas = cweno.IdealGas(primitive=True, positive=0.5)
    assert (cweno.faces(Q, gas=gas)[1][::2] >= 0.5 * Q[::2]).all()


def test_every_output_and_the_hosts_own_eigenvectors():
    found = cweno.reconstruct(Q, ["upper", "theta", "shares", "limited"], "lean7", floor=0.05)
    assert found["shares"].sum(axis=0) == approx(1)
    assert np.array_equal(found["shares"][0], found["theta"])
    assert np.array_equal(~found["limited"], found["upper"] == cweno.faces(Q, "lean7")[1])
    identity = np.broadcast_to(np.eye(3)[..., None], (3, 3, 30))
    waves = cweno.reconstruct(Q, ["upper"], left=identity, right=identity)
    assert waves["upper"] == approx(cweno.faces(Q)[1])


def test_a_plan_pickles_copies_and_prints():
    edges = np.arange(31.0) ** 2
    plan = cweno.Plan("lean5", edges=edges, shared=Q[0], gas=cweno.IdealGas(characteristic=False))
    expected = plan.faces(Q)
    edges[:] = 0
    for twin in (pickle.loads(pickle.dumps(plan)), copy.copy(plan), copy.deepcopy(plan)):
        assert np.array_equal(twin.faces(Q), expected)
    assert repr(cweno.Plan("lean7", floor=0)) == "cweno.Plan('lean7', floor=0)"


def test_masked_arrays_come_back_masked():
    u = np.ma.masked_equal(np.float32([[0, 0, 35, 35, 0], [1, 2, 3, 4, 5]]), 0)
    upper = cweno.faces(u)[1]
    assert np.array_equal(upper.mask, u.mask)
    assert upper.compressed() == approx([35, 35, 1.5, 2.5, 3.5, 4.5, 5.5])
    assert np.array_equal(cweno.faces(u.data, mask=~u.mask)[1], upper.data, equal_nan=True)
    assert cweno.remap(u, range(6), [0, 2, 5]).tolist() == [[None, 35], [1.5, 4]]


@pytest.mark.parametrize("shape", [(9,), (4, 9), (2, 3, 2, 2, 9)])
def test_columns_of_any_rank(shape):
    edges = np.cumsum(0.5 + RANDOM.random((*shape[:-1], 10)), axis=-1)
    centres = (edges[..., 1:] + edges[..., :-1]) / 2
    assert cweno.faces(centres, edges=edges, boundary="one-sided")[1] == approx(edges[..., 1:])
    assert cweno.remap(centres, edges, [2, 3, 4]) == approx(np.ones((*shape[:-1], 1)) * [2.5, 3.5])
    by_widths = cweno.remap(centres.T, widths=np.diff(edges).T, new_widths=[1, 1], axis=0)
    assert by_widths[1] == approx(edges[..., 0].T + 1.5)
    moves = RANDOM.integers(-20, 20, shape[:-1])
    expected = np.take_along_axis(centres, (np.arange(9) - moves[..., None]) % 9, -1)
    assert np.array_equal(cweno.shift(centres, moves, boundary="periodic"), expected)


def test_derivatives_and_points():
    x = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    for side in cweno.derivatives(np.sin(x), x[1], boundary="periodic"):
        assert side == approx(np.cos(x), abs=1e-8)
    below, above = cweno.derivatives(np.abs(x**2 - x[32] ** 2), x**2, scheme="lean7")
    assert (below[[0, 32]], above[[32, -1]]) == (approx(-1), approx(1))
    assert cweno.faces(np.arange(9) ** 2, input="points")[1][4] == approx(4.5**2)


def test_several_axes():
    i, j = np.mgrid[:9, :10]
    u = np.stack([i * j, i - j], axis=1).astype(float)  # (i, field, j)
    options = {"axis": (0, 2), "boundary": {0: "ghost", -1: ("ghost", "ghost")}}
    inner = np.s_[3:-3, 3:-3]
    assert cweno.evaluate(u, [(0.5, -0.2)], **options)[0, :, 0] == approx(
        ((i + 0.5) * (j - 0.2))[inner]
    )
    assert cweno.coefficients(u, **options)[cweno.terms(2).index((1, 1)), :, 0] == approx(0.25)
    fine = cweno.refine(u, (2, 3), **options)
    assert fine[0, 1, :3] == approx(-0.25 + np.array([1, 0, -1]) / 3)
    assert fine.shape == (6, 2, 12)
    assert cweno.evaluate(u, face_gauss=2, **options).shape == (8, 3, 2, 4)


def test_a_plan_runs_inside_numba():
    numba = pytest.importorskip("numba")
    from cweno.numba import faces

    compiled = faces(cweno.Plan("lean7", boundary="periodic"))

    @numba.njit
    def jumps(u):
        lower, upper = np.empty_like(u), np.empty_like(u)
        compiled(u, lower, upper)
        return upper - lower

    lower, upper = cweno.faces(Q[0], "lean7", boundary="periodic")
    assert np.array_equal(jumps(Q[0]), upper - lower)
    with pytest.raises(ValueError, match="cells of u"):
        compiled(Q[0], np.empty(3), np.empty(3))
