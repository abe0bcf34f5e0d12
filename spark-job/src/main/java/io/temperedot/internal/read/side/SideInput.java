package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.BatchPacker;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.batch.PackedCoordinates;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Storage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * The rows of a source or target table, or one group's share of them, before they are held
 * anywhere.
 *
 * @param known their size, as far as that is known without a job
 * @param measured their size, which may take one
 * @param chosen hears the position of the column that proves to hold the ids
 * @param ifEmpty refuses a side without rows, unless it is that of a group
 */
public record SideInput(
    SideFormat format,
    Parts<Scan.Placed<Batch>> batches,
    Storage.Size known,
    Supplier<Storage.Size> measured,
    IntConsumer chosen,
    Runnable ifEmpty) {
  /** No row of text has fewer bytes than this, as a storage estimates them. */
  private static final int SHORTEST_ROW = 16;

  /** Plans the scan of a table, with the columns that tell its groups apart. */
  public static SideInput of(
      SparkWorkers workers,
      SideColumns columns,
      Metric metric,
      KeyColumns keys,
      IntConsumer chosen) {
    Selection selection = columns.selection();
    Scan scan = BatchPacker.scan(workers, columns.table(), selection, keys);
    SideCells cells = new SideCells(columns, metric, false);
    BatchPacker packer =
        BatchPacker.of(columns.table(), selection.ids(), keys, false, cells.names(), cells)
            .labelling(
                columns.named(true).stream().map(at -> columns.name(at.position())).toList());
    Storage.Size size = keys.positions().length > 0 ? new Storage.Size(0, 0, 0) : scan.size();
    size =
        new Storage.Size(
            size.rows(),
            size.vectorNumbers() + size.rows() * columns.coordinates().length,
            size.bytes());
    return new SideInput(
        SideFormat.of(columns),
        new Parts.Spread<>(workers, scan.placed(packer)),
        size,
        scan::measure,
        chosen,
        () -> {
          throw columns.table().noRows();
        });
  }

  /** So many rows of so many bytes, which were counted as they were read. */
  public static SideInput counted(SideFormat format, Parts<Batch> batches, long rows, long bytes) {
    Storage.Size size = new Storage.Size(rows, 0, bytes);
    return new SideInput(
        format,
        batches.map(part -> new Scan.Placed<>("", part.first(), part)),
        size,
        () -> size,
        column -> {},
        () -> {});
  }

  /** The same, with its rows counted if they are unknown and may be so many. */
  public SideInput countedFrom(long rows) {
    return known.rows() == 0 && known.bytes() / SHORTEST_ROW >= rows
        ? new SideInput(format, batches, measured.get(), measured, chosen, ifEmpty)
        : this;
  }

  /** A batch with its points unpacked, which it does not hold twice. */
  private record Held(Survey.Digest digest, Batch rows, double[][] points) {
    static Held of(SideFormat format, Batch rows) {
      return new Held(
          Survey.Digest.of(format, rows),
          rows.with(PackedCoordinates.NONE),
          rows.coordinates().points());
    }
  }

  /** Brings all rows here, and checks them. A group may have none. */
  public SidePoints collect() {

    String table = format.table();
    Limits.check(table, known.rows(), known.vectorNumbers(), Limits.heap());
    Limits.RunningCount arrived = new Limits.RunningCount(table);
    List<Scan.Placed<Held>> placed = new ArrayList<>();
    Consumer<Scan.Placed<Batch>> arrival =
        next -> {
          arrived.add(next.batch());
          if (next.batch().size() > 0) {
            placed.add(next.with(Held.of(format, next.batch())));
          }
        };
    limited().gather("read " + table, known.bytes(), arrival);
    if (placed.isEmpty()) {
      ifEmpty.run();
      return SidePoints.of(table, new Ids.Listed(new Object[0], format.idType()));
    }
    List<Held> held = placed.stream().sorted(Scan.Placed.ORDER).map(Scan.Placed::batch).toList();
    Batch rows = Batch.joined(held.stream().map(Held::rows).toList());
    int id = new Survey(format, held.stream().map(Held::digest).toList()).check(rows.ids()::get);
    SideFormat settled = format.choosing(id);
    chosen.accept(settled.idColumn());
    return settled.points(
        rows,
        id < 0
            ? new Ids.Positions(rows.size())
            : new Ids.Packed(rows.ids().get(id), settled.idType()),
        held.stream().flatMap(part -> Arrays.stream(part.points)).toArray(double[][]::new),
        rows.size());
  }

  /** In local mode all tasks share one count; on a cluster each executor has its own. */
  private Parts<Scan.Placed<Batch>> limited() {
    if (!(batches instanceof Parts.Spread<Scan.Placed<Batch>> spread)) {
      return batches;
    }
    Shared<Limits.RunningCount> count =
        spread.workers().share(new Limits.RunningCount(format.table()));
    return batches.map(
        part -> {
          count.get().add(part.batch());
          return part;
        });
  }
}
