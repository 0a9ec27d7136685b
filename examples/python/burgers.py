"""Burgers' equation by finite differences and flux splitting. Usage: burgers.py PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import cweno

n = 100
x = (np.arange(n) + 0.5) / n
plan = cweno.Plan("lean7", boundary="periodic")


def rate(u: NDArray[np.floating]) -> NDArray[np.floating]:
    return -np.diff(plan.fluxes(u, flux=u * u / 2, speed=u)) * n


figure = Figure(figsize=(7, 2.6), layout="constrained")
axes = figure.add_subplot(xlabel="x", ylabel="u")
u = 0.5 + np.sin(2 * np.pi * x)
for step in range(1, 601):
    stage = u
    for kept in (0, 3 / 4, 1 / 3):  # Shu and Osher's Runge-Kutta method
        stage = kept * u + (1 - kept) * (stage + 5e-4 * rate(stage))
    u, time = stage, step * 5e-4
    if step == 100:  # before the shock, u is constant along straight characteristics
        assert np.abs(u - 0.5 - np.sin(2 * np.pi * (x - u * time))).max() < 1e-6
    if step in (100, 300, 600):
        axes.plot(x, u, ".-", label=f"t = {time:.2f}")
assert abs(u.mean() - 0.5) < 1e-13 and u.max() < 1.5
axes.legend()
figure.savefig(sys.argv[1], dpi=90)
