package io.temperedot.internal.carry;

import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Origin;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Joins a table to one side of a plan, and sums its values at the other side. A row is shuffled
 * once and not once for each of its links, which counts when it holds a long vector. Nothing that
 * is shuffled is a record or an immutable list, which the Kryo of Spark 3.5 cannot take.
 */
public final class Carrier {
  private Carrier() {}

  private record Parcel(Load[] loads, double mass, double fraction) {}

  /** All that has reached one point so far. */
  private static final class Arrival implements Serializable {
    private static final long serialVersionUID = 1;

    private final ArrayList<Load> loads = new ArrayList<>();
    private double mass;

    Arrival(Cargo cargo) {
      cargo.items().forEach(item -> loads.add(new Load(item)));
    }

    Arrival receive(Parcel parcel) {
      mass += parcel.mass();
      for (int k = 0; k < loads.size(); k++) {
        loads.get(k).receive(parcel.loads()[k], parcel.mass(), parcel.fraction());
      }
      return this;
    }

    Arrival merge(Arrival other) {
      mass += other.mass;
      for (int k = 0; k < loads.size(); k++) {
        loads.get(k).add(other.loads.get(k), 1);
      }
      return this;
    }

    Row row(Object id, Cargo cargo) {
      List<@Nullable Object> values = new ArrayList<>(List.of(id, mass));
      for (int k = 0; k < loads.size(); k++) {
        values.addAll(loads.get(k).arrived(cargo.items().get(k)));
      }
      return RowFactory.create(values.toArray());
    }
  }

  /**
   * One row for each point that receives mass: {@code id}, {@code mass} and the carried columns.
   * Faults in the table show during this call, and using the result repeats only the last step.
   */
  public static Dataset<Row> carry(
      Dataset<Row> plan,
      boolean toTargets,
      Origin.Frame table,
      Options options,
      Consumer<String> notes) {
    String from = toTargets ? "source" : "target";
    Dataset<Row> oriented = plan.select(from, toTargets ? "target" : "source", "mass");
    Cargo cargo = Cargo.choose(table, options);
    StructType schema = cargo.arrivals(oriented.schema().fields()[1].dataType());
    notes.accept(cargo.describe());

    // Ids are matched as text, since a CSV file and a Parquet file may hold them in two types.
    JavaPairRDD<String, Tuple2<Object, Double>> links =
        oriented
            .javaRDD()
            .mapToPair(
                row ->
                    new Tuple2<>(
                        row.get(0).toString(), new Tuple2<>(row.get(1), row.getDouble(2))));
    JavaPairRDD<String, Load[]> rows =
        byId(table.rows().javaRDD(), cargo)
            .mapValues(
                row -> cargo.items().stream().map(item -> Load.of(item, row)).toArray(Load[]::new));
    int partitions = Math.max(1, Math.max(links.getNumPartitions(), rows.getNumPartitions()));
    JavaRDD<Row> arrived =
        rows.cogroup(links, partitions)
            .flatMapToPair(
                point -> parcels(point._1(), point._2()._1(), point._2()._2(), cargo, from))
            .combineByKey(
                parcel -> new Arrival(cargo).receive(parcel),
                Arrival::receive,
                Arrival::merge,
                new HashPartitioner(partitions))
            .map(arrival -> arrival._2().row(arrival._1(), cargo));
    arrived.count();
    return plan.sparkSession().createDataFrame(arrived, schema);
  }

  private static JavaPairRDD<String, Row> byId(JavaRDD<Row> rows, Cargo cargo) {
    if (cargo.idColumn() == Cargo.ROW_NUMBERS) {
      return rows.zipWithIndex().mapToPair(row -> new Tuple2<>(row._2().toString(), row._1()));
    }
    return rows.keyBy(
        row -> {
          if (row.isNullAt(cargo.idColumn())) {
            throw new InvalidInput(
                "A row of %s has no id. Give it one, or remove it.", cargo.table());
          }
          return row.get(cargo.idColumn()).toString();
        });
  }

  private static Iterator<Tuple2<Object, Parcel>> parcels(
      String id,
      Iterable<Load[]> rows,
      Iterable<Tuple2<Object, Double>> links,
      Cargo cargo,
      String side) {
    Iterator<Load[]> row = rows.iterator();
    if (!row.hasNext()) {
      throw new InvalidInput(
          "The plan has the %s '%s', but %s has no such id. Give a table with all of the plan's %ss.",
          side, id, cargo.table(), side);
    }
    Load[] loads = row.next();
    if (row.hasNext()) {
      throw new InvalidInput("%s has the id '%s' more than once. Keep one row.", cargo.table(), id);
    }
    double total = 0;
    for (Tuple2<Object, Double> link : links) {
      total += link._2();
    }
    if (total == 0 && Arrays.stream(loads).anyMatch(Load::isAmount)) {
      throw new InvalidInput(
          "'%s' in %s has an amount, but the plan gives it no link, so the amount would be lost."
              + " Remove the row, or solve again with a weight for it.",
          id, cargo.table());
    }
    List<Tuple2<Object, Parcel>> parcels = new ArrayList<>();
    for (Tuple2<Object, Double> link : links) {
      parcels.add(new Tuple2<>(link._1(), new Parcel(loads, link._2(), link._2() / total)));
    }
    return parcels.iterator();
  }
}
