package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.write.ResultParts.Ends;
import io.temperedot.internal.write.ResultParts.Linked;
import io.temperedot.internal.write.ResultParts.Side;
import io.temperedot.internal.write.parquet.Layout;
import io.temperedot.internal.write.parquet.ParquetFolder;
import io.temperedot.internal.write.parquet.ParquetSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Spliterators;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.Tuple2;

/**
 * A plan's three tables, as Parquet folders or as DataFrames. Tasks stream the entries, so a plan
 * may exceed the heap. The DataFrames are valid until the workers are closed.
 */
public final class ResultTables implements ResultFrames {
  private static final int ROWS_PER_FILE = 1 << 22;

  /** A pass of the sketch's own reads about so many links, but no fewer rows than these. */
  private static final int LINKS_SKETCHED = 1 << 20;

  private static final int ROWS_SKETCHED = 512;
  private static final long ROW_GROUP_BYTES = 32L << 20;

  private final SparkWorkers workers;
  private final Plan plan;
  private final JavaRDD<Linked> links;
  private final Side sources;
  private final Side targets;

  /** The tables of a plan whose links come one strip in each partition. */
  public ResultTables(
      SparkWorkers workers, Plan plan, JavaRDD<Linked> links, Side sources, Side targets) {
    this.workers = workers;
    this.plan = plan;
    this.links = links;
    this.sources = sources;
    this.targets = targets;
  }

  /** For sides that are on the driver. Each is broadcast once, for all three tables. */
  public static ResultTables of(
      SparkWorkers workers, Plan plan, PointTable sources, PointTable targets) {
    Shared<PointTable> from = workers.share(sources);
    Shared<PointTable> to = workers.share(targets);
    JavaRDD<Linked> links =
        workers
            .rdd(plan.strips())
            .map(strip -> new Linked(strip, new Ends(from.get().ids()), new Ends(to.get().ids())));
    return new ResultTables(workers, plan, links, Side.of(workers, from), Side.of(workers, to));
  }

  /** Writes {@code sources/} and {@code targets/} into a result folder. */
  public void writeSides(Path result) {
    writeSide(sources, new Path(result, "sources"));
    writeSide(targets, new Path(result, "targets"));
  }

  /** Writes {@code plan/} into a result folder, and sketches it for the report on the way. */
  public LinkSketch writePlan(Path result) {
    String columns =
        IdColumn.declaration(sources.idType(), "source")
            + IdColumn.declaration(targets.idType(), "target")
            + " required double mass; required double tempered_mass; required double cost;";
    long count = plan.nonzeros();
    double mass = plan.totalMass();
    LinkSketch sketch = new LinkSketch(count, mass);
    ParquetFolder.writeParts(
        workers,
        inFiles(links, count),
        new Path(result, "plan"),
        layout(columns, List.of("source", "target")),
        (part, sink) -> writeStrips(part, sink, new LinkSketch(count, mass)),
        sketch::merge);
    return sketch;
  }

  /** Sketches the plan in a pass of its own. Of a large plan it takes evenly spaced rows. */
  public LinkSketch sketchPlan() {
    long rows = Math.max(sources.size(), targets.size());
    int stride =
        (int) Math.max(1, Math.min(plan.nonzeros() / LINKS_SKETCHED, rows / ROWS_SKETCHED));
    long count = plan.nonzeros() / stride;
    double mass = plan.totalMass() / stride;
    return workers
        .inPlace(links)
        .reduce(
            "sketch the plan",
            Pass.<Linked, LinkSketch>of(
                () -> new LinkSketch(count, mass),
                (sketch, part) ->
                    part.strip().links(stride).forEachRemaining(batch -> add(batch, part, sketch)),
                (earlier, later) -> earlier.merge(later)));
  }

  /** More files than cores only cost time, until they are large. */
  private <T> JavaRDD<T> inFiles(JavaRDD<T> parts, long rows) {
    return workers.inRuns(parts, (int) Math.max(1, rows / ROWS_PER_FILE));
  }

  @Override
  public Dataset<Row> plan() {
    JavaRDD<Row> rows =
        entries(
            (part, batch, k) ->
                ResultFrames.planRow(
                    batch, k, part.sources().column().ids(), part.targets().column().ids()));
    return workers
        .session()
        .createDataFrame(rows, ResultFrames.planSchema(sources.idType(), targets.idType()));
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
    boolean rowsById = sources.isCounted(workers);
    boolean columnsById = targets.isCounted(workers);
    JavaRDD<MatrixEntry> entries =
        entries(
            (part, batch, k) ->
                new MatrixEntry(
                    part.sources().index(batch.sources()[k], rowsById),
                    part.targets().index(batch.targets()[k], columnsById),
                    batch.masses()[k]));
    return new CoordinateMatrix(entries.rdd(), sources.size(), targets.size());
  }

  private interface Entry<T> extends Serializable {
    T of(Linked part, Links batch, int k);
  }

  /** Spark's flatMap is lazy, where a Java stream's would buffer a whole strip. */
  private <T> JavaRDD<T> entries(Entry<T> entry) {
    return links
        .flatMap(
            part ->
                StreamSupport.stream(
                        Spliterators.spliteratorUnknownSize(part.strip().links(), 0), false)
                    .map(batch -> new Tuple2<>(part, batch))
                    .iterator())
        .flatMap(
            next ->
                IntStream.range(0, next._2().masses().length)
                    .mapToObj(k -> entry.of(next._1(), next._2(), k))
                    .iterator());
  }

  private Dataset<Row> frame(Side side) {
    JavaRDD<Row> rows =
        side.slices().flatMap(slice -> slice.positions().mapToObj(slice.table()::row).iterator());
    return workers
        .session()
        .createDataFrame(rows, PointTable.schema(side.idType(), side.columns()));
  }

  private void writeSide(Side side, Path folder) {
    String columns =
        IdColumn.declaration(side.idType(), "id")
            + side.columns().stream().map(ResultTables::declaration).collect(Collectors.joining());
    ParquetFolder.write(
        workers,
        inFiles(side.slices(), side.size()),
        folder,
        layout(columns, List.of()),
        (slice, sink) -> {
          IdColumn ids = new IdColumn(slice.table().ids());
          for (int i : slice.positions().toArray()) {
            sink.row(
                out -> {
                  id(out, "id", 0, ids.stored(i));
                  values(out, slice.table(), i);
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

  private static LinkSketch writeStrips(Iterator<Linked> parts, ParquetSink sink, LinkSketch sketch)
      throws IOException {
    while (parts.hasNext()) {
      Linked part = parts.next();
      for (Iterator<Links> batches = part.strip().links(); batches.hasNext(); ) {
        Links batch = batches.next();
        add(batch, part, sketch);
        writeLinks(batch, part.sources().column(), part.targets().column(), sink);
      }
    }
    return sketch;
  }

  private static void add(Links batch, Linked part, LinkSketch sketch) {
    sketch.add(batch, part.sources().first(), part.targets().first());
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
