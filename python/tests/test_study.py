"""The matched study's recipe, and results that are stored or handed on."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import tempered_ot
from conftest import CHECKOUT
from numpy.testing import assert_allclose
from pyspark.sql import SparkSession


def test_the_recipe_finds_the_known_effect(classic: SparkSession) -> None:
    page = (CHECKOUT / "docs/recipes/study.md").read_text(encoding="utf-8")
    names: dict[str, Any] = {}
    for code in re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        exec(code, names)
    names["patients"].unpersist()
    assert names["effect"] == pytest.approx(2, abs=0.15)
    balance = names["balance"].set_index("column")
    assert balance.smd_before["score"] > 0.5 > 0.02 > abs(balance.smd_after["score"])


def test_the_balance_of_groups_is_that_of_the_matched_rows(spark: SparkSession) -> None:
    random = np.random.default_rng(3)
    rows = pd.DataFrame(
        {
            "x": random.normal(size=80),
            "weight": random.normal(70, 9, size=80),
            "kind": random.choice(["a", "b", "c"], 80),
            "site": ["far"] * 2 + ["north", "south"] * 39,
        }
    )
    with tempered_ot.match(
        rows[:30], rows[30:], by="site", full=True, caliper={"weight": 4}, balance="kind"
    ) as result:
        data = result.matched_data("treated").toPandas()
        balance = result.balance.toPandas().set_index("column")

    matched = data[data.match_weight > 0]
    assert len(data) == 80 > len(matched) == data.subclass.count()
    sets = matched.groupby("subclass")
    assert sets.site.nunique().max() == 1
    shares = sets.treated.transform("sum") / (sets.treated.transform(lambda arm: sum(arm == 0)))
    controls = matched.treated == 0
    assert_allclose(matched.match_weight[controls], shares[controls] / shares[controls].mean())

    data["kind=b"] = data.kind == "b"
    sides = [data[data.treated == arm] for arm in (1, 0)]
    for column in ("x", "weight", "kind=b"):
        means = [np.average(side[column], weights=side.match_weight) for side in sides]
        variances = [np.cov(side[column], aweights=side.match_weight) for side in sides]
        expected = [
            (sides[0][column].mean() - sides[1][column].mean()) / sides[0][column].std(),
            (means[0] - means[1]) / sides[0][column].std(),
            sides[0][column].var() / sides[1][column].var(),
            variances[0] / variances[1],
        ]
        assert_allclose(balance.loc[column], expected, rtol=1e-9)


def test_a_loaded_result_serves_as_a_fresh_one_does(spark: SparkSession, tmp_path: Path) -> None:
    trial = CHECKOUT / "examples/matching/trial.csv"
    inputs: dict[str, Any] = {"source": trial, "source_where": "arm = 'treated'"}
    inputs |= {"target": trial, "target_where": "arm = 'control'"}
    tempered_ot.match(**inputs, output=tmp_path / "first").close()
    with tempered_ot.load(tmp_path / "first") as first:
        assert first.matched_data().count() == 30
        assert first.report() == (tmp_path / "first/report.html").read_text(encoding="utf-8")
        pair = tuple(first.plan.first() or ())[:2]
        with tempered_ot.match(
            **inputs, previous=first, warm_start=first, move_cost=1e6, forbid=[pair]
        ) as second:
            assert second.summary["moved"] == 1
            assert first.summary["total_cost"] <= second.summary["total_cost"] < 1e6
            assert any("Warm start from the given" in note for note in second.summary["notes"])
    with pytest.raises(tempered_ot.InvalidInputError, match="_SUCCESS"):
        tempered_ot.load(tmp_path)
