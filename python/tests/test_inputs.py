"""Tables as pandas and Spark hold them."""

import sys
from decimal import Decimal
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import tempered_ot
from pyspark.sql import SparkSession
from tempered_ot import _arrow

pytestmark = pytest.mark.usefixtures("spark")

# On a line, the cheapest matching keeps the order: the rows pair as 0-2, 1-0 and 2-1.
SOURCES = pd.DataFrame({"x": [30.0, 10.0, 20.0]})
TARGETS = pd.DataFrame({"x": [11.0, 22.0, 33.0]})
COSTS = (SOURCES.to_numpy() - TARGETS.to_numpy().T) ** 2
MATRIX = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
DAYS = pd.date_range("2024-01-01", periods=3)


def pairs(result: tempered_ot.Result) -> dict[Any, Any]:
    with result:
        assert result.to_scipy().toarray().tolist() == MATRIX
        return {row.source: row.target for row in result.plan.collect()}


@pytest.mark.parametrize(
    ("index", "ids"),
    [
        (pd.Index([2, 0, 1]), [2, 0, 1]),
        (pd.Index([70, 50, 60], name="year", dtype="uint8"), [70, 50, 60]),
        (pd.Index([2**63, 1, 2], dtype="uint64"), [2**63, 1, 2]),
        (pd.CategoricalIndex(["c", "Zürich", "007"]), ["c", "Zürich", "007"]),
        (pd.MultiIndex.from_tuples([("n", 1), ("n", 2), ("s", 1)]), ["n/1", "n/2", "s/1"]),
        (DAYS.as_unit("ns"), list(DAYS.to_pydatetime())),
    ],
    ids=["shuffled", "named", "huge", "categories", "levels", "times"],
)
def test_the_index_gives_the_ids(index: pd.Index, ids: list[Any]) -> None:
    found = pairs(tempered_ot.match(SOURCES.set_axis(index), TARGETS))
    assert found == dict(zip(ids, [2, 0, 1], strict=True))


def test_a_key_goes_before_what_filtering_left_of_the_index() -> None:
    both = pd.concat([SOURCES, TARGETS], ignore_index=True).assign(patient_id=range(100, 106))
    assert pairs(tempered_ot.match(both[:3], both[3:])) == {100: 105, 101: 103, 102: 104}


def test_a_repeated_label_is_warned_of() -> None:
    with pytest.warns(tempered_ot.TransportWarning, match="more than once") as heard:
        assert pairs(tempered_ot.match(SOURCES.set_axis([5, 5, 6]), TARGETS)) == {0: 2, 1: 0, 2: 1}
    assert heard[0].filename == __file__


def test_odd_types_and_names() -> None:
    def spread(x: pd.Series) -> pd.DataFrame:
        columns = {
            0: x.astype("float16"),
            "a, b": x.astype("uint64"),
            "c.d": x.astype("Int16"),
            "sparse": x.astype(pd.SparseDtype("float64")),
            "boxed": x.astype(object),
            "decimal": x.map(Decimal),
            "category": x.astype("category"),
            "mixed": [1, "two", None],
            "nothing": None,
            "complex": x * 1j,
            "span": pd.to_timedelta(x, unit="s"),
            "month": pd.period_range("2024-01", periods=3, freq="M"),
        }
        return pd.DataFrame(columns)

    sources, targets = spread(SOURCES.x), spread(TARGETS.x)
    result = tempered_ot.match(sources, targets, features=sources.columns[:7], max_cost=np.inf)
    assert result.summary["total_cost"] == pytest.approx(7 * (9 + 1 + 4))
    assert pairs(result) == {0: 2, 1: 0, 2: 1}


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_matrix, pd.DataFrame])
def test_tables_beside_a_matrix_go_by_row_and_keep_their_ids(form: Any) -> None:
    sources = pd.Series([1, 1, 1], index=[1, 2, 0])
    targets = pd.DataFrame({"name": ["z", "y", "x"]}, index=[2, 0, 1]).reset_index()
    assert pairs(tempered_ot.match(sources, targets, form(COSTS))) == {1: "x", 2: "z", 0: "y"}


def test_a_matrix_with_labels_is_matched_by_label() -> None:
    costs = pd.DataFrame(COSTS, index=["c", "a", "b"], columns=["p", "q", "r"])
    room = pd.Series({"r": 0, "q": 2, "p": 1})
    with tempered_ot.match(cost=costs, target=room) as result:
        assert {row[:2] for row in result.plan.collect()} == {("c", "q"), ("a", "p"), ("b", "q")}
    with tempered_ot.match(cost=costs.stack()) as result:
        assert {row[:2] for row in result.plan.collect()} == {("c", "r"), ("a", "p"), ("b", "q")}


