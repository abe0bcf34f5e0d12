"""An output table in Hive's metastore, for which this process must start its own session."""

from pathlib import Path

import pandas as pd
import tempered_ot
from pyspark.sql import SparkSession


def test_an_external_table_keeps_its_location_and_format(workplace: Path) -> None:
    settings = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1"}
    builder = SparkSession.builder.master("local[1]").config(map=settings)
    with builder.enableHiveSupport().getOrCreate() as spark:
        spark.sql(
            "CREATE EXTERNAL TABLE plans (source string, target string, mass double,"
            f" tempered_mass double, cost double) STORED AS PARQUET LOCATION '{workplace}/outside'"
        )
        spark.sql("INSERT INTO plans VALUES ('old', 'plan', 1, 1, 1)")
        edges = pd.DataFrame({"source": ["a"], "target": ["x"], "cost": [3.0]})
        tempered_ot.match(cost=edges, output_table="plans").close()
        assert [row.tableName for row in spark.sql("SHOW TABLES").collect()] == ["plans"]
        assert spark.catalog.getTable("plans").tableType == "EXTERNAL"
        assert spark.table("plans").first().source == "a"
    assert pd.read_parquet(workplace / "outside").values.tolist() == [["a", "x", 1, 1, 3]]
