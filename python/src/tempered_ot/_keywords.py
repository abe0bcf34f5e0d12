# Generated from Option.java by PythonKeywordsTest. Do not edit.
# ruff: noqa: E501
# fmt: off
"""The keywords of each command, with their types and their help."""

from typing import Annotated, Literal, TypedDict

from ._types import Calipers, Columns, Earlier, Input, Location, Metric, Numbers, Start


class Costs(TypedDict, total=False):
    cost_columns: Annotated[Columns | Numbers | None, "The three columns of an edge list, by name or by number from 1."]
    missing_blocks: Annotated[Literal["error", "forbidden"] | None, "What an absent block means. Default: error."]


class Tables(TypedDict, total=False):
    source_where: Annotated[str | None, "Take only the rows of `source` that meet this condition."]
    id_column: Annotated[Columns | None, "The column of ids, if it is not called id. A,B names one for each side."]
    encoding: Annotated[str | None, "CSV encoding, such as UTF-8 or windows-1252. Default: detected."]
    separator: Annotated[str | None, "CSV field separator, or the word tab. Default: detected."]
    decimal: Annotated[str | None, "CSV decimal mark, a point or a comma. Default: detected."]
    header: Annotated[bool | None, "Whether CSV files have a header row. Default: detected."]
    strict: Annotated[bool, "Take any warning as invalid input, which ends the run."]


class Targets(TypedDict, total=False):
    target_where: Annotated[str | None, "Take only the rows of `target` that meet this condition."]


class Coordinates(TypedDict, total=False):
    metric: Annotated[Metric | None, "Cost between points: sqeuclidean (default), euclidean, cityblock, cosine, or haversine (km, from lat and lon in degrees); also mahalanobis, and dot for the inner product."]
    weight_column: Annotated[Columns | None, "The column of weights, if it is not called weight, or none. A,B names one for each side."]
    features: Annotated[Columns | None, "The coordinate columns. Default: features, or all numeric columns."]


class Powers(TypedDict, total=False):
    power: Annotated[float | None, "Costs are the metric to this power, above 0. The default metric is then euclidean."]


class Scaling(TypedDict, total=False):
    standardize: Annotated[bool, "Centre and scale each coordinate, over the rows of both sides together."]


class Strength(TypedDict, total=False):
    t: Annotated[float | None, "The temper, from 0 to below 2; 1 is entropic transport. Default: 1.5."]
    links: Annotated[float | None, "Aim at this many links for each point of the larger side, or with capacities, each source. Default: 8."]
    radius: Annotated[float | None, "A bound on the divergence from the independent plan."]
    lambda_: Annotated[float | None, "The strength, on the costs as given. Larger is sparser and cheaper."]
    epsilon: Annotated[float | None, "The strength as 1/lambda."]


class Solving(TypedDict, total=False):
    objective: Annotated[Literal["expected", "measured"] | None, "Pay costs on the plan (default) or the tempered plan."]
    solver: Annotated[Literal["sinkhorn", "exact", "simplex"] | None, "The paper's seed and Sinkhorn, the tempered optimum, or the unregularised optimum. Default: exact, or simplex where that cannot give as few links; `lambda_` and `epsilon` select sinkhorn."]
    tolerance: Annotated[float | None, "On the L1 error of both marginals over the total mass. Default: 1e-6."]
    precision: Annotated[Literal["double", "single"] | None, "How Sinkhorn stores its seed. Default: double."]


class Effort(TypedDict, total=False):
    max_iterations: Annotated[int | None, "After so many, the run ends as not converged. Default: 10000."]
    gather_limit: Annotated[int | str | None, "Iterate on the driver when the working set is smaller, as in 512m. 0 keeps every iteration on the executors. Default: from the driver's heap."]


class Totals(TypedDict, total=False):
    normalize: Annotated[bool, "Scale both sides to total 1 when their totals differ."]
    tempered_weights: Annotated[bool, "The weights are tempered: use their power 2 - t."]
    target_capacity: Annotated[bool, "Target weights are upper bounds."]
    relax_source: Annotated[float | None, "Let sources miss their weights, at this KL penalty."]
    relax_target: Annotated[float | None, "Let targets miss their weights, at this KL penalty."]


class Limits(TypedDict, total=False):
    source_min: Annotated[float | str | None, "The least that each source sends. Default beside `source_max`: 0."]
    source_max: Annotated[float | str | None, "The most that each source sends. Default beside `source_min`: no limit."]
    maximize: Annotated[bool, "The values are scores: find the highest total."]
    max_cost: Annotated[float | None, "Forbid the pairs that cost more (a caliper)."]
    min_score: Annotated[float | None, "With `maximize`, forbid the pairs that score less."]
    unmatched: Annotated[Literal["fewest"] | float | None, "Let sources fall short: as few as possible, or at this price a unit."]
    mass: Annotated[float | None, "Move only this much, in the unit of the source weights."]


class Capacities(TypedDict, total=False):
    target_min: Annotated[float | str | None, "The least that each target receives. Default beside `target_max`: 0."]
    target_max: Annotated[float | str | None, "The most that each target receives. Default beside `target_min`: no limit."]


class Rules(TypedDict, total=False):
    caliper: Annotated[Calipers | None, "Forbid the pairs that differ by more than W in a column of both sides. With 0 they must be equal, in any type."]
    source_cost: Annotated[str | None, "The sources' column with a charge for each unit sent."]
    target_cost: Annotated[str | None, "The targets' column with a charge for each unit received."]
    pair_max: Annotated[float | str | None, "The most that a pair may carry: a number, or a column of the edge list."]
    move_cost: Annotated[float | None, "What a unit costs more on a pair that `previous` lacks. Default: 0."]


