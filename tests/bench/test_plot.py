import os
import subprocess
import sys
from pathlib import Path

import pytest

PLOT = Path(__file__).parents[2] / "bench" / "plots" / "plot.py"
COMMAND = os.environ.get("CWENO_COMMAND", "build/dev/bin/cweno")


def plot(table, image):
    return subprocess.run(
        [sys.executable, PLOT, table, "-o", image], capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        ("run sod --cells 20 --exact", "pressure"),
        ("reconstruct -", "value"),
        ("reconstruct - --at 0.1,0", "cell"),
    ],
)
def test_the_commands_output_is_plotted_and_its_name_stays_text(tmp_path, arguments, label):
    table = tmp_path / r"$\nonsense$.csv"
    subprocess.run([COMMAND, *arguments.split(), "-o", table], input=b"1\n2\n4\n", check=True)
    assert plot(table, tmp_path / "out.svg").returncode == 0
    assert label in (tmp_path / "out.svg").read_text()


def test_a_bad_row_is_named(tmp_path):
    (tmp_path / "bad.csv").write_text("x,u\n1,2\n3\n")
    assert "line 3" in plot(tmp_path / "bad.csv", tmp_path / "out.png").stderr
    assert not (tmp_path / "out.png").exists()
