"""Tempered transport as a stage of a `pyspark.ml` pipeline, on a classic session.

The stages wrap those of the Java API, so either language loads what the other saved. Import this
module before `PipelineModel.load`.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pyspark import keyword_only
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.param.shared import HasFeaturesCol, HasOutputCol, HasWeightCol
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame, SparkSession

from ._errors import InvalidInputError, SetupError, failure
from ._inputs import is_spark_frame
from ._session import is_remote, session, with_jar

__all__ = ["TemperedTransport", "TemperedTransportModel"]

_JAVA_PACKAGE = "io.temperedot.ml"
_Stage = TypeVar("_Stage", bound="_Columns")


def _require_classic() -> None:
    if is_remote(session()):
        raise SetupError(
            "The pipeline stage needs a classic Spark session. Over Spark Connect, call solve, and"
            " then apply(target=..., averages=...) on its result."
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


class _Columns(HasFeaturesCol, HasOutputCol, JavaMLReadable, JavaMLWritable):
    """What the estimator and the model share."""

    def __init__(self, *java_stage: Any) -> None:
        super().__init__(*java_stage)
        self._setDefault(outputCol="transported")

    @classmethod
    def read(cls) -> JavaMLReader:
        """A reader of what Python or Java saved."""
        _require_classic()
        return _Reader(cls)

    def setFeaturesCol(self: _Stage, value: str) -> _Stage:
        """The column of vectors, or of arrays of numbers."""
        return self._set(featuresCol=value)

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


# PySpark wraps a loaded stage in the Python class that has its Java class's full name.
sys.modules[_JAVA_PACKAGE] = sys.modules[__name__]
if (_active := SparkSession.getActiveSession()) is not None:
    with_jar(_active)
