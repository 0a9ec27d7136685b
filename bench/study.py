"""The study of error against CPU time, as a table and a chart."""

import itertools
import math
from pathlib import Path

Runs = list[dict[str, float]]
Study = dict[str, dict[str, Runs]]

YARDSTICK = "weno5-z"
OURS = ("clamp", "lean")
CAPTION = (
    f"The time to reach the error that {YARDSTICK} has on 400 cells (64 for the wave), over its"
    " time; and the overshoot on that grid."
)


def on_standard_grid(runs: Runs) -> dict[str, float]:
    return next(run for run in runs if run["cells"] in (64, 400))


def time_to_reach(runs: Runs, error: float) -> float | None:
    """Interpolated in logarithms, between the first two grids that have it between them."""
    for coarse, fine in itertools.pairwise(runs):
        if coarse["error"] >= error >= fine["error"]:
            share = math.log(coarse["error"] / error) / math.log(coarse["error"] / fine["error"])
            return coarse["seconds"] * math.pow(fine["seconds"] / coarse["seconds"], share)
    return None


def table(study: Study) -> list[list[str]]:
    rows = [["", *(word for problem in study for word in (problem, "overshoot"))]]
    for scheme in next(iter(study.values())):
        rows.append([scheme])
        for schemes in study.values():
            goal = on_standard_grid(schemes[YARDSTICK])
            time = time_to_reach(schemes[scheme], goal["error"])
            rows[-1].append("-" if time is None else f"{time / goal['seconds']:.2f}")
            rows[-1].append(f"{on_standard_grid(schemes[scheme])['overshoot']:.0e}")
    return rows


def draw(study: Study, title: str, file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 7.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    for place, (problem, schemes) in enumerate(study.items(), 1):
        axes = figure.add_subplot(2, 2, place, title=problem, xlabel="seconds", ylabel="mean error")
        for scheme, runs in schemes.items():
            style = "o-" if scheme.startswith(OURS) else "s--" if "weno" in scheme else "^:"
            times, errors = ([run[key] for run in runs] for key in ("seconds", "error"))
            axes.loglog(times, errors, style, ms=3, lw=2 if scheme == "clamp7" else 1, label=scheme)
        if place == 1:
            axes.legend(fontsize="small")
    figure.savefig(file, dpi=90)
