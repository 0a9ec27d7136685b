"""Usage: advect.py CSV PICTURE. Draws the results of examples/advect.cpp."""

import sys

import numpy as np
from matplotlib.figure import Figure

x, exact, *results = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
figure = Figure(figsize=(9, 2.7), layout="constrained")
for place, (title, span) in enumerate((("A jump", (0.03, 0.37)), ("A smooth wave", (0.5, 0.94)))):
    axes = figure.add_subplot(1, 2, place + 1, title=f"{title}, after 320 cells' travel", xlim=span)
    axes.plot(x, exact, color="0.75", lw=4, label="exact")
    for name, u, style in zip(
        ("clamp7", "lean7", "cwz753", "WENO5-Z"), results, ("-", "-.", "--", ":"), strict=True
    ):
        axes.plot(x, u, style, label=name)
figure.axes[0].legend(loc="center")
figure.savefig(sys.argv[2], dpi=90)
