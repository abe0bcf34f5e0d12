"""Prints drift.json: two tables with ties, gaps, weights and groups, and their distances.

W1 is SciPy's, and the others are POT's.
"""

import json

import numpy as np
import ot
import pandas as pd
from scipy.stats import wasserstein_distance

COLUMNS = ["smooth", "tied", "gappy"]


def table(random: np.random.Generator, size: int, shift: float) -> pd.DataFrame:
    gappy = random.lognormal(shift, 1, size).round(2)
    return pd.DataFrame(
        {
            "site": random.choice(["a", "b", "c"], size, p=[0.7, 0.25, 0.05]),
            "load": random.integers(0, 40, size) / 7,
            "smooth": random.normal(shift, 1 + shift, size).round(4),
            "tied": random.poisson(1 + shift, size),
            "gappy": np.where(random.random(size) < 0.2, np.nan, gappy),
        }
    )


def distance(a: pd.DataFrame, b: pd.DataFrame, column: str, weighted: bool, power: float) -> float:
    a, b = a.dropna(subset=column), b.dropna(subset=column)
    u, v = (side.load.to_numpy() if weighted else np.ones(len(side)) for side in (a, b))
    x, y = a[column].to_numpy(float), b[column].to_numpy(float)
    if power == 1:
        return float(wasserstein_distance(x, y, u, v))
    return float(ot.wasserstein_1d(x, y, u / u.sum(), v / v.sum(), p=power) ** (1 / power))


def main() -> None:
    random = np.random.default_rng(3)
    a, b = table(random, 150, 0), table(random, 110, 0.5)
    known = {}
    for weighted, power in [(False, 1), (True, 1), (True, 2.5)]:
        for sides in ["none", "both", "source", "target"]:
            known[f"{weighted} {power} {sides}".lower()] = {
                site + column: distance(
                    a[a.site == site] if sides in ("both", "source") else a,
                    b[b.site == site] if sides in ("both", "target") else b,
                    column,
                    weighted,
                    power,
                )
                for site in ([""] if sides == "none" else "abc")
                for column in COLUMNS
            }
    x, y = a[COLUMNS[:2]].to_numpy(), b[COLUMNS[:2]].to_numpy()
    u, v = (side.load.to_numpy() / side.load.sum() for side in (a, b))
    made = {
        "pot": ot.__version__,
        "source": a.to_csv(index=False),
        "target": b.to_csv(index=False),
        "columns": known,
        "deviation": float(a.smooth.std(ddof=0)),
        "sliced": float(ot.sliced_wasserstein_distance(x, y, u, v, 50_000, seed=0)),
        "powers": {p: float(ot.emd2(u, v, ot.dist(x, y, "euclidean") ** p)) for p in (0.5, 3)},
    }
    print(json.dumps(made))


if __name__ == "__main__":
    main()
