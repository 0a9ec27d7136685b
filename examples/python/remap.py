"""Remaps an ocean column to and fro between two sets of layers. Usage: remap.py PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure

import cweno

s = np.linspace(0, 1, 41)
edges, other = 400 * s**1.5, 400 * s**1.2
depth = (edges[1:] + edges[:-1]) / 2
start = np.where(depth < 50, 20, 11 + 5 * np.exp(-depth / 150) + np.sin(depth / 25))

figure = Figure(figsize=(7, 2.8), layout="constrained")
axes = figure.add_subplot(xlabel="depth", ylabel="temperature")
axes.stairs(start, edges, baseline=None, color="0.7", lw=4, label="at the start")
for bounded in (False, True):
    plan, u = cweno.Plan("lean7", bounded=bounded), start
    for _ in range(50):
        u = plan.remap(plan.remap(u, edges, other), other, edges)
    assert abs(np.diff(edges) @ (u - start)) < 1e-9
    axes.stairs(
        u, edges, baseline=None, label="after 100 remaps" + ("" if bounded else ", bounded=False")
    )
assert u.max() < 20.001  # the jump is of 5 degrees, and a smooth peak may grow a little
axes.legend()
figure.savefig(sys.argv[1], dpi=90)
