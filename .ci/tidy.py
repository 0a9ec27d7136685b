"""Runs clang-tidy once on each source file of a build, and on those that are built apart."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nanobind  # type: ignore[import-untyped]

GCC_ONLY = re.compile(r" (-fno-gnu-unique|-fschedule-insns|-fsched-pressure|--param=[\w=-]+)")


def commands(build: Path) -> list[dict[str, str]]:
    # The kernels are listed once for each instruction set, and the first is the widest.
    by_file: dict[str, dict[str, str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if entry["file"].endswith((".c", ".cpp", ".cxx")):
            name = re.sub(r"/cweno_[a-z0-9]+_\w+\.dir/Unity/.*", "", entry["file"])
            by_file.setdefault(name, entry | {"command": GCC_ONLY.sub("", entry["command"])})
    # The analyzer looks into the files that a unit includes only if the unit has such a name.
    for entry in by_file.values():
        if "/Unity/" in (unit := entry["file"]):
            entry["file"] = shutil.copy(unit, unit.replace("/unity_", "/UnifiedSource_"))
            entry["command"] = entry["command"].replace(f"-c {unit}", f"-c {entry['file']}")
    headers = f"-isystem {nanobind.include_dir()} -isystem {sysconfig.get_path('include')}"
    unlisted = [*Path("bindings/python").glob("*.cpp"), Path("tests/schemes/optimised_host.cpp")]
    for file in (str(path.resolve()) for path in unlisted):
        command = f"c++ -std=c++20 -Wall -I. -Iinclude {headers} -c {file}"
        by_file[file] = {"directory": os.getcwd(), "file": file, "command": command}
    return list(by_file.values())


def main() -> None:
    build, scratch = map(Path, sys.argv[1:])
    entries = commands(build)
    (scratch / "compile_commands.json").write_text(json.dumps(entries))

    def passes(entry: dict[str, str]) -> bool:
        command = ["clang-tidy", "--quiet", "-p", str(scratch), entry["file"]]
        if "/tests/" in entry["file"]:  # the analyzer gets lost in the tests' macros
            command.append("--checks=-clang-analyzer-*")
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        print(done.stdout + done.stderr if done.returncode else "", end="", flush=True)
        return done.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, entries))
    print(f"clang-tidy: {sum(results)} of {len(results)} files pass")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
