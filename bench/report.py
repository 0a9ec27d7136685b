"""Shows the JSON of cweno_measure as tables and charts, or compares two such files."""

import argparse
import json
import re
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import study

Json = dict[str, Any]
Times = dict[str, float]

FORMAT = 1
KERNEL = re.compile(r"clamp7|lean\d|(cwz|wao-...)9?753|(baseline-)?weno\d-z|baseline-mp5")
RIVALS = ("wao-bgs753", "wao-ahz753")
CLASSES = {"avx": "Core i3-2100T", "avx2": "Core i7-6600U"}

# Semplice and Visconti's extra time for the two rivals, in percent, on 200, 400 and 800 cells.
PAPER = {
    ("avx2", "jiang-shu"): ((7.87, 11.15), (9.25, 11.93), (8.93, 11.97)),
    ("avx2", "shu-osher"): ((10.30, 17.29), (10.52, 17.75), (9.89, 15.64)),
    ("avx2", "lax"): ((10.15, 16.04), (13.81, 15.31), (13.16, 19.70)),
    ("avx2", "spherical-sod"): ((14.14, 17.32), (9.16, 15.88), (12.74, 18.72)),
    ("avx", "jiang-shu"): ((9.95, 13.00), (10.07, 12.84), (9.80, 12.28)),
    ("avx", "shu-osher"): ((11.13, 18.70), (11.27, 18.76), (10.22, 17.56)),
    ("avx", "lax"): ((9.61, 11.67), (9.00, 10.32), (9.22, 9.93)),
    ("avx", "spherical-sod"): ((11.52, 19.70), (10.62, 18.67), (10.78, 18.36)),
}


def ratio(name: str, base: str) -> Callable[[Times], float]:
    return lambda t: t[name] / t[base]


def worst_axis(name: str) -> Callable[[Times], float]:
    return lambda t: max(t[f"{name}-{axis}"] for axis in "xyz") / t["cube-line"]


def worst_of(ours: str, theirs: str, cases: list[str]) -> Callable[[Times], float]:
    return lambda t: max(t[ours.format(case)] / t[theirs.format(case)] for case in cases)


