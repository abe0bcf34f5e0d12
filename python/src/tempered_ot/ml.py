"""Tempered transport and balanced k-means as stages of `pyspark.ml`, on a classic session.

The stages wrap those of the Java API, so either language loads what the other saved. Import this
module before `PipelineModel.load`.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from pyspark import keyword_only
from pyspark.ml.linalg import Vector
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.param.shared import (
    HasFeaturesCol,
    HasMaxIter,
    HasOutputCol,
    HasPredictionCol,
    HasSeed,
    HasTol,
    HasWeightCol,
)
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame, SparkSession

from ._errors import InvalidInputError, SetupError, failure
from ._inputs import is_spark_frame
from ._session import is_remote, session, with_jar

__all__ = ["BalancedKMeans", "BalancedKMeansModel", "TemperedTransport", "TemperedTransportModel"]

_JAVA_PACKAGE = "io.temperedot.ml"
_Stage = TypeVar("_Stage", bound="_Features")


def _require_classic() -> None:
    if is_remote(session()):
        raise SetupError(
            "The pipeline stage needs a classic Spark session. Over Spark Connect, call solve, and"
            " then apply(target=..., averages=...) on its result. For clusters, call cluster."
        )


@contextmanager
def _typed_failures() -> Iterator[None]:
    try:
        yield
    except Exception as thrown:
        cause = getattr(thrown, "java_exception", None)
        if cause is None or cause.getClass().getName() != "io.temperedot.TransportException":
            raise
        raise failure(json.loads(cause.summary().toJson())) from None


def _spark_frame(value: Any, name: str) -> DataFrame:
    if not is_spark_frame(value):
        raise InvalidInputError(
            f"`{name}` must be a Spark DataFrame, but is a {type(value).__module__.split('.')[0]}"
            f" {type(value).__name__}. Convert it with spark.createDataFrame, or call solve, which"
            " takes pandas and NumPy."
        )
    return value


def _param(name: str, doc: str, converter: Any = TypeConverters.toFloat) -> Param:
    return Param(Params._dummy(), name, doc, typeConverter=converter)


class _Reader(JavaMLReader):
    @classmethod
    def _java_loader_class(cls, clazz: type) -> str:
        return f"{_JAVA_PACKAGE}.{clazz.__name__}"


class _Features(HasFeaturesCol, JavaMLReadable, JavaMLWritable):
    """What all estimators and models share."""

    @classmethod
    def read(cls) -> JavaMLReader:
        """A reader of what Python or Java saved."""
        _require_classic()
        return _Reader(cls)

    def setFeaturesCol(self: _Stage, value: str) -> _Stage:
        """The column of vectors, or of arrays of numbers."""
        return self._set(featuresCol=value)


class _Columns(_Features, HasOutputCol):
    def __init__(self, *java_stage: Any) -> None:
        super().__init__(*java_stage)
        self._setDefault(outputCol="transported")

    def setOutputCol(self: _Stage, value: str) -> _Stage:
        """The new column of transported vectors."""
        return self._set(outputCol=value)


class TemperedTransportModel(JavaModel, _Columns):
    """Maps each point to the average of the targets that its row of the plan reaches.

    The row follows from the targets' potentials, so new points are mapped like fitted ones.
    """

    def getMetric(self) -> str:
        """The metric that it was fitted with."""
        return self._call_java("getMetric")

    def getT(self) -> float:
        """The temper that it was fitted with."""
        return self._call_java("getT")

    def getLambda(self) -> float:
        """The strength that was given, or found."""
        return self._call_java("lambda")

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return super()._transform(_spark_frame(dataset, "dataset"))


class TemperedTransport(JavaEstimator, _Columns, HasWeightCol):
    """Fits the exact solver's plan from a DataFrame's vectors to a target's, each of total 1.

    Args:
        target: The points to map onto, with the features column and any weight column.
        featuresCol: The column of vectors, or of arrays of numbers.
        outputCol: The new column of transported vectors.
        weightCol: Both sides' column of weights. By default the weights are equal.
        metric: The cost between points: any of `solve` but mahalanobis.
        t: The temper, from 0 to below 2. The default is 1.5.
        links: About this many links for each point of the larger side. The default is 8.
        lambda_: The strength, in place of `links`.
    """

    metric = _param("metric", "The cost between points.", TypeConverters.toString)
    t = _param("t", "The temper, from 0 to below 2.")
    links = _param("links", "About this many links for each point of the larger side.")
    lambda_ = _param("lambda", "The strength, on the costs as given.")

    @keyword_only
    def __init__(
        self,
        *,
        target: DataFrame | None = None,
        featuresCol: str = "features",
        outputCol: str = "transported",
        weightCol: str | None = None,
        metric: str = "sqeuclidean",
        t: float | None = None,
        links: float | None = None,
        lambda_: float | None = None,
    ) -> None:
        super().__init__()
        _require_classic()
        self._java_obj = self._new_java_obj(f"{_JAVA_PACKAGE}.TemperedTransport", self.uid)
        self._setDefault(metric="sqeuclidean")
        self.setParams(**self._input_kwargs)

    def setParams(self, **params: Any) -> "TemperedTransport":
        """Sets any of the constructor's arguments."""
        given = {name: value for name, value in params.items() if value is not None}
        if "target" in given:
            self.setTarget(given.pop("target"))
        return self._set(**given)

    def setTarget(self, value: DataFrame) -> "TemperedTransport":
        """The points to map onto. Earlier stages of a pipeline do not touch them."""
        self._java_obj.setTarget(_spark_frame(value, "target")._jdf)
        return self

    def setWeightCol(self, value: str) -> "TemperedTransport":
        """Both sides' column of weights."""
        return self._set(weightCol=value)

    def setMetric(self, value: str) -> "TemperedTransport":
        """The cost between points."""
        return self._set(metric=value)

    def getMetric(self) -> str:
        """The cost between points."""
        return self.getOrDefault(self.metric)

    def setT(self, value: float) -> "TemperedTransport":
        """The temper, from 0 to below 2."""
        return self._set(t=value)

    def getT(self) -> float:
        """The temper."""
        return self._to_java().getT()

    def setLinks(self, value: float) -> "TemperedTransport":
        """About this many links for each point of the larger side."""
        return self._set(links=value)

    def getLinks(self) -> float:
        """The links that are aimed at, unless a strength is set."""
        return self._to_java().getLinks()

    def setLambda(self, value: float) -> "TemperedTransport":
        """The strength, in place of the links."""
        return self._set(lambda_=value)

    def getLambda(self) -> float:
        """The strength that was set."""
        return self.getOrDefault(self.lambda_)

    def __getattr__(self, name: str) -> Param:
        """PySpark finds a parameter as the attribute of its name, and one name is a keyword."""
        if name == "lambda":
            return self.lambda_
        raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")

    def _fit(self, dataset: DataFrame) -> TemperedTransportModel:
        with _typed_failures():
            return super()._fit(_spark_frame(dataset, "dataset"))

    def _create_model(self, java_model: Any) -> TemperedTransportModel:
        return TemperedTransportModel(java_model)


