"""Runs that end without a result."""

import os
import pickle
import signal
import threading
import traceback
from typing import Any

import numpy as np
import pandas as pd
import pytest
import tempered_ot
from pyspark.sql import SparkSession
from tempered_ot import _run

pytestmark = pytest.mark.usefixtures("spark")

POINTS = pd.DataFrame({"x": [0.0, 1.0]})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"cost": [[1, np.nan], [1, 1]]}, "NaN"),
        ({"source": pd.DataFrame({"x": [0, np.nan]}), "target": POINTS}, "source.*id '1'.*'x'"),
        ({"source": POINTS[:0], "target": POINTS}, "no rows"),
        ({"source": [1, 1, 1], "cost": np.ones((2, 2))}, "3 rows"),
        ({"source": np.ones((2, 2)), "cost": np.ones((2, 2))}, "one weight for each"),
        ({"cost": [[1, 2], [3]]}, "real numbers"),
        ({"cost": np.ones((2, 2)) * 1j}, "complex"),
        ({"cost": [1, 2]}, r"shape \(2,\)"),
        ({"cost": [[1]], "t": 2}, "`t` must be at least 0"),
        ({"cost": [[1]], "lambda_": 1, "links": 2}, "`links` and `lambda_`"),
        ({"cost": [[1]], "target_max": [1]}, "column"),
        ({"cost": "no/such/file.csv"}, "no/such/file.csv"),
    ],
)
def test_bad_input_is_named(keywords: dict[str, Any], message: str) -> None:
    with pytest.raises(tempered_ot.InvalidInputError, match=message) as caught:
        tempered_ot.solve(**keywords)
    assert "org.apache" not in "".join(traceback.format_exception(caught.value))


def test_infeasibility_comes_with_its_proof() -> None:
    edges = pd.DataFrame({"source": list("abcc"), "target": list("xxyz"), "cost": 1})
    with pytest.raises(tempered_ot.InfeasibleError) as caught:
        tempered_ot.match(cost=edges)
    proof = pickle.loads(pickle.dumps(caught.value)).proof
    assert (sorted(proof["ids"]), proof["weight"], proof["reachable_weight"]) == (["a", "b"], 2, 1)


def test_too_few_iterations(rng: np.random.Generator) -> None:
    with pytest.raises(tempered_ot.NotConvergedError) as caught:
        tempered_ot.solve(cost=rng.random((9, 9)), t=1, lambda_=50, max_iterations=1)
    assert caught.value.summary["marginal_error"] > 1e-6


def test_a_guess_warns_or_with_strict_fails() -> None:
    places = pd.DataFrame({"lat": [47.0, 46.0], "lon": [8.0, 6.0]})
    with pytest.warns(tempered_ot.TransportWarning, match="haversine"):
        tempered_ot.match(places, places).close()
    with pytest.raises(tempered_ot.InvalidInputError, match="haversine"):
        tempered_ot.match(places, places, strict=True)


def test_ctrl_c_cancels_the_jobs_and_leaves_the_session_usable(
    spark: SparkSession, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    """The endless tasks take every core, so the next run ends only if they were cancelled."""
    endless = spark.range(10**15).where("hash(id) = 1 AND hash(id + 1) = 1")
    show, pressed = _run._show, threading.Event()

    def press_once_reading(bar: Any, state: dict[str, Any], tolerance: Any) -> None:
        show(bar, state, tolerance)
        if "read" in capsys.readouterr().err and not pressed.is_set():
            pressed.set()
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(_run, "_show", press_once_reading)
    monkeypatch.setattr(_run, "_SECONDS_BETWEEN_LINES", 0)
    handler = signal.getsignal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        tempered_ot.match(endless.selectExpr("id", "id AS x"), POINTS)

    assert signal.getsignal(signal.SIGINT) == handler
    assert tempered_ot.emd([], [], [[1, 2], [2, 1]]).tolist() == [[0.5, 0], [0, 0.5]]
