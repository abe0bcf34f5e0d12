"""What the commands return."""

import html
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import scipy.sparse
from pyspark.sql import DataFrame

from . import _arrow, _inputs, _keywords
from ._errors import InvalidInputError, with_keywords
from ._run import Run, abandoned
from ._signature import takes
from ._types import Input

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Distance(float):
    """How far apart two sets are, in the unit of the metric. By default that is a square.

    Attributes:
        summary: The run's summary, with the `lambda` used and the three objectives.
    """

    summary: dict[str, Any]

    def __new__(cls, value: float, summary: dict[str, Any] | None = None) -> "Distance":
        distance = super().__new__(cls, value)
        distance.summary = summary or {}
        return distance

    @property
    def metric(self) -> str | None:
        """The metric that it was measured by."""
        return self.summary.get("metric")

    @property
    def wasserstein(self) -> float | None:
        """The Wasserstein distance, if the simplex has run on a power of a true metric."""
        return self.summary.get("wasserstein")

    @property
    def standard_error(self) -> float | None:
        """That of a sliced `wasserstein`, which comes from drawing the directions."""
        return self.summary.get("standard_error")

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """Only a notebook is told more, since programs write a float's repr into files."""
        root = "" if self.wasserstein is None else f"; Wasserstein distance {self.wasserstein}"
        printer.text(f"{self} ({self.metric}{root})")


