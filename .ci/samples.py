"""Usage: samples.py PREFIX PAGE... Builds and runs the manual's samples against an install.

A `console` block's commands are the lines that start with "$ ". Blocks of `sh` set things up, and
the other stages run what they name.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

RECIPES = {
    "cpp": ("main.cpp", "c++ -std=c++20 main.cpp $(pkg-config --cflags --libs cweno) && ./a.out"),
    "c": ("main.c", "cc main.c $(pkg-config --cflags --libs cweno) && ./a.out"),
    "fortran": (
        "main.f90",
        "gfortran main.f90 $(pkg-config --cflags --libs cweno-fortran) && ./a.out",
    ),
    "python": ("main.py", f"{sys.executable} main.py"),
    "console": ("main.sh", "sed -n 's/^[$] //p' main.sh | bash -e -o pipefail"),
    "cmake": ("CMakeLists.txt", "cmake -B build -G Ninja && cmake --build build && build/app"),
}


def main() -> None:
    prefix, *pages = map(Path, sys.argv[1:])
    environment = os.environ | {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "CMAKE_PREFIX_PATH": str(prefix),
    }
    count = 0
    for page in pages:
        with tempfile.TemporaryDirectory() as folder:
            for language, code in re.findall(
                r"^```(\w+)\n(.*?)^```", page.read_text(), re.S | re.M
            ):
                if language in ("sh", "text"):
                    continue
                file, recipe = RECIPES[language]
                Path(folder, file).write_text(code)
                done = subprocess.run(
                    recipe, shell=True, cwd=folder, env=environment, capture_output=True, text=True
                )
                if done.returncode != 0:
                    sys.exit(f"{page}: this sample fails:\n{code}\n{done.stdout}{done.stderr}")
                count += 1
        for target in re.findall(r"\]\(([^):#]+)[#)]", page.read_text()):
            if not (page.parent / target).exists():
                sys.exit(f"{page}: the link to {target} is broken")
    print(f"{count} samples ran")
    sys.exit(count == 0)


if __name__ == "__main__":
    main()
