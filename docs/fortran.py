"""Prints the public Fortran names as Doxygen can read them: each template once, without bodies."""

import re
from pathlib import Path

folder = Path(__file__).parent.parent / "bindings/fortran"
text = "\n".join(path.read_text() for path in sorted(folder.glob("*.f90*")))
table = (folder / "../../src/plan/option_table.cpp").read_text()
options = re.findall(r'\{\{"(\w+)"', table)
options.insert(options.index("edges") + 1, "stat")
text = text.replace("@NAMES@", "".join(f", &\n {name}" for name in options))
text = text.replace("@TYPE@", "real").replace("@DIMS@", ":").replace("_@SUFFIX@", "")
exported = re.findall(r"\w+", " ".join(re.findall(r"^  public :: (.*)", text, re.M)))

types, procedures = "", ""
for name in exported:
    generic = re.search(rf"interface {name}\n +module procedure (.*)", text)
    for own in generic[1].split(", ") if generic else [f"(?:cweno_)?{name.removeprefix('cweno_')}"]:
        comment = r"((?:^  !>.*\n)*)"
        if found := re.search(rf"{comment}^  type :: {name}$", text, re.M):
            types += f"{found[0]}\n  end type\n"
            continue
        head = rf"{comment}^  [\w() ]*?(subroutine|function) {own}(\((?:.*&\n)*.*\n)"
        found = re.search(head + r"((?:    .*::(?:.*&\n)*.*\n)*)", text, re.M)
        if not found or not found[1]:
            raise SystemExit(f"{name} ({own}) has no doc comment")
        declarations = re.findall(r"(?:.*&\n)*.*\n", found[4])
        arguments = "".join(line for line in declarations if re.search("intent|target|opt", line))
        procedures += f"{found[1]}  {found[2]} {name}{found[3]}{arguments}  end {found[2]}\n"
print(
    "!> \\file\n!> The module cweno. Arrays are real32 or real64, of rank 1 to 4. A call that fails"
)
print(
    "!> sets `stat` if that is given, and otherwise stops the program. Dimensions count from 1.\n"
)
print(f"!> The module that is named cweno in a program.\nmodule cweno_fortran\n{types}contains")
print(f"{procedures}end module")
