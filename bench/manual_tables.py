"""Writes the manual's tables of speed, and its two charts, from the JSON of scripts/compare.

A developer runs it after a full run of that script. It keeps the JSON as docs/measured.json, and a
test checks that the pages agree with that file. In a page, each table follows a comment that names
it, such as <!-- measured: loop -->.
"""

import argparse
import re
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

import report
import study
from report import BASE, RIVALS, Json, Times, ratio

Table = list[list[str]]
Figure = Callable[[Times], float]
StudyFigure = Callable[[dict[str, study.Runs], str], str]  # from a problem's runs and a scheme

ROOT = Path(__file__).parent.parent
PAGES = ("README.md", "docs/performance.md", "docs/costs.md")
KEPT = "docs/measured.json"
MARKED_TABLE = re.compile(r"(<!-- measured: ([\w-]+) -->\n\n)(?:\|.*\n)*")

PATH_TITLES = {"avx": "AVX", "avx2": "AVX2", "avx512": "AVX-512"}
PROBLEM_TITLES = {
    "density-wave": "A smooth wave",
    "jiang-shu": "Jiang–Shu",
    "shu-osher": "Shu–Osher",
    "lax": "Lax",
    "spherical-sod": "Spherical Sod",
}
PAPERS_GRID = 400

# Each work has the name of its measurement for a scheme, that of its baseline, and its data.
WAVE, FLOW, NOISE = ("A wave", ""), ("A blast", "-flow"), ("Noise", "-noise")
AGAINST_THE_LOOP = {
    "A line": ("{}", BASE, (WAVE, ("Steps", "-shocks"), NOISE)),
    "Pencils": ("pencil-34-{}", "pencil-34-baseline{}", (WAVE, FLOW, NOISE)),
    "Pencils of a gas": ("pencil-34-{}-gas", "pencil-34-baseline{}", (WAVE, FLOW, NOISE)),
    "Pencils of a magnetised gas": ("mhd-{}", "mhd-baseline{}", (WAVE, NOISE)),
    "Fluxes of a gas": ("flux-{}", "flux-baseline{}", (WAVE, NOISE)),
}


def nanoseconds(name: str) -> Figure:
    return lambda t: t[name] * 1e9


def over_the_loop(own: str, base: str, suffix: str) -> Figure:
    # The benchmark's name for lean7 on a gas does not hold the scheme.
    return ratio(own.replace("lean7-gas", "gas") + suffix, base.format(suffix))


def on_noise(work: str) -> Figure:
    own, base, _ = AGAINST_THE_LOOP[work]
    return over_the_loop(own.format("clamp7"), base, "-noise")


def over_a_line(job: str) -> Figure:
    return ratio(f"columns-{job}", "columns-line")