BASE = "baseline-weno5-z"
DATA = {"a wave": "", "a flow": "-flow", "shocks": "-shocks", "noise": "-noise"}
# Each is a name, that of its baseline, and that of the work whose resolved share is shown, if any.
HEADLINES = {
    "clamp7 on a line": ("clamp7{}", BASE, ""),
    **{
        f"clamp7, {title}{n} cells": (f"pencil-{n}-{own}{{}}", f"pencil-{n}-baseline{{}}", "")
        for own, title in (("clamp7", "pencils of "), ("clamp7-gas", "a projected gas of "))
        for n in (18, 34, 66)
    },
    **{
        f"{scheme}, a magnetised gas of 34 cells": (f"mhd-{scheme}{{}}", "mhd-baseline{}", "")
        for scheme in ("clamp7", "lean7")
    },
    "lean7 on a line": ("lean7{}", BASE, "lean7{}"),
    "lean5 on a line": ("lean5{}", BASE, "lean7{}"),
    **{
        f"lean7, {title}{n} cells": tuple(f"pencil-{n}-{w}{{}}" for w in (own, "baseline", "lean7"))
        for own, title in (("lean7", "pencils of "), ("gas", "a projected gas of "))
        for n in (18, 34, 66)
    },
}
FIGURES: dict[str, Callable[[Times], float]] = {
    "clamp7, float / double": ratio("clamp7-float", "clamp7"),
    "clamp7, pencils with floors / without": worst_of(
        "pencil-34-clamp7-floor{}", "pencil-34-clamp7{}", ["", "-flow", "-noise"]
    ),
    "lean9 / WENO5-Z baseline": ratio("lean9", BASE),
    "MP5 baseline / WENO5-Z baseline": ratio("baseline-mp5", BASE),
    "cwz753 / WENO5-Z baseline": ratio("scale-free", BASE),
    "lean7 / baseline, worst of y and z in cache": worst_of(
        "block-{}-lean7",
        "block-{}-" + BASE,
        ["y-aligned", "z-aligned", "y-unaligned", "z-unaligned"],
    ),
    "lean7, shocks and plateaus / smooth": ratio("lean7-shocks", "lean7"),
    "lean7, float / double": ratio("lean7-float", "lean7"),
    "lean7, worst axis of 128^3 / slower of line and copy": lambda t: (
        max(t[f"lean7-cube-{axis}"] for axis in "xyz") / max(t["lean7-cube-line"], t["cube-copy"])
    ),
    **{
        f"weno5-z pencils of {cells} cells / baseline": ratio(
            f"pencil-{cells}-weno5-z", f"pencil-{cells}-baseline"
        )
        for cells in (18, 34, 66)
    },
    "A pencil's upper face alone / both": ratio("pencil-34-upper", "pencil-34-lean7"),
    "A pencil of 3 cells / of 4": ratio("pencil-18-count-3", "pencil-18-count-4"),
    "A pencil of 5 cells / of 8": ratio("pencil-18-count-5", "pencil-18-count-8"),
    "run on a pencil of 18: ns a call above Pencil": lambda t: (
        (t["pencil-18-run"] - t["pencil-18-lean7"]) * 90e9
    ),
    "Header-only clamp7 / baseline": ratio("header-clamp7", "header-baseline"),
    "Header-only lean7 / baseline": ratio("header-lean7", "header-baseline"),
    "Header-only cwz753 / baseline": ratio("header-cwz753", "header-baseline"),
    **{
        f"lean7 with {name} / without": ratio(f"limit-{name}", "fields-1")
        for name in ("bounds", "monotone", "courant")
    },
    "A positive gas, primitive / 5 plain fields": ratio("gas-primitive", "fields-5"),
    "The same, conserved": ratio("gas-conserved", "fields-5"),
    "The same, primitive and projected": ratio("gas-projected", "fields-5"),
    "10 species, shared weights / 10 plain fields": ratio("shared", "fields-10"),
    **{
        f"Fluxes of a gas, {scheme}, {title} / WENO5-Z flux loop": ratio(
            f"flux-{scheme}{data}", f"flux-baseline{data}"
        )
        for scheme in ("clamp7", "lean7", "cwz753")
        for title, data in (("resolved", ""), ("noise", "-noise"))
    },
    "Given weights / resolved faces": ratio("input-weights", "input-averages"),
    "Transform / remap": ratio("columns-transform", "columns-remap"),
    "Remap of one long column / of many": ratio("columns-long", "columns-remap"),
    "Remap of an ocean on depth levels / of many columns": ratio("ocean-remap", "columns-remap"),
    "Transform of that ocean / its remap": ratio("ocean-transform", "ocean-remap"),
    "Refinement of its surface / periodic": ratio("ocean-refine", "box-refine-2-bounded"),
    "Remap of totals / of averages": ratio("columns-totals", "columns-remap"),
    "Point values / averages": ratio("input-points", "input-averages"),
    "Derivatives / faces": ratio("input-nodes", "input-averages"),
    **{
        f"{title}{layout} / cwz753 on a line": ratio(f"columns-{job}{suffix}", "columns-line")
        for suffix, layout in (("", ""), ("-by-layer", ", stored by layer"))
        for job, title in (
            ("remap", "Remap, two grids a column"),
            ("remap-unbounded", "The same, not bounded"),
            ("remap-noise", "A bounded remap of noise"),
            ("fields", "Remap of 8 fields"),
            ("shift", "Shift"),
            ("mask", "Faces with a sea floor"),
        )
    },
    **{
        f"{title} in {d}D / by sweeps": ratio(f"box-{job}-{d}", f"box-{job}-{d}-sweeps")
        for job, title in (("coefficients", "All coefficients"), ("refine", "Refinement by 2"))
        for d in (2, 3)
    },
    **{
        f"Refinement in {d}D, {title} / bare": ratio(f"box-refine-{d}-{kind}", f"box-refine-{d}")
        for kind, title in (("bounded", "bounded"), ("one-sided", "bounded and one-sided"))
        for d in (2, 3)
    },
    "Our weno7-z / cwz753": ratio("weno7-z", "cwz753"),
    "One slot, in ps": lambda t: t["fma"] * 1e12,
    "cwz753, in slots": ratio("cwz753", "fma"),
    "WENO5-Z baseline, in slots": ratio("baseline-weno5-z", "fma"),
    "WENO7-Z baseline, in slots": ratio("baseline-weno7-z", "fma"),
    "WENO7-Z baseline / cwz753": ratio("baseline-weno7-z", "cwz753"),
    "weno5-z / its baseline": ratio("weno5-z", "baseline-weno5-z"),
    "weno7-z / its baseline": ratio("weno7-z", "baseline-weno7-z"),
    "Scale-free weights / paper weights": ratio("scale-free", "cwz753"),
    "double / float": ratio("cwz753", "float"),
    "32-cell rows / in cache": ratio("row", "cwz753"),
    "Shocks and plateaus / smooth": ratio("shocks", "scale-free"),
    "Decaying tail / smooth": ratio("tail", "scale-free"),
    "The same in float": ratio("float-tail", "float"),
    "Coefficients / faces": ratio("coefficients", "cwz753"),
    "Faces and 4 Gauss nodes / faces": ratio("gauss-nodes", "cwz753"),
    "With bounds that limit 1% of cells / without": ratio("bounds", "cwz753"),
    "Stretched / uniform": ratio("stretched", "cwz753"),
    "2^24 cells / slower of in-cache and copy": lambda t: (
        t["memory"] / max(t["long-in-cache"], t["memory-copy"])
    ),
    "Worst axis of 128^3 / line": worst_axis("cube"),
    "The same, variable fastest": worst_axis("variable-fastest"),
    "Two threads' speed-up on a million cells": ratio("million-1", "million-2"),
    "The same for the FMA loop": ratio("million-fma-1", "million-fma-2"),
    "The same for the copy": ratio("million-copy-1", "million-copy-2"),
    "Advection stage, in slots": ratio("stage-advection", "stage-fma"),
    "Euler stage, conservative, in slots": ratio("stage-conservative", "stage-fma"),
    "Euler stage, characteristic, in slots": ratio("stage-characteristic", "stage-fma"),
}