class _Predicting(_Features, HasPredictionCol):
    def setPredictionCol(self: _Stage, value: str) -> _Stage:
        """The new column of clusters."""
        return self._set(predictionCol=value)


class BalancedKMeansModel(JavaModel, _Predicting):
    """Names each point's cluster.

    A fitted point gets the one that it was given, unless copies of it were parted. A new point gets
    the one whose centre is cheapest after the cluster's price.
    """

    def getK(self) -> int:
        """How many clusters there are."""
        return self._call_java("getK")

    def clusterCenters(self) -> list[np.ndarray]:
        """The centres, by cluster."""
        return [centre.toArray() for centre in self._call_java("clusterCenters")]

    def predict(self, value: Vector) -> int:
        """The cluster of one point."""
        return self._call_java("predict", value)

    @property
    def clusterSizes(self) -> list[float]:
        """By cluster, how many fitted rows it has, or their total weight."""
        return list(self._call_java("clusterSizes"))

    @property
    def trainingCost(self) -> float:
        """The sum of the fitted rows' costs to their centres, each times its weight."""
        return self._call_java("trainingCost")

    @property
    def numIter(self) -> int:
        """How many rounds the fit took."""
        return self._call_java("numIter")

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return super()._transform(_spark_frame(dataset, "dataset"))


