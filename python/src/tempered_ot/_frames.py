"""Turns pandas objects into Arrow tables of types that Spark has, with the index as the ids."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._errors import InvalidInputError, warn
from ._options import is_list

_COORDINATES = re.compile(r"[xyz]|lat(itude)?|lon(g|gitude)?|lng|weights?")
_KEY = re.compile(r"(.*[\W_])?(?i:id|key|uuid)|.*[a-z](Id|ID|Key)")
_FIRST_KEY = re.compile(r"(.*[\W_])?(?i:no|nr|number|code)")
_GROUPING = ("by", "across")
_NAMING = ("id_column", "weight_column", "features", *_GROUPING, "amounts", "averages", "labels")


class Side(NamedTuple):
    """A table of points.

    Attributes:
        ids: Its column of ids, if it has one.
        by_index: Whether the ids are the index's labels, or else positions.
    """

    table: pa.Table
    ids: str | None = None
    by_index: bool = True


def side(frame: pd.DataFrame, role: str, keywords: Mapping[str, Any], guess: bool = True) -> Side:
    """The sources or the targets.

    Args:
        guess: Whether a column that only looks like ids may go before the index.
    """
    frame = _with_text_names(frame, role)
    wanted = {name for keyword in _NAMING for name in _names(keywords.get(keyword))}
    wanted.update(re.findall(r"\w+", keywords.get(f"{role}_where") or ""))
    wanted.update(_names(keywords.get("balance")))
    wanted.update(name.split("=")[0] for name in _names(keywords.get("caliper")))
    index = frame.index
    data = [
        level
        for level in index.names
        if isinstance(level, str)
        and level not in frame.columns
        and (level in wanted or _COORDINATES.fullmatch(plain(level)))
    ]
    frame = frame.assign(**{level: index.get_level_values(level) for level in data})
    if len(data) == index.nlevels:
        index = pd.RangeIndex(len(frame))
    elif data:
        index = index.droplevel(data)

    keys = [name for keyword in _GROUPING for name in _names(keywords.get(keyword))]
    groups = [frame[name] for name in keys if name in frame.columns]
    ids = _named_ids(frame, role, keywords.get("id_column"))
    if ids is None and guess:
        ids = _likely_ids(frame, index, groups)
    if ids is not None:
        return Side(to_table(frame), ids, by_index=False)
    if is_positions(index) and guess and not groups and len(frame.columns):
        return Side(to_table(frame))
    if not _distinct(index, groups):
        warn(
            [
                f"The index of the {role} DataFrame has a label more than once, so its rows are"
                " numbered from 0 instead. Call reset_index(drop=True), or name an --id-column."
            ]
        )
        index = pd.RangeIndex(len(frame))
    return with_ids(to_table(frame), index)


def to_table(frame: pd.DataFrame) -> pa.Table:
    """The columns, without the index. A geometry goes as WKB, with any reference system."""
    fields, columns = [], []
    for name, values in frame.items():
        crs = values.array.crs if values.dtype.name == "geometry" else None
        columns.append(_column(values))
        marks = None if crs is None else {"crs": crs.to_json()}
        fields.append(pa.field(str(name), columns[-1].type, metadata=marks))
    return pa.table(columns, schema=pa.schema(fields))


def with_ids(table: pa.Table | None, index: pd.Index) -> Side:
    """Adds the labels as ids, marked so that no message speaks of a column that the user lacks."""
    ids = labels(index)
    marks = {"ids": "positions" if is_positions(index) else "index"}
    field = pa.field("id", ids.type, metadata=marks)
    if table is None or not table.num_columns:
        return Side(pa.table([ids], schema=pa.schema([field])), "id")
    return Side(table.append_column(field, ids), "id")


def looks_like_pairs(frame: pd.DataFrame) -> bool:
    """Whether a frame without labels starts with two columns of keys, and has more."""
    return (
        frame.shape[1] > 2
        and frame.index.names == [None]
        and frame.index.dtype.kind in "iu"
        and all(
            _KEY.fullmatch(str(name)) and _kind(values) in ("string", "integer")
            for name, values in frame.iloc[:, :2].items()
        )
    )


def labels(index: pd.Index) -> pa.Array:
    """The labels as ids. Several levels give ids such as north/2."""
    if index.nlevels > 1:
        return pa.array(["/".join(map(str, levels)) for levels in index], pa.string())
    return _column(index.to_series())


def is_positions(index: pd.Index) -> bool:
    """Whether the index is the one that pandas gives by default."""
    return (
        index.names == [None]
        and index.dtype.kind == "i"
        and index.equals(pd.RangeIndex(len(index)))
    )


def plain(name: object) -> str:
    """A column's name as the engine compares it."""
    return re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]\s*$|[\W_]", "", str(name)).lower()


