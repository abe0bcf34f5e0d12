"""How a run that has no result is told to the caller."""

import inspect
import re
import warnings
from collections.abc import Iterable
from typing import Any

_SPARK_FLAGS = re.compile(r"(driver|executor)-.*|conf|packages|jars|add-modules|json|help")
_WORDS = (
    "sqeuclidean|euclidean|cityblock|cosine|haversine|mahalanobis|dot|sinkhorn|exact|simplex"
    "|expected|measured|single|forbidden|fewest|skip|none|csv"
)
_FLAG = re.compile(rf"(?<![\w'/-])--([a-z]+(?:-[a-z]+)*)(?: ({_WORDS})\b)?")


class TransportError(Exception):
    """A run ended without a result.

    Attributes:
        summary: The run's summary, with its `status` and how far it got. It is empty if the run
            did not start.
    """

    def __init__(self, message: str, summary: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.summary = summary or {}


class InvalidInputError(TransportError, ValueError):
    """An option or the data is at fault. The message names the place, the value and the remedy."""


class InfeasibleError(TransportError):
    """No plan exists."""

    @property
    def proof(self) -> dict[str, Any] | None:
        """The `ids` of one `side` whose `weight` exceeds the `reachable_weight` of their partners.

        It is None for a run with groups, whose message names the group and its points.
        """
        return self.summary.get("proof")


class NotConvergedError(TransportError):
    """The tolerance was not met. The summary's `marginal_error` is the error reached."""


class SetupError(TransportError):
    """Spark, Java or the jar is missing. The message says what to install or set."""


class TransportWarning(UserWarning):
    """A guess about the input that may have changed the answer."""


for _type in (TransportError, TransportWarning, *TransportError.__subclasses__()):
    _type.__module__ = __package__ or ""

_BY_STATUS = {
    "invalid_input": InvalidInputError,
    "infeasible": InfeasibleError,
    "not_converged": NotConvergedError,
}


def failure(summary: dict[str, Any]) -> TransportError:
    """The exception for the summary of a run that failed."""
    kind = _BY_STATUS.get(summary["status"], TransportError)
    return kind(with_keywords(summary["message"]), summary)


def warn(sentences: Iterable[str]) -> None:
    """Issues warnings at the caller's line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for sentence in sentences:
        warnings.warn(with_keywords(sentence), TransportWarning, stacklevel=level)


def with_keywords(sentence: str) -> str:
    """Spells the engine's flags as a Python caller does: --solver exact is `solver="exact"`."""

    def keyword(found: re.Match[str]) -> str:
        flag, word = found.groups()
        if _SPARK_FLAGS.fullmatch(flag):
            return found[0]
        name = "lambda_" if flag == "lambda" else flag.replace("-", "_")
        return f'`{name}="{word}"`' if word else f"`{name}`"

    return _FLAG.sub(keyword, sentence)
