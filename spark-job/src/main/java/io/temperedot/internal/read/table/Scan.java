package io.temperedot.internal.read.table;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.JavaSerialized;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;

/** Some columns of a table, ready to be read where they lie or brought to the driver. */
public final class Scan {
  private final SparkWorkers workers;
  private final Table table;
  private final Selection selection;
  private final TableCursor.Fields layout;
  private final JavaRDD<InternalRow> rows;

  /** A batch, and the part of a file that it is from. */
  public record Placed<T>(String file, long offset, T batch) implements Serializable {
    /**
     * Spark reads the largest files first. A stable sort by this puts batches in the files' order.
     */
    public static final Comparator<Placed<?>> ORDER =
        Comparator.<Placed<?>, String>comparing(Placed::file).thenComparingLong(Placed::offset);

    public <U> Placed<U> with(U other) {
      return new Placed<>(file, offset, other);
    }
  }

  /** Plans the scan, and reads nothing yet. */
  public Scan(SparkWorkers workers, Table table, Selection selection) {
    this.workers = workers;
    this.table = table;
    this.selection = selection;
    Storage storage = table.storage();
    layout =
        new TableCursor.Fields(
            table.name(),
            columns(selection.ids()),
            columns(selection.numbers()),
            selection.vector() == NONE ? null : table.columns().get(selection.vector()),
            storage.mark(selection.numbers()),
            storage.places(),
            storage.fileFormat().orElse(null));
    List<Column> fields = new ArrayList<>(List.of(layout.ids()));
    fields.addAll(List.of(layout.numbers()));
    Optional.ofNullable(layout.vector()).ifPresent(fields::add);
    rows =
        Optional.of(storage)
            .filter(any -> table.isAsStored())
            .flatMap(whole -> whole.unplanned(fields, layout.ids().length))
            .orElseGet(() -> SessionSettings.rowsUnder(storage.settings(), fields()));
  }

  /** The size: as the storage knows it, or else at the cost of one job. */
  public Storage.Size size() {
    return table
        .storage()
        .size(table.columns(), selection)
        .filter(known -> table.condition().isEmpty() || known.rows() == 0)
        .orElseGet(this::measure);
  }

  /** The rows in batches, on executors. */
  public <T> JavaRDD<T> batches(TableCursor.Packer<T> packer) {
    return batches(packer, false);
  }

  /**
   * The rows in batches, on the driver, in the order of the files' names.
   *
   * @param bytes about how large the batches are together
   * @param arrival hears of each batch, and may refuse it before more are fetched
   */
  public <T> List<T> collect(TableCursor.Packer<T> packer, long bytes, Consumer<T> arrival) {
    List<Placed<T>> all = new ArrayList<>();
    workers.gather(
        "read " + table.name(),
        placed(packer),
        bytes,
        next -> {
          arrival.accept(next.batch());
          all.add(next);
        });
    all.sort(Placed.ORDER);
    return all.stream().map(Placed::batch).toList();
  }

  /** The first batch of every partition, or of just the first that has rows. No more is read. */
  public <T> List<T> firstBatches(TableCursor.Packer<T> packer, boolean ofEvery) {
    JavaRDD<T> firsts =
        batches(packer)
            .mapPartitions(all -> (all.hasNext() ? List.of(all.next()) : List.<T>of()).iterator());
    String job = "read " + table.name();
    if (ofEvery) {
      return workers.collect(job, firsts);
    }
    return workers.job(job, () -> firsts.map(JavaSerialized::wrap).take(1)).stream()
        .map(JavaSerialized::unwrap)
        .toList();
  }

  /** The rows in batches that each lie in one file, on executors. */
  public <T> JavaRDD<Placed<T>> placed(TableCursor.Packer<T> packer) {
    return batches(
        cursor -> new Placed<>(cursor.file(), cursor.offset(), packer.pack(cursor)), true);
  }

  private Column[] columns(int[] positions) {
    return Arrays.stream(positions).mapToObj(table.columns()::get).toArray(Column[]::new);
  }

  private <T> JavaRDD<T> batches(TableCursor.Packer<T> packer, boolean byFile) {
    TableCursor.Fields own = layout;
    return rows.mapPartitions(partition -> new TableCursor(own, partition, byFile).batches(packer));
  }

  /** The size, at the cost of one job. */
  public Storage.Size measure() {
    JavaRDD<long[]> counting =
        batches(
            cursor -> {
              long[] counts = new long[2];
              for (; cursor.next(); counts[0]++) {
                counts[1] += cursor.vectorLength();
              }
              return counts;
            });
    List<long[]> counts = workers.collect("measure " + table.name(), counting);
    return Storage.Size.of(
        counts.stream().mapToLong(count -> count[0]).sum(),
        counts.stream().mapToLong(count -> count[1]).sum(),
        selection);
  }

  /**
   * The fields that {@link TableCursor} expects: the ids, the numbers, the vector and the place.
   */
  private Dataset<Row> fields() {
    List<org.apache.spark.sql.Column> fields = new ArrayList<>();
    Arrays.stream(selection.ids()).forEach(k -> fields.add(Table.at(k)));
    for (int k : selection.numbers()) {
      Column column = table.columns().get(k);
      boolean asStored =
          column.isText()
              || column.kind() == Column.Kind.DAYS
              || column.type().equals(DataTypes.DoubleType);
      fields.add(asStored ? Table.at(k) : Table.at(k).cast(DataTypes.DoubleType));
    }
    Column vector = layout.vector();
    if (vector != null) {
      var stored = Table.at(selection.vector());
      fields.add(vector.type() instanceof ArrayType ? stored.cast("array<double>") : stored);
    }
    fields.add(functions.col(Table.PLACE));
    return Table.select(table.frame(), fields);
  }
}
