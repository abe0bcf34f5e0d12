package io.temperedot.internal.carry;

import static org.apache.spark.sql.functions.col;

import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.write.ResultFrames;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/** Each source's heaviest links. */
public final class TopTargets {
  private TopTargets() {}

  /**
   * Any groups' columns, then {@code source, rank, target, mass, share, cost}. Ties go to the lower
   * cost, then lower id.
   */
  public static Dataset<Row> of(Dataset<Row> plan, int k) {
    if (k < 1) {
      throw new InvalidInput("%s must be at least 1, but is %d.", Option.TOP_K, k);
    }
    List<Column> columns = new ArrayList<>();
    ResultFrames.groupColumns(plan).forEach(key -> columns.add(ResultFrames.column(key)));
    columns.add(col("source"));
    WindowSpec own = Window.partitionBy(columns.toArray(Column[]::new));
    WindowSpec ranked = own.orderBy(col("mass").desc(), col("cost"), col("target"));
    Column rank = functions.row_number().over(ranked).as("rank");
    Column share = col("mass").divide(functions.sum("mass").over(own)).as("share");
    columns.addAll(List.of(rank, col("target"), col("mass"), share, col("cost")));
    return plan.select(columns.toArray(Column[]::new)).where(col("rank").leq(k));
  }
}