def load(path: Path) -> Json:
    result = json.loads(path.read_text())
    if not isinstance(result, dict) or result.get("format") != FORMAT or "paths" not in result:
        raise ValueError(f"{path} is not a result of scripts/compare in format {FORMAT}")
    return result


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ")
    print()


def describe(result: Json) -> str:
    return f"{result['cpu']}, {result['compiler']}, commit {result['commit']}"


def median(row: Json, scheme: str) -> float:
    return float(statistics.median(row["seconds"][scheme]))


def extra_percent(row: Json, scheme: str) -> float:
    return 100 * (median(row, scheme) / median(row, "cwz753") - 1)


def spread(row: Json, scheme: str) -> tuple[float, float]:
    """The least and the most extra percent in any one round."""
    pairs = zip(row["seconds"][scheme], row["seconds"]["cwz753"], strict=True)
    rounds = [100 * (theirs / ours - 1) for theirs, ours in pairs]
    return min(rounds), max(rounds)


def paper_percent(isa: str, row: Json, rival: int) -> float | None:
    """The paper's extra time for that one of RIVALS, if it had a CPU with this instruction set."""
    paper = PAPER.get((isa, row["problem"]))
    return paper[(200, 400, 800).index(row["cells"])][rival] if paper else None


def problem_row(isa: str, row: Json) -> list[str]:
    cells = [row["problem"], str(row["cells"]), f"{median(row, 'cwz753'):.4f} s"]
    for k, scheme in enumerate(RIVALS):
        paper = paper_percent(isa, row, k)
        cells.append(f"{extra_percent(row, scheme):+.0f}%")
        cells.append("{:+.0f} to {:+.0f}".format(*spread(row, scheme)))
        cells.append("-" if paper is None else f"{paper:+.1f}%")
    return cells


def kernel_row(t: Times, levels: str) -> list[str]:
    ours = t[f"cwz{levels}"]
    rivals = [f"{100 * (t[f'wao-{name}{levels}'] / ours - 1):+.0f}%" for name in ("bgs", "ahz")]
    return [f"order {levels[0]}", f"{ours * 1e9:.2f} ns", f"{ours / t['fma']:.0f}", *rivals]


def headline_row(path: Json, names: tuple[str, ...]) -> list[str]:
    t = path["seconds_per_cell"]
    cells = []
    for suffix in DATA.values():
        own, base, lean7 = (name.format(suffix) for name in names)
        share = path.get("resolved", {}).get(lean7)
        beside = "" if share is None else f" ({share:.0%})"
        cells.append(f"{t[own] / t[base]:.2f}{beside}" if own in t else "-")
    return cells


