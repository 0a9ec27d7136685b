"""Writes what follows from the tables of options and arrays. With --check, it only compares.

It needs the Fortran preprocessor fypp on the PATH, from Debian's package or from pip.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


class Option(NamedTuple):
    name: str
    takes: str
    topic: str
    help: str


def rows(header: str, pattern: str) -> list[tuple[str, ...]]:
    return re.findall(rf"^  {pattern}", (ROOT / "include/cweno" / header).read_text(), re.M)


OPTIONS = [
    Option(*row) for row in rows("options.hpp", r'(?:MEMBER|PART)\((\w+), (\w+), (\w+), "(.*?)"')
]
OUTPUTS = rows("arrays.h", r'(?:RESULT|OTHER)\((\w+),.*?"(.*)"')
INPUTS = rows("arrays.h", r'INPUT\((\w+),.*?"(.*)"')

WORDS = {"whole": "integer", "wholes": "integers"}
TYPES = {"text": "str", "number": "float", "whole": "int", "index": "int", "flag": "bool"}
# Python's own keywords stand for these, or give them a wider type.
REPLACED = re.compile(
    "at|parts|(upper_)?boundary|floors?|ceilings?|odd|shared|dimensions|axis_.*|positions"
    "|gamma|normal|primitive|characteristic|scalars|positive|magnetic"
)


def table(head: list[str], body: list[tuple[str, ...]]) -> str:
    lines = [head, ["---"] * len(head), *([f"`{name}`", *rest] for name, *rest in body)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def manual(text: str) -> str:
    """Replaces the table that follows each comment which names one."""
    tables = {
        topic: table(
            ["Option", "Takes", "Meaning"],
            [(o.name, WORDS.get(o.takes, o.takes), o.help) for o in OPTIONS if o.topic == topic],
        )
        for topic in {o.topic for o in OPTIONS}
    }
    tables["outputs"] = table(["Output", "Holds"], OUTPUTS)
    tables["inputs"] = table(["Input", "Holds"], INPUTS)
    return re.sub(r"(<!-- (\w+) -->\n\n)(\|.*\n)*", lambda m: m[1] + tables[m[2]], text)


def keywords(_old: str) -> str:
    own = [o for o in OPTIONS if not REPLACED.fullmatch(o.name)]
    return (
        '"""Written by docs/tables.py, from include/cweno/options.hpp."""\n\n'
        "from typing import TypedDict\n\nfrom numpy.typing import ArrayLike\n\n\n"
        "class Keywords(TypedDict, total=False):\n"
        + "".join(f"    {o.name}: {TYPES.get(o.takes, 'ArrayLike')} | None\n" for o in own)
        + "\n\nHELP = {\n"
        + "".join(f'    "{o.name}": "{o.help}",\n' for o in OPTIONS)
        + "}\n"
    )


def fortran(_old: str) -> str:
    options = [(option.name, option.takes) for option in OPTIONS]
    arrays = rows("arrays.h", r"(RESULT|OTHER|INPUT)\((\w+), (?:[A-Z_]+, )?(\w+)")
    tables = [f"-DOPTIONS={options}", f"-DARRAYS={arrays}"]
    template = ROOT / "bindings/fortran/from_tables.fypp"
    return subprocess.check_output(["fypp", "-mtextwrap", *tables, template], text=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check
    for name, write in (
        ("docs/options.md", manual),
        ("bindings/python/cweno/_keywords.py", keywords),
        ("bindings/fortran/from_tables.inc", fortran),
    ):
        old = (ROOT / name).read_text()
        new = write(old)
        if check and new != old:
            sys.exit(f"{name} is out of date: run python3 docs/tables.py")
        (ROOT / name).write_text(new)


if __name__ == "__main__":
    main()
