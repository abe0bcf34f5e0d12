package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.write.ResultParts.Linked;
import io.temperedot.internal.write.ResultParts.Slice;
import io.temperedot.internal.write.parquet.ParquetFolder;
import io.temperedot.internal.write.parquet.ParquetShape;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/**
 * The one writer: the tables of one plan or of many, as Parquet folders or as DataFrames. Tasks
 * stream the entries, so a plan may exceed the heap. The DataFrames are valid until the workers are
 * closed.
 */
public final class ResultTables implements ResultFrames {
  private static final int ROWS_PER_FILE = 1 << 22;

  /** A pass of the sketch's own reads about so many links, but no fewer rows than these. */
  private static final int LINKS_SKETCHED = 1 << 20;

  private static final int ROWS_SKETCHED = 512;
  private static final long ROW_GROUP_BYTES = 32L << 20;
  private static final List<String> OF_LINKS = List.of("mass", "tempered_mass", "cost");

  /**
   * What is known of a side's table beforehand.
   *
   * @param columns the names after the id
   */
  public record Side(long size, DataType idType, List<String> columns) {}

  /**
   * What is known of all tables beforehand.
   *
   * @param keys the columns that tell the groups apart, which come first in every table
   * @param mass of all links
   * @param budgets whether there is a table of them
   */
  public record Heading(
      StructType keys, Side sources, Side targets, long links, double mass, boolean budgets) {
    Side side(Role role) {
      return role == Role.SOURCE ? sources : targets;
    }
  }

  private final SparkWorkers workers;
  private final Heading heading;
  private final ResultParts parts;
  private final Optional<Dataset<Row>> groups;
  private BalanceTable balance = new BalanceTable(List.of());
  private Optional<CentreTable.Form> centres = Optional.empty();

  /** The parts that are here are sent out once, for all uses. */
  public ResultTables(
      SparkWorkers workers, Heading heading, ResultParts parts, Optional<Dataset<Row>> groups) {
    this.workers = workers;
    this.heading = heading;
    this.parts =
        new ResultParts(
            spread(workers, parts.links()),
            spread(workers, parts.sources()),
            spread(workers, parts.targets()),
            parts.budgets(),
            parts.centres());
    this.groups = groups;
  }

  /** Gives a matching's tables their {@code balance/}, if that has any rows. */
  public ResultTables with(BalanceTable table) {
    balance = table;
    return this;
  }

  /** Gives the tables their {@code centers/}, if the targets were found. */
  public ResultTables with(Optional<CentreTable.Form> form) {
    centres = form;
    return this;
  }

  private static <T> Parts<T> spread(SparkWorkers workers, Parts<T> parts) {
    return new Parts.Spread<>(workers, parts.rdd(workers));
  }

  /** Writes {@code sources/}, {@code targets/} and any further tables into a result folder. */
  public void writeSides(Path result) {
    Stream.of(Role.values()).forEach(role -> writeSide(role, new Path(result, role + "s")));
    groups.ifPresent(rows -> ResultFrames.write(rows, result, "groups"));
    if (!balance.rows().isEmpty()) {
      write(
          inFiles(balance.slices(), 0).coalesce(1),
          BalanceTable.schema(),
          0,
          new Path(result, "balance"));
    }
    centres.ifPresent(
        form ->
            ParquetFolder.write(
                workers,
                inFiles(parts.centres(), 0),
                new Path(result, CentreTable.FOLDER),
                layout(form.schema(), form.keys().size()),
                (table, sink) -> new RowWriter(form.schema(), sink).write(table, form)));
    if (heading.budgets) {
      StructType schema = BudgetTable.schema(heading.keys);
      ParquetFolder.write(
          workers,
          inFiles(parts.budgets(), 0),
          new Path(result, BudgetTable.FOLDER),
          layout(schema, heading.keys.size() + 1),
          (budget, sink) -> new RowWriter(schema, sink).write(budget));
    }
  }

  /** Writes {@code plan/} into a result folder, and sketches it for the report on the way. */
  public LinkSketch writePlan(Path result) {
    long count = heading.links;
    double mass = heading.mass;
    StructType schema = planSchema();
    LinkSketch sketch = new LinkSketch(count, mass);
    ParquetFolder.writeParts(
        workers,
        inFiles(parts.links(), count),
        new Path(result, "plan"),
        layout(schema, schema.size() - OF_LINKS.size()),
        (linked, sink) ->
            writeLinks(linked, new RowWriter(schema, sink), new LinkSketch(count, mass)),
        sketch::merge);
    return sketch;
  }

  /** Sketches the plan in a pass of its own. Of a large plan it takes evenly spaced rows. */
  public LinkSketch sketchPlan() {
    long rows = Math.max(heading.sources.size, heading.targets.size);
    int stride = (int) Math.max(1, Math.min(heading.links / LINKS_SKETCHED, rows / ROWS_SKETCHED));
    long count = heading.links / stride;
    double mass = heading.mass / stride;
    return parts
        .links()
        .reduce(
            "sketch the plan",
            part -> {
              LinkSketch sketch = new LinkSketch(count, mass);
              part.strip().links(stride).forEachRemaining(batch -> add(batch, part, sketch));
              return sketch;
            },
            (earlier, later) -> {
              earlier.merge(later);
              return earlier;
            });
  }