# These tables have a title for the first column, a row for each figure and a column for each path.
BY_PATH: dict[str, tuple[str, dict[str, Figure]]] = {
    "clamp7": (
        "`clamp7`'s time on noise, over a hand-written WENO5-Z loop's",
        {
            "A long line": on_noise("A line"),
            "The short rows of a block code": on_noise("Pencils"),
            "The same as a positive gas in waves, which the loop does not do": on_noise(
                "Pencils of a gas"
            ),
            "Finite-difference fluxes of a gas, in waves": on_noise("Fluxes of a gas"),
        },
    ),
    "others": (
        "Time on a wave, over the hand-written loop's",
        {
            "`lean5` on a line": ratio("lean5", BASE),
            "`lean9` on a line": ratio("lean9", BASE),
            "`cwz753` on a line": ratio("scale-free", BASE),
            "`weno5-z` on a line": ratio("weno5-z", BASE),
            "`weno7-z` on a line": ratio("weno7-z", BASE),
            "A hand-written MP5 loop": ratio("baseline-mp5", BASE),
            "A hand-written WENO7-Z loop": ratio("baseline-weno7-z", BASE),
            **{
                f"`{scheme}` in the header-only form": ratio(f"header-{scheme}", "header-baseline")
                for scheme in ("clamp7", "lean7", "cwz753")
            },
            "Fluxes of a gas with `cwz753`": ratio("flux-cwz753", "flux-baseline"),
        },
    ),
    "times": (
        "Nanoseconds",
        {
            "A cell of the hand-written WENO5-Z loop": nanoseconds(BASE),
            "A cell of `clamp7`": nanoseconds("clamp7"),
            "A cell of `lean7`, if it is resolved": nanoseconds("lean7"),
            "A cell of `cwz753`": nanoseconds("scale-free"),
            "A face of the hand-written flux loop": nanoseconds("flux-baseline"),
            "A call of `run`, beyond a pencil's": report.FIGURES[
                "run on a pencil of 18: ns a call above Pencil"
            ],
        },
    ),
    "rows": (
        "Time on noise, over the hand-written loop's",
        {
            f"`{scheme}`, {title} {cells} cells": over_the_loop(
                f"pencil-{cells}-{scheme}{gas}", f"pencil-{cells}-baseline{{}}", "-noise"
            )
            for scheme in ("clamp7", "lean7")
            for title, gas in (("pencils of", ""), ("a gas of", "-gas"))
            for cells in (18, 34, 66)
        },
    ),
    "short-rows": (
        "Time of a pencil of `lean7`",
        {
            "A row of 3 cells, over one of 4": ratio("pencil-18-count-3", "pencil-18-count-4"),
            "A row of 5 cells, over one of 8": ratio("pencil-18-count-5", "pencil-18-count-8"),
            "One face, over both": ratio("pencil-34-upper", "pencil-34-lean7"),
        },
    ),
    "features": (
        "Time over that of the same scheme's plain faces",
        {
            "`clamp7` in `float`": ratio("clamp7-float", "clamp7"),
            "`clamp7` with two floors on five fields": report.FIGURES[
                "clamp7, pencils with floors / without"
            ],
            "`lean7` in `float`": ratio("lean7-float", "lean7"),
            "`lean7` with a floor and a ceiling": ratio("limit-bounds", "fields-1"),
            "`lean7` with `monotone`": ratio("limit-monotone", "fields-1"),
            "`lean7` with a floor and `courant`": ratio("limit-courant", "fields-1"),
            "`lean7` on a positive, primitive gas": ratio("gas-primitive", "fields-5"),
            "`lean7` on a positive, conserved gas": ratio("gas-conserved", "fields-5"),
            "`lean7` on a positive, primitive gas in waves": ratio("gas-projected", "fields-5"),
            "`lean7` on ten fields with shared weights": ratio("shared", "fields-10"),
            "`lean7` with given weights": ratio("input-weights", "input-averages"),
            "`lean7` on point values": ratio("input-points", "input-averages"),
            "`lean7`'s derivatives": ratio("input-nodes", "input-averages"),
            "`cwz753`'s coefficients": ratio("coefficients", "cwz753"),
            "`cwz753`'s faces and 4 Gauss nodes": ratio("gauss-nodes", "cwz753"),
            "`cwz753` on a stretched grid": ratio("stretched", "cwz753"),
            "`cwz753` on the worst axis of 128³ cells": report.worst_axis("cube"),
            "`cwz753` on a tail that decays to zero": ratio("tail", "scale-free"),
            "`cwz753` on a million cells with two threads": ratio("million-2", "million-1"),
        },
    ),
    "columns": (
        "Time of a cell, over that of `cwz753`'s plain faces",
        {
            "A remap": over_a_line("remap"),
            "A remap of columns that are stored layer by layer": over_a_line("remap-by-layer"),
            "A remap that is not bounded": over_a_line("remap-unbounded"),
            "A remap of noise": over_a_line("remap-noise"),
            "A remap with `totals`": over_a_line("totals"),
            "A remap of 8 fields, for each field": over_a_line("fields"),
            "A remap of the same cells as one long column": over_a_line("long"),
            "A transform": over_a_line("transform"),
            "A shift": over_a_line("shift"),
            "Faces with a sea floor": over_a_line("mask"),
            "A remap of the ocean to 50 layers": ratio("ocean-remap", "columns-line"),
            "A transform of the ocean into 60 bins": ratio("ocean-transform", "columns-line"),
        },
    ),
    "boxes": (
        "Ratio of times",
        {
            **{
                title.format(size): ratio(own.format(dimensions), base.format(dimensions))
                for dimensions, size in ((2, "64²"), (3, "16³"))
                for title, own, base in (
                    (
                        "All coefficients on {}, over the same by sweeps",
                        "box-coefficients-{}",
                        "box-coefficients-{}-sweeps",
                    ),
                    (
                        "Refinement by 2 on {}, over the same by sweeps",
                        "box-refine-{}",
                        "box-refine-{}-sweeps",
                    ),
                    (
                        "Bounded refinement on {}, over plain",
                        "box-refine-{}-bounded",
                        "box-refine-{}",
                    ),
                    (
                        "One-sided ends on {}, over periodic ones",
                        "box-refine-{}-one-sided",
                        "box-refine-{}-bounded",
                    ),
                )
            },
            "A cell of the ocean's surface with its coasts, over one of a periodic 64²": ratio(
                "ocean-refine", "box-refine-2-bounded"
            ),
        },
    ),
}


