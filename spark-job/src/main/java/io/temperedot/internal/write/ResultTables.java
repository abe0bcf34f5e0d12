package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.read.Ids;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.write.parquet.Layout;
import io.temperedot.internal.write.parquet.ParquetFolder;
import io.temperedot.internal.write.parquet.ParquetSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A plan's three tables, as Parquet folders or as DataFrames. Tasks stream the entries, so a plan
 * may exceed the heap. The DataFrames are valid until the workers are closed.
 */
public final class ResultTables implements ResultFrames {
  private static final int POINTS_PER_PART = 1 << 20;
  private static final int LINKS_PER_PART = 1 << 22;
  private static final long ROW_GROUP_BYTES = 32L << 20;

  private final SparkWorkers workers;
  private final Plan plan;
  private final Shared<Side> sources;
  private final Shared<Side> targets;
  private final JavaRDD<PlanStrip> strips;

  private record Side(IdColumn column, PointTable table) implements Serializable {
    Side(PointTable table) {
      this(new IdColumn(table.ids()), table);
    }

    Ids ids() {
      return column.ids();
    }

    IntStream positions(int part) {
      long first = (long) part * POINTS_PER_PART;
      return IntStream.range((int) first, (int) Math.min(ids().size(), first + POINTS_PER_PART));
    }
  }

  /** Broadcasts each side's ids once, for all three tables. */
  public ResultTables(
      SparkWorkers workers, Plan plan, PointTable sourceTable, PointTable targetTable) {
    this.workers = workers;
    this.plan = plan;
    sources = workers.share(new Side(sourceTable));
    targets = workers.share(new Side(targetTable));
    strips = workers.rdd(plan.strips());
  }

  /** Writes {@code sources/} and {@code targets/} into a result folder. */
  public void writeSides(Path result) {
    writeSide(sources, new Path(result, "sources"));
    writeSide(targets, new Path(result, "targets"));
  }

  /** Writes {@code plan/} into a result folder, and sketches it for the report on the way. */
  public LinkSketch writePlan(Path result) {
    Shared<Side> from = sources;
    Shared<Side> to = targets;
    String columns =
        from.get().column().declaration("source")
            + to.get().column().declaration("target")
            + " required double mass; required double tempered_mass; required double cost;";
    // On one machine more files than cores only cost time. On a cluster each strip stays a task.
    int files = (int) Math.max(workers.parallelism(), plan.nonzeros() / LINKS_PER_PART);
    long links = plan.nonzeros();
    double mass = plan.totalMass();
    List<LinkSketch> sketches =
        ParquetFolder.writeParts(
            workers,
            workers.context().isLocal() ? strips.coalesce(files) : strips,
            new Path(result, "plan"),
            layout(columns, List.of("source", "target")),
            (part, sink) ->
                writeStrips(
                    part,
                    from.get().column(),
                    to.get().column(),
                    sink,
                    new LinkSketch(links, mass)));
    sketches.subList(1, sketches.size()).forEach(sketches.get(0)::merge);
    return sketches.get(0);
  }

  @Override
  public Dataset<Row> plan() {
    Shared<Side> from = sources;
    Shared<Side> to = targets;
    JavaRDD<Row> rows =
        entries((links, k) -> ResultFrames.planRow(links, k, from.get().ids(), to.get().ids()));
    return workers
        .session()
        .createDataFrame(
            rows, ResultFrames.planSchema(from.get().ids().type(), to.get().ids().type()));
  }

  @Override
  public Dataset<Row> sources() {
    return frame(sources);
  }

  @Override
  public Dataset<Row> targets() {
    return frame(targets);
  }

  @Override
  public CoordinateMatrix matrix() {
    Shared<int[]> rows = workers.share(indices(sources.get().ids()));
    Shared<int[]> columns = workers.share(indices(targets.get().ids()));
    JavaRDD<MatrixEntry> entries =
        entries(
            (links, k) ->
                new MatrixEntry(
                    rows.get()[links.sources()[k]],
                    columns.get()[links.targets()[k]],
                    links.masses()[k]));
    return new CoordinateMatrix(entries.rdd(), rows.get().length, columns.get().length);
  }

