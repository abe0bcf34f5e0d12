"""The commands. Their keywords are the flags of the command line, with underscores."""

from typing import Any, Literal

import pandas as pd
from pyspark.sql import SparkSession

from . import _inputs
from ._errors import warn
from ._result import Distance, Result
from ._run import Run
from ._types import Columns, Input, Location, Metric, Numbers, Objective, Solver


def solve(
    source: Input | None = None,
    target: Input | None = None,
    cost: Input | None = None,
    *,
    source_where: str | None = None,
    target_where: str | None = None,
    metric: Metric | None = None,
    standardize: bool = False,
    id_column: Columns | None = None,
    weight_column: Columns | None = None,
    features: Columns | None = None,
    missing_blocks: Literal["error", "forbidden"] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    strict: bool = False,
    t: float | None = None,
    objective: Objective | None = None,
    links: float | None = None,
    radius: float | None = None,
    lambda_: float | None = None,
    epsilon: float | None = None,
    solver: Solver | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    precision: Literal["double", "single"] | None = None,
    gather_limit: int | str | None = None,
    normalize: bool = False,
    tempered_weights: bool = False,
    target_capacity: bool = False,
    relax_source: float | None = None,
    relax_target: float | None = None,
    source_min: float | str | None = None,
    source_max: float | str | None = None,
    target_min: float | str | None = None,
    target_max: float | str | None = None,
    maximize: bool = False,
    max_cost: float | None = None,
    min_score: float | None = None,
    unmatched: Literal["fewest"] | float | None = None,
    mass: float | None = None,
    by: Columns | None = None,
    failed_groups: Literal["fail", "skip"] | None = None,
    plan: Literal["full", "none"] | None = None,
    format: Literal["parquet", "csv"] | None = None,
    output_table: str | None = None,
    checkpoint: Location | None = None,
    warm_start: Location | None = None,
    output: Location | None = None,
    overwrite: bool = False,
    spark: SparkSession | None = None,
    progress: bool = True,
) -> Result:
    """Finds who sends how much to whom.

    By default the plan is the tempered optimum with about 8 links a point. `solver="simplex"` gives
    the unregularised one, and `t=1, epsilon=reg` the entropic one.

    Args:
        source: The sources. A table gives ids, weights and, without `cost`, coordinates. An array
            gives weights beside `cost`, and otherwise a point in each row.
        target: The targets, in the same forms as the sources.
        cost: The costs: an edge list, blocks, or a matrix with a row for each source. Infinity
            forbids a pair, and so does having no entry in a sparse matrix.
        source_where: Take only the sources that meet this condition in Spark SQL.
        target_where: Take only the targets that meet this condition.
        metric: The cost between points. The default is sqeuclidean.
        standardize: Centre and scale each coordinate, over both sides together.
        id_column: The column of ids, or the source's and the target's.
        weight_column: The column of weights, or the source's and the target's.
        features: The coordinate columns. The default is `features`, or all numeric columns.
        missing_blocks: What an absent block of costs means. The default is error.
        encoding: The encoding of CSV files, where it is not to be detected.
        separator: The field separator of CSV files, where it is not to be detected.
        decimal: The decimal mark of CSV files, where it is not to be detected.
        header: Whether CSV files have a header row, where that is not to be detected.
        strict: Raise InvalidInputError in place of any warning of the engine.
        t: The temper, from 0 to below 2. The default is 1.5, and 1 is entropic transport.
        objective: Pay the costs on the plan (the default) or on the tempered plan.
        links: The strength as links for each point of the larger side. The default is 8.
        radius: The strength as a bound on the divergence from the independent plan.
        lambda_: The strength itself. Larger is sparser and cheaper.
        epsilon: The strength as 1/lambda, which is POT's `reg` at t = 1.
        solver: The paper's solver, the tempered optimum, or the unregularised optimum. The default
            is exact, but `lambda_` and `epsilon` select sinkhorn.
        tolerance: On the L1 error of both marginals over the total mass. The default is 1e-6.
        max_iterations: After so many, raise NotConvergedError. The default is 10,000.
        precision: How Sinkhorn stores its seed. The default is double.
        gather_limit: Iterate on the driver if the working set has fewer bytes, as in "512m".
        normalize: Scale both sides to total 1.
        tempered_weights: The weights are the paper's tempered ones: use their power 2 - t.
        target_capacity: The target weights are upper bounds.
        relax_source: Let sources miss their weights, at this KL penalty.
        relax_target: Let targets miss their weights, at this KL penalty.
        source_min: The least that each source sends: a number, or a column's name.
        source_max: The most that each source sends. Either bound replaces that side's default.
        target_min: The least that each target receives: a number, or a column's name.
        target_max: The most that each target receives. Either bound replaces that side's default.
        maximize: The values are scores: find the highest total.
        max_cost: Forbid the pairs that cost more.
        min_score: With `maximize`, forbid the pairs that score less.
        unmatched: Let sources fall short: as few as possible, or at this price a unit.
        mass: Move only this much, in the unit of the source weights.
        by: Solve one problem for each value of these columns.
        failed_groups: What a group without a plan does to the run. The default is fail.
        plan: With none, the output folder holds all but the plan.
        format: With csv, the output folder also holds plan.csv.
        output_table: Also save the plan as this table, which is replaced only on success.
        checkpoint: A folder in which progress is saved, and from which the same call resumes.
        warm_start: Start from the potentials in an earlier output folder.
        output: A folder to publish the result to, as the command line does.
        overwrite: Replace an earlier result there, once the new one is complete.
        spark: The session. The default is that of the inputs, the active one, or a new local one.
        progress: Show a bar once the run has taken two seconds.

    Returns:
        The result, which holds memory in Spark until it is closed.

    Raises:
        InvalidInputError: An option or the data is at fault.
        InfeasibleError: No plan exists. It holds the proof.
        NotConvergedError: The tolerance was not met.
    """
    return _result("solve", locals())


