"""The magnetised shock tube of Brio and Wu, in waves and in fields. Usage: brio_wu.py PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import cweno

Array = NDArray[np.floating]
GAMMA, CELLS = 2.0, 400


# The rows of w are density, three velocities, pressure and the three components of B.
def conserved(w: Array) -> Array:
    density, v, p, b = w[0], w[1:4], w[4], w[5:]
    energy = p / (GAMMA - 1) + (density * v * v + b * b).sum(0) / 2
    return np.vstack([density, density * v, energy, b])


def primitive(q: Array) -> Array:
    density, v, b = q[0], q[1:4] / q[0], q[5:]
    p = (GAMMA - 1) * (q[4] - (density * v * v + b * b).sum(0) / 2)
    return np.vstack([density, v, p, b])


def flux(w: Array) -> Array:
    v, b = w[1:4], w[5:]
    total_pressure = w[4] + (b * b).sum(0) / 2
    f: Array = v[0] * conserved(w) - b[0] * np.vstack([0 * b[0], b, (v * b).sum(0), v])
    f[1] += total_pressure
    f[4] += total_pressure * v[0]
    return f


def fastest(w: Array) -> Array:
    """A bound on |u| plus the fast speed."""
    return np.asarray(abs(w[1]) + np.sqrt((GAMMA * w[4] + (w[5:] ** 2).sum(0)) / w[0]))


def solve(characteristic: bool) -> Array:
    gas = cweno.IdealGas(GAMMA, primitive=True, magnetic=True, characteristic=characteristic)
    plan = cweno.Plan("clamp7", gas=gas)

    def rate(q: Array) -> Array:
        below, above = plan.reconstruct(primitive(q), ["below", "above"]).values()
        speed = np.maximum(fastest(below), fastest(above))
        rusanov = flux(below) + flux(above) - speed * (conserved(above) - conserved(below))
        return np.asarray(-np.diff(rusanov) * CELLS / 2)

    states = [[1, 0, 0, 0, 1, 0.75, 1, 0], [0.125, 0, 0, 0, 0.1, 0.75, -1, 0]]
    q = conserved(np.repeat(np.transpose(states), CELLS // 2, axis=1))
    for _ in range(CELLS):  # to t = 0.1, at a CFL number under 0.4
        stage = q
        for kept in (0, 3 / 4, 1 / 3):  # Shu and Osher's Runge-Kutta method
            stage = kept * q + (1 - kept) * (stage + 0.1 / CELLS * rate(stage))
        q = stage
    return primitive(q)


in_fields, in_waves = solve(characteristic=False), solve(characteristic=True)
ringing = [abs(np.diff(w[1])).sum() for w in (in_fields, in_waves)]
print(f"The velocity's total variation is {ringing[0]:.2f} in fields, {ringing[1]:.2f} in waves.")
assert ringing[1] < ringing[0] and abs(in_waves[0].mean() - 0.5625) < 1e-9

figure = Figure(figsize=(8, 3), layout="constrained")
x = (np.arange(CELLS) + 0.5) / CELLS
for axes, row, name in zip(figure.subplots(1, 2), (0, 1), ("density", "velocity"), strict=True):
    axes.plot(x, in_fields[row], color="tab:orange", linewidth=1, label="field by field")
    axes.plot(x, in_waves[row], color="tab:blue", linewidth=1, label="in waves")
    axes.set(xlabel="x", title=name)
figure.axes[0].legend()
figure.savefig(sys.argv[1], dpi=90)
