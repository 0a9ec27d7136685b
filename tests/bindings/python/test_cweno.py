"""Runs against the installed package. CWENO_COMMAND names the command to compare with."""

import io
import os
import signal
import subprocess
import threading

import numpy as np
import pytest

import cweno

U = np.random.default_rng(1).normal(size=40)


def command(*arguments, text=""):
    program = os.environ.get("CWENO_COMMAND", "build/dev/bin/cweno")
    done = subprocess.run(
        [program, *arguments], input=text, text=True, capture_output=True, check=True
    )
    return np.loadtxt(io.StringIO(done.stdout), delimiter=",", skiprows=1).T


@pytest.mark.parametrize("scheme", [scheme.name for scheme in cweno.schemes()])
@pytest.mark.parametrize(("dtype", "precision"), [(np.float64, "double"), (np.float32, "float")])
def test_faces_have_the_bits_of_cpp(scheme, dtype, precision):
    flags = f"--scheme {scheme} --precision {precision} --boundary periodic --floor -2"
    weights = {"peaks": 0.25} if scheme == "clamp7" else {"weights": "paper", "dx": 0.1}
    flags += "".join(f" --{name} {value}" for name, value in weights.items())
    expected = command("reconstruct", "-", *flags.split(), text="\n".join(map(str, U.tolist())))
    found = cweno.faces(U.astype(dtype), scheme, boundary="periodic", floor=-2, **weights)
    assert found[0].dtype == dtype
    assert np.array_equal(found, expected[1:].astype(dtype))


@pytest.mark.parametrize("shape", [(9, 10), (7, 8, 9, 10), (7, 2, 8, 1, 9, 3)])
def test_any_axis_of_any_strides_matches_its_lines(shape):
    u = np.random.default_rng(2).normal(size=(*shape, 2))[::-1, ..., 0].T
    plan = cweno.Plan(parts=3, boundary="mirror", threads=2)
    for axis in range(-1, u.ndim):
        upper = np.apply_along_axis(lambda line: plan.faces(line.copy())[1], axis, u)
        assert np.array_equal(plan.faces(u, axis)[1], upper)
        assert np.array_equal(plan.refine(u, axis), np.apply_along_axis(plan.refine, axis, u))


def test_a_parabola_is_exact_on_a_stretched_grid():
    x = np.array([0, 1, 3, 4, 8, 9, 11, 15])
    u = np.diff(x**3) / (3 * np.diff(x))
    options = {"edges": x, "boundary": "one-sided"}
    assert cweno.faces(u, **options)[1] == pytest.approx(x[1:] ** 2)
    centres = (x[1:] + x[:-1]) / 2
    assert cweno.evaluate(u, [0], **options)[0] == pytest.approx(centres**2)
    assert cweno.coefficients(u, **options)[1] == pytest.approx(centres * np.diff(x))
    assert cweno.refine(u, edges=x, boundary="ghost") == pytest.approx([76 / 3, 148 / 3])
    nodes, weights = cweno.gauss(4)
    assert weights @ cweno.evaluate(u, nodes, **options) == pytest.approx(u)


def test_out_is_written_in_place():
    both = np.zeros((40, 2))
    lower, _ = cweno.faces(U, out=(both[:, 0], both[:, 1]))
    assert lower.base is both
    assert np.array_equal(both.T, cweno.faces(U))
    fine = np.zeros((3, 80))
    cweno.refine(U, out=fine[1, ::-1])
    assert np.array_equal(fine[1, ::-1], cweno.refine(U))


def test_other_real_input_is_converted():
    whole = np.arange(12) ** 2
    packed = np.zeros(12, "u1,f8")["f1"]
    packed[:] = whole
    frozen = np.broadcast_to(whole.astype(float), 12)
    for u in (whole, whole.tolist(), whole.astype(">f8"), whole.astype("f2"), packed, frozen):
        assert np.array_equal(cweno.faces(u), cweno.faces(whole.astype(float)))
    assert cweno.faces(np.zeros((0, 5)))[0].shape == (0, 5)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: cweno.faces(U + 1j), TypeError, "complex"),
        (lambda: cweno.faces(U, -1), TypeError, "axis="),
        (lambda: cweno.Plan(at=[0], parts=2), ValueError, "both set"),
        (lambda: cweno.remap(U, range(41), [0, 2, 1]), ValueError, r"new_edges\[2\]"),
        (lambda: cweno.refine(U, input="points"), ValueError, "need averages"),
        (lambda: cweno.faces([np.ma.masked_less(U, 0)]), TypeError, "masked"),
        (lambda: cweno.faces(U, flor=0), TypeError, "flor"),
        (lambda: cweno.faces(U, floor="0"), TypeError, "floor"),
        (lambda: cweno.faces(U, out=(U.astype("f4"), U + 1)), TypeError, "dtype"),
        (lambda: cweno.faces(U, out=(U, U + 1)), ValueError, "overlaps"),
        (lambda: cweno.faces(U, out=(U[1:], U + 1)), ValueError, "shape"),
        (lambda: cweno.faces(U, out=(np.broadcast_to(0.0, 40), U + 1)), ValueError, "read-only"),
        (lambda: cweno.faces(U, "weno"), ValueError, "must be one of"),
        (lambda: cweno.faces(U, axis=1), ValueError, "axis is 1"),
        (lambda: cweno.faces(3.0), ValueError, "0 dimensions"),
        (lambda: cweno.faces(U[:4], boundary="ghost"), ValueError, "at least 6"),
        (lambda: cweno.faces(U, edges=[0, 2, 1]), ValueError, r"edges\[2\]"),
        (lambda: cweno.faces(U, edges=[]), ValueError, "edges"),
        (lambda: cweno.coefficients(U, "weno5-z"), ValueError, "no polynomial"),
        (lambda: cweno.Plan().evaluate(U), ValueError, "at is not set"),
        (lambda: cweno.run("sod", cfl=0), ValueError, "cfl is 0"),
        (lambda: cweno.run("sod", cell=3), TypeError, "cell"),
        (lambda: cweno.run("jiang-shu", cfl=10), RuntimeError, "cannot go on"),
    ],
)
def test_misuse_is_explained(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_run_has_the_bits_of_the_command():
    solution = cweno.run("lax", cells=64)
    expected = command("run", "lax", "--cells", "64")
    assert np.array_equal([solution.x, *solution.fields.values()], expected)
    error = np.abs(solution.fields["density"] - solution.exact["density"]).mean()
    assert solution.l1_error["density"] == pytest.approx(error)
    again = cweno.run("file", initial=U, equation="burgers", ends="periodic", time=0.01)
    assert again.fields["u"].sum() == pytest.approx(U.sum())


def test_ctrl_c_interrupts_a_run():
    # The timer's thread can only act if the run has released the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        cweno.run("jiang-shu", time=1e9)
    signal.signal(signal.SIGINT, previous)
