package io.temperedot.internal.run;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.KeyedTable;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultFrames;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;

/** The rows of a matching's inputs, each with its set and its weight. */
record MatchedData(SparkWorkers workers, Options options, ResultFrames tables) {
  private static final String OURS = "temperedot_";

  /**
   * The sources and then the targets, with the columns of either.
   *
   * @param indicator the name of one more column, with 1 for a source and 0 for a target; or empty
   */
  Dataset<Row> rows(String indicator) {
    if (!List.of(tables.sources().columns()).containsAll(PointTable.OF_SETS)) {
      throw new InvalidInput(
          "This result has no matched sets, since it is no matching, or a pair joins two points that both have other partners. Use match with --ratio or --full, or with a maximum of 1 on one side.");
    }
    return side(Role.SOURCE, indicator).unionByName(side(Role.TARGET, indicator), true);
  }

  private Dataset<Row> side(Role role, String indicator) {
    Inputs inputs = options.inputs();
    Origin origin =
        (role == Role.SOURCE ? inputs.source() : inputs.target())
            .orElseThrow(
                () ->
                    new InvalidInput(
                        "The matching had no table of %ss. Join its %1$ss/ to your rows by id.",
                        role));
    Dataset<Row> found = role == Role.SOURCE ? tables.sources() : tables.targets();
    KeyedTable given = KeyedTable.open(workers, origin, inputs, role, found.select("id"));
    String[] names = given.rows().columns();
    List<String> added = new ArrayList<>(PointTable.OF_SETS);
    Stream.of(indicator).filter(name -> !name.isEmpty()).forEach(added::add);
    for (String name : added) {
      if (Stream.of(names).anyMatch(name::equalsIgnoreCase)) {
        throw new InvalidInput(
            "%s already has a column '%s'. Rename or drop it.", given.name(), name);
      }
    }
    Dataset<Row> rows =
        given.idColumn() == KeyedTable.ROW_NUMBERS ? numbered(given.rows()) : given.rows();
    int[] keys =
        ArrayUtils.add(
            given.keys(),
            given.idColumn() == KeyedTable.ROW_NUMBERS ? names.length : given.idColumn());
    List<Column> ours = new ArrayList<>();
    Column same = lit(true);
    for (int k = 0; k < keys.length; k++) {
      ours.add(ResultFrames.column(found.columns()[k]).cast("string").as(OURS + k));
      same =
          same.and(
              ResultFrames.column(rows.columns()[keys[k]])
                  .cast("string")
                  .eqNullSafe(col(OURS + k)));
    }
    PointTable.OF_SETS.forEach(name -> ours.add(col(name)));
    Dataset<Row> joined = rows.join(Table.select(found, ours), same);
    joined =
        indicator.isEmpty()
            ? joined
            : joined.withColumn(indicator, lit(role == Role.SOURCE ? 1 : 0));
    return Table.select(
        joined, Stream.concat(Stream.of(names), added.stream()).map(ResultFrames::column).toList());
  }

  private Dataset<Row> numbered(Dataset<Row> rows) {
    JavaRDD<Row> counted =
        rows.javaRDD()
            .zipWithIndex()
            .map(
                row ->
                    RowFactory.create(
                        IntStream.rangeClosed(0, row._1().size())
                            .mapToObj(k -> k < row._1().size() ? row._1().get(k) : row._2())
                            .toArray()));
    return workers
        .session()
        .createDataFrame(counted, rows.schema().add(OURS + "place", DataTypes.LongType));
  }
}
