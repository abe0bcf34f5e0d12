"""Spells keywords as the engine's options. The engine checks their values."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import SparkSession

from ._errors import InvalidInputError
from ._session import is_local

_NO_FLAGS = ("spark", "progress")
_PATHS: tuple[str, ...] = ("cost", "source", "target", "forbid", "previous", "start")
_PATHS += ("output", "checkpoint", "warm_start")
_COLUMN_LISTS: tuple[str, ...] = ("cost_columns", "caliper", "features", "balance", "by")
_COLUMN_LISTS += ("amounts", "averages", "labels", "budget", "across")
_BOUNDS = ("source_min", "source_max", "target_min", "target_max")
_NO_LIMIT = {
    "max_cost": math.inf,
    "min_score": -math.inf,
    "relax_source": math.inf,
    "relax_target": math.inf,
}


def spelled(
    spark: SparkSession, keywords: Mapping[str, Any], tables: Mapping[str, Any]
) -> dict[str, str | list[str]]:
    """The options that were given, by flag, but for the inputs that are among the tables."""
    options: dict[str, str | list[str]] = {}
    for name, value in keywords.items():
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if name == "caliper" and isinstance(value, Mapping):
            value = [f"{column}={width}" for column, width in value.items()]
        if name in tables or name in _NO_FLAGS or _is_unset(name, value):
            continue
        flag = name.rstrip("_").replace("_", "-")
        if name in _PATHS:
            options[flag] = location(spark, name, value)
        elif is_list(value):
            if name in _BOUNDS:
                raise InvalidInputError(
                    f"`{name}` must be a number or a column's name, but is a list. Put the values"
                    f" in a column of a DataFrame, and give that as `{name.split('_')[0]}`."
                )
            items = [_text(item) for item in value]
            if items or name not in _COLUMN_LISTS:
                options[flag] = items
        elif name in _COLUMN_LISTS and _is_one_column(str(value), tables.values()):
            options[flag] = [str(value)]
        else:
            options[flag] = _text(value)
    return options


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _is_unset(name: str, value: Any) -> bool:
    if isinstance(value, float):
        return _NO_LIMIT.get(name) == value
    return value is None or (value is False and name != "header")


def _is_one_column(text: str, tables: Iterable[Any]) -> bool:
    """Otherwise a comma parts two names, as on the command line."""
    return "," in text and any(
        text in (table.column_names if isinstance(table, pa.Table) else table.columns)
        for table in tables
    )


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def location(spark: SparkSession, name: str, value: Any) -> str:
    """A local JVM keeps the folder that it started in, so it is given whole paths."""
    if not isinstance(value, str | os.PathLike):
        raise InvalidInputError(f"`{name}` must be a path, but is a {type(value).__name__}.")
    path = os.fspath(value)
    if not path or re.match(r"[A-Za-z][\w+.-]+:", path) or not is_local(spark):
        return path
    hadoop = spark.sparkContext._jsc.hadoopConfiguration()
    if not hadoop.get("fs.defaultFS", "file:").startswith("file:"):
        return path
    return os.path.abspath(os.path.expanduser(path))
