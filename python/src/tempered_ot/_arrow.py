"""Moves Arrow tables to and from Spark, whatever the session's own Arrow settings are."""

from pathlib import Path, PurePath

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame, SparkSession, types

from ._session import is_remote

_ROW_GROUP_BYTES = 32 << 20
_SPARK_TYPES = {
    pa.bool_(): types.BooleanType(),
    pa.int32(): types.IntegerType(),
    pa.int64(): types.LongType(),
    pa.float64(): types.DoubleType(),
    pa.string(): types.StringType(),
    pa.binary(): types.BinaryType(),
    pa.date32(): types.DateType(),
    pa.timestamp("us"): types.TimestampNTZType(),
    pa.timestamp("us", "UTC"): types.TimestampType(),
}


def to_spark(spark: SparkSession, table: pa.Table, file: Path | None) -> DataFrame:
    """The table as a DataFrame, with its rows in order.

    Args:
        file: Where to store it, if the session's tasks can read this machine's files.
    """
    names = table.column_names
    schema = types.StructType()
    for k, field in enumerate(table.schema):
        marks = {key.decode(): text.decode() for key, text in (field.metadata or {}).items()}
        schema.add(f"c{k}", _spark_type(field.type), metadata=marks)
    table = table.rename_columns(schema.names)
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
        frame = spark.read.schema(schema).parquet(hadoop_path(file))
    elif hasattr(DataFrame, "toArrow") and table.num_rows:
        frame = spark.createDataFrame(table, schema)
    else:  # PySpark 3.5 takes no Arrow table.
        columns = (column.to_pylist() for column in table.columns)
        frame = spark.createDataFrame(list(zip(*columns, strict=True)), schema)
    return frame.toDF(*names)


def hadoop_path(file: PurePath) -> str:
    """A local file's URI as Hadoop takes it: with a slash before any drive, and no escapes."""
    return "file://" + ("" if file.as_posix().startswith("/") else "/") + file.as_posix()


def _spark_type(kind: pa.DataType) -> types.DataType:
    """PySpark 3.5's own conversion needs distutils, which Python has lost in 3.12."""
    if pa.types.is_list(kind):
        return types.ArrayType(_spark_type(kind.value_type))
    if pa.types.is_decimal(kind):
        return types.DecimalType(kind.precision, kind.scale)
    return _SPARK_TYPES[kind]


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
