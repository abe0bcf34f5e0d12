"""The manual's snippets and the notebook, run as they are printed. The slow tests run the rest."""

import json
import os
import re
from typing import Any

import ot
import pytest
import scipy.optimize
import scipy.sparse
import tempered_ot
from conftest import CHECKOUT, REMOTE
from IPython.core.interactiveshell import InteractiveShell
from manual import SECTIONS, snippets
from numpy.testing import assert_allclose
from pyspark.sql import SparkSession


@pytest.fixture(scope="module")
def names(spark: SparkSession) -> dict[str, Any]:
    """What the snippets leave, but for those that need one kind of session."""
    defined: dict[str, Any] = {"ot": ot, "scipy": scipy}
    for section in SECTIONS:
        if section not in ("Spark Connect", "Pipelines"):
            for code in snippets(section, "python"):
                exec(code, defined)
    return defined


def test_the_first_snippets(names: dict[str, Any]) -> None:
    assert_allclose(names["masses"].sum(axis=1), names["depots"].weight, rtol=1e-4)
    assert names["costs"]["expected_cost"].is_monotonic_increasing
    assert names["drift"] > 0


def test_each_row_of_the_table_from_pot_holds(names: dict[str, Any]) -> None:
    rows = re.findall(r"^\| `(.+)` \| `(.+)` \|$", SECTIONS["Coming from POT or SciPy"], re.M)
    assert len(rows) == 7
    for theirs, ours in rows:
        found = eval(ours, names)
        found = found.toarray() if scipy.sparse.issparse(found) else found
        assert_allclose(found, eval(theirs, names), atol=5e-6, err_msg=ours)


def test_sql_gives_scipys_total(spark: SparkSession) -> None:
    tempered_ot.session()
    (script,) = snippets("Spark SQL", "sql")
    answers = [spark.sql(statement).collect() for statement in script.split(";")[:-1]]
    assert tuple(answers[-1][0]) == pytest.approx((6, 2.3792689122594854))

    places = spark.read.format("tempered_ot").options(
        source="examples/depots.csv", target="examples/shops.csv", metric="haversine"
    )
    assert places.load(table="targets").count() == 50
    assert places.load(command="sweep", table="summary", links="2,4").count() == 2
    with pytest.raises(Exception, match="must be one of solve, match"):
        places.load(command="sort").collect()


def test_the_pipeline(classic: SparkSession, capsys: pytest.CaptureFixture[str]) -> None:
    (code,) = snippets("Pipelines", "python")
    exec(code, {"tempered_ot": tempered_ot})
    assert "transported" in capsys.readouterr().out


@pytest.mark.skipif(not REMOTE, reason="needs a Connect server")
def test_connect(names: dict[str, Any]) -> None:
    (code,) = snippets("Spark Connect", "python")
    exec(code.replace("sc://127.0.0.1:15002", os.environ["SPARK_REMOTE"]), names)
    assert names["spark"].table("pairs").count() == len(names["treated"])


def test_the_notebook(spark: SparkSession) -> None:
    notebook = json.loads((CHECKOUT / "examples/penguins.ipynb").read_text(encoding="utf-8"))
    shell = InteractiveShell.instance()
    shown = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            outcome = shell.run_cell("".join(cell["source"]))
            outcome.raise_error()
            shown.append(shell.display_formatter.format(outcome.result)[0])
    assert any("<iframe" in output.get("text/html", "") for output in shown)
    ours, theirs = shell.user_ns["result"].summary["total_cost"], shell.user_ns["by_scipy"]
    assert ours == pytest.approx(theirs)
