"""Turns arrays, sparse matrices and pandas objects into the tables that the engine reads."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import scipy.sparse

from . import _frames
from ._errors import InvalidInputError, warn, with_keywords
from ._frames import Side

ROLES = ("source", "target")

_PAIR_LISTS = ("forbid", "previous")
_BLOCK = 512
_EDGE_COLUMNS = frozenset(
    ("source", "sourceid", "src", "from", "origin", "target", "targetid", "dst", "to")
    + ("destination", "cost", "costs", "distance", "score", "scores", "blockrow")
)


class Inputs(NamedTuple):
    """A call's keywords, with each input as a path, a Spark DataFrame or an Arrow table.

    Attributes:
        sides: Those that came from this process's memory, by role.
    """

    keywords: dict[str, Any]
    sides: dict[str, Side]


def is_spark_frame(value: Any) -> bool:
    """PySpark 3.5 has no common class for classic and Connect DataFrames."""
    return hasattr(type(value), "createOrReplaceTempView")


def of_problem(keywords: Mapping[str, Any]) -> Inputs:
    """For a command that reads a problem."""
    given = {name: _unwrapped(keywords.get(name)) for name in (*ROLES, "cost")}
    if isinstance(given["cost"], pd.DataFrame) and not _lists_pairs(given["cost"], keywords):
        _doubt_matrix(given["cost"], keywords)
        given = _without_margins(given)
    sides = {}
    for role in ROLES:
        if _is_in_memory(given[role]):
            side = _side(given[role], role, keywords)
            given[role] = None
            if side is not None:
                sides[role] = side
    if _is_in_memory(given["cost"]):
        elsewhere = {role for role in ROLES if given[role] is not None}
        given["cost"] = _costs(given["cost"], sides, elsewhere, keywords)
    for role, side in sides.items():
        # So that a message can name a row. Stored costs may have ids of their own, and go by order.
        if side.ids is None and isinstance(given["cost"], pa.Table | None):
            sides[role] = _frames.with_ids(side.table, pd.RangeIndex(side.table.num_rows))
        given[role] = sides[role].table
    given |= {name: _pairs(keywords[name], name) for name in _PAIR_LISTS if name in keywords}
    if "start" in keywords:
        given["start"] = _start(_unwrapped(keywords["start"]))
    return Inputs({**keywords, **given}, sides)


def of_apply(keywords: Mapping[str, Any], by_index: set[str]) -> dict[str, Any]:
    """For `apply`, where a side that was solved by its index is carried by its index."""
    tables = {role: _unwrapped(keywords[role]) for role in ROLES}
    for role, value in tables.items():
        if not _is_in_memory(value):
            continue
        if isinstance(value, pd.Series):
            value = value.to_frame("value" if value.name is None else value.name)
        elif not isinstance(value, pd.DataFrame) and np.ndim(value) == 1:
            value = pd.DataFrame({"value": value})
        tables[role] = (
            _frames.side(value, role, keywords, guess=role not in by_index).table
            if isinstance(value, pd.DataFrame)
            else _points(numbers(value, role), role, None)
        )
    return {**keywords, **tables}


def numbers(value: Any, name: str) -> np.ndarray:
    """An array of doubles, in which what is missing or masked is NaN."""
    if scipy.sparse.issparse(value):
        value = value.toarray()
    try:
        if isinstance(value, pd.Series | pd.DataFrame) and value.isna().to_numpy().any():
            value = value.astype(object).where(value.notna(), np.nan)
        array = np.asarray(value)
        if array.dtype.kind not in "biufO" or array.ndim == 0:
            raise TypeError(f"its type is {array.dtype if array.ndim else type(value).__name__}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as refusal:
        raise InvalidInputError(
            f"`{name}` must be a DataFrame, a path, or an array of real numbers, but {refusal}."
        ) from None
    return np.where(value.mask, np.nan, array) if np.ma.is_masked(value) else array


def _is_in_memory(value: Any) -> bool:
    return not (value is None or isinstance(value, str | os.PathLike) or is_spark_frame(value))


def _unwrapped(value: Any) -> Any:
    """Takes the DataFrames of pandas on Spark, Arrow and Polars, and NumPy's records."""
    if hasattr(type(value), "to_spark"):
        return value.to_spark()
    if hasattr(type(value), "to_pandas"):
        return value.to_pandas()
    if isinstance(value, np.ndarray) and value.dtype.names:
        return pd.DataFrame(value)
    return value


