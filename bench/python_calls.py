"""Times the Python package. Compare with cweno_bench's cwz753 on a million cells."""

import timeit
from collections.abc import Callable

import numpy as np

import cweno


def least(call: Callable[[], object], number: int) -> float:
    return min(timeit.repeat(call, number=number, repeat=400)) / number


def main() -> None:
    u = 2 + np.sin(0.05 * np.arange(2**20 + 6))
    out = np.empty(2**20), np.empty(2**20)
    long = least(lambda: cweno.faces(u, boundary="ghost", out=out), 1)
    print(f"a million cells with out=: {long / 2**20 * 1e9:.2f} ns a cell")
    row, plan = u[:32], cweno.Plan(boundary="periodic")
    print(f"32 cells: {least(lambda: cweno.faces(row, boundary='periodic'), 200) * 1e6:.1f} us")
    print(f"32 cells with a plan: {least(lambda: plan.faces(row), 200) * 1e6:.1f} us")


if __name__ == "__main__":
    main()