class BalancedKMeans(JavaEstimator, _Predicting, HasMaxIter, HasSeed, HasTol, HasWeightCol):
    """K-means whose clusters have equal or bounded sizes.

    Args:
        featuresCol: The column of vectors, or of arrays of numbers.
        predictionCol: The new column of clusters.
        k: How many clusters.
        targetMin: The least size of a cluster. Without either bound, sizes are as equal as can be.
        targetMax: The greatest size of a cluster.
        weightCol: The column of weights, which makes a size a total weight.
        metric: sqeuclidean, euclidean, cosine, or haversine for latitude and longitude.
        seed: Decides the starts.
        tries: How many starts are tried. The default is up to 10, as many as are cheap.
        maxIter: The most rounds.
        tol: The rounds end once moving the centres would save a smaller share of the cost.
    """

    k = _param("k", "How many clusters.", TypeConverters.toInt)
    targetMin = _param("targetMin", "The least size of a cluster.")
    targetMax = _param("targetMax", "The greatest size of a cluster.")
    metric = _param("metric", "The cost between points.", TypeConverters.toString)
    tries = _param("tries", "How many starts are tried.", TypeConverters.toInt)

    @keyword_only
    def __init__(
        self,
        *,
        featuresCol: str = "features",
        predictionCol: str = "prediction",
        k: int = 2,
        targetMin: float | None = None,
        targetMax: float | None = None,
        weightCol: str | None = None,
        metric: str = "sqeuclidean",
        seed: int = 0,
        tries: int | None = None,
        maxIter: int = 300,
        tol: float | None = None,
    ) -> None:
        super().__init__()
        _require_classic()
        self._java_obj = self._new_java_obj(f"{_JAVA_PACKAGE}.BalancedKMeans", self.uid)
        self._setDefault(k=2, metric="sqeuclidean", seed=0, maxIter=300)
        self.setParams(**self._input_kwargs)

    def setParams(self, **params: Any) -> "BalancedKMeans":
        """Sets any of the constructor's arguments."""
        return self._set(**{name: value for name, value in params.items() if value is not None})

    def setK(self, value: int) -> "BalancedKMeans":
        """How many clusters."""
        return self._set(k=value)

    def getK(self) -> int:
        """How many clusters."""
        return self.getOrDefault(self.k)

    def setTargetMin(self, value: float) -> "BalancedKMeans":
        """The least size of a cluster."""
        return self._set(targetMin=value)

    def getTargetMin(self) -> float:
        """The least size of a cluster."""
        return self.getOrDefault(self.targetMin)

    def setTargetMax(self, value: float) -> "BalancedKMeans":
        """The greatest size of a cluster."""
        return self._set(targetMax=value)

    def getTargetMax(self) -> float:
        """The greatest size of a cluster."""
        return self.getOrDefault(self.targetMax)

    def setMetric(self, value: str) -> "BalancedKMeans":
        """The cost between points."""
        return self._set(metric=value)

    def getMetric(self) -> str:
        """The cost between points."""
        return self.getOrDefault(self.metric)

    def setTries(self, value: int) -> "BalancedKMeans":
        """How many starts are tried."""
        return self._set(tries=value)

    def getTries(self) -> int:
        """How many starts are tried."""
        return self.getOrDefault(self.tries)

    def setWeightCol(self, value: str) -> "BalancedKMeans":
        """The column of weights."""
        return self._set(weightCol=value)

    def setSeed(self, value: int) -> "BalancedKMeans":
        """Decides the starts."""
        return self._set(seed=value)

    def setMaxIter(self, value: int) -> "BalancedKMeans":
        """The most rounds."""
        return self._set(maxIter=value)

    def setTol(self, value: float) -> "BalancedKMeans":
        """The least share of the cost that another round must save."""
        return self._set(tol=value)

    def _fit(self, dataset: DataFrame) -> BalancedKMeansModel:
        with _typed_failures():
            return super()._fit(_spark_frame(dataset, "dataset"))

    def _create_model(self, java_model: Any) -> BalancedKMeansModel:
        return BalancedKMeansModel(java_model)


# PySpark wraps a loaded stage in the Python class that has its Java class's full name.
sys.modules[_JAVA_PACKAGE] = sys.modules[__name__]
if (_active := SparkSession.getActiveSession()) is not None:
    with_jar(_active)