def match(
    source: Input | None = None,
    target: Input | None = None,
    cost: Input | None = None,
    *,
    source_where: str | None = None,
    target_where: str | None = None,
    metric: Metric | None = None,
    standardize: bool = False,
    id_column: Columns | None = None,
    weight_column: Columns | None = None,
    features: Columns | None = None,
    missing_blocks: Literal["error", "forbidden"] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    strict: bool = False,
    max_iterations: int | None = None,
    gather_limit: int | str | None = None,
    source_min: float | str | None = None,
    source_max: float | str | None = None,
    target_min: float | str | None = None,
    target_max: float | str | None = None,
    maximize: bool = False,
    max_cost: float | None = None,
    min_score: float | None = None,
    unmatched: Literal["fewest"] | float | None = None,
    mass: float | None = None,
    by: Columns | None = None,
    failed_groups: Literal["fail", "skip"] | None = None,
    plan: Literal["full", "none"] | None = None,
    format: Literal["parquet", "csv"] | None = None,
    output_table: str | None = None,
    checkpoint: Location | None = None,
    warm_start: Location | None = None,
    output: Location | None = None,
    overwrite: bool = False,
    spark: SparkSession | None = None,
    progress: bool = True,
) -> Result:
    """Chooses pairs, each at most once, at the least total cost.

    Unless bounds are given, each source gets its weight in partners, and each target at most its
    weight. Weights must be whole, and are 1 by default.

    Args:
        source: The sources. A table gives ids, weights and, without `cost`, coordinates. An array
            gives weights beside `cost`, and otherwise a point in each row.
        target: The targets, in the same forms as the sources.
        cost: The costs: an edge list, blocks, or a matrix with a row for each source. Infinity
            forbids a pair, and so does having no entry in a sparse matrix.
        source_where: Take only the sources that meet this condition in Spark SQL.
        target_where: Take only the targets that meet this condition.
        metric: The cost between points. The default is sqeuclidean.
        standardize: Centre and scale each coordinate, over both sides together.
        id_column: The column of ids, or the source's and the target's.
        weight_column: The column of weights, or the source's and the target's.
        features: The coordinate columns. The default is `features`, or all numeric columns.
        missing_blocks: What an absent block of costs means. The default is error.
        encoding: The encoding of CSV files, where it is not to be detected.
        separator: The field separator of CSV files, where it is not to be detected.
        decimal: The decimal mark of CSV files, where it is not to be detected.
        header: Whether CSV files have a header row, where that is not to be detected.
        strict: Raise InvalidInputError in place of any warning of the engine.
        max_iterations: After so many, raise NotConvergedError. The default is 10,000.
        gather_limit: Iterate on the driver if the working set has fewer bytes, as in "512m".
        source_min: The least that each source sends: a number, or a column's name.
        source_max: The most that each source sends. Either bound replaces that side's default.
        target_min: The least that each target receives: a number, or a column's name.
        target_max: The most that each target receives. Either bound replaces that side's default.
        maximize: The values are scores: find the highest total.
        max_cost: Forbid the pairs that cost more.
        min_score: With `maximize`, forbid the pairs that score less.
        unmatched: Let sources fall short: as few as possible, or at this price a unit.
        mass: Move only this much, in the unit of the source weights.
        by: Solve one problem for each value of these columns.
        failed_groups: What a group without a plan does to the run. The default is fail.
        plan: With none, the output folder holds all but the plan.
        format: With csv, the output folder also holds plan.csv.
        output_table: Also save the plan as this table, which is replaced only on success.
        checkpoint: A folder in which progress is saved, and from which the same call resumes.
        warm_start: Start from the potentials in an earlier output folder.
        output: A folder to publish the result to, as the command line does.
        overwrite: Replace an earlier result there, once the new one is complete.
        spark: The session. The default is that of the inputs, the active one, or a new local one.
        progress: Show a bar once the run has taken two seconds.

    Returns:
        The result, which holds memory in Spark until it is closed.

    Raises:
        InvalidInputError: An option or the data is at fault.
        InfeasibleError: No plan exists. It holds the proof.
        NotConvergedError: The tolerance was not met.
    """
    return _result("match", locals())