  @Override
  public Dataset<Row> plan() {
    JavaRDD<Row> rows = entries(Linked::row);
    return ResultFrames.marked(
        workers.session().createDataFrame(rows, planSchema()), heading.keys.size());
  }

  @Override
  public Dataset<Row> sources() {
    return frame(Role.SOURCE);
  }

  @Override
  public Dataset<Row> targets() {
    return frame(Role.TARGET);
  }

  @Override
  public Dataset<Row> groups() {
    return groups.orElseGet(ResultFrames.super::groups);
  }

  @Override
  public Dataset<Row> balance() {
    return workers
        .session()
        .createDataFrame(balance.slices().rdd(workers).flatMap(Slice::rows), BalanceTable.schema());
  }

  @Override
  public Dataset<Row> budgets() {
    return heading.budgets
        ? workers
            .session()
            .createDataFrame(
                parts.budgets().rdd(workers).flatMap(BudgetTable::rows),
                BudgetTable.schema(heading.keys))
        : ResultFrames.super.budgets();
  }

  @Override
  public Dataset<Row> centers() {
    return centres
        .map(
            form ->
                workers
                    .session()
                    .createDataFrame(
                        parts.centres().rdd(workers).flatMap(table -> table.rows(form)),
                        form.schema()))
        .orElseGet(ResultFrames.super::centers);
  }

  @Override
  public CoordinateMatrix matrix() {
    if (heading.keys.nonEmpty()) {
      return ResultFrames.super.matrix();
    }
    boolean rowsById = isCounted(Role.SOURCE);
    boolean columnsById = isCounted(Role.TARGET);
    JavaRDD<MatrixEntry> entries =
        entries((part, links, k) -> part.entry(links, k, rowsById, columnsById));
    return new CoordinateMatrix(entries.rdd(), heading.sources.size, heading.targets.size);
  }

  /** Whether a side's ids are the numbers from 0 up to its size. It takes a job. */
  private boolean isCounted(Role role) {
    long end = heading.side(role).size;
    return !parts.side(role).collect("read the ids", slice -> slice.areBelow(end)).contains(false);
  }

  private StructType planSchema() {
    StructType schema =
        heading
            .keys
            .add("source", heading.sources.idType, false)
            .add("target", heading.targets.idType, false);
    for (String name : OF_LINKS) {
      schema = schema.add(name, DataTypes.DoubleType, false);
    }
    return schema;
  }

  private StructType sideSchema(Role role) {
    return PointTable.schema(heading.keys, heading.side(role).idType, heading.side(role).columns);
  }

  /** The names of all columns that follow the keys in some table of a plan. */
  public static Stream<String> names(Terms terms) {
    return Stream.of(
            List.of("source", "target", "id"),
            OF_LINKS,
            terms.spending().budgets().isEmpty() ? List.<String>of() : BudgetTable.NAMES,
            PointTable.names(terms, Role.SOURCE),
            PointTable.names(terms, Role.TARGET))
        .flatMap(List::stream);
  }

  /** More files than cores only cost time, until they are large. */
  private <T> JavaRDD<T> inFiles(Parts<T> some, long rows) {
    return workers.inRuns(some.rdd(workers), (int) Math.max(1, rows / ROWS_PER_FILE));
  }

  private interface Entry<T> extends Serializable {
    T of(Linked part, Links batch, int k);
  }

  /** Spark's flatMap is lazy, where a Java stream's would buffer a whole strip. */
  private <T> JavaRDD<T> entries(Entry<T> entry) {
    JavaRDD<Tuple2<Linked, Links>> batches =
        parts
            .links()
            .rdd(workers)
            .flatMap(
                part ->
                    IteratorUtils.transformedIterator(
                        part.strip().links(), links -> new Tuple2<>(part, links)));
    return batches.flatMap(
        next ->
            IntStream.range(0, next._2().masses().length)
                .mapToObj(k -> entry.of(next._1(), next._2(), k))
                .iterator());
  }

  private Dataset<Row> frame(Role role) {
    JavaRDD<Row> rows = parts.side(role).rdd(workers).flatMap(Slice::rows);
    return workers.session().createDataFrame(rows, sideSchema(role));
  }

  private void writeSide(Role role, Path folder) {
    write(
        inFiles(parts.side(role), heading.side(role).size),
        sideSchema(role),
        heading.keys.size(),
        folder);
  }

  private void write(JavaRDD<Slice> slices, StructType schema, int keys, Path folder) {
    ParquetFolder.write(
        workers,
        slices,
        folder,
        layout(schema, keys),
        (slice, sink) -> new RowWriter(schema, sink).write(slice));
  }

  private static LinkSketch writeLinks(Iterator<Linked> parts, RowWriter out, LinkSketch sketch)
      throws IOException {
    while (parts.hasNext()) {
      Linked part = parts.next();
      for (Iterator<Links> batches = part.strip().links(); batches.hasNext(); ) {
        Links links = batches.next();
        add(links, part, sketch);
        out.write(part, links);
      }
    }
    return sketch;
  }

  private static void add(Links batch, Linked part, LinkSketch sketch) {
    sketch.add(batch, part.sources().first(), part.targets().first());
  }

  /** The first so many columns have values that repeat. */
  private static ParquetShape layout(StructType schema, int repeating) {
    return new ParquetShape(
        () -> RowWriter.message(schema),
        Map.of(),
        List.of(Arrays.copyOf(schema.fieldNames(), repeating)),
        true,
        ROW_GROUP_BYTES);
  }
}
