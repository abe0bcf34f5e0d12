"""What is done with a result, and its end."""

import gc
import html
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tempered_ot
from conftest import REMOTE
from IPython.lib.pretty import pretty
from numpy.testing import assert_allclose
from pyspark.sql import SparkSession
from scipy.optimize import linear_sum_assignment

pytestmark = pytest.mark.usefixtures("spark")


def test_apply_is_the_product_with_the_plan(rng: np.random.Generator, tmp_path: Path) -> None:
    sources = pd.DataFrame(rng.random((8, 2)), columns=["x", "y"])
    targets = rng.random((6, 2))
    budgets = pd.DataFrame({"town": list("abcdefgh"), "net, in €": rng.random(8)})
    with tempered_ot.solve(sources, targets, links=3) as result:
        plan = result.to_scipy().toarray()
        shares = plan / plan.sum(axis=1, keepdims=True)

        result.apply(budgets[::-1], amounts="net, in €", output=tmp_path / "carried")
        carried = pd.read_parquet(tmp_path / "carried").sort_values("id")
        assert_allclose(carried["net, in €"], budgets["net, in €"] @ shares)

        moved = result.apply(target=targets).sort("id").collect()
        assert_allclose([row.features for row in moved], shares @ targets)

        best = result.apply(top_k=1).sort("source").collect()
        assert [row.target for row in best] == plan.argmax(axis=1).tolist()


def test_round_keeps_whole_sums_and_outlives_its_origin(rng: np.random.Generator) -> None:
    supply, demand = np.arange(1, 13), np.full(6, 13)
    with tempered_ot.solve(supply, demand, rng.random((12, 6)), links=4) as result:
        masses, drawn = result.to_scipy().toarray(), result.round(seed=3)
    with drawn:
        units = drawn.to_scipy().toarray()
    assert not np.allclose(masses, np.rint(masses))
    assert_allclose(units, np.rint(units), atol=0)
    assert np.abs(units - masses).max() < 1
    assert (units.sum(axis=1).tolist(), units.sum(axis=0).tolist()) == ([*supply], [*demand])


def test_groups(rng: np.random.Generator) -> None:
    sources, targets = (
        pd.DataFrame({"x": rng.random(8), "region": list("nnnnssss")}).set_index(
            ["region", np.arange(8) % 4]
        )
        for _ in range(2)
    )
    optima = {}
    for region in "ns":
        costs = np.subtract.outer(sources.x[region].to_numpy(), targets.x[region].to_numpy()) ** 2
        optima[region] = costs[linear_sum_assignment(costs)].sum()

    with tempered_ot.match(sources, targets, by="region") as result:
        assert result.groups is not None
        found = {row.region: row.total_cost for row in result.groups.collect()}
        assert found == pytest.approx(optima)
        with pytest.raises(tempered_ot.InvalidInputError, match="groups"):
            result.to_scipy()

    distances = tempered_ot.distance(sources, targets, by=["region"], solver="simplex")
    assert isinstance(distances, pd.DataFrame)
    assert (4 * distances.set_index("region")["distance"]).to_dict() == pytest.approx(optima)


def test_a_notebook_shows_the_report(rng: np.random.Generator) -> None:
    sources = pd.DataFrame({"x": [0.0, 1.0]}, index=["north-quay", "south-quay"])
    with tempered_ot.solve(sources, rng.random(3)) as result:
        page, shown = result.report(), result._repr_html_()
    assert "north-quay" in page
    assert shown is not None and shown.startswith("<iframe") and html.escape(page) in shown


def test_closing_releases_everything(spark: SparkSession, rng: np.random.Generator) -> None:
    with tempered_ot.solve(cost=rng.random((4, 5))) as result:
        run = result._run
        assert run is not None and result.plan.count() == result.summary["nonzeros"]
    result.close()
    with pytest.raises(tempered_ot.InvalidInputError, match="closed"):
        result.to_scipy()
    assert "closed" in run._ask(action="poll")["summary"]["message"]
    assert run._folder is None or not run._folder.exists()
    assert "closed" in repr(result)


def test_a_forgotten_result_is_released_unless_its_frame_lives() -> None:
    plan = tempered_ot.match(cost=[[1, 2], [2, 1]]).plan
    run = tempered_ot.match(cost=[[1]])._run
    gc.collect()
    tempered_ot.emd([], [], [[1]])
    assert run is not None and "closed" in run._ask(action="poll")["summary"]["message"]
    assert plan.count() == 2


@pytest.mark.skipif(not REMOTE, reason="needs a Connect server")
def test_the_server_releases_the_results_of_a_session_that_ends(spark: SparkSession) -> None:
    other = type(spark)(os.environ["SPARK_REMOTE"])
    result = tempered_ot.match(cost=[[1]], spark=other)
    run = result._run
    assert run is not None
    run.spark = spark
    assert run._ask(action="poll")["summary"]["status"] == "converged"
    other.client.release_session()
    assert any("closed" in run._ask(action="poll")["summary"]["message"] for _ in range(500))


def test_a_side_that_stays_on_the_executors_keeps_its_order(
    classic: SparkSession, rng: np.random.Generator
) -> None:
    sources, targets = rng.random(300), rng.random(3)
    system = classic.sparkContext._jvm.java.lang.System
    system.setProperty("spark.temperedot.longSide", "100")
    try:
        result = tempered_ot.match(
            pd.Series(sources, rng.permutation(300)), targets, target_max=300
        )
    finally:
        system.clearProperty("spark.temperedot.longSide")
    with result:
        nearest = np.abs(sources[:, None] - targets).argmin(axis=1)
        assert result.to_scipy().toarray().argmax(axis=1).tolist() == nearest.tolist()


def test_a_result_shows_its_solver_and_its_gap(spark: SparkSession) -> None:
    places = np.linspace(0, 1, 20)
    costs = 0.01 + (places[:, None] - places) ** 2  # The optimum is the diagonal, at 0.01.
    advice = 'For the cheapest plan, add `solver="simplex"`.'
    with tempered_ot.solve(cost=costs) as default:
        above = 100 * (default.summary["expected_cost"] / 0.01 - 1)
        assert f"Above the optimum: {above:.3g}%" in repr(default)
        assert "solver=exact" in repr(default)
        assert repr(default).endswith(advice)
        assert "For the cheapest plan" in default.report()
    with tempered_ot.solve(cost=costs + 1) as near, tempered_ot.solve(cost=costs, links=9) as asked:
        assert advice not in repr(near) + repr(asked)
    with tempered_ot.solve(cost=costs, solver="simplex") as best:
        assert "solver=simplex" in repr(best)
        assert "Above the optimum: 0% (proved)" in repr(best)


def test_a_distance_tells_its_metric_and_the_wasserstein_distance(spark: SparkSession) -> None:
    apart = tempered_ot.distance([-5], [5], solver="simplex")
    assert isinstance(apart, tempered_ot.Distance)
    assert (apart, apart.metric, apart.wasserstein) == (100, "sqeuclidean", 10)
    assert pretty(apart) == "100.0 (sqeuclidean; Wasserstein distance 10.0)"
