"""Optimal transport and matching on Spark.

>>> with tempered_ot.match(source=treated, target=controls, standardize=True) as result:
...     result.plan.show()

Start at `solve`, `match`, `cluster`, `barycenter`, `distance` or `sweep`. `emd` has the signature
of POT's, and `tempered_ot.ml` has stages for pipelines.
"""

from importlib.metadata import version as _version
from importlib.util import find_spec as _find_spec

if _find_spec("pyspark") is None:
    raise ModuleNotFoundError(
        "Tempered OT needs PySpark. Run 'pip install pyspark', or 'pip install pyspark-client' for"
        " a Spark Connect server.",
        name="pyspark",
    )

from ._commands import barycenter, cluster, distance, load, match, solve, sweep
from ._emd import emd
from ._errors import (
    InfeasibleError,
    InvalidInputError,
    NotConvergedError,
    SetupError,
    TransportError,
    TransportWarning,
)
from ._result import Distance, Result
from ._session import jar_path, session

__version__ = _version("tempered-ot")

__all__ = [
    "Distance",
    "InfeasibleError",
    "InvalidInputError",
    "NotConvergedError",
    "Result",
    "SetupError",
    "TransportError",
    "TransportWarning",
    "barycenter",
    "cluster",
    "distance",
    "emd",
    "jar_path",
    "load",
    "match",
    "session",
    "solve",
    "sweep",
]
