package io.temperedot.ml;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Saves a pipeline under one Spark and loads it under another: {@code save DIR}, then {@code load
 * DIR}. It needs only the JDK and Spark, and throws if a pipeline maps wrongly.
 */
public final class PipelineSmoke {
  private PipelineSmoke() {}

  public static void main(String[] arguments) throws IOException {
    SparkSession spark = SparkSession.builder().getOrCreate();
    try {
      if (arguments[0].equals("save")) {
        save(spark, arguments[1]);
      }
      check(spark, PipelineModel.load(arguments[1]));
      System.out.println("The pipeline maps correctly on Spark " + spark.version());
    } finally {
      spark.stop();
    }
  }

  /**
   * Fits a line of points to the same line moved by (10, 5), so strongly that each has one link.
   */
  static Pipeline pipeline(SparkSession spark) {
    VectorAssembler assembler = new VectorAssembler().setInputCols(new String[] {"x", "y"});
    assembler.set(assembler.outputCol(), "features");
    TemperedTransport transport =
        new TemperedTransport().setTarget(assembler.transform(line(spark, 10, 5))).setLambda(1000);
    return new Pipeline().setStages(new PipelineStage[] {assembler, transport});
  }

  static void save(SparkSession spark, String folder) throws IOException {
    pipeline(spark).fit(line(spark, 0, 0)).write().overwrite().save(folder);
  }

  /** The fitted points must land on their partners. */
  static void check(SparkSession spark, PipelineModel model) {
    List<Row> rows = model.transform(line(spark, 0, 0)).collectAsList();
    for (Row row : rows) {
      Vector mapped = row.getAs("transported");
      if (!(Math.hypot(mapped.apply(0) - row.getDouble(0) - 10, mapped.apply(1) - 5) < 1e-4)) {
        throw new IllegalStateException("Wrongly mapped: " + row);
      }
    }
    if (rows.size() != 4) {
      throw new IllegalStateException("Expected 4 rows, but got " + rows);
    }
  }

  static Dataset<Row> line(SparkSession spark, double x, double y) {
    List<Row> rows = IntStream.range(0, 4).mapToObj(k -> RowFactory.create(x + k, y)).toList();
    return spark.createDataFrame(rows, new StructType().add("x", "double").add("y", "double"));
  }
}
