package io.temperedot.internal.write;

import io.temperedot.internal.plan.Links;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.write.parquet.ParquetFrame;
import org.apache.hadoop.fs.Path;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The tables of a result, as DataFrames that are computed at each use. */
public interface ResultFrames {
  /** The rows of {@code plan/}. */
  Dataset<Row> plan();

  /** The rows of {@code sources/}. */
  Dataset<Row> sources();

  /** The rows of {@code targets/}. */
  Dataset<Row> targets();

  /** The rows of {@code groups/}. */
  default Dataset<Row> groups() {
    throw new IllegalStateException("This result has no groups. Solve with the option 'by'.");
  }

  /** The masses, indexed by id where a side's ids are 0 to n − 1, and otherwise by position. */
  default CoordinateMatrix matrix() {
    throw new IllegalStateException("A result of many groups is no single matrix. Use plan().");
  }

  /** A column by its very name, whatever dots or backticks that has. */
  static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  /** Writes a table into a result folder. Only the folder as a whole is marked as complete. */
  static void write(Dataset<Row> rows, Path result, String name) {
    ParquetFrame.write(rows, new Path(result, name));
  }

  static StructType planSchema(DataType sourceIds, DataType targetIds) {
    return new StructType()
        .add("source", sourceIds, false)
        .add("target", targetIds, false)
        .add("mass", DataTypes.DoubleType, false)
        .add("tempered_mass", DataTypes.DoubleType, false)
        .add("cost", DataTypes.DoubleType, false);
  }

  /** The k-th of some links, as a row of the plan. */
  static Row planRow(Links links, int k, Ids sources, Ids targets) {
    return RowFactory.create(
        sources.get(links.sources()[k]),
        targets.get(links.targets()[k]),
        links.masses()[k],
        links.temperedMasses()[k],
        links.costs()[k]);
  }
}
