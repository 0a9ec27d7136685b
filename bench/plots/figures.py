"""Redraws the four figures of Semplice and Visconti, and prints the numbers behind their claims."""

import argparse
import subprocess
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from plot import Table, parse

SCHEMES = {"cwz753": "o", "wao-bgs753": "s", "wao-ahz753": "^"}

# For each problem, three zooms: a title, and the ranges of x and of the solution.
ZOOMS = {
    "jiang-shu": [
        ("top of the Gaussian", -0.73, -0.67, 0.8, 1.02),
        ("top of the square", -0.41, -0.19, 0.94, 1.04),
        ("foot of the square", -0.23, -0.1, -0.04, 0.06),
    ],
    "shu-osher": [
        ("first shocklet", -2.95, -2.3, 3.55, 4.0),
        ("short waves", 0.6, 2.3, 2.9, 4.8),
        ("main shock", 2.2, 2.7, 0.6, 4.6),
    ],
    "lax": [
        ("top of the rarefaction", 0.06, 0.13, 0.438, 0.447),
        ("foot of the contact", 0.64, 0.73, 0.335, 0.365),
        ("density peak", 0.72, 0.88, 1.28, 1.32),
    ],
    "spherical-sod": [
        ("before the peak", 0.79, 0.83, 0.225, 0.27),
        ("density peak", 0.82, 0.86, 0.43, 0.475),
        ("behind the peak", 0.86, 0.895, 0.285, 0.305),
    ],
}


def run(command: str, *arguments: str) -> Table:
    done = subprocess.run([command, "run", *arguments], stdout=subprocess.PIPE, check=True)
    return parse(done.stdout.decode().splitlines(), "cweno run")


def reference(command: str, problem: str) -> tuple[str, Table]:
    """On 8,000 cells: the exact averages, or else the paper's choice of a third-order run."""
    if problem == "jiang-shu":
        return "exact", run(command, problem, "--cells=8000", "--time=0")
    if problem == "lax":
        table = run(command, problem, "--cells=8000", "--exact", "--runge-kutta=3", "--cfl=0.45")
        return "exact", {"x": table["x"], "density": table["exact_density"]}
    flags = "--cells=8000 --scheme=cweno3 --runge-kutta=3 --cfl=0.45 --threads=2"
    return "cweno3, 8,000 cells", run(command, problem, *flags.split())


def draw(command: str, problem: str, folder: Path) -> None:
    label, truth = reference(command, problem)
    name = list(truth)[1]
    figure = Figure(figsize=(10, 6.5), layout="constrained")
    grid = figure.add_gridspec(2, 3)
    whole = figure.add_subplot(grid[0, :], title=f"{problem}, 400 cells", xlabel="x", ylabel=name)
    panels = [whole]
    for k, (title, x0, x1, y0, y1) in enumerate(ZOOMS[problem]):
        panels.append(figure.add_subplot(grid[1, k], title=title, xlim=(x0, x1), ylim=(y0, y1)))
    for axes in panels:
        axes.locator_params(axis="x", nbins=5)
        axes.plot(truth["x"], truth[name], "k", lw=0.8, label=label)
    for scheme, marker in SCHEMES.items():
        table = run(command, problem, f"--scheme={scheme}")
        x, found = table["x"], table[name]
        for axes in panels:
            size = 2 if axes is whole else 4
            axes.plot(x, found, marker=marker, ms=size, mfc="none", lw=0.6, label=scheme)
        error = np.abs(found - truth[name].reshape(len(x), -1).mean(axis=1)).sum() * (x[1] - x[0])
        cells = [problem, scheme, f"{error:.4f}"]
        for _, x0, x1, _, _ in ZOOMS[problem]:
            ours = found[(x0 <= x) & (x <= x1)]
            exact = truth[name][(x0 <= truth["x"]) & (truth["x"] <= x1)]
            cells.append(f"{max(ours.max() - exact.max(), exact.min() - ours.min(), 0):.1e}")
        print("|", " | ".join(cells), "|")
    whole.legend()
    figure.savefig(folder / f"{problem}.png", dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="the cweno command")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    print("| Problem | Scheme | L1 error | Overshoot in zoom 1 | In zoom 2 | In zoom 3 |")
    for problem in ZOOMS:
        draw(arguments.command, problem, arguments.folder)


if __name__ == "__main__":
    main()
