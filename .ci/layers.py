"""Checks that the includes of src and kernels point one way, as docs/internals.md says."""

import re
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import permutations
from pathlib import Path

GEOMETRIES = ["src/lines", "src/fluxes", "src/columns", "src/boxes"]


def includes_by_folder(root: Path) -> dict[str, set[str]]:
    """The other folders of the library from which each one includes a file."""
    included: dict[str, set[str]] = defaultdict(set)
    for file in (*root.glob("src/**/*.?pp"), *root.glob("kernels/**/*.?pp")):
        folder = file.parent.relative_to(root).as_posix()
        found = re.findall(r'#include "((?:src|kernels)(?:/\w+)*)/\w+\.hpp"', file.read_text())
        included[folder] |= set(found) - {folder}
    return included


def main(root: Path) -> None:
    included = includes_by_folder(root)
    if not all(included[geometry] for geometry in GEOMETRIES):
        sys.exit(f"{root} lacks the sources of a geometry")
    try:
        TopologicalSorter(included).prepare()
    except CycleError as error:
        sys.exit("these folders include each other: " + " <- ".join(error.args[1]))
    for one, other in permutations(GEOMETRIES, 2):
        if other in included[one]:
            sys.exit(f"{one} includes {other}, but no geometry may include another")
    for folder, others in included.items():
        if folder.startswith("kernels") and any(other.startswith("src") for other in others):
            sys.exit(f"{folder} includes src, but the kernels only compute")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