def number(value: float) -> str:
    return f"{value:.0f}" if value >= 9.95 else f"{value:.1f}" if value >= 2.995 else f"{value:.2f}"


def percent(value: float) -> str:
    return f"{value:+.0f}%"


def all_paths(result: Json) -> dict[str, Json]:
    """The measured paths by their titles, from the narrowest."""
    return {PATH_TITLES.get(isa, isa): result["paths"][isa] for isa in sorted(result["paths"])}


def modern_paths(result: Json) -> dict[str, Json]:
    """AVX is measured only because one of the paper's CPUs had nothing newer."""
    paths = all_paths(result)
    return {title: path for title, path in paths.items() if title != "AVX"} or paths


def by_path(result: Json, title: str, figures: dict[str, Figure]) -> Table:
    paths = modern_paths(result)
    return [[title, *paths]] + [
        [label, *(number(figure(path["seconds_per_cell"])) for path in paths.values())]
        for label, figure in figures.items()
    ]


def machine(result: Json) -> Table:
    return [["CPU", "Compiler", "Commit"], [result["cpu"], result["compiler"], result["commit"]]]


def rivals_runs(result: Json) -> Table:
    rows = [["Path", "Problem", "CWZ753", "BGS", "BGS in the paper", "AHZ", "AHZ in the paper"]]
    for isa in sorted(result["paths"]):
        for run in result["paths"][isa]["problems"]:
            if run["cells"] != PAPERS_GRID:
                continue
            seconds = report.median(run, "cwz753")
            row = [PATH_TITLES.get(isa, isa), PROBLEM_TITLES[run["problem"]]]
            row.append(f"{number(1e3 * seconds)} ms")
            for k, rival in enumerate(RIVALS):
                paper = report.paper_percent(isa, run, k)
                row.append(percent(report.extra_percent(run, rival)))
                row.append("" if paper is None else percent(paper))
            rows.append(row)
    return rows


def rivals_kernels(result: Json) -> Table:
    rows = [["Path", "Order", "A cell of CWZ", "BGS", "AHZ"]]
    for title, path in all_paths(result).items():
        t = path["seconds_per_cell"]
        for levels in ("753", "9753"):
            ours = t[f"cwz{levels}"]
            extra = [
                percent(100 * (t[f"wao-{name}{levels}"] / ours - 1)) for name in ("bgs", "ahz")
            ]
            rows.append([title, levels[0], f"{number(ours * 1e9)} ns", *extra])
    return rows


def rivals_in_brief(result: Json) -> Table:
    paths = modern_paths(result)
    rows = [["Extra time over CWZ753's, as the median of the paper's 12 runs", *paths]]
    authors = ("Balsara, Garain and Shu", "Arbogast, Huang and Zhao")
    for rival, names in zip(RIVALS, authors, strict=True):
        rows.append([f"The WENO-AO scheme of {names}"])
        for path in paths.values():
            extra = [report.extra_percent(run, rival) for run in path["problems"]]
            rows[-1].append(percent(statistics.median(extra)))
    return rows


def against_the_loop(result: Json) -> Table:
    columns = {
        f"`{scheme}`, {title}": (scheme, path["seconds_per_cell"])
        for scheme in ("clamp7", "lean7")
        for title, path in modern_paths(result).items()
    }
    rows = [["Work", "Data", *columns]]
    for work, (own, base, kinds) in AGAINST_THE_LOOP.items():
        for data, suffix in kinds:
            ratios = (over_the_loop(own.format(s), base, suffix)(t) for s, t in columns.values())
            rows.append([work, data, *map(number, ratios)])
    return rows


