"""The pipeline stage."""

from pathlib import Path

import numpy as np
import ot
import pandas as pd
import pytest
import tempered_ot
from conftest import CHECKOUT, REMOTE
from numpy.testing import assert_allclose
from pyspark.sql import DataFrame, SparkSession

SAVED_BY_JAVA = CHECKOUT / "spark-job/src/test/resources/formats/v1/pipeline"


def frame(spark: SparkSession, points: np.ndarray) -> DataFrame:
    rows = ", ".join(f"(array({x}D, {y}D))" for x, y in points)
    return spark.sql(f"SELECT * FROM VALUES {rows} AS t(features)")


def test_a_saved_stage_fits_pots_barycentric_map(
    classic: SparkSession, rng: np.random.Generator, tmp_path: Path
) -> None:
    from tempered_ot.ml import TemperedTransport, TemperedTransportModel

    x, y = rng.random((6, 2)), rng.random((5, 2))
    TemperedTransport(target=frame(classic, y), t=1, lambda_=3).save(str(tmp_path / "stage"))
    stage = TemperedTransport.load(str(tmp_path / "stage"))
    assert (stage.getT(), stage.getLambda(), stage.getMetric()) == (1, 3, "sqeuclidean")

    stage.fit(frame(classic, x), {stage.lambda_: 10.0}).save(str(tmp_path / "model"))
    model = TemperedTransportModel.load(str(tmp_path / "model")).setOutputCol("moved")
    moved = [row.moved.toArray() for row in model.transform(frame(classic, x)).collect()]
    assert model.getLambda() == 10
    assert_allclose(moved, 6 * ot.sinkhorn([], [], ot.dist(x, y), 0.1) @ y, atol=1e-5)

    with pytest.raises(tempered_ot.InvalidInputError, match="both set the strength"):
        stage.setLinks(2).fit(frame(classic, x))
    for call in (stage.setTarget, stage.fit, model.transform):
        with pytest.raises(tempered_ot.InvalidInputError, match="pandas DataFrame. Convert it"):
            call(pd.DataFrame(x))


def test_a_pipeline_that_java_saved_loads(classic: SparkSession) -> None:
    from pyspark.ml import PipelineModel
    from tempered_ot.ml import TemperedTransportModel

    model = PipelineModel.load(str(SAVED_BY_JAVA)).stages[-1]
    assert isinstance(model, TemperedTransportModel)
    assert (model.getT(), model.getLambda(), model.getOutputCol()) == (1.5, 1000, "transported")


@pytest.mark.skipif(not REMOTE, reason="needs a Connect server")
def test_connect_is_refused_with_a_remedy(spark: SparkSession) -> None:
    from tempered_ot.ml import TemperedTransport

    with pytest.raises(tempered_ot.SetupError, match="apply"):
        TemperedTransport()


def test_balanced_k_means_has_equal_clusters_round_their_means(
    classic: SparkSession, rng: np.random.Generator, tmp_path: Path
) -> None:
    from tempered_ot.ml import BalancedKMeans, BalancedKMeansModel

    x = rng.lognormal(size=(12, 2))
    BalancedKMeans(k=3, tries=1).fit(frame(classic, x)).save(str(tmp_path / "model"))
    model = BalancedKMeansModel.load(str(tmp_path / "model"))
    labels = np.array([row.prediction for row in model.transform(frame(classic, x)).collect()])
    assert model.clusterSizes == list(np.bincount(labels)) == [4, 4, 4]
    assert_allclose(model.clusterCenters(), [x[labels == k].mean(axis=0) for k in range(3)])
