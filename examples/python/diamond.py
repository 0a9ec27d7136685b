"""Measures the overshoot of one polynomial over two axes against that of sweeps."""

import numpy as np
from numpy.typing import NDArray

import cweno

n = 64
fine = (np.arange(8 * n) + 0.5) / (8 * n) - 0.5
diamond = (np.abs(fine[:, None]) + np.abs(fine) < 0.1).reshape(n, 8, n, 8).mean(axis=(1, 3))
weights = cweno.gauss(4)[1]


def upper_faces(u: NDArray[np.floating], way: str) -> list[NDArray[np.floating]]:
    if way == "sweeps":
        return [cweno.faces(u, "lean7", axis, boundary="periodic")[1] for axis in (0, 1)]
    plan = cweno.Plan("lean7", boundary="periodic", face_gauss=4, bounded=way == "bounded")
    nodes = plan.evaluate(u, (0, 1)).reshape(2, 2, 4, n, n)
    return [np.tensordot(weights, nodes[axis, 1], 1) for axis in (0, 1)]


for way in ("sweeps", "bounded", "bounded=False"):
    u, overshoot = diamond, 0.0
    for _ in range(5 * n):  # once round, along the diagonal
        stage = u
        for kept in (0, 3 / 4, 1 / 3):
            f, g = upper_faces(stage, way)
            change = np.roll(f, 1, 0) - f + np.roll(g, 1, 1) - g
            stage = kept * u + (1 - kept) * (stage + 0.2 * change)
        u = stage
        overshoot = max(overshoot, float(u.max()) - 1, -float(u.min()))
    print(f"{way}: overshoot {overshoot:.1e}, mean error {np.abs(u - diamond).mean():.4f}")
    assert abs(u.sum() - diamond.sum()) < 1e-9
