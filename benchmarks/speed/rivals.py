"""POT and pyarrow. Only the calls are timed: not Python's start, nor loading the input."""

import multiprocessing
import time
import warnings

import numpy as np
import ot
import pyarrow.parquet as pq
from inputs import Array, great_circles

Result = dict[str, float]

warnings.filterwarnings("ignore", module=r"ot\.")


def uniform(costs: Array) -> tuple[Array, Array]:
    return ot.unif(costs.shape[0]), ot.unif(costs.shape[1])


def marginal_error(plan: Array) -> float:
    a, b = uniform(plan)
    return float(np.abs(plan.sum(1) - a).sum() + np.abs(plan.sum(0) - b).sum())


def emd(costs: Array) -> Result:
    start = time.perf_counter()
    plan, log = ot.emd(*uniform(costs), costs, numItermax=2**31 - 1, log=True)
    seconds = time.perf_counter() - start
    assert log["warning"] is None, log["warning"]
    return {"seconds": seconds, "cost": float(np.vdot(plan, costs))}


def dist_and_emd(a: Array, b: Array) -> Result:
    start = time.perf_counter()
    costs = ot.dist(a, b)
    spent = time.perf_counter() - start
    result = emd(costs)
    return result | {"seconds": result["seconds"] + spent}


def weighted_emd(a: Array, b: Array, weights: tuple[Array, Array], metric: str) -> Result:
    start = time.perf_counter()
    costs = great_circles(a, b) if metric == "haversine" else ot.dist(a, b, metric)
    cost = ot.emd2(*(side / side.sum() for side in weights), costs, numItermax=2**62)
    return {"seconds": time.perf_counter() - start, "cost": float(cost)}


def capped_emd(a: Array, b: Array, weights: tuple[Array, Array], metric: str, cap: int) -> Result:
    """The same in a process of its own, which is ended at the cap. There is no cost then."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(weighted_emd, (a, b, weights, metric)).get(cap)
        except multiprocessing.TimeoutError:
            return {"seconds": cap}


def sinkhorn(costs: Array, epsilon: float, most: int) -> Result:
    """POT stops on an L2 error. It runs past an L1 error of 1e-6, and is charged up to there."""
    a, b = uniform(costs)
    start = time.perf_counter()
    plan, log = ot.sinkhorn(
        a, b, costs, epsilon, numItermax=most, stopThr=1e-6 / np.sqrt(len(b)), log=True
    )
    seconds = time.perf_counter() - start
    error = marginal_error(plan)
    errors = np.array(log["err"]) * error / log["err"][-1]
    share = min(1.0, ((errors > 1e-6).sum() + 1) / len(errors))
    return {
        "seconds": seconds * share,
        "iterations": (log["niter"] + 1) * share,
        "error": error,
        "cost": float(np.vdot(plan, costs)),
    }


def sinkhorn_iteration(costs: Array, epsilon: float) -> Result:
    """The difference between a long and a short run leaves out the seeding."""

    def timed(iterations: int) -> float:
        start = time.perf_counter()
        ot.sinkhorn(*uniform(costs), costs, epsilon, numItermax=iterations, stopThr=0)
        return time.perf_counter() - start

    short = min(timed(10), timed(10))
    return {"seconds": (timed(110) - short) / 100}


def quadratic(costs: Array, strength: float, most: int) -> Result:
    """POT's L2 solver, which is t = 1.5 on uniform weights, for at most so many L-BFGS steps."""
    start = time.perf_counter()
    plan = ot.smooth.smooth_ot_dual(
        *uniform(costs), costs, 4 * costs.size / strength, stopThr=1e-15, numItermax=most
    )
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "error": marginal_error(plan), "cost": float(np.vdot(plan, costs))}


def read(path: str) -> Result:
    def timed() -> float:
        start = time.perf_counter()
        pq.read_table(path)
        return time.perf_counter() - start

    return {"seconds": min(timed() for _ in range(5))}
