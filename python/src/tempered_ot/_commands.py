"""The commands. Their keywords are the flags of the command line, with underscores."""

import os
from typing import TYPE_CHECKING, Any

import pandas as pd
from pyspark.sql import SparkSession

from . import _inputs, _keywords
from ._errors import warn
from ._result import Distance, Result
from ._run import Run
from ._signature import takes
from ._types import Input, Location

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes(_keywords.Solve)
def solve(
    source: Input | None = None,
    target: Input | None = None,
    cost: Input | None = None,
    *,
    spark: SparkSession | None = None,
    progress: bool = True,
    **keywords: "Unpack[_keywords.Solve]",
) -> Result:
    """Finds who sends how much to whom.

    By default the plan is the tempered optimum with about 8 links a point. `solver="simplex"` gives
    the unregularised one, and `t=1, epsilon=reg` the entropic one, as POT's `sinkhorn` does.

    Returns:
        The result, which holds memory in Spark until it is closed.

    Raises:
        InvalidInputError: An option or the data is at fault.
        InfeasibleError: No plan exists. It holds the proof.
        NotConvergedError: The tolerance was not met.
    """
    return _result("solve", source, target, cost=cost, spark=spark, progress=progress, **keywords)


@takes(_keywords.Match)
def match(
    source: Input | None = None,
    target: Input | None = None,
    cost: Input | None = None,
    *,
    spark: SparkSession | None = None,
    progress: bool = True,
    **keywords: "Unpack[_keywords.Match]",
) -> Result:
    """Chooses pairs, each at most once, at the least total cost.

    Unless bounds are given, each source gets its weight in partners, and each target at most its
    weight. Weights must be whole, and are 1 by default.

    Returns:
        The result, which holds memory in Spark until it is closed.

    Raises:
        InvalidInputError: An option or the data is at fault.
        InfeasibleError: No plan exists. It holds the proof.
        NotConvergedError: The tolerance was not met.
    """
    return _result("match", source, target, cost=cost, spark=spark, progress=progress, **keywords)


@takes(_keywords.Cluster)
def cluster(
    source: Input | None = None,
    *,
    spark: SparkSession | None = None,
    progress: bool = True,
    seed: int | None = None,
    **keywords: "Unpack[_keywords.Cluster]",
) -> Result:
    """Puts each point in one of so many `clusters`, of equal or bounded size.

    With weights, a size is a total weight. The result's targets are the clusters, numbered from 0.
    Its `sources` name each point's `cluster`, and its `centers` are a local optimum.

    Args:
        source: A table of coordinates and any weights, or an array with a point in each row.
        seed: Decides the starts. The default is 0.
        target_min: The least size of a cluster. Without either bound, sizes are as equal as can be.
        target_max: The greatest size of a cluster.

    Returns:
        The result, which holds memory in Spark until it is closed.

    Raises:
        InvalidInputError: An option or the data is at fault, or no clusters can have those sizes.
    """
    return _result("cluster", source, None, spark=spark, progress=progress, seed=seed, **keywords)


@takes(_keywords.Barycenter)
def barycenter(
    source: Input | None = None,
    *,
    spark: SparkSession | None = None,
    progress: bool = True,
    seed: int | None = None,
    **keywords: "Unpack[_keywords.Barycenter]",
) -> Result:
    """Finds so many `points` of equal weight that are nearest to several sets on average.

    Each set counts alike. The result's `centers` are the points, and its plan is grouped by set, so
    `apply(target=result.centers)` moves every set onto them.

    Args:
        source: A table of the points of all sets, with the column that `across` names.
        seed: Decides the starts. The default is 0.

    Returns:
        The result, which holds memory in Spark until it is closed.

    Raises:
        InvalidInputError: An option or the data is at fault.
    """
    return _result(
        "barycenter", source, None, spark=spark, progress=progress, seed=seed, **keywords
    )


@takes(_keywords.Distance)
def distance(
    source: Input | None = None,
    target: Input | None = None,
    *,
    spark: SparkSession | None = None,
    progress: bool = True,
    seed: int | None = None,
    **keywords: "Unpack[_keywords.Distance]",
) -> Distance | pd.DataFrame:
    """Measures how far apart two sets of points are, each scaled to total weight 1.

    This is the debiased divergence, which is 0 for a set against itself. Distances are comparable
    only at one `t` and `lambda_`. With `solver="simplex"` it is the cost of the optimum. Under the
    default metric that is a square, and the Wasserstein distance is its attribute `wasserstein`.

    Args:
        source: One set: a table of coordinates and any weights, or an array with a point in each
            row.
        target: The other set.
        solver: The default is exact. At t = 1, `lambda_` and `epsilon` select sinkhorn.
        seed: Decides the directions of `sliced`. The default is 0.
        output: With `by` or `each_column`, a folder for all rows and the report.

    Returns:
        A float that also has a `metric`, a `wasserstein` and a `summary`. With `by`, a pandas
        DataFrame with a row for each group, and the metric in its `attrs`. With `each_column`, one
        with a row for each column, the farthest first.
    """
    summary = _summary(
        "distance", source, target, spark=spark, progress=progress, seed=seed, **keywords
    )
    if "columns" in summary:
        columns = pd.DataFrame(summary["columns"]).astype({"wasserstein": float, "scaled": float})
        if len(columns) < summary["compared"] and keywords.get("output") is None:
            warn([f"These are the {len(columns):,} farthest columns. --output writes all."])
        return columns
    if "distances" not in summary:
        return Distance(summary["distance"], summary)
    groups = pd.DataFrame(summary["distances"])
    groups.attrs["metric"] = summary.get("metric")
    if len(groups) < summary["groups"] and keywords.get("output") is None:
        warn([f"These are {len(groups):,} of {summary['groups']:,} groups. --output writes all."])
    return groups


@takes(_keywords.Sweep)
def sweep(
    source: Input | None = None,
    target: Input | None = None,
    cost: Input | None = None,
    *,
    spark: SparkSession | None = None,
    progress: bool = True,
    **keywords: "Unpack[_keywords.Sweep]",
) -> pd.DataFrame:
    """Solves at every combination of the values of `t` and of one strength, reading the costs once.

    Returns:
        A row for each setting, with the keys of its summary as columns. An infeasible setting is a
        row with that `status`, and not an exception.
    """
    done = _summary("sweep", source, target, cost=cost, spark=spark, progress=progress, **keywords)
    return pd.DataFrame(done["runs"])


def load(folder: Location, *, spark: SparkSession | None = None) -> Result:
    """Opens the `output` folder of an earlier run. Its tables are read from there at each use.

    Raises:
        InvalidInputError: The folder holds no complete result.
    """
    return Result(Run("load", {"spark": spark}, argument=os.fspath(folder)), {}, set())


def _result(command: str, source: Any, target: Any, **keywords: Any) -> Result:
    inputs = _inputs.of_problem({"source": source, "target": target, **keywords})
    ids = {role: side.table[side.ids] for role, side in inputs.sides.items() if side.ids}
    by_index = {role for role, side in inputs.sides.items() if side.by_index}
    warm = inputs.keywords.get("warm_start")
    if isinstance(warm, Result):
        run = Run(command, inputs.keywords | {"warm_start": None}, of=warm._open())
    else:
        run = Run(command, inputs.keywords)
    return Result(run, ids, by_index)


def _summary(command: str, source: Any, target: Any, **keywords: Any) -> dict[str, Any]:
    inputs = _inputs.of_problem({"source": source, "target": target, **keywords})
    run = Run(command, inputs.keywords)
    run.close()
    return run.summary
