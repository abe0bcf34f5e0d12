"""Times a warm call from Python on 1,000 x 1,000, beside the time that the solver itself takes.

Run it on an idle machine, where the package is installed:  python benchmarks/speed/warm_call.py
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import tempered_ot

SIZE = 1000
CALLS = 7


def timed(call: Callable[[], tempered_ot.Result]) -> tuple[float, float]:
    """The seconds of the whole call, and of the solver's phases. Reading is not among those."""
    start = time.perf_counter()
    with call() as result:
        whole = time.perf_counter() - start
    phases = result.summary["seconds"]
    return whole, sum(phases[name] for name in phases.keys() - {"start", "read", "write", "total"})


def main() -> None:
    rng = np.random.default_rng(0)
    source, target = (pd.DataFrame(rng.random((SIZE, 2)), columns=["x", "y"]) for _ in range(2))
    costs, weights = rng.random((SIZE, SIZE)), np.full(SIZE, 1 / SIZE)
    calls = {
        "`solve`, two pandas frames": partial(tempered_ot.solve, source, target),
        "`match`, two pandas frames": partial(tempered_ot.match, source, target),
        "`solve`, NumPy weights and costs": partial(tempered_ot.solve, weights, weights, costs),
    }
    print("| Call | Second call | Its solver | Difference | Median difference of later calls |")
    print("| --- | --- | --- | --- | --- |")
    for name, call in calls.items():
        _, (whole, solver), *later = (timed(call) for _ in range(CALLS))
        usual = statistics.median(whole - solver for whole, solver in later)
        print(
            f"| {name} | {whole:.2f} s | {solver:.2f} s | {whole - solver:.2f} s | {usual:.2f} s |"
        )


if __name__ == "__main__":
    main()
