"""Prints distance.json: debiased divergences assembled from POT's entropic plans."""

import json

import numpy as np
import ot
from numpy.typing import NDArray

Array = NDArray[np.float64]


def objective(x: Array, a: Array, y: Array, b: Array, strength: float) -> float:
    a, b = a / a.sum(), b / b.sum()
    costs = ot.dist(x, y)
    plan = ot.sinkhorn(a, b, costs, 1 / strength, "sinkhorn_log", numItermax=10**6, stopThr=1e-13)
    divergence = (plan * np.log(plan / np.outer(a, b))).sum()
    return float((plan * costs).sum() + divergence / strength)


def main() -> None:
    random = np.random.default_rng(7)
    x, y = random.random((9, 2)).round(3), (random.random((12, 2)) + 0.3).round(3)
    a, b = random.integers(1, 9, 9) * 1.0, random.integers(1, 9, 12) * 1.0
    cases = [
        {
            "lambda": strength,
            "distance": objective(x, a, y, b, strength)
            - objective(x, a, x, a, strength) / 2
            - objective(y, b, y, b, strength) / 2,
        }
        for strength in (0.5, 5.0, 20.0)
    ]
    source, target = np.c_[a, x].tolist(), np.c_[b, y].tolist()
    made = {"pot": ot.__version__, "source": source, "target": target, "cases": cases}
    print(json.dumps(made))


if __name__ == "__main__":
    main()
