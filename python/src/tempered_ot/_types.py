"""The types of the keywords."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, Protocol, TypeAlias, Union

import pandas as pd
from numpy.typing import ArrayLike
from pyspark.sql import DataFrame


class SparseMatrix(Protocol):
    """Any of SciPy's sparse matrices and arrays, which have no common type in all its versions."""

    def tocoo(self) -> object: ...


class Planned(Protocol):
    """A `Result`."""

    @property
    def plan(self) -> DataFrame: ...


Location: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = Union[DataFrame, pd.DataFrame, pd.Series, SparseMatrix, ArrayLike, Location]  # noqa: UP007
Earlier: TypeAlias = Union[Planned, DataFrame, pd.DataFrame, Location]  # noqa: UP007
Start: TypeAlias = Planned | Location
Calipers: TypeAlias = str | Iterable[str] | Mapping[str, float]
Columns: TypeAlias = str | Iterable[str]
Numbers: TypeAlias = float | Iterable[float]
Metric: TypeAlias = Literal[
    "sqeuclidean", "euclidean", "cityblock", "cosine", "haversine", "mahalanobis", "dot"
]