  private static int[] indices(Ids ids) {
    int[] indices = new int[ids.size()];
    for (int position = 0; position < indices.length; position++) {
      Object id = ids.get(position);
      long index = id instanceof Long || id instanceof Integer ? ((Number) id).longValue() : -1;
      if (index < 0 || index >= indices.length) {
        return IntStream.range(0, indices.length).toArray();
      }
      indices[position] = (int) index;
    }
    return indices;
  }

  private interface Entry<T> extends Serializable {
    T of(Links links, int k);
  }

  /** Spark's flatMap is lazy, where a Java stream's would buffer a whole strip. */
  private <T> JavaRDD<T> entries(Entry<T> entry) {
    return strips
        .flatMap(PlanStrip::links)
        .flatMap(
            links ->
                IntStream.range(0, links.masses().length)
                    .mapToObj(k -> entry.of(links, k))
                    .iterator());
  }

  private Dataset<Row> frame(Shared<Side> shared) {
    JavaRDD<Row> rows =
        parts(shared)
            .flatMap(
                part -> {
                  Side side = shared.get();
                  return side.positions(part).mapToObj(side.table()::row).iterator();
                });
    PointTable table = shared.get().table();
    return workers
        .session()
        .createDataFrame(rows, PointTable.schema(table.ids().type(), table.columns().keySet()));
  }

  private JavaRDD<Integer> parts(Shared<Side> side) {
    return workers.numbers((side.get().ids().size() - 1) / POINTS_PER_PART + 1);
  }

  private void writeSide(Shared<Side> shared, Path folder) {
    String columns =
        shared.get().column().declaration("id")
            + shared.get().table().columns().keySet().stream()
                .map(ResultTables::declaration)
                .collect(Collectors.joining());
    ParquetFolder.write(
        workers,
        parts(shared),
        folder,
        layout(columns, List.of()),
        (part, sink) -> {
          Side side = shared.get();
          for (int i : side.positions(part).toArray()) {
            sink.row(
                out -> {
                  id(out, "id", 0, side.column().stored(i));
                  values(out, side.table(), i);
                });
          }
        });
  }

  private static String declaration(String name) {
    String type = name.equals(PointTable.BOTTLENECK) ? "boolean" : "double";
    return " %s %s %s;".formatted(name.equals("potential") ? "optional" : "required", type, name);
  }

  private static void values(RecordConsumer out, PointTable table, int position) {
    int field = 1;
    for (Map.Entry<String, double[]> column : table.columns().entrySet()) {
      double value = column.getValue()[position];
      if (column.getKey().equals(PointTable.BOTTLENECK)) {
        id(out, column.getKey(), field, value > 0);
      } else if (!Double.isNaN(value)) {
        number(out, column.getKey(), field, value);
      }
      field++;
    }
  }

  private static LinkSketch writeStrips(
      Iterator<PlanStrip> strips, IdColumn from, IdColumn to, ParquetSink sink, LinkSketch sketch)
      throws IOException {
    while (strips.hasNext()) {
      for (Iterator<Links> batches = strips.next().links(); batches.hasNext(); ) {
        Links links = batches.next();
        sketch.add(links);
        writeLinks(links, from, to, sink);
      }
    }
    return sketch;
  }

  private static void writeLinks(Links links, IdColumn from, IdColumn to, ParquetSink sink)
      throws IOException {
    for (int entry = 0; entry < links.masses().length; entry++) {
      int k = entry;
      sink.row(
          out -> {
            id(out, "source", 0, from.stored(links.sources()[k]));
            id(out, "target", 1, to.stored(links.targets()[k]));
            number(out, "mass", 2, links.masses()[k]);
            number(out, "tempered_mass", 3, links.temperedMasses()[k]);
            number(out, "cost", 4, links.costs()[k]);
          });
    }
  }

  private static Layout layout(String columns, List<String> repeating) {
    return new Layout("message row {" + columns + "}", Map.of(), repeating, true, ROW_GROUP_BYTES);
  }

  private static void id(RecordConsumer out, String name, int field, Object stored) {
    out.startField(name, field);
    IdColumn.add(out, stored);
    out.endField(name, field);
  }

  private static void number(RecordConsumer out, String name, int field, double value) {
    out.startField(name, field);
    out.addDouble(value);
    out.endField(name, field);
  }
}
