import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = ("README.md", "docs/performance.md", "docs/costs.md")
MEASURED = ROOT / "docs/measured.json"


@pytest.fixture
def manual(tmp_path):
    (tmp_path / "docs/figures").mkdir(parents=True)
    for page in PAGES:
        shutil.copy(ROOT / page, tmp_path / page)
    return tmp_path


def write(result, manual):
    command = [sys.executable, ROOT / "bench/manual_tables.py", result, "--root", manual]
    return subprocess.run(command, capture_output=True, text=True)


def pages(root):
    return [(root / page).read_text() for page in PAGES]


def test_the_manuals_tables_are_those_of_the_kept_run(manual):
    for page, text in zip(PAGES, pages(ROOT), strict=True):
        emptied, count = re.subn(r"(<!-- measured: .* -->\n\n)(\|.*\n)+", r"\1", text)
        assert count > 0
        (manual / page).write_text(emptied)
    assert write(MEASURED, manual).stderr == ""
    assert pages(manual) == pages(ROOT)
    assert {file.name for file in manual.glob("docs/figures/*")} == {"comparison.png", "study.png"}


def test_known_times_give_their_ratios_in_the_right_cells(manual):
    result = json.loads(MEASURED.read_text())
    path = next(iter(result["paths"].values()))
    result["paths"] = {"avx2": path}
    path["seconds_per_cell"] |= {
        "pencil-34-baseline-noise": 4e-9,
        "pencil-34-clamp7-gas-noise": 3e-9,
        "pencil-34-gas-noise": 18e-9,
    }
    for run in path["problems"]:
        run["seconds"] = {
            "cwz753": [9, 0.2, 0.1],
            "wao-bgs753": [0.25] * 3,
            "wao-ahz753": [0.3] * 3,
        }
    # The error 4 lies halfway from 8 to 2 in logarithms, as the time 2 does from 1 to 4.
    result["study"]["lax"] |= {
        "weno5-z": [{"cells": 400, "seconds": 5, "error": 4, "overshoot": 0}],
        "clamp7": [
            {"cells": 200, "seconds": 1, "error": 8, "overshoot": 0},
            {"cells": 400, "seconds": 4, "error": 2, "overshoot": 0},
        ],
    }
    (manual / "known.json").write_text(json.dumps(result))
    assert write(manual / "known.json", manual).stderr == ""
    readme, performance, _ = pages(manual)
    assert "| Pencils of a gas | Noise | 0.75 | 4.5 |\n" in performance
    assert "| AVX2 | Lax | 200 ms | +25% | +14% | +50% | +15% |\n" in performance
    assert re.search(r"The error on the same grid .*\| 0.50 \|\n", readme)
    assert re.search(r"The time to reach the same error .*\| 0.40 \|\n", readme)


def test_a_short_run_is_refused_and_nothing_is_written(manual):
    done = write(ROOT / "tests/released/compare.json", manual)
    assert done.returncode != 0 and "needs a whole run" in done.stderr
    assert pages(manual) == pages(ROOT) and not list(manual.glob("docs/*.json"))


def test_a_comment_that_names_no_table_is_refused(manual):
    (manual / "docs/costs.md").write_text("<!-- measured: colums -->\n\n")
    assert "the table colums" in write(MEASURED, manual).stderr
