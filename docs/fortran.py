"""Prints the public Fortran names as Doxygen can read them: each template once, without bodies."""

import re
from pathlib import Path

from tables import INPUTS, OPTIONS, OUTPUTS, rows

folder = Path(__file__).parent.parent / "bindings/fortran"
text = "\n".join(path.read_text() for path in sorted(folder.glob("*.f90*")))
arrays = [row[0] for row in (*OUTPUTS, *INPUTS)] + ["left", "right"]
slots = [name.replace("limited", "marks") for name, _ in rows("arrays.h", r"RESULT\((\w+), (\w+)")]
slots = ["averages", *slots, "guide", "left", "right", "weights_from"]
for mark, names in (
    ("@NAMES@", [option.name for option in OPTIONS]),
    ("@ARGUMENTS@", ["axis", *arrays, "gamma", "normal"]),
    ("@SLOTS@", slots),
):
    text = text.replace(mark, "".join(f", &\n {name}" for name in names))
text = text.replace("@ARRAYS@\n", "").replace("@SLOT_LIST@", ", ".join(slots))
# One template serves these calls, which differ only in the order of their arguments.
run = (folder / "run.f90.in").read_text()
run = text[text.index(run[:40]) :].split("end subroutine")[0]
for name in ("reconstruct", "characteristic", "remap", "fluxes"):
    text += "\n" + run.replace("@GENERIC@", name)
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
