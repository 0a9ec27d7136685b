"""Turns a distorted level set into a signed distance. Usage: level_set.py PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import cweno

x, y = np.meshgrid(*[np.linspace(-2, 2, 101)] * 2)
dx = 0.04
distance = np.hypot(x, y) - 1
start = distance * (0.3 + 0.5 * (x - 1) ** 2 + 0.5 * (y - 1) ** 2)
sign = start / np.hypot(start, dx * np.hypot(*np.gradient(start, dx)))


def rate(phi: NDArray[np.floating]) -> NDArray[np.floating]:
    """sign (1 - |grad phi|), with Godunov's choice between the two one-sided derivatives."""
    square = np.zeros_like(phi)
    for axis in (0, 1):
        below, above = cweno.derivatives(phi, dx, axis, scheme="lean7")
        square += np.maximum(np.maximum(np.sign(sign) * below, -np.sign(sign) * above), 0) ** 2
    return np.asarray(sign * (1 - np.sqrt(square)))


phi = start
for _ in range(250):
    stage = phi
    for kept in (0, 3 / 4, 1 / 3):  # Shu and Osher's Runge-Kutta method
        stage = kept * phi + (1 - kept) * (stage + 0.3 * dx * rate(stage))
    phi = stage
error = np.abs(phi - distance)[np.abs(distance) < 0.5].max()
print(f"largest error within 0.5 of the circle: {error:.1e}")
assert error < dx / 10

figure = Figure(figsize=(6, 3.1), layout="constrained")
for place, (title, field) in enumerate({"Before": start, "After": phi}.items(), 1):
    axes = figure.add_subplot(1, 2, place, title=title, aspect=1)
    axes.contour(x, y, field, np.linspace(-1, 1, 11), colors="C0", linewidths=0.7)
    axes.contour(x, y, field, [0], colors="k")
figure.savefig(sys.argv[1], dpi=90)