def test_a_table_orders_an_edge_list_whose_ids_are_of_another_type() -> None:
    edges = pd.DataFrame({"source": ["7", "8", "9"], "target": [2, 1, 0], "cost": 1})
    assert len(pairs(tempered_ot.match(pd.DataFrame({"id": [7, 9, 8]}), cost=edges))) == 3


def test_an_edge_list_with_names_of_its_own_is_doubted_until_they_are_given() -> None:
    offers = pd.DataFrame(
        {"user_id": [1, 1, 2, 2], "offer_id": [101, 102, 101, 102], "uplift": [9, 2, 8, 6]}
    )
    with pytest.warns(tempered_ot.TransportWarning, match=r"cost_columns=\['user_id', 'offer_id'"):
        tempered_ot.match(cost=offers, unmatched="fewest").close()
    with pytest.raises(tempered_ot.InvalidInputError, match="look like an edge list"):
        tempered_ot.match(cost=offers, strict=True)
    for cost, columns in ((offers, list(offers)), (offers.to_numpy(), [1, 2, 3])):
        with tempered_ot.match(cost=cost, cost_columns=columns, maximize=True) as result:
            assert {row[:2] for row in result.plan.collect()} == {(1, 101), (2, 102)}


def test_the_margins_of_a_tableau_are_the_weights() -> None:
    rows = [[1, 5, 10], [4, 2, 20], [15, 15, None]]
    tableau = pd.DataFrame(rows, index=["n", "s", "Demand"], columns=["p", "q", "Supply"])
    with tempered_ot.solve(cost=tableau, solver="simplex") as result:
        assert result.to_scipy().toarray().tolist() == [[10, 0], [5, 15]]
    with pytest.raises(tempered_ot.InvalidInputError, match="'Supply', and `source` is given"):
        tempered_ot.solve([1, 2], cost=tableau)


def test_geodataframes_must_share_their_reference_system() -> None:
    def places(frame: pd.DataFrame, crs: str) -> pd.DataFrame:
        return geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(frame.x, frame.x), crs=crs)

    sources = places(SOURCES, "EPSG:25832")
    assert pairs(tempered_ot.match(sources, places(TARGETS, "EPSG:25832"))) == {0: 2, 1: 0, 2: 1}
    with pytest.raises(tempered_ot.InvalidInputError, match="25832.*25833"):
        tempered_ot.match(sources, places(TARGETS, "EPSG:25833"))


def test_notes_name_no_column_that_the_user_lacks() -> None:
    with tempered_ot.match(SOURCES.set_axis(list("abc")), TARGETS) as result:
        notes = " ".join(result.summary["notes"])
    assert "the index" in notes
    assert "'id'" not in notes


def test_pandas_needs_no_distutils(classic: SparkSession, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "distutils.version", None)
    assert pairs(tempered_ot.match(SOURCES, TARGETS)) == {0: 2, 1: 0, 2: 1}


def test_hadoop_takes_the_uri_of_a_local_file_on_any_system(classic: SparkSession) -> None:
    java: Any = classic.sparkContext._jvm
    for file, path in (
        (PureWindowsPath(r"C:\Users\A B\cost.parquet"), "/C:/Users/A B/cost.parquet"),
        (PurePosixPath("/tmp/a b/cost.parquet"), "/tmp/a b/cost.parquet"),
    ):
        assert java.org.apache.hadoop.fs.Path(_arrow.hadoop_path(file)).toUri().getPath() == path


def test_masked_pairs_are_forbidden() -> None:
    costs = np.ma.array([[0, 5], [5, 0]], mask=[[True, False], [False, False]])
    assert tempered_ot.emd([1, 1], [1, 1], costs).tolist() == [[0, 1], [1, 0]]


def test_a_cached_frame_stays_cached_and_no_view_is_left(spark: SparkSession) -> None:
    sources = spark.sql("SELECT * FROM VALUES (2, 20D), (0, 30D), (1, 10D) AS t(id, x)").cache()
    assert pairs(tempered_ot.match(sources, TARGETS.x)) == {0: 2, 1: 0, 2: 1}
    assert sources.storageLevel.useMemory
    assert not [table for table in spark.catalog.listTables() if "tempered" in table.name]
    sources.unpersist()


def test_paths_start_at_pythons_folder(
    classic: SparkSession, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    if "cluster" in classic.sparkContext.master:
        pytest.skip("on a cluster, paths are Spark's")
    monkeypatch.chdir(tmp_path)
    SOURCES.to_csv("from.csv", index=False)
    TARGETS.to_parquet("to.parquet")
    assert len(pairs(tempered_ot.match("from.csv", Path("to.parquet"), output="pairs"))) == 3
    assert len(pd.read_parquet(tmp_path / "pairs/plan")) == 3
