package io.temperedot;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The API on DataFrames, for a Spark in another process. It throws if a result is wrong. */
public final class FramesSmoke {
  private FramesSmoke() {}

  /** Each form has two sources and two targets, whose own partner costs 0 and the other 100. */
  public static void run(SparkSession spark) {
    Dataset<Row> points =
        spark
            .range(2)
            .selectExpr(
                "date_add(date '2020-01-01', int(id)) id",
                "concat('POINT (', 10 * id, ' 0)') site");
    Dataset<Row> edges =
        spark
            .range(4)
            .selectExpr("id div 2 source", "id % 2 target", "if(id in (0, 3), 0, 100) cost");
    Dataset<Row> blocks =
        spark
            .range(2)
            .selectExpr(
                "id block_row",
                "0 block_col",
                "1 n_rows",
                "2 n_cols",
                "array(100 * id, 100 - 100 * id) values");
    TemperedOt transport = TemperedOt.on(spark).t(1).lambda(1);
    for (TemperedOt problem :
        List.of(
            transport.cost(edges),
            transport.cost(blocks),
            transport.source(points).target(points).option("features", "site"))) {
      try (TransportResult result = problem.solve()) {
        require(
            result.plan().where("source = target AND mass > 0.499").count() == 2, result.summary());
        Dataset<Row> own = result.sources().selectExpr("id own_key", "id label");
        Dataset<Row> carried =
            Transfer.through(result.plan()).idColumn("own_key").labels("label").toTargets(own);
        require(carried.where("id = label").count() == 2, result.summary());
      }
    }
  }

  private static void require(boolean holds, Summary summary) {
    if (!holds) {
      throw new IllegalStateException("A wrong plan: " + summary.toJson());
    }
  }
}
