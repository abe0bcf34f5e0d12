package io.temperedot.internal.carry;

import io.temperedot.internal.cluster.JavaSerialized;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.input.Grouping;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.KeyedTable;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.write.ResultFrames;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Joins a table to one side of a plan, and sums its values at the other side. A row is shuffled
 * once and not once for each of its links, which counts when it holds a long vector. What is
 * shuffled is text, numbers or {@link JavaSerialized}, which any serializer takes.
 */
public final class PushForward {
  private PushForward() {}

  private record Contribution(Object[] to, WeightedSum[] values, double mass, double fraction) {}

  /** All that has reached one point so far. */
  private static final class Arrival implements Serializable {
    private static final long serialVersionUID = 1;

    private final ArrayList<WeightedSum> sums = new ArrayList<>();

    /** The keys of its group, and its id. */
    private final Object[] id;

    private double mass;

    Arrival(CarriedColumns carried, Object[] id) {
      this.id = id;
      carried.items().forEach(item -> sums.add(new WeightedSum(item)));
    }

    Arrival receive(Contribution sent) {
      mass += sent.mass();
      for (int k = 0; k < sums.size(); k++) {
        sums.get(k).receive(sent.values()[k], sent.mass(), sent.fraction());
      }
      return this;
    }

    Arrival merge(Arrival other) {
      mass += other.mass;
      for (int k = 0; k < sums.size(); k++) {
        sums.get(k).add(other.sums.get(k), 1);
      }
      return this;
    }

    Row row(CarriedColumns carried) {
      List<@Nullable Object> values = new ArrayList<>(Arrays.asList(id));
      values.add(mass);
      for (int k = 0; k < sums.size(); k++) {
        values.addAll(sums.get(k).arrived(carried.items().get(k)));
      }
      return RowFactory.create(values.toArray());
    }
  }

  /**
   * One row for each point that receives mass: any groups' columns, {@code id}, {@code mass} and
   * the carried columns. Faults in the table show during this call, and using the result repeats
   * only the last step.
   */
  public static Dataset<Row> carry(
      SparkWorkers workers,
      Dataset<Row> plan,
      Role from,
      Origin origin,
      Options options,
      Consumer<String> notes) {
    List<String> groups = ResultFrames.groupColumns(plan);
    int keys = groups.size();
    Dataset<Row> oriented =
        plan.select(
            Stream.concat(
                    groups.stream(), Stream.of(from.other().toString(), from.toString(), "mass"))
                .map(ResultFrames::column)
                .toArray(Column[]::new));
    Inputs inputs = options.inputs().with(new Grouping(groups, true));
    KeyedTable table = KeyedTable.open(workers, origin, inputs, from, plan.select(from.toString()));
    CarriedColumns carried = CarriedColumns.choose(table, options);
    StructType schema = carried.arrivals(oriented.schema(), keys);
    notes.accept(carried.describe());

    // A point is known by its id, and by those of its group's keys that the table has.
    int[] inPlan =
        IntStream.rangeClosed(0, keys)
            .filter(k -> k == keys || table.keys()[k] != Selection.NONE)
            .map(k -> k == keys ? k + 1 : k)
            .toArray();
    int[] inTable =
        IntStream.of(ArrayUtils.add(table.keys(), table.idColumn()))
            .filter(k -> k != Selection.NONE)
            .toArray();
    int[] receiver = IntStream.rangeClosed(0, keys).toArray();
    JavaPairRDD<String, Tuple2<Object, Double>> links =
        oriented
            .javaRDD()
            .keyBy(row -> name(values(row, inPlan)))
            .mapValues(
                row -> new Tuple2<>(portable(values(row, receiver)), row.getDouble(keys + 2)));
    var rows =
        byId(table.rows().javaRDD(), carried, inTable)
            .mapValues(row -> JavaSerialized.wrap(carried.valuesOf(row)));
    int partitions = Math.max(1, Math.max(links.getNumPartitions(), rows.getNumPartitions()));
    JavaRDD<Row> arrived =
        rows.cogroup(links, partitions)
            .flatMapToPair(
                point -> contributions(point._1(), point._2()._1(), point._2()._2(), carried, from))
            .combineByKey(
                first -> JavaSerialized.wrap(new Arrival(carried, first.to()).receive(first)),
                (sum, next) -> JavaSerialized.wrap(JavaSerialized.unwrap(sum).receive(next)),
                (sum, more) ->
                    JavaSerialized.wrap(
                        JavaSerialized.unwrap(sum).merge(JavaSerialized.unwrap(more))),
                new HashPartitioner(partitions))
            .map(arrival -> JavaSerialized.unwrap(arrival._2()).row(carried));
    arrived.count();
    return plan.sparkSession().createDataFrame(arrived, schema);
  }

