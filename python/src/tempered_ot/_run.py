"""One run of the engine, spoken to by name. ClientSource.java describes the requests."""

import atexit
import json
import math
import os
import re
import shutil
import signal
import sys
import tempfile
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType
from tqdm import tqdm

from . import _arrow, _options
from ._errors import TransportError, failure, warn
from ._inputs import is_spark_frame
from ._session import is_local, is_remote, jar_missing, session, with_jar

_SOURCE = "io.temperedot.internal.sql.ClientSource"
_SECONDS_BEFORE_BAR = 2
_SECONDS_BETWEEN_LINES = 10
_USUAL_TOLERANCE = 1e-6

# Runs whose results were collected as garbage. The collector may strike in the middle of a call
# to Spark, so they are closed before the next run.
abandoned: deque["Run"] = deque()


class Run:
    """A command that has ended well, and all that the engine still holds for it."""

    def __init__(
        self, command: str, keywords: Mapping[str, Any], of: "Run | None" = None, argument: str = ""
    ) -> None:
        """Runs the command.

        Args:
            keywords: The caller's, with inputs as paths, Spark DataFrames or Arrow tables.
            of: The run whose result the command starts from.
            argument: For a command that takes one text, and no options.
        """
        while abandoned:
            abandoned.pop().close()
        self.spark: SparkSession = of.spark if of else _session_for(keywords)
        self.key = uuid.uuid4().hex
        self._folder: Path | None = None
        self._uploads: list[DataFrame] = []
        try:
            answer = self._execute(command, keywords, of.key if of else "", argument)
            self.summary: dict[str, Any] = answer["summary"]
            if self.summary["status"] not in ("converged", "done"):
                raise failure(self.summary)
            self.figures: dict[str, str] = answer["figures"]
            self.advice: str = answer["advice"]
            warn(self.summary.get("warnings", ()))
        except BaseException:
            self.close()
            raise

    def table(self, name: str) -> DataFrame:
        return self._send({"action": "table", "table": name})[0]

    def close(self) -> None:
        """Cancels or releases. A session that is gone has released everything itself."""
        with suppress(Exception):
            self._ask(action="close")
        self._uploads.clear()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _execute(
        self, command: str, keywords: Mapping[str, Any], of: str, argument: str
    ) -> dict[str, Any]:
        tables = {
            name: value
            for name, value in keywords.items()
            if isinstance(value, pa.Table) or is_spark_frame(value)
        }
        options = _options.spelled(self.spark, keywords, tables)
        with _deferred_interrupt() as check, _bar(command, keywords.get("progress", True)) as bar:
            answer = self._ask(
                action="start",
                command=command,
                options=options,
                views={name: self._view(name, table) for name, table in tables.items()},
                of=of,
                argument=_options.location(self.spark, "folder", argument)
                if command == "load"
                else argument,
                session=self.spark.session_id if is_remote(self.spark) else "",
            )
            while "summary" not in answer:
                check()
                _show(bar, answer, options.get("tolerance"))
                answer = self._ask(action="poll")
        return answer

    def _view(self, name: str, table: Any) -> str:
        if isinstance(table, pa.Table):
            file = self._own_folder() / f"{name}.parquet" if is_local(self.spark) else None
            table = _arrow.to_spark(self.spark, table, file)
            self._uploads.append(table)  # Connect drops an upload that no DataFrame refers to.
        view = f"tempered_ot_{self.key}_{name}"
        table.createOrReplaceTempView(view)
        return view

    def _own_folder(self) -> Path:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="tempered-ot-"))
            atexit.register(_remove, self._folder, os.getpid())
        return self._folder

    def _ask(self, **request: Any) -> dict[str, Any]:
        return json.loads(self._send(request)[1].fields[0].metadata["answer"])

    def _send(self, request: Mapping[str, Any]) -> tuple[DataFrame, StructType]:
        """Connect sends nothing until the schema is asked for."""
        # Connect may answer a request that it has seen from its cache, so no two are alike.
        text = json.dumps({"key": self.key, "nonce": uuid.uuid4().hex, **request})
        try:
            frame = self.spark.read.format(_SOURCE).option("request", text).load()
            return frame, frame.schema
        except Exception as thrown:
            if "DATA_SOURCE_NOT_FOUND" in str(thrown):
                raise jar_missing(is_remote(self.spark)) from None
            reason = re.split(r"\n\s*(?:at |JVM stacktrace)", str(thrown))[0].strip()
            raise TransportError(f"The request to Spark failed: {reason}") from None


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _session_for(keywords: Mapping[str, Any]) -> SparkSession:
    frames = (value.sparkSession for value in keywords.values() if is_spark_frame(value))
    spark = keywords.get("spark") or next(frames, None)
    return with_jar(spark) if spark else session()


@contextmanager
def _deferred_interrupt() -> Iterator[Callable[[], None]]:
    """Holds Ctrl-C back until the function that it yields is called, or is pressed again.

    Raised in the middle of a call to the JVM it would break that connection, and PySpark's own
    handler would cancel the jobs of other threads too.
    """
    pressed = threading.Event()

    def check() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt

    def note(*_: object) -> None:
        check()
        pressed.set()

    earlier = signal.getsignal(signal.SIGINT)
    takes_over = callable(earlier) and threading.current_thread() is threading.main_thread()
    if takes_over:
        signal.signal(signal.SIGINT, note)
    try:
        yield check
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, earlier)
    check()


def _bar(command: str, wanted: bool) -> tqdm:
    watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return tqdm(
        desc=command,
        total=1,
        bar_format="{desc} |{bar:20}| {elapsed}{postfix}",
        delay=_SECONDS_BEFORE_BAR,
        mininterval=0 if watched else _SECONDS_BETWEEN_LINES,
        miniters=0,
        leave=False,
        disable=not wanted,
    )


def _show(bar: tqdm, state: Mapping[str, Any], tolerance: Any) -> None:
    """Fills the bar by decades of error, from 1 down to the tolerance."""
    text, filled = state.get("phase", "start"), 0.0
    if text in ("summarise", "write"):
        filled = 1.0
    elif "error" in state:
        text += f", iteration {state['iteration']:,}, error {state['error']:.1e}"
        goal = float(tolerance or _USUAL_TOLERANCE)
        filled = math.log(min(1.0, max(goal, state["error"]))) / math.log(goal)
    if state.get("detail"):
        text += f", {state['detail']}"
    bar.set_postfix_str(text, refresh=False)
    bar.n = abs(filled)
    bar.update(0)
