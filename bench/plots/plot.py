"""Plots CSV files from `cweno run` or `cweno reconstruct`, or a grid from the MPI example."""

import argparse
import csv
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Table = dict[str, NDArray[np.float64]]


def parse(lines: Iterable[str], name: str) -> Table:
    """The columns, by the names in the header."""
    reader = csv.reader(lines)
    header = next(reader, [])
    rows = []
    for row in filter(None, reader):
        try:
            rows.append([float(field) for _, field in zip(header, row, strict=True)])
        except ValueError:
            raise ValueError(f"{name}, line {reader.line_num}: not {len(header)} numbers") from None
    if len(header) < 2 or not rows:
        raise ValueError(f"{name} must have a header, and rows of two or more numbers")
    return dict(zip(header, np.array(rows).T, strict=True))


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or hiding it."""
    return " " + text.replace("$", r"\$")


def inside_cells(table: Table) -> Table:
    """Turns the columns of `reconstruct` into one curve through each cell's positions."""
    named = {"lower": "-0.5", "upper": "0.5"}
    columns = {float(named.get(c, c.removeprefix("x="))): table[c] for c in list(table)[1:]}
    places = sorted(columns)
    return {
        "cell": np.add.outer(table["cell"], places).ravel(),
        "value": np.column_stack([columns[place] for place in places]).ravel(),
    }


def draw_tables(files: list[Path]) -> Figure:
    tables = {}
    for file in files:
        table = parse(file.read_text(encoding="utf-8-sig").splitlines(), str(file))
        tables[str(file)] = inside_cells(table) if next(iter(table)) == "cell" else table
    names = dict.fromkeys(c.removeprefix("exact_") for t in tables.values() for c in list(t)[1:])
    figure = Figure(figsize=(9, 3 * len(names)), layout="constrained")
    for k, name in enumerate(names):
        axes = figure.add_subplot(len(names), 1, k + 1, ylabel=literal(name))
        for label, table in tables.items():
            across, x = next(iter(table.items()))
            axes.set_xlabel(literal(across))
            if name in table:
                axes.plot(x, table[name], ".-", ms=3, lw=0.8, label=literal(label))
            if f"exact_{name}" in table:
                axes.plot(x, table[f"exact_{name}"], "k", lw=0.8, label="exact")
        axes.legend()
    return figure


def draw_grid(file: Path) -> Figure:
    values = np.loadtxt(file, delimiter=",", ndmin=2)
    figure = Figure(figsize=(6.4, 5.4), layout="constrained")
    axes = figure.add_subplot(xlabel="x", ylabel="y")
    figure.colorbar(axes.imshow(values, origin="lower", extent=(0, 1, 0, 1)), label="density")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--grid", action="store_true", help="the one file is a 2D grid")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the image to write")
    arguments = parser.parse_args()
    if arguments.grid and len(arguments.files) > 1:
        parser.error("--grid takes one file")
    try:
        figure = draw_grid(arguments.files[0]) if arguments.grid else draw_tables(arguments.files)
        figure.savefig(arguments.output, dpi=100)
    except (OSError, ValueError) as error:
        sys.exit(f"plot: {error}")


if __name__ == "__main__":
    main()