def _with_text_names(frame: pd.DataFrame, role: str) -> pd.DataFrame:
    names = pd.Index([str(name) for name in frame.columns], dtype=object)
    if names.has_duplicates:
        raise InvalidInputError(
            f"The {role} DataFrame has more than one column called"
            f" '{names[names.duplicated()][0]}'. Rename or remove all but one."
        )
    return frame.set_axis(names, axis="columns")


def _names(value: Any) -> list[str]:
    if value is None:
        return []
    return [str(item) for item in value] if is_list(value) else [str(value), *str(value).split(",")]


def _named_ids(frame: pd.DataFrame, role: str, chosen: Any) -> str | None:
    names = _names(chosen)
    if len(names) > 1 and (is_list(chosen) or names[0] not in frame.columns):
        names = [names[-2] if role == "source" else names[-1]]
    found = {plain(name): name for name in frame.columns}
    wanted = (*map(plain, names[:1]), "id", f"{role}id", role)
    return next((found[name] for name in wanted if name in found), None)


def _likely_ids(frame: pd.DataFrame, index: pd.Index, groups: list[pd.Series]) -> str | None:
    """A column that goes before the index.

    Unnamed whole numbers are mostly what filtering left of the default index, so they go last.
    """
    if any(name is not None for name in index.names) and _distinct(index, groups):
        return None
    likely = [name for name in frame.columns if plain(name) == "name"]
    if index.dtype.kind in "iu" or not _distinct(index, groups):
        kinds = {name: _kind(frame[name]) for name in frame.columns}
        likely += [
            name
            for name in frame.columns[:1]
            if kinds[name] == "string" or (kinds[name] == "integer" and _FIRST_KEY.fullmatch(name))
        ]
        likely += [
            name
            for name, kind in kinds.items()
            if kind in ("string", "integer") and _KEY.fullmatch(name)
        ]
    whole = (name for name in likely if not frame[name].hasnans)
    return next((name for name in whole if _distinct(pd.Index(frame[name]), groups)), None)


def _kind(values: pd.Series) -> str:
    categorical = isinstance(values.dtype, pd.CategoricalDtype)
    return pd.api.types.infer_dtype(values.cat.categories if categorical else values)


def _distinct(ids: pd.Index, groups: list[pd.Series]) -> bool:
    if not groups:
        return ids.is_unique
    keys = [ids.factorize()[0], *(group.factorize()[0] for group in groups)]
    return pd.MultiIndex.from_arrays(keys).is_unique


def _column(values: pd.Series) -> pa.Array:
    """What Spark has no type for becomes text, so that a column that is not used does no harm."""
    if values.dtype.name == "geometry":
        return pa.array([getattr(shape, "wkb", None) for shape in values], pa.binary())
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf":
        # Arrow takes neither foreign byte order nor every width of float.
        native = np.float64 if values.dtype.kind == "f" else values.dtype.newbyteorder("=")
        values = pd.Series(values.to_numpy().astype(native, copy=False))
    try:
        array = pa.array(values, from_pandas=True)
        if isinstance(array, pa.ChunkedArray):
            array = array.combine_chunks()
        if pa.types.is_dictionary(array.type):
            array = array.dictionary_decode()
        if array.type == pa.uint64() and (pc.max(array).as_py() or 0) >= 1 << 63:
            return array.cast(pa.decimal128(20))
        wanted = _spark_type(array.type)
        if wanted is not None:
            return array.cast(wanted)
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    missing = values.isna().to_numpy()
    return pa.array([str(value) for value in values], pa.string(), mask=missing)


def _spark_type(kind: pa.DataType) -> pa.DataType | None:
    types = pa.types
    if types.is_integer(kind):
        return pa.int32() if kind == pa.int32() else pa.int64()
    if types.is_floating(kind):
        return pa.float64()
    if types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz and "UTC")
    if types.is_string(kind) or types.is_large_string(kind):
        return pa.string()
    if types.is_binary(kind) or types.is_large_binary(kind):
        return pa.binary()
    if types.is_boolean(kind) or types.is_date32(kind) or types.is_decimal128(kind):
        return kind
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        item = _spark_type(kind.value_type)
        return None if item is None else pa.list_(item)
    return None
