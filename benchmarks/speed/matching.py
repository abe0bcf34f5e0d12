"""SciPy and OR-tools on matching problems. Each is timed from its input in memory, or its files."""

import os
import sys
import time
from pathlib import Path

import inputs
import numpy as np
import ot
import pandas as pd
from inputs import Array
from numpy.typing import NDArray
from rivals import Result

Positions = NDArray[np.int64]

# OR-tools takes whole costs. Finer steps only slow it down.
STEPS = 1e5


def assignment(a: Array, b: Array) -> Result:
    from scipy.optimize import linear_sum_assignment

    start = time.perf_counter()
    costs = np.empty((len(a), len(b)))
    for first in range(0, len(a), 1000):
        costs[first : first + 1000] = ot.dist(a[first : first + 1000], b)
    total = costs[linear_sum_assignment(costs)].sum()
    return {"seconds": time.perf_counter() - start, "cost": float(total)}


def numbered(path: str) -> tuple[Positions, Positions, Array]:
    edges = pd.read_parquet(path)
    return pd.factorize(edges.source)[0], pd.factorize(edges.target)[0], edges.cost.to_numpy()


def sparse_assignment(path: str) -> Result:
    """A perfect matching of an edge list, by the fastest of OR-tools' solvers."""
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    start = time.perf_counter()
    sources, targets, costs = numbered(path)
    reading = time.perf_counter() - start
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(sources, targets, np.rint(costs * STEPS).astype(np.int64))
    assert solver.solve() == solver.OPTIMAL
    mates = np.array([solver.right_mate(source) for source in range(solver.num_nodes())])
    seconds = time.perf_counter() - start
    cost = float(costs[mates[sources] == targets].sum())
    return {"seconds": seconds, "reading": reading, "cost": cost}


def groups(count: int, large: int) -> list[str]:
    """Shuffled groups of about 20 × 30 points in a square, and perhaps one large one."""
    given = []
    for seed, (role, fewest, most) in enumerate((("source", 16, 25), ("target", 25, 36))):
        random = np.random.default_rng(seed)
        keys = np.repeat(np.arange(count + 1), [*random.integers(fewest, most, count), large])
        table = pd.DataFrame(random.random((len(keys), 2)), columns=["x", "y"])
        table = table.assign(id=np.arange(len(keys)), store=random.permutation(keys))
        given += [f"--{role}", inputs.stored(f"groups-{count}-{large}-{role}", table.to_parquet)]
    return given


def assignment_in_pandas(sources: str, targets: str, output: Path) -> Result:
    """A loop over SciPy in applyInPandas, from starting Spark to the pairs in Parquet."""
    from pyspark.sql import SparkSession

    def pairs(left: pd.DataFrame, right: pd.DataFrame) -> pd.DataFrame:
        from scipy.optimize import linear_sum_assignment
        from scipy.spatial.distance import cdist

        costs = cdist(left[["x", "y"]].to_numpy(), right[["x", "y"]].to_numpy(), "sqeuclidean")
        rows, columns = linear_sum_assignment(costs)
        ends = {"source": left["id"].to_numpy()[rows], "target": right["id"].to_numpy()[columns]}
        return pd.DataFrame(ends | {"cost": costs[rows, columns]})

    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    start = time.perf_counter()
    settings = {"spark.driver.memory": "1g", "spark.ui.enabled": "false"}
    spark = SparkSession.builder.config(map=settings).getOrCreate()
    first, second = (spark.read.parquet(path).groupby("store") for path in (sources, targets))
    plan = first.cogroup(second).applyInPandas(pairs, "source long, target long, cost double")
    plan.write.mode("overwrite").parquet(str(output))
    spark.stop()
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "cost": float(pd.read_parquet(output).cost.sum())}
