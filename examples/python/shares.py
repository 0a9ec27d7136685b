"""Plots each polynomial's share in the blend across a jump. Usage: shares.py PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure

import cweno

cell = np.arange(-8, 8)
u = 0.2 * np.sin(0.3 * cell) + (cell >= 0)
shares = cweno.reconstruct(u, ["shares"], "lean7")["shares"]
assert np.allclose(shares.sum(axis=0), 1)

figure = Figure(figsize=(7, 2.6), layout="constrained")
axes = figure.add_subplot(xlabel="cell; the jump lies below cell 0", ylabel="share")
names = ["all seven cells", "left parabola", "central parabola", "right parabola"]
for name, share, base in zip(names, shares, np.cumsum(shares, axis=0) - shares, strict=True):
    axes.bar(cell[3:-3], share[3:-3], bottom=base[3:-3], label=name)
figure.legend(loc="outside right center")
figure.savefig(sys.argv[1], dpi=90)
