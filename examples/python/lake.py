"""A lake at rest over a rough bed stays so if depth and bed are blended with the same shares."""

import numpy as np
from numpy.typing import NDArray

import cweno

Array = NDArray[np.floating]
n, gravity = 100, 9.81
x = (np.arange(n) + 0.5) / n
bed = 0.4 * (np.abs(x - 0.3) < 0.1) + 0.3 * np.exp(-200 * (x - 0.7) ** 2)
plan = cweno.Plan("lean7", boundary="periodic")


def rate(state: Array, balanced: bool) -> Array:
    """The shallow-water equations by finite differences, with the source split as the flux is.

    At rest the flux g h^2 / 2 is g (H^2 - 2 H b + b^2) / 2, so a linear derivative cancels it.
    """
    depth, discharge = state
    flux = np.stack([discharge, discharge**2 / depth + gravity * depth**2 / 2])
    damped = np.stack([depth + bed, discharge])
    speed = np.max(np.abs(discharge / depth) + np.sqrt(gravity * depth))
    at_faces = np.zeros((4, n))
    for sign, face, roll in ((1, "upper", 0), (-1, "lower", -1)):
        own = plan.reconstruct((flux + sign * speed * damped) / 2, [face, "shares"])
        shares = own["shares"][:, 1] if balanced else None
        source = plan.reconstruct(np.stack([bed, bed**2]) / 2, [face], weights_from=shares)
        at_faces += np.roll(np.concatenate([own[face], source[face]]), roll, -1)
    mass, momentum, slope, slope_of_square = (at_faces - np.roll(at_faces, 1, -1)) * n
    return -np.stack([mass, momentum + gravity * ((depth + bed) * slope - slope_of_square / 2)])


drifts = []
for balanced in (False, True):
    state = np.stack([1 - bed, np.zeros(n)])
    for _ in range(200):
        stage = state
        for kept in (0, 3 / 4, 1 / 3):  # Shu and Osher's Runge-Kutta method
            stage = kept * state + (1 - kept) * (stage + 1e-3 * rate(stage, balanced))
        state = stage
    drifts.append(np.abs(state[0] + bed - 1).max())
print(
    f"the surface drifts by {drifts[0]:.0e} with its own weights, {drifts[1]:.0e} with given ones"
)
assert drifts[1] < 1e-13 < 1e-10 < drifts[0]