def show(result: Json) -> None:
    print(describe(result), end="\n\n")
    for isa, path in result["paths"].items():
        kin = f", the instruction set of the paper's {CLASSES[isa]}," if isa in CLASSES else ""
        print(f"{isa}{kin} on this CPU. Whole runs: medians of 5. Kernels: least time a cell.")
        head = ["problem", "cells", "cwz753"]
        head += [word for scheme in RIVALS for word in (scheme, "spread", "paper")]
        print_table([head, *(problem_row(isa, row) for row in path["problems"])])
        kernels = [kernel_row(path["seconds_per_cell"], levels) for levels in ("753", "9753")]
        print_table([["kernels", "cwz", "slots", "wao-bgs", "wao-ahz"], *kernels])
        print(
            "Time over the WENO5-Z baseline's, and the share of vectors that lean7 finds resolved."
        )
        lines = ([title, *headline_row(path, names)] for title, names in HEADLINES.items())
        print_table([["", *DATA], *lines])
    rows = [["", *result["paths"]]]
    for label, figure in FIGURES.items():
        try:
            values = [figure(path["seconds_per_cell"]) for path in result["paths"].values()]
        except KeyError:
            continue  # the short form does not measure it
        rows.append([label, *(f"{v:.0f}" if v > 10 else f"{v:.2f}" for v in values)])
    print_table(rows)
    if "study" in result:
        print(study.CAPTION)
        print_table(study.table(result["study"]))


def all_times(result: Json) -> Times:
    times: Times = {}
    for isa, path in result["paths"].items():
        times |= {f"{isa} {name}": time for name, time in path["seconds_per_cell"].items()}
        for row in path["problems"]:
            for scheme in row["seconds"]:
                times[f"{isa} {row['problem']} {row['cells']} {scheme}"] = median(row, scheme)
    return times


def show_difference(old: Json, new: Json) -> None:
    print(f"old: {describe(old)}\nnew: {describe(new)}\n")
    before, after = all_times(old), all_times(new)
    rows = [["", "old (s)", "new (s)", "new / old"]]
    for name in before | after:
        change = f"{after[name] / before[name]:.2f}" if name in before and name in after else "-"
        rows.append([name, *(f"{t[name]:.3g}" if name in t else "-" for t in (before, after))])
        rows[-1].append(change)
    print_table(rows)


def draw(result: Json, file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 3.4 * len(result["paths"])), layout="constrained")
    figure.suptitle(describe(result), parse_math=False)
    grid = figure.subplots(len(result["paths"]), 2, squeeze=False)
    for (kernels, runs), (isa, path) in zip(grid, result["paths"].items(), strict=True):
        t = path["seconds_per_cell"]
        names = sorted((name for name in t if KERNEL.fullmatch(name)), key=t.get)
        colours = ["C0" if name.startswith(("clamp", "cwz")) else "0.7" for name in names]
        bars = kernels.barh(names, [t[name] / t["fma"] for name in names], color=colours)
        kernels.margins(x=0.1)
        kernels.bar_label(bars, fmt="%.0f")
        kernels.set(title=f"{isa}: kernels", xlabel="slots a cell")
        rows = path["problems"]
        for k, scheme in enumerate(RIVALS):
            places = [i + 0.4 * k - 0.2 for i in range(len(rows))]
            extra = [extra_percent(row, scheme) for row in rows]
            runs.barh(places, extra, 0.4, label=scheme, color=f"C{k + 1}")
            runs.hlines(
                places, *zip(*(spread(row, scheme) for row in rows), strict=True), "k", lw=0.7
            )
        runs.set_yticks(range(len(rows)), [f"{row['problem']} {row['cells']}" for row in rows])
        runs.set(title=f"{isa}: whole runs", xlabel="time above cwz753 (%), with its spread")
        runs.legend()
    figure.savefig(file, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path)
    parser.add_argument("newer", type=Path, nargs="?", help="a second result to compare with")
    parser.add_argument("--chart", type=Path, help="an image to draw")
    arguments = parser.parse_args()
    try:
        result = load(arguments.result)
        if arguments.newer:
            show_difference(result, load(arguments.newer))
        else:
            show(result)
        if arguments.chart:
            draw(result, arguments.chart)
            if "study" in result:
                chart = arguments.chart.with_stem(f"{arguments.chart.stem}-study")
                study.draw(result["study"], describe(result), chart)
    except (OSError, ValueError, KeyError) as error:
        sys.exit(f"report: {error}")


if __name__ == "__main__":
    main()
