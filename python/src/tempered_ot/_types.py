"""The types of the keywords."""

import os
from collections.abc import Iterable
from typing import Literal, Protocol, TypeAlias, Union

import pandas as pd
from numpy.typing import ArrayLike
from pyspark.sql import DataFrame


class SparseMatrix(Protocol):
    """Any of SciPy's sparse matrices and arrays, which have no common type in all its versions."""

    def tocoo(self) -> object: ...


Location: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = Union[DataFrame, pd.DataFrame, pd.Series, SparseMatrix, ArrayLike, Location]  # noqa: UP007
Columns: TypeAlias = str | Iterable[str]
Numbers: TypeAlias = float | Iterable[float]
Metric: TypeAlias = Literal[
    "sqeuclidean", "euclidean", "cityblock", "cosine", "haversine", "mahalanobis", "dot"
]
