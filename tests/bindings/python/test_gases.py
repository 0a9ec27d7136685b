"""clamp7, a magnetised gas and positive fluxes, as Python gives them."""

from pathlib import Path

import numpy as np
import pytest

import cweno


@pytest.mark.parametrize(
    ("column", "options"), [(1, {}), (3, {"keep_sign": False}), (5, {"peaks": 0.25})]
)
def test_clamp7_has_its_stored_values(column, options):
    rows = np.genfromtxt(Path(__file__).parents[2] / "data/clamp7.csv", delimiter=",")[1:]
    found = cweno.faces(rows[:, 0], "clamp7", boundary="ghost", **options)
    np.testing.assert_allclose(np.transpose(found), rows[3:-3, column : column + 2], atol=1e-11)


def test_clamp7_refuses_weights_but_for_the_scale_free_ones():
    cweno.faces(np.ones(9), "clamp7", weights="scale-free")
    with pytest.raises(ValueError, match="clamp7 has no weights"):
        cweno.faces(np.ones(9), "clamp7", epsilon=1e-6)


def test_a_wall_negates_the_normal_velocity_and_field():
    w = np.random.default_rng(1).uniform(1, 2, (8, 12))
    gas = cweno.IdealGas(primitive=True, magnetic=True, normal=1)
    found = cweno.reconstruct(w, ["below", "above"], "clamp7", gas=gas, boundary="mirror")
    signs = [1, 1, -1, 1, 1, 1, -1, 1]
    np.testing.assert_array_equal(found["below"][:, 0], signs * found["above"][:, 0])


def test_fluxes_count_the_faces_that_were_limited():
    w = np.repeat([[1, 1e-3], [-9, 9], [1e-6, 1e-6]], 10, axis=1)
    safe = cweno.Plan("clamp7", gas=cweno.IdealGas(primitive=True))
    fluxes, limited = safe.counted_fluxes(w)
    plain = cweno.fluxes(w, "clamp7", gas=cweno.IdealGas(primitive=True, positive=0))
    assert limited == (fluxes != plain).any(axis=0).sum() > 0
    assert safe.counted_fluxes(np.tile(w[:, None, None, None], (2, 1, 3, 1)))[1] == 6 * limited