def _start(value: Any) -> Any:
    """Centres, as a table or as an array with one in each row."""
    if not _is_in_memory(value):
        return value
    if isinstance(value, pd.DataFrame):
        return _frames.to_table(value)
    return _points(numbers(value, "start"), "start", None)


def _pairs(value: Any, name: str) -> Any:
    """A table of `source` and `target`, from a result or from any list of pairs."""
    value = _unwrapped(value.plan if hasattr(type(value), "plan") else value)
    if not _is_in_memory(value):
        return value
    if not isinstance(value, pd.DataFrame):
        try:
            value = pd.DataFrame(list(value), columns=list(ROLES))
        except (TypeError, ValueError):
            raise InvalidInputError(
                f"`{name}` must be a table of source and target, or a list of such pairs."
            ) from None
    return _frames.to_table(value if len(value) else value.astype("string"))


def _side(value: Any, role: str, keywords: Mapping[str, Any]) -> Side | None:
    """Beside costs an array is weights, and an empty one says that they are equal, as in POT."""
    if isinstance(value, pd.DataFrame):
        return _frames.side(value, role, keywords)
    array = numbers(value, role)
    if keywords.get("cost") is None:
        table = _points(array, role, keywords.get("metric"))
    elif array.size == 0:
        return None
    elif array.size == max(array.shape):
        table = pa.table({"weight": array.ravel()})
    else:
        raise InvalidInputError(
            f"Beside `cost`, an array for `{role}` holds one weight for each point, but this one"
            f" has the shape {array.shape}. For points, leave out `cost`."
        )
    if isinstance(value, pd.Series) and not _frames.is_positions(value.index):
        ids = _frames.side(pd.DataFrame(index=value.index), role, {}).table
        return Side(table.append_column(ids.field("id"), ids["id"]), "id")
    return Side(table)


def _points(array: np.ndarray, role: str, metric: Any) -> pa.Table:
    if array.ndim > 2 or array.size == 0:
        raise InvalidInputError(
            f"`{role}` must have a row for each point and a column for each coordinate, but has"
            f" the shape {array.shape}. Reshape it, or give the costs as `cost`."
        )
    array = array.reshape(len(array), -1)
    if metric == "haversine" and array.shape[1] == 2:
        return pa.table({"lat": array[:, 0], "lon": array[:, 1]})
    offsets = pa.array(np.arange(len(array) + 1) * array.shape[1], pa.int32())
    return pa.table({"features": pa.ListArray.from_arrays(offsets, array.ravel())})


def _costs(
    value: Any, sides: dict[str, Side], elsewhere: set[str], keywords: Mapping[str, Any]
) -> pa.Table:
    """Blocks or an edge list. Changes `sides`, so that each row has its place in a matrix.

    Args:
        elsewhere: The roles that were given as paths or as Spark DataFrames.
    """
    maximize = bool(keywords.get("maximize"))
    if isinstance(value, pd.Series) and value.index.nlevels == 2:
        value = value.rename_axis(ROLES).to_frame("score" if maximize else "cost")
    elif isinstance(value, np.ndarray | list) and keywords.get("cost_columns") is not None:
        value = pd.DataFrame(value).rename(columns=lambda k: f"column {k + 1}")
    if isinstance(value, pd.DataFrame) and _lists_pairs(value, keywords):
        levels = [name for name in value.index.names if name is not None and name not in value]
        return _frames.to_table(value.reset_index(levels) if levels else value)

    matrix = value if scipy.sparse.issparse(value) else _dense(value, maximize)
    if len(matrix.shape) != 2 or 0 in matrix.shape:
        raise InvalidInputError(
            "`cost` must have a row for each source and a column for each target, but has the"
            f" shape {matrix.shape}."
        )
    axes = value.axes if isinstance(value, pd.DataFrame) else map(pd.RangeIndex, matrix.shape)
    labels = dict(zip(ROLES, axes, strict=True))
    if isinstance(matrix, np.ndarray) and all(map(_frames.is_positions, labels.values())):
        sides.update({role: _in_row_order(side) for role, side in sides.items()})
        return _blocks(matrix)

    ids = [
        _frames.labels(labels[role]) if role in elsewhere else _ids(role, labels[role], sides)
        for role in ROLES
    ]
    if isinstance(matrix, np.ndarray):
        rows, columns = np.indices(matrix.shape).reshape(2, -1)
        costs = matrix.ravel()
    else:
        entries = matrix.tocoo(copy=True)
        entries.data = numbers(entries.data, "cost")
        entries.sum_duplicates()
        rows, columns, costs = entries.row, entries.col, entries.data
    return pa.table({"source": ids[0].take(rows), "target": ids[1].take(columns), "cost": costs})


