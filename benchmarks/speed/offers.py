"""Offers under budgets: our whole plan, beside the fractional plans of PDLP and HiGHS.

Each user has about ten of the offers, and takes up to two. Score and size both follow the chance of
a click, so that at the right price all of an offer's pairs tie.
"""

import math
import time
from pathlib import Path
from typing import Any

import lopsided
import numpy as np
import ours
import pandas as pd
from inputs import WORK, Array
from rivals import Result
from scipy import optimize, sparse

USERS = 1_000_000
OFFERS = 2_000
USERS_IN_A_FILE = 250_000
GAP = 1e-4


def tables(users: int) -> Path:
    """A folder with the pairs, the offers' capacities and the budgets."""
    folder = (WORK / f"offers-{users}").resolve()
    if (folder / "budgets.csv").exists():
        return folder
    (folder / "pairs").mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(0)
    appeal = np.arange(1, OFFERS + 1) ** -0.9
    liking = random.normal(0, 0.7, OFFERS)
    price, worth = random.lognormal(0, 1, OFFERS), random.lognormal(1, 0.5, OFFERS)
    demand, abroad = np.zeros(OFFERS), 0.0
    for first in range(0, users, USERS_IN_A_FILE):
        count = min(USERS_IN_A_FILE, users - first)
        drawn = random.choice(OFFERS, 10 * count, p=appeal / appeal.sum())
        user, offer = np.divmod(np.unique(np.repeat(np.arange(count), 10) * OFFERS + drawn), OFFERS)
        odds = random.normal(-3, 1, count)[user] + liking[offer] + random.normal(0, 0.7, len(user))
        chance = 1 / (1 + np.exp(-odds))
        pairs = pd.DataFrame({"source": first + user, "target": offer})
        pairs["score"], pairs["size"] = chance * worth[offer], chance * price[offer]
        pairs["abroad"] = pairs["size"] * (random.random(count) < 0.3)[user]
        pairs["complaints"] = random.beta(1, 30, len(user))
        pairs.to_parquet(folder / "pairs" / f"part-{first:09}.parquet", index=False)
        demand += np.bincount(offer, pairs["size"], OFFERS)
        abroad += pairs.abroad.sum()
    capacity = demand * random.uniform(0.03, 0.5, OFFERS) + 0.1
    offers = pd.DataFrame({"id": np.arange(OFFERS), "capacity": capacity})
    offers.to_parquet(folder / "offers.parquet", index=False)
    limits = {"mass": 1.1 * users, "abroad": 0.1 * abroad, "complaints": 0.025 * users}
    pd.Series(limits, name="limit").round().to_csv(folder / "budgets.csv")
    return folder


def budgets(folder: Path) -> dict[str, float]:
    return dict(pd.read_csv(folder / "budgets.csv", index_col=0).limit)


def match(users: int, on_executors: bool = False) -> dict[str, Any]:
    """The summary of our run, with the share by which it may miss the optimum as "gap"."""
    folder = tables(users)
    options = ["--cost", folder / "pairs", "--maximize", "--source-max", 2, "--size", "size"]
    options += ["--target", folder / "offers.parquet", "--target-max", "capacity", "--budget"]
    options += [",".join(f"{name}<={limit}" for name, limit in budgets(folder).items())]
    cluster = ["--master", "local-cluster[2,1,8192]", *lopsided.conf(["executor.memory=8192m"])]
    heap, submit = ("1g", cluster) if on_executors else ("8g", [])
    own = ours.solve(*options, heap=heap, submit=submit, verb="match")
    return own | {"gap": 1 - own["expected_cost"] / own["cost_lower_bound"]}


def program(users: int) -> tuple[Array, sparse.csc_matrix, Array]:
    """Scores, a matrix and its rows' maxima, for masses from 0 to 1."""
    folder = tables(users)
    pairs = pd.read_parquet(folder / "pairs").assign(mass=1.0)
    limits, columns = budgets(folder), np.arange(len(pairs))
    blocks = [
        sparse.csr_matrix((pairs.mass, (pairs.source, columns))),
        sparse.csr_matrix((pairs["size"], (pairs.target, columns)), (OFFERS, len(pairs))),
        sparse.csr_matrix(pairs[list(limits)].to_numpy().T),
    ]
    capacity = pd.read_parquet(folder / "offers.parquet").capacity
    most = np.r_[np.full(users, 2.0), capacity, list(limits.values())]
    return pairs.score.to_numpy(), sparse.vstack(blocks, format="csc"), most


def judged(start: float, masses: Array | None, *given: Any) -> Result:
    """The score, and the largest share by which a limit is exceeded. NaN without a plan."""
    seconds = time.perf_counter() - start
    scores, matrix, most = given
    if masses is None:
        return {"seconds": seconds, "score": math.nan, "excess": math.nan}
    excess = max(0.0, float(np.max(matrix @ masses / most - 1)))
    return {"seconds": seconds, "score": float(scores @ masses), "excess": excess}


def highs(users: int, cap: int) -> Result:
    """Its interior-point method. The time leaves out reading and building the program."""
    scores, matrix, most = program(users)
    start = time.perf_counter()
    found = optimize.linprog(
        -scores, matrix, most, bounds=(0, 1), method="highs-ipm", options={"time_limit": cap}
    )
    return judged(start, found.x, scores, matrix, most)


def pdlp(users: int, cap: int) -> Result:
    """On two threads, timed likewise."""
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp as solver

    scores, matrix, most = program(users)
    problem = solver.QuadraticProgram()
    problem.objective_vector, problem.constraint_matrix = -scores, matrix
    problem.constraint_lower_bounds = np.full(len(most), -np.inf)
    problem.constraint_upper_bounds = most
    problem.variable_lower_bounds = np.zeros(len(scores))
    problem.variable_upper_bounds = np.ones(len(scores))
    settings = solvers_pb2.PrimalDualHybridGradientParams(num_threads=2)
    settings.termination_criteria.time_sec_limit = cap
    settings.termination_criteria.simple_optimality_criteria.eps_optimal_relative = GAP
    start = time.perf_counter()
    found = solver.primal_dual_hybrid_gradient(problem, settings)
    return judged(start, found.primal_solution, scores, matrix, most)
