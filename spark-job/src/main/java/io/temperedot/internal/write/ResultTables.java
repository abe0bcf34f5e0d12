package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.read.Ids;
import io.temperedot.internal.report.PlanSketch;
import io.temperedot.internal.write.parquet.Layout;
import io.temperedot.internal.write.parquet.ParquetFolder;
import io.temperedot.internal.write.parquet.ParquetSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * A plan's three tables, as Parquet folders or as DataFrames. Tasks stream the entries, so a plan
 * may exceed the heap. The DataFrames are valid until the workers are closed.
 */
public final class ResultTables {
  private static final int POINTS_PER_PART = 1 << 20;
  private static final int LINKS_PER_PART = 1 << 22;
  private static final long ROW_GROUP_BYTES = 32L << 20;

  private final SparkWorkers workers;
  private final Plan plan;
  private final Shared<Side> sources;
  private final Shared<Side> targets;
  private final JavaRDD<PlanStrip> strips;

  private record Side(IdColumn column, double[] weights, double[] masses, double[] potentials)
      implements Serializable {
    Side(IdColumn ids, Margin margin) {
      this(ids, margin.weights(), margin.masses(), margin.potentials());
    }

    Ids ids() {
      return column.ids();
    }

    IntStream positions(int part) {
      long first = (long) part * POINTS_PER_PART;
      return IntStream.range((int) first, (int) Math.min(weights.length, first + POINTS_PER_PART));
    }
  }

  /** Broadcasts each side's ids once, for all three tables. */
  public ResultTables(SparkWorkers workers, Plan plan, IdColumn sourceIds, IdColumn targetIds) {
    this.workers = workers;
    this.plan = plan;
    sources = workers.share(new Side(sourceIds, plan.sources()));
    targets = workers.share(new Side(targetIds, plan.targets()));
    strips = workers.rdd(plan.strips());
  }

  /** Writes {@code sources/} and {@code targets/} into a result folder. */
  public void writeSides(Path result) {
    writeSide(sources, new Path(result, "sources"));
    writeSide(targets, new Path(result, "targets"));
  }

  /** Writes {@code plan/} into a result folder, and sketches it for the report on the way. */
  public PlanSketch writePlan(Path result) {
    Shared<Side> from = sources;
    Shared<Side> to = targets;
    String columns =
        from.get().column().declaration("source")
            + to.get().column().declaration("target")
            + " required double mass; required double tempered_mass; required double cost;";
    // On one machine more files than cores only cost time. On a cluster each strip stays a task.
    int files = (int) Math.max(workers.parallelism(), plan.nonzeros() / LINKS_PER_PART);
    List<PlanSketch> sketches =
        ParquetFolder.writeParts(
            workers,
            workers.context().isLocal() ? strips.coalesce(files) : strips,
            new Path(result, "plan"),
            layout(columns, List.of("source", "target")),
            (part, sink) -> writeStrips(part, from.get().column(), to.get().column(), sink));
    sketches.subList(1, sketches.size()).forEach(sketches.get(0)::merge);
    return sketches.get(0);
  }

  /** The rows of {@code plan/}. */
  public Dataset<Row> plan() {
    Shared<Side> from = sources;
    Shared<Side> to = targets;
    JavaRDD<Row> rows =
        entries(
            (links, k) ->
                RowFactory.create(
                    from.get().ids().get(links.sources()[k]),
                    to.get().ids().get(links.targets()[k]),
                    links.masses()[k],
                    links.temperedMasses()[k],
                    links.costs()[k]));
    StructType schema =
        new StructType()
            .add("source", from.get().ids().type(), false)
            .add("target", to.get().ids().type(), false)
            .add("mass", DataTypes.DoubleType, false)
            .add("tempered_mass", DataTypes.DoubleType, false)
            .add("cost", DataTypes.DoubleType, false);
    return workers.session().createDataFrame(rows, schema);
  }

  /** The rows of {@code sources/}. */
  public Dataset<Row> sources() {
    return frame(sources);
  }

  /** The rows of {@code targets/}. */
  public Dataset<Row> targets() {
    return frame(targets);
  }

  /** The masses, indexed by id where a side's ids are 0 to n − 1, and otherwise by position. */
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
                  return side.positions(part).mapToObj(i -> row(side, i)).iterator();
                });
    StructType schema =
        new StructType()
            .add("id", shared.get().ids().type(), false)
            .add("weight", DataTypes.DoubleType, false)
            .add("mass", DataTypes.DoubleType, false)
            .add("potential", DataTypes.DoubleType, true);
    return workers.session().createDataFrame(rows, schema);
  }

  private static Row row(Side side, int i) {
    Double potential = Double.isNaN(side.potentials()[i]) ? null : side.potentials()[i];
    return RowFactory.create(side.ids().get(i), side.weights()[i], side.masses()[i], potential);
  }

  private JavaRDD<Integer> parts(Shared<Side> side) {
    return workers.numbers((side.get().ids().size() - 1) / POINTS_PER_PART + 1);
  }

  private void writeSide(Shared<Side> shared, Path folder) {
    String columns =
        shared.get().column().declaration("id")
            + " required double weight; required double mass; optional double potential;";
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
                  number(out, "weight", 1, side.weights()[i]);
                  number(out, "mass", 2, side.masses()[i]);
                  if (!Double.isNaN(side.potentials()[i])) {
                    number(out, "potential", 3, side.potentials()[i]);
                  }
                });
          }
        });
  }

  private static PlanSketch writeStrips(
      Iterator<PlanStrip> strips, IdColumn from, IdColumn to, ParquetSink sink) throws IOException {
    PlanSketch sketch = new PlanSketch(from.ids().size(), to.ids().size());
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