def _in_row_order(side: Side) -> Side:
    """The engine takes a row's place from `index`, where reset_index() leaves old labels."""
    names = side.table.column_names
    if side.ids is not None and _frames.plain(side.ids) == "index":
        return side
    kept = side.table.select([name for name in names if _frames.plain(name) != "index"])
    return side._replace(table=kept.append_column("index", pa.array(np.arange(kept.num_rows))))


def _lists_pairs(frame: pd.DataFrame, keywords: Mapping[str, Any]) -> bool:
    """Any other frame is a matrix with labels."""
    return keywords.get("cost_columns") is not None or any(
        _frames.plain(name) in _EDGE_COLUMNS for name in frame.columns
    )


def _doubt_matrix(frame: pd.DataFrame, keywords: Mapping[str, Any]) -> None:
    if not _frames.looks_like_pairs(frame):
        return
    sentence = (
        f"The costs are read as a matrix of {frame.shape[1]} columns, but look like an edge list."
        f" Give `cost_columns={list(frame.columns[:3])}`, or for a matrix give an array."
    )
    if keywords.get("strict"):
        raise InvalidInputError(with_keywords(f"--strict allows no warning. {sentence}"))
    warn([sentence])


def _without_margins(given: dict[str, Any]) -> dict[str, Any]:
    """In the textbook's tableau, a last column Supply and a last row Demand are the weights."""
    frame = given["cost"]
    if min(frame.shape) == 0:
        return given
    supply = _frames.plain(frame.columns[-1]) == "supply"
    demand = _frames.plain(frame.index[-1]) == "demand"
    rows, columns = slice(len(frame) - demand), slice(frame.shape[1] - supply)
    margins = {"source": frame.iloc[rows, -1]} if supply else {}
    margins |= {"target": frame.iloc[-1, columns]} if demand else {}
    for role, weights in margins.items():
        if given[role] is not None:
            raise InvalidInputError(
                f"`cost` holds the {role}s' weights as '{weights.name}', and `{role}` is given"
                " too. Leave one of them out."
            )
    return given | margins | {"cost": frame.iloc[rows, columns]}


def _dense(value: Any, maximize: bool) -> np.ndarray:
    """A masked pair is forbidden, and so is one that scores −∞, as in SciPy."""
    matrix = numbers(value, "cost")
    if np.ma.is_masked(value):
        matrix = np.where(value.mask, np.inf, matrix)
    return np.where(matrix == -np.inf, np.inf, matrix) if maximize else matrix


def _ids(role: str, axis: pd.Index, sides: dict[str, Side]) -> pa.Array:
    """The ids along one axis of a matrix. The side gets a table, as a point may have no pair."""
    side = sides.get(role)
    labels = _frames.labels(axis)
    if side is None:
        sides[role] = _frames.with_ids(None, axis)
        return labels
    if side.ids is not None and not _frames.is_positions(axis):
        return labels
    if side.table.num_rows != len(axis):
        raise InvalidInputError(
            f"`{role}` has {side.table.num_rows:,} rows, but `cost` has costs for {len(axis):,}"
            f" {role}s. Give one row for each {role}."
        )
    if side.ids is None:
        sides[role] = _frames.with_ids(side.table, axis)
        return labels
    return side.table[side.ids].combine_chunks()


def _blocks(matrix: np.ndarray) -> pa.Table:
    batches = []
    for top in range(0, matrix.shape[0], _BLOCK):
        for left in range(0, matrix.shape[1], _BLOCK):
            block = matrix[top : top + _BLOCK, left : left + _BLOCK]
            row = {
                "block_row": [top // _BLOCK],
                "block_col": [left // _BLOCK],
                "n_rows": [block.shape[0]],
                "n_cols": [block.shape[1]],
                "values": pa.ListArray.from_arrays([0, block.size], block.ravel()),
            }
            batches.append(pa.RecordBatch.from_pydict(row))
    return pa.Table.from_batches(batches)
