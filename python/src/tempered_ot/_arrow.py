"""Moves Arrow tables to and from Spark, whatever the session's own Arrow settings are."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import from_arrow_schema

from ._session import is_remote

_ROW_GROUP_BYTES = 32 << 20


def to_spark(spark: SparkSession, table: pa.Table, file: Path | None) -> DataFrame:
    """The table as a DataFrame, with its rows in order.

    Args:
        file: Where to store it, if the session's tasks can read this machine's files.
    """
    names = table.column_names
    table = table.rename_columns([f"c{k}" for k in range(len(names))])
    schema = from_arrow_schema(table.schema, prefer_timestamp_ntz=True)
    if file is not None:
        rows = max(1, table.num_rows * _ROW_GROUP_BYTES // max(1, table.nbytes))
        pq.write_table(
            table,
            file,
            row_group_size=min(rows, 1 << 20),
            compression="none",
            use_dictionary=False,
            write_statistics=False,
        )
        frame = spark.read.schema(schema).parquet(f"file:{file.as_posix()}")
    elif hasattr(DataFrame, "toArrow") and table.num_rows:
        frame = spark.createDataFrame(table, schema)
    else:  # PySpark 3.5 takes no Arrow table.
        columns = (column.to_pylist() for column in table.columns)
        frame = spark.createDataFrame(list(zip(*columns, strict=True)), schema)
    return frame.toDF(*names)


def from_spark(frame: DataFrame) -> pa.Table | None:
    """The rows in order, or None if there are none."""
    if hasattr(type(frame), "toArrow"):
        table = frame.toArrow()
    elif is_remote(frame.sparkSession):
        table = pa.Table.from_pandas(frame.toPandas())
    else:  # PySpark 3.5 has no public way.
        batches = frame._collect_as_arrow()
        table = pa.Table.from_batches(batches) if batches else pa.table({})
    return table if table.num_rows else None