def resolved_shares(result: Json) -> Table:
    paths = modern_paths(result)
    names = {"Steps": "lean7-shocks", "A blast": "pencil-34-lean7-flow"}
    return [["Resolved vectors", *paths]] + [
        [data, *(f"{path['resolved'][name]:.0%}" for path in paths.values())]
        for data, name in names.items()
    ]


def time_to_the_same_error(schemes: dict[str, study.Runs], scheme: str) -> str:
    goal = study.on_standard_grid(schemes[study.YARDSTICK])
    time = study.time_to_reach(schemes[scheme], goal["error"])
    return "not measured" if time is None else number(time / goal["seconds"])


def error_on_the_same_grid(schemes: dict[str, study.Runs], scheme: str) -> str:
    own, goal = (study.on_standard_grid(schemes[s])["error"] for s in (scheme, study.YARDSTICK))
    return number(own / goal) if own > goal / 10 else f"{own / goal:.1g}"


def overshoot(schemes: dict[str, study.Runs], scheme: str) -> str:
    return f"{study.on_standard_grid(schemes[scheme])['overshoot']:.0e}".replace("e-0", "e-")


def by_problem(
    result: Json,
    title: str,
    rows: dict[str, tuple[StudyFigure, str]],
    first: int = 0,
) -> Table:
    """Each row has a figure of the study and a scheme. The columns start at problem `first`."""
    problems = list(result["study"])[first:]
    return [[title, *(PROBLEM_TITLES[problem] for problem in problems)]] + [
        [label, *(figure(result["study"][problem], scheme) for problem in problems)]
        for label, (figure, scheme) in rows.items()
    ]


def study_tables(result: Json) -> dict[str, Table]:
    schemes = list(next(iter(result["study"].values())))
    in_brief: dict[str, tuple[StudyFigure, str]] = {
        "The error on the same grid": (error_on_the_same_grid, "clamp7"),
        "The time to reach the same error": (time_to_the_same_error, "clamp7"),
    }
    tables = {"study-clamp7": by_problem(result, "`clamp7` over `weno5-z`", in_brief)}
    for name, title, figure, first in (
        ("study-times", "Time to reach that error", time_to_the_same_error, 0),
        ("study-errors", "Error on the same grid", error_on_the_same_grid, 0),
        ("study-overshoots", "Overshoot", overshoot, 1),  # the smooth wave has no jump
    ):
        tables[name] = by_problem(result, title, {f"`{s}`": (figure, s) for s in schemes}, first)
    return tables


def tables_of(result: Json) -> dict[str, Table]:
    return {
        "machine": machine(result),
        "rivals": rivals_in_brief(result),
        "rivals-runs": rivals_runs(result),
        "rivals-kernels": rivals_kernels(result),
        "loop": against_the_loop(result),
        "resolved": resolved_shares(result),
        **{name: by_path(result, *table) for name, table in BY_PATH.items()},
        **study_tables(result),
    }


def markdown(table: Table) -> str:
    head, *body = table
    lines = ["| " + " | ".join(row) + " |\n" for row in (head, *body)]
    return "".join([lines[0], "|---" * len(head) + "|\n", *lines[1:]])


def filled(page: str, tables: dict[str, Table]) -> str:
    """The page with a new table after each comment that names one."""
    for _, name in MARKED_TABLE.findall(page):
        if name not in tables:
            raise ValueError(f"a page asks for the table {name}, but there is no such table")
    return MARKED_TABLE.sub(lambda found: found[1] + markdown(tables[found[2]]), page)


def write_manual(source: Path, root: Path) -> None:
    result = report.load(source)
    try:
        tables = tables_of(result)
    except KeyError as missing:
        raise ValueError(
            f"{source} lacks {missing}: the manual needs a whole run of today's scripts/compare"
        ) from None
    pages = {name: filled((root / name).read_text(), tables) for name in PAGES}
    report.draw(result, root / "docs/figures/comparison.png")
    study.draw(result["study"], report.describe(result), root / "docs/figures/study.png")
    for name, text in (pages | {KEPT: source.read_text()}).items():
        (root / name).write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path, help="a JSON file from scripts/compare")
    parser.add_argument("--root", type=Path, default=ROOT, help="the checkout to write in")
    arguments = parser.parse_args()
    try:
        write_manual(arguments.result, arguments.root)
    except (OSError, ValueError) as error:
        sys.exit(f"manual_tables: {error}")


if __name__ == "__main__":
    main()
