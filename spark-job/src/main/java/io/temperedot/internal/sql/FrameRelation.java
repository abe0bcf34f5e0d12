package io.temperedot.internal.sql;

import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A DataFrame as what a data source returns. Its rows stay on the executors. */
final class FrameRelation extends BaseRelation implements TableScan {
  private final SQLContext context;
  private final Dataset<Row> frame;
  private @Nullable RDD<Row> rows;

  FrameRelation(SQLContext context, Dataset<Row> frame) {
    this.context = context;
    this.frame = frame;
  }

  @Override
  public SQLContext sqlContext() {
    return context;
  }

  @Override
  public StructType schema() {
    return frame.schema();
  }

  /** The scan gives Spark's internal rows. */
  @Override
  public boolean needConversion() {
    return false;
  }

  /** Always the same RDD, and one that the DataFrame does not refer to. */
  @Override
  @SuppressWarnings("unchecked")
  public synchronized RDD<Row> buildScan() {
    if (rows == null) {
      rows = (RDD<Row>) (RDD<?>) frame.queryExecution().toRdd().toJavaRDD().map(row -> row).rdd();
    }
    return rows;
  }
}