class Lists(TypedDict, total=False):
    forbid: Annotated[Input | None, "Forbid the pairs in this table's columns source and target."]
    previous: Annotated[Earlier | None, "An earlier result, or a table of its pairs, to count moves from."]


class Whole(TypedDict, total=False):
    unsplit: Annotated[bool, "Send all of each source's weight to one target. The targets' weights are then capacities."]


class Budgets(TypedDict, total=False):
    budget: Annotated[Columns | None, "Limit the sum of mass times a column, or of mass itself; also >= and =. With 'per KEY' behind it, each key has its own budget, and LIMIT may be a column."]
    gap: Annotated[float | None, "Under sizes or budgets, stop once the plan is proved within this share of the optimum. Default: 1e-4."]


class Groups(TypedDict, total=False):
    by: Annotated[Columns | None, "Solve one problem for each value of these columns."]
    failed_groups: Annotated[Literal["fail", "skip"] | None, "What a group without a plan does to the run. Default: fail."]


class Result(TypedDict, total=False):
    plan: Annotated[Literal["full", "none"] | None, "With none, write all but plan/. Default: full."]
    format: Annotated[Literal["parquet", "csv"] | None, "With csv, also write plan.csv, for a spreadsheet."]
    output_table: Annotated[str | None, "Also save the plan as this table, replaced only on success."]


class Resuming(TypedDict, total=False):
    checkpoint: Annotated[Location | None, "Save progress there now and then. The same command resumes."]
    warm_start: Annotated[Start | None, "Start from an earlier output's potentials, matched by id."]


class Publishing(TypedDict, total=False):
    output: Annotated[Location | None, "Where to write, on any Hadoop file system."]
    overwrite: Annotated[bool, "Replace an earlier result, once the new one is complete."]


class Study(TypedDict, total=False):
    ratio: Annotated[int | None, "Up to K partners for each source: as many as possible get a first, then a second, and so on."]
    full: Annotated[bool, "Put every point in a set of one source with targets, or one target with sources."]
    balance: Annotated[Columns | None, "More columns to report the balance of, beside the coordinates and calipers."]


class Sizes(TypedDict, total=False):
    size: Annotated[str | None, "The column, of the sources or the edge list, with what a pair takes of its target's bounds."]


class Clustering(TypedDict, total=False):
    clusters: Annotated[int | None, "How many clusters. Their sizes are as equal as they can be, unless bounds are given."]


class Centres(TypedDict, total=False):
    tries: Annotated[int | None, "Try so many starts, and go on from the best. Default: up to 10, as many as are cheap."]
    start: Annotated[Input | None, "Start from these centres, such as an earlier result's centers/."]
    rounds: Annotated[int | None, "Take at most so many rounds. Default: 300."]
    min_gain: Annotated[float | None, "Stop once moving the centres would save a smaller share of the cost. Default: next to 0 for few points, up to 1e-4 for many."]


class Sets(TypedDict, total=False):
    across: Annotated[Columns | None, "The columns whose values tell the sets apart."]
    points: Annotated[int | None, "How many points the barycenter has, all of one weight."]


class Carrying(TypedDict, total=False):
    amounts: Annotated[Columns | None, "Columns to split by mass. Their totals are kept."]
    averages: Annotated[Columns | None, "Columns of numbers or vectors to average by mass."]
    labels: Annotated[Columns | None, "Columns that get the heaviest class and its share."]
    top_k: Annotated[int | None, "Carry nothing: list this many best targets of each source."]


class Sorting(TypedDict, total=False):
    each_column: Annotated[bool, "Give each column's own Wasserstein distance: W1, or of the order of `power`."]
    sliced: Annotated[int | None, "Give the sliced distance over so many random directions: W2, or of the order of `power`."]


class Grid(TypedDict, total=False):
    t: Annotated[Numbers | None, "The temper, from 0 to below 2; 1 is entropic transport. Default: 1.5."]
    links: Annotated[Numbers | None, "Aim at this many links for each point of the larger side, or with capacities, each source. Default: 8."]
    radius: Annotated[Numbers | None, "A bound on the divergence from the independent plan."]
    lambda_: Annotated[Numbers | None, "The strength, on the costs as given. Larger is sparser and cheaper."]
    epsilon: Annotated[Numbers | None, "The strength as 1/lambda."]


class Solve(Costs, Tables, Targets, Coordinates, Powers, Scaling, Strength, Solving, Effort, Totals, Limits, Capacities, Rules, Lists, Whole, Budgets, Groups, Result, Resuming, Publishing):
    pass


class Match(Costs, Tables, Targets, Coordinates, Powers, Scaling, Effort, Limits, Capacities, Rules, Lists, Study, Sizes, Budgets, Groups, Result, Resuming, Publishing):
    pass


class Cluster(Tables, Coordinates, Scaling, Effort, Capacities, Groups, Clustering, Centres, Result, Publishing):
    pass


class Barycenter(Tables, Coordinates, Effort, Sets, Centres, Result, Publishing):
    pass


class Round(Publishing):
    pass


class Apply(Tables, Targets, Carrying, Publishing):
    pass


class Distance(Tables, Targets, Coordinates, Powers, Scaling, Strength, Solving, Effort, Groups, Sorting, Publishing):
    pass


class Sweep(Costs, Tables, Targets, Coordinates, Powers, Scaling, Grid, Solving, Effort, Totals, Limits, Capacities, Rules, Lists):
    pass
