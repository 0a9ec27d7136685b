"""What Python adds to the library's columns: NaN as a mask, the outputs' shapes, and refusals."""

import numpy as np
import pytest
from numpy import arange, float32, inf, nan
from pytest import approx

import cweno

T, SIGMA, E = [20, 15, 10, 5], [24, 25, 26, 27], arange(0, 41, 10)


@pytest.mark.parametrize("new_edges", [[20, 30, 40], [40, 20, 0]])
def test_widths_need_new_edges_from_zero(new_edges):
    with pytest.raises(ValueError, match="widths start at 0"):
        cweno.remap(T, widths=[10] * 4, new_edges=new_edges)
    with pytest.raises(ValueError, match="widths start at 0"):
        cweno.covered(widths=[10] * 4, new_edges=new_edges)


def test_nothing_is_found_under_the_sea_floor():
    e = [0, 10.1, 20.1, 30.1]
    assert cweno.remap([1, 2, nan], float32(e), e) == approx([1, 2, nan], nan_ok=True)


def test_bins_may_be_open_and_each_end_decides_by_itself():
    assert cweno.transform(T, SIGMA, [-inf, 25.5, inf], E)[1] == approx([20, 20])
    for top in (27, 26.999):
        assert cweno.transform(T, SIGMA, [24, 25, 26, top], E)[1][0] == approx(15)


def test_a_layer_needs_the_coordinate_on_both_its_edges():
    on_edges = np.array([[24, 25, 26, 27, 28], [24, 25, 26, nan, 28]])
    u = np.tile(T, (2, 1))
    expected = np.array([[15, 25], [15, 5]])
    assert cweno.transform(u, on_edges, [24, 25.5, 28], E)[1] == approx(expected)
    assert cweno.transform(u.T, on_edges.T, [24, 25.5, 28], E, 0)[1] == approx(expected.T)
    assert cweno.transform(u.T, on_edges[1], [24, 25.5, 28], E, 0)[1][:, 0] == approx([15, 5])


@pytest.mark.parametrize("boundary", ["ghost", "extend", ("ghost", "mirror"), "periodic"])
def test_outputs_by_cell_and_by_face_go_together(boundary):
    u = np.sign(np.sin(arange(26.0)))
    names = ["below", "above", "shares", "upper", "coefficients", "theta"]
    found = cweno.reconstruct(u, names, "lean7", boundary=boundary)
    cells = found["below"].size - 1
    assert (
        found["upper"].shape == found["theta"].shape == found["coefficients"].shape[1:] == (cells,)
    )
    assert np.array_equal(found["upper"], found["below"][1:])
    assert found["shares"].shape[1] == cells + 2
    assert np.array_equal(found["shares"][0, 1:-1], found["theta"])


def test_a_result_that_is_too_large_is_refused_before_the_data_are_read():
    # Reading this many would take months.
    edges = np.broadcast_to(arange(3.0), (10**8, 10**8, 3))
    u = np.broadcast_to(nan, (10**8, 10**8, 2))
    for call in (
        lambda: cweno.covered(edges, [0, 2]),
        lambda: cweno.remap(u, [0, 1, 2], [0, 2]),
        lambda: cweno.transform(u, u, [0, 2], [0, 1, 2]),
        lambda: cweno.refine(u),
    ):
        with pytest.raises(MemoryError):
            call()
