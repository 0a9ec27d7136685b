"""Prints the public Fortran names as one module that Doxygen can read, without their bodies.

scripts/site runs it, and it fails on a name that has no doc comment.
"""

import re
from pathlib import Path

folder = Path(__file__).parent.parent / "bindings/fortran"
sources = [*sorted(folder.glob("*.f90")), folder / "from_tables.inc"]
text = "\n".join(path.read_text() for path in sources)
text = re.sub(r" *&\n +", " ", text)  # one line for each statement
exported = re.findall(r"\w+", " ".join(re.findall(r"^  public :: (.*)", text, re.M)))
COMMENT = r"((?:^  !>.*\n)+)"

types, procedures = "", ""
for name in exported:
    if found := re.search(rf"{COMMENT}^  type(?:, bind\(c\))? :: {name}$", text, re.M):
        types += f"{found[1]}  type :: {name}\n  end type\n"
        continue
    generic = re.search(rf"interface {name}\n +module procedure (.*)", text)
    for own in generic[1].split(", ") if generic else [name]:
        head = rf"{COMMENT}^  [\w() ]*?(subroutine|function) {own}(\(.*?\)).*\n"
        found = re.search(head + r"((?:    .*::.*\n)*)", text, re.M)
        if not found:
            raise SystemExit(f"{name} ({own}) has no doc comment")
        declarations = found[4].splitlines(keepends=True)
        arguments = "".join(line for line in declarations if re.search("intent|target|opt", line))
        procedures += f"{found[1]}  {found[2]} {name}{found[3]}\n{arguments}  end {found[2]}\n"
print(
    "!> \\file\n!> The module cweno. Arrays are real32 or real64, of rank 1 to 4. A call that fails"
)
print(
    "!> sets `stat` if that is given, and otherwise stops the program. Dimensions count from 1.\n"
)
print(f"!> The module that is named cweno in a program.\nmodule cweno_fortran\n{types}contains")
print(f"{procedures}end module")