class Result:
    """A plan, as `solve`, `match` and the other commands give it. A notebook shows its report.

    Its DataFrames are computed from what it holds in Spark, so use or write them before closing it.

    Attributes:
        summary: The content of summary.json, such as `total_cost`. It stays valid after closing.
    """

    def __init__(self, run: Run, given: dict[str, pa.ChunkedArray], by_index: set[str]) -> None:
        self.summary: dict[str, Any] = run.summary
        self._run: Run | None = run
        self._lines = [f"  {name}: {text}" for name, text in run.figures.items()]
        self._lines += [with_keywords(run.advice)] if run.advice else []
        self._given = given  # The ids of the sides that came from this process's memory.
        self._by_index = by_index  # Those of them whose ids are labels of an index, or positions.
        self._carried: list[Run] = []
        self._report: str | None = None
        self._when_unused = weakref.finalize(self, abandoned.append, run)

    @property
    def plan(self) -> DataFrame:
        """The links: `source`, `target`, `mass`, `tempered_mass` and `cost`."""
        return self._lend(self._open(), "plan")

    @property
    def sources(self) -> DataFrame:
        """A row for each source: `id`, `weight`, `mass`, `potential`, and any `unmatched`."""
        return self._lend(self._open(), "sources")

    @property
    def targets(self) -> DataFrame:
        """A row for each target: `id`, `weight`, `mass` and `potential`."""
        return self._lend(self._open(), "targets")

    @property
    def centers(self) -> DataFrame | None:
        """After `cluster` or `barycenter`, each target's `id` and coordinates; otherwise None."""
        return self._lend(self._open(), "centers") if "local_optimum" in self.summary else None

    @property
    def groups(self) -> DataFrame | None:
        """A row for each group of a run with `by`, with its status and cost; otherwise None."""
        return self._lend(self._open(), "groups") if "groups" in self.summary else None

    @property
    def budgets(self) -> DataFrame | None:
        """A row for each budget and key: `column`, `key`, `limit`, `used`, `price`; or None."""
        return self._lend(self._open(), "budgets") if "budget" in self.summary["options"] else None

    @property
    def balance(self) -> DataFrame:
        """A matching's row for each column: `smd_before`, `smd_after` and the variance ratios."""
        return self._lend(self._open(), "balance")

    def matched_data(self, indicator: str = "") -> DataFrame:
        """The rows of both input tables, each with its `subclass` and `match_weight`.

        A row without a partner has no subclass, and the weight 0.

        Args:
            indicator: The name of one more column, which is 1 for sources and 0 for targets.
        """
        run = Run("matched_data", {}, of=self._open(), argument=indicator)
        self._carried.append(run)
        return self._lend(run, "rows")

    def to_scipy(self) -> scipy.sparse.csr_array:
        """Brings the masses to this process, with a row for each source.

        Row i is the i-th row of an array or a pandas object that was given as the sources.
        Otherwise it is the source with id i if the ids are 0 to n - 1, and else the i-th row of
        `sources`. The columns are the targets, likewise.
        """
        if "by" in self.summary:
            raise InvalidInputError("A result with groups is no single matrix. Use its `plan`.")
        axes = [self._axis(role) for role in _inputs.ROLES]
        shape = tuple(map(len, axes))
        links = _arrow.from_spark(self._open().table("plan").select(*_inputs.ROLES, "mass"))
        if links is None:
            return scipy.sparse.csr_array(shape)
        places = tuple(pc.index_in(links[k], value_set=axes[k]).to_numpy() for k in (0, 1))
        return scipy.sparse.csr_array((links["mass"].to_numpy(), places), shape=shape)

    @takes(_keywords.Apply)
    def apply(
        self,
        source: Input | None = None,
        target: Input | None = None,
        *,
        progress: bool = True,
        **keywords: "Unpack[_keywords.Apply]",
    ) -> DataFrame:
        """Carries a table's columns through the plan.

        With no column named, numbers and vectors are averaged, and other values are labels.

        Args:
            source: A table or an array of the sources, to carry to the targets.
            target: One of the targets, to carry to the sources.

        Returns:
            A row for each point that receives mass: `id`, `mass` and the carried columns. It is
            valid until this result is closed.
        """
        given = {"source": source, "target": target, "progress": progress, **keywords}
        run = Run("apply", _inputs.of_apply(given, self._by_index), of=self._open())
        self._carried.append(run)
        return self._lend(run, "carried")

    @takes(_keywords.Round)
    def round(
        self,
        seed: int | None = None,
        *,
        progress: bool = True,
        **keywords: "Unpack[_keywords.Round]",
    ) -> "Result":
        """Draws a plan of whole units, in which each link keeps its mass in expectation.

        Each whole sum stays as it is, so solve with weights that count units.

        Args:
            seed: Decides the draw. The default is 0.

        Returns:
            A result of its own, which stays valid after this one is closed.
        """
        given = {"seed": seed, "progress": progress, **keywords}
        return Result(Run("round", given, of=self._open()), self._given, self._by_index)

    def report(self) -> str:
        """The report, as one HTML page that loads nothing."""
        if self._report is None:
            run = Run("report", {}, of=self._open())
            run.close()
            self._report = run.summary["html"]
        return self._report

    def close(self) -> None:
        """Releases all that the result holds in Spark."""
        self._when_unused.detach()
        if self._run is not None:
            for run in (*self._carried, self._run):
                run.close()
            self._run = None

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        keys = ("sources", "targets", "nonzeros", "total_cost", "solver")
        figures = ", ".join(f"{key}={self.summary[key]}" for key in keys if key in self.summary)
        head = f"<{'Result' if self._run else 'closed Result'}: {figures}>"
        return "\n".join([head, *self._lines])

    def _repr_html_(self) -> str | None:
        """A frame keeps the page's styles and scripts apart from the notebook's."""
        if self._run is None and self._report is None:
            return None
        return (
            '<iframe title="Tempered OT report" sandbox="allow-scripts"'
            f' style="width:100%;height:48em;border:0" srcdoc="{html.escape(self.report())}">'
            "</iframe>"
        )

    def _open(self) -> Run:
        if self._run is None:
            raise InvalidInputError("This result is closed. Use its tables before closing it.")
        return self._run

    def _lend(self, run: Run, table: str) -> DataFrame:
        """A DataFrame may outlive this object, so from now on only `close` releases the result."""
        self._when_unused.detach()
        return run.table(table)

    def _axis(self, role: str) -> pa.Array:
        """One side's ids, in the order of a matrix. The engine's tables may have another."""
        side = _arrow.from_spark(self._open().table(f"{role}s").select("id"))
        assert side is not None  # The engine refuses a side without points.
        ids = side["id"].combine_chunks()
        if role in self._given:
            given = self._given[role].combine_chunks().cast(ids.type)
            return ids.take(pc.sort_indices(pc.index_in(ids, value_set=given)))
        ordered = ids.sort()
        counted = pa.types.is_integer(ids.type) and np.array_equal(ordered, np.arange(len(ids)))
        return ordered if counted else ids