def distance(
    source: Input | None = None,
    target: Input | None = None,
    *,
    source_where: str | None = None,
    target_where: str | None = None,
    metric: Metric | None = None,
    standardize: bool = False,
    id_column: Columns | None = None,
    weight_column: Columns | None = None,
    features: Columns | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    strict: bool = False,
    t: float | None = None,
    objective: Objective | None = None,
    links: float | None = None,
    radius: float | None = None,
    lambda_: float | None = None,
    epsilon: float | None = None,
    solver: Solver | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    precision: Literal["double", "single"] | None = None,
    gather_limit: int | str | None = None,
    by: Columns | None = None,
    failed_groups: Literal["fail", "skip"] | None = None,
    output: Location | None = None,
    overwrite: bool = False,
    spark: SparkSession | None = None,
    progress: bool = True,
) -> Distance | pd.DataFrame:
    """Measures how far apart two sets of points are, each scaled to total weight 1.

    This is the debiased divergence, which is 0 for a set against itself. Distances are comparable
    only at one `t` and `lambda_`. With `solver="simplex"` it is the Wasserstein cost.

    Args:
        source: One set: a table of coordinates and any weights, or an array with a point in each
            row.
        target: The other set.
        source_where: Take only the sources that meet this condition in Spark SQL.
        target_where: Take only the targets that meet this condition.
        metric: The cost between points. The default is sqeuclidean.
        standardize: Centre and scale each coordinate, over both sides together.
        id_column: The column of ids, or the source's and the target's.
        weight_column: The column of weights, or the source's and the target's.
        features: The coordinate columns. The default is `features`, or all numeric columns.
        encoding: The encoding of CSV files, where it is not to be detected.
        separator: The field separator of CSV files, where it is not to be detected.
        decimal: The decimal mark of CSV files, where it is not to be detected.
        header: Whether CSV files have a header row, where that is not to be detected.
        strict: Raise InvalidInputError in place of any warning of the engine.
        t: The temper, from 0 to below 2. The default is 1.5, and 1 is entropic transport.
        objective: Pay the costs on the plan (the default) or on the tempered plan.
        links: The strength as links for each point of the larger side. The default is 8.
        radius: The strength as a bound on the divergence from the independent plan.
        lambda_: The strength itself. Larger is sparser and cheaper.
        epsilon: The strength as 1/lambda, which is POT's `reg` at t = 1.
        solver: The default is exact. At t = 1, `lambda_` and `epsilon` select sinkhorn.
        tolerance: On the L1 error of both marginals over the total mass. The default is 1e-6.
        max_iterations: After so many, raise NotConvergedError. The default is 10,000.
        precision: How Sinkhorn stores its seed. The default is double.
        gather_limit: Iterate on the driver if the working set has fewer bytes, as in "512m".
        by: Solve one problem for each value of these columns.
        failed_groups: What a group without a plan does to the run. The default is fail.
        output: With `by`, a folder for the rows of all groups. The first 1,000 are returned.
        overwrite: Replace an earlier result there, once the new one is complete.
        spark: The session. The default is that of the inputs, the active one, or a new local one.
        progress: Show a bar once the run has taken two seconds.

    Returns:
        A float that also has a `summary`. With `by`, a pandas DataFrame with a row for each group.
    """
    summary = _summary("distance", locals())
    if "distances" not in summary:
        return Distance(summary["distance"], summary)
    groups = pd.DataFrame(summary["distances"])
    if len(groups) < summary["groups"] and output is None:
        warn([f"These are {len(groups):,} of {summary['groups']:,} groups. --output writes all."])
    return groups