  private static Object[] values(Row row, int[] fields) {
    return Arrays.stream(fields).mapToObj(row::get).toArray();
  }

  /** Points are matched as text, since a CSV file and a Parquet file may hold them in two types. */
  private static String name(Object[] values) {
    return Arrays.stream(values)
        .map(value -> value == null ? "null" : "'" + Ids.textOf(value).replace("'", "''") + "'")
        .collect(Collectors.joining("/"));
  }

  /** The usual ids travel as they are, since there is one for each link. */
  private static Object portable(Object[] point) {
    Object id = point[0];
    return point.length == 1
            && (id instanceof String || id instanceof Long || id instanceof Integer)
        ? id
        : JavaSerialized.wrap(point);
  }

  @SuppressWarnings("unchecked")
  private static Object[] original(Object portable) {
    return portable instanceof SerializableWritable<?>
        ? JavaSerialized.unwrap((SerializableWritable<JavaSerialized<Object[]>>) portable)
        : new Object[] {portable};
  }

  private static JavaPairRDD<String, Row> byId(
      JavaRDD<Row> rows, CarriedColumns carried, int[] fields) {
    if (carried.idColumn() == KeyedTable.ROW_NUMBERS) {
      return rows.zipWithIndex()
          .mapToPair(row -> new Tuple2<>(name(new Object[] {row._2()}), row._1()));
    }
    return rows.keyBy(
        row -> {
          if (row.isNullAt(carried.idColumn())) {
            throw new InvalidInput(
                "A row of %s has no id. Give it one, or remove it.", carried.table());
          }
          return name(values(row, fields));
        });
  }

  private static Iterator<Tuple2<String, Contribution>> contributions(
      String id,
      Iterable<SerializableWritable<JavaSerialized<WeightedSum[]>>> rows,
      Iterable<Tuple2<Object, Double>> links,
      CarriedColumns carried,
      Role side) {
    var row = rows.iterator();
    if (!row.hasNext()) {
      throw new InvalidInput(
          "The plan has the %s %s, but %s has no such id. Give a table with all of the plan's %ss.",
          side, id, carried.table(), side);
    }
    WeightedSum[] values = JavaSerialized.unwrap(row.next());
    if (row.hasNext()) {
      throw new InvalidInput("%s has the id %s more than once. Keep one row.", carried.table(), id);
    }
    double total = 0;
    for (Tuple2<Object, Double> link : links) {
      total += link._2();
    }
    if (total == 0 && Arrays.stream(values).anyMatch(WeightedSum::isAmount)) {
      throw new InvalidInput(
          "%s in %s has an amount, but the plan gives it no link, so the amount would be lost."
              + " Remove the row, or solve again with a weight for it.",
          id, carried.table());
    }
    List<Tuple2<String, Contribution>> contributions = new ArrayList<>();
    for (Tuple2<Object, Double> link : links) {
      Object[] to = original(link._1());
      contributions.add(
          new Tuple2<>(name(to), new Contribution(to, values, link._2(), link._2() / total)));
    }
    return contributions.iterator();
  }
}
