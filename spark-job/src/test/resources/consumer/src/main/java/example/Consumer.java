package example;

import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import org.apache.spark.sql.SparkSession;

/** A user's job, which prints the cost of a small plan. */
public final class Consumer {
  private Consumer() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    String pairs = "('a', 'x', 0), ('a', 'y', 8), ('b', 'y', 0)";
    try (TransportResult result =
        TemperedOt.on(spark)
            .cost(spark.sql("select * from values " + pairs + " as t(source, target, cost)"))
            .source(spark.sql("select * from values ('a', 3), ('b', 1) as t(id, weight)"))
            .target(spark.sql("select * from values ('x', 2), ('y', 2) as t(id, weight)"))
            .solve()) {
      System.out.println(result.plan().selectExpr("sum(mass * cost) / 4").first().getDouble(0));
    }
    spark.stop();
  }
}