def sweep(
    source: Input | None = None,
    target: Input | None = None,
    cost: Input | None = None,
    *,
    source_where: str | None = None,
    target_where: str | None = None,
    metric: Metric | None = None,
    standardize: bool = False,
    id_column: Columns | None = None,
    weight_column: Columns | None = None,
    features: Columns | None = None,
    missing_blocks: Literal["error", "forbidden"] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    strict: bool = False,
    t: Numbers | None = None,
    objective: Objective | None = None,
    links: Numbers | None = None,
    radius: Numbers | None = None,
    lambda_: Numbers | None = None,
    epsilon: Numbers | None = None,
    solver: Solver | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    precision: Literal["double", "single"] | None = None,
    gather_limit: int | str | None = None,
    normalize: bool = False,
    tempered_weights: bool = False,
    target_capacity: bool = False,
    relax_source: float | None = None,
    relax_target: float | None = None,
    spark: SparkSession | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Solves at every combination of the values of `t` and of one strength, reading the costs once.

    Args:
        source: The sources. A table gives ids, weights and, without `cost`, coordinates. An array
            gives weights beside `cost`, and otherwise a point in each row.
        target: The targets, in the same forms as the sources.
        cost: The costs: an edge list, blocks, or a matrix with a row for each source. Infinity
            forbids a pair, and so does having no entry in a sparse matrix.
        source_where: Take only the sources that meet this condition in Spark SQL.
        target_where: Take only the targets that meet this condition.
        metric: The cost between points. The default is sqeuclidean.
        standardize: Centre and scale each coordinate, over both sides together.
        id_column: The column of ids, or the source's and the target's.
        weight_column: The column of weights, or the source's and the target's.
        features: The coordinate columns. The default is `features`, or all numeric columns.
        missing_blocks: What an absent block of costs means. The default is error.
        encoding: The encoding of CSV files, where it is not to be detected.
        separator: The field separator of CSV files, where it is not to be detected.
        decimal: The decimal mark of CSV files, where it is not to be detected.
        header: Whether CSV files have a header row, where that is not to be detected.
        strict: Raise InvalidInputError in place of any warning of the engine.
        t: The temper, from 0 to below 2. The default is 1.5, and 1 is entropic transport.
        objective: Pay the costs on the plan (the default) or on the tempered plan.
        links: The strength as links for each point of the larger side. The default is 8.
        radius: The strength as a bound on the divergence from the independent plan.
        lambda_: The strength itself. Larger is sparser and cheaper.
        epsilon: The strength as 1/lambda, which is POT's `reg` at t = 1.
        solver: The paper's solver, the tempered optimum, or the unregularised optimum. The default
            is exact, but `lambda_` and `epsilon` select sinkhorn.
        tolerance: On the L1 error of both marginals over the total mass. The default is 1e-6.
        max_iterations: After so many, a setting is not converged. The default is 10,000.
        precision: How Sinkhorn stores its seed. The default is double.
        gather_limit: Iterate on the driver if the working set has fewer bytes, as in "512m".
        normalize: Scale both sides to total 1.
        tempered_weights: The weights are the paper's tempered ones: use their power 2 - t.
        target_capacity: The target weights are upper bounds.
        relax_source: Let sources miss their weights, at this KL penalty.
        relax_target: Let targets miss their weights, at this KL penalty.
        spark: The session. The default is that of the inputs, the active one, or a new local one.
        progress: Show a bar once the run has taken two seconds.

    Returns:
        A row for each setting, with the keys of its summary as columns. An infeasible setting is a
        row with that `status`, and not an exception.
    """
    return pd.DataFrame(_summary("sweep", locals())["runs"])


def _result(command: str, keywords: dict[str, Any]) -> Result:
    inputs = _inputs.of_problem(keywords)
    ids = {role: side.table[side.ids] for role, side in inputs.sides.items() if side.ids}
    by_index = {role for role, side in inputs.sides.items() if side.by_index}
    return Result(Run(command, inputs.keywords), ids, by_index)


def _summary(command: str, keywords: dict[str, Any]) -> dict[str, Any]:
    run = Run(command, _inputs.of_problem(keywords).keywords)
    run.close()
    return run.summary
