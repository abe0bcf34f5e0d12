"""Balanced clusters beside k-means-constrained, and millions of places beside a driver of 1 GB."""

import math
import time
from collections.abc import Callable

import inputs
import lopsided
import numpy as np
import ours
import real
from inputs import Array
from rivals import Result

MANY = 5_000_000
MANY_CLUSTERS = 1000


def digits() -> Array:
    from sklearn.datasets import load_digits

    images: Array = load_digits().data
    return images


def towns() -> Array:
    """23,000 of the world's cities, in degrees, since the peer knows only squared distances."""
    places: Array = real.cities().sample(23_000, random_state=0)[["lat", "lon"]].to_numpy()
    return places


# The points, the number of clusters and the number of tries.
PROBLEMS: dict[str, tuple[Callable[[], Array], int, int]] = {
    "Digits": (digits, 10, 10),
    "Places, few clusters": (towns, 10, 10),
    "Places": (towns, 100, 3),
    "Fashion-MNIST": (lambda: inputs.fashion(10_000, 1)[0], 10, 10),
    "Fashion-MNIST, 30 dimensions": (lambda: real.components(1, 60_000)[1], 20, 3),
}


def own(name: str, points: Array, clusters: int, tries: int) -> Result:
    stem = "".join(filter(str.isalnum, name))
    source = inputs.points(f"clusters-{stem}", (points, points[:1]))[:2]
    summary = ours.solve(*source, "--clusters", clusters, "--tries", tries, verb="cluster")
    return {"seconds": summary["wall"], "cost": summary["total_cost"]}


def constrained(points: Array, clusters: int, tries: int) -> Result:
    """With the same sizes, and with its tries spread over all cores."""
    from joblib import parallel_config
    from k_means_constrained import KMeansConstrained

    size = len(points) / clusters
    model = KMeansConstrained(
        clusters, math.floor(size), math.ceil(size), n_init=tries, random_state=0, n_jobs=-1
    )
    start = time.perf_counter()
    # Its workers cannot take the read-only copy that joblib makes of a large array.
    with parallel_config(max_nbytes=None):
        model.fit(points)
    seconds = time.perf_counter() - start
    cost = np.square(points - model.cluster_centers_[model.labels_]).sum()
    return {"seconds": seconds, "cost": float(cost)}


def millions() -> None:
    """Holds the late rounds against a cold solve to the centres that they end at."""
    given = ["--source", lopsided.places(MANY, 1), "--metric", "haversine"]
    found = ours.solve(*given, "--clusters", MANY_CLUSTERS, heap="1g", verb="cluster")
    costs, seconds = found["round_costs"], found["round_seconds"]
    assert costs == sorted(costs, reverse=True), "The cost rose"
    kept = inputs.WORK / "centers.parquet"
    next((ours.OUTPUT / "centers").glob("*.parquet")).replace(kept)
    given += ["--target", str(kept), "--target-max", str(MANY // MANY_CLUSTERS)]
    cold = ours.solve(*given, heap="1g", verb="match")
    assert math.isclose(cold["total_cost"], found["total_cost"], rel_tol=1e-9)
    late, whole = np.median(seconds[len(seconds) // 2 :]), cold["seconds"]["simplex"]
    print(
        f"| {MANY:,} places | {found['wall']:.0f} s | {len(costs)} rounds | a late one {late:.1f} s"
        f" | a cold solve {whole:.1f} s, without reading and writing |"
    )
