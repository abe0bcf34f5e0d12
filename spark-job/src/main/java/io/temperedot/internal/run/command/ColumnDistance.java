package io.temperedot.internal.run.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.drift.Axes;
import io.temperedot.internal.drift.Comparison;
import io.temperedot.internal.drift.SortedColumns;
import io.temperedot.internal.drift.Tally;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.ColumnTables;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.run.GroupRun;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The distances that need no plan: of each column by itself, and the sliced one. */
public final class ColumnDistance {
  /** The key of the summary that ranks the columns, and the name of their table. */
  public static final String COLUMNS = "columns";

  /** What follows the keys in a column's row. */
  public static final StructType OF_COLUMN =
      new StructType()
          .add("column", DataTypes.StringType)
          .add("wasserstein", DataTypes.DoubleType)
          .add("scaled", DataTypes.DoubleType)
          .add("sources", DataTypes.LongType)
          .add("targets", DataTypes.LongType)
          .add("missing_sources", DataTypes.LongType)
          .add("missing_targets", DataTypes.LongType);

  /** What follows the keys in a group's row of sliced distances. */
  public static final StructType OF_GROUP =
      new StructType()
          .add("status", DataTypes.StringType)
          .add("sources", DataTypes.LongType)
          .add("targets", DataTypes.LongType)
          .add("distance", DataTypes.DoubleType)
          .add("wasserstein", DataTypes.DoubleType)
          .add("standard_error", DataTypes.DoubleType);

  /** The summary lists no more rows. */
  private static final int MOST_LISTED = 10_000;

  /** The report draws the distributions of so many. */
  private static final int MOST_DRAWN = 48;

  private final Run run;
  private final Options options;
  private final double power;
  private final ColumnTables tables;
  private final SortedColumns sorted;

  /**
   * A row of the result.
   *
   * @param rank higher ones come first
   * @param name decides between equal ranks
   */
  private record Ranked(double rank, String name, Row row, List<double[]> quantiles)
      implements Serializable {}

  /** The first rows of so many. */
  private record Leading(List<Ranked> rows, long size, long groups, long unknown)
      implements Serializable {
    static Leading of(List<Ranked> rows) {
      long unknown = rows.stream().filter(row -> row.rank < 0).count();
      return new Leading(new ArrayList<>(rows), rows.size(), 1, unknown);
    }

    Leading plus(Leading more) {
      rows.addAll(more.rows);
      return new Leading(
          rows.size() > 2 * MOST_LISTED ? first() : rows,
          size + more.size,
          groups + more.groups,
          unknown + more.unknown);
    }

    List<Ranked> first() {
      rows.sort(Comparator.comparingDouble(Ranked::rank).reversed().thenComparing(Ranked::name));
      return new ArrayList<>(rows.subList(0, Math.min(rows.size(), MOST_LISTED)));
    }
  }

  private ColumnDistance(Run run, boolean sliced) {
    this.run = run;
    options = run.options();
    Metric metric = options.metric().orElse(sliced ? Metric.SQEUCLIDEAN : Metric.EUCLIDEAN);
    power = metric.exponent();
    Option asked = sliced ? Option.SLICED : Option.EACH_COLUMN;
    if (!options.metricName().matches(sliced ? "(sq)?euclidean" : "(sq)?euclidean|cityblock")) {
      throw new InvalidInput(
          "%s measures along straight lines, so it takes no --metric %s. Leave that out.",
          asked, options.metricName());
    }
    if (power < 1) {
      throw new InvalidInput(
          "%s sorts, which is the cheapest plan only from --power 1 on. Give 1 or more.", asked);
    }
    options.refuse(
        List.of(asked),
        Option.OF_SOLVERS,
        "do not go together, as sorting needs no solver. Leave out the second");
    tables = run.read(options, reader -> reader.columns(!sliced));
    StructType own = sliced ? OF_GROUP : OF_COLUMN;
    GroupRun.refuseTaken(Option.BY, List.of(tables.keys().fieldNames()), List.of(own.fieldNames()));
    sorted = new SortedColumns(run.workers(), tables, options.isOn(Option.STANDARDIZE));
    for (Role side : Role.values()) {
      if (sorted.total(side).rows() == 0) {
        throw tables.sides().get(side.ordinal()).table().noRows();
      }
      run.summary().put(side + "s", sorted.total(side).rows());
    }
    run.summary().put("metric", "euclidean").put("order", power);
    run.phase("sort");
  }

  /** Runs one of these if the options ask for it, and tells whether they do. */
  static boolean measured(Run run) {
    Options given = run.options();
    given.refuse(
        List.of(Option.EACH_COLUMN), List.of(Option.SLICED), "are two distances. Give one");
    given.refuse(
        List.of(Option.EACH_COLUMN),
        List.of(Option.STANDARDIZE, Option.FAILED_GROUPS),
        "do not go together, as every column has its 'scaled' distance, or else a null. Leave out the second");
    Optional<Integer> directions = given.whole(Option.SLICED);
    if (directions.isEmpty() && given.has(Option.SEED)) {
      throw new InvalidInput(
          "--seed draws the directions of --sliced. Give it, or leave both out.");
    }
    if (directions.orElse(1) < 1) {
      throw new InvalidInput("--sliced must be at least 1, but is %d.", directions.get());
    }
    if (given.isOn(Option.EACH_COLUMN)) {
      new ColumnDistance(run, false).eachColumn();
      return true;
    }
    directions.ifPresent(count -> new ColumnDistance(run, true).sliced(count));
    return directions.isPresent();
  }

  private void eachColumn() {
    List<String> names = tables.names(sorted.pooled().present().length);
    double order = power;
    JavaRDD<List<Ranked>> rows =
        sorted
            .compare(Axes.columns(names.size()), order, run.publication().isPresent())
            .map(
                group ->
                    IntStream.range(0, names.size())
                        .mapToObj(k -> ofColumn(group, k, names.get(k), order))
                        .toList());
    Leading leading = leading(rows);
    if (leading.unknown > 0) {
      run.note(
          "No distance is given for %s, where a side has no value with weight."
              .formatted(Numerals.count(leading.unknown, "column")));
    }
    run.summary()
        .put("compared", leading.size)
        .verdict(
            Status.DONE,
            "Compared %s by W%s. They are ranked by 'scaled', the distance in standard deviations of the sources."
                .formatted(Numerals.count(names.size(), "column"), Numerals.plain(power, 6)));
    list(COLUMNS, COLUMNS, OF_COLUMN, rows, leading);
  }

  /** A column that was constant and has moved comes first, and one without a distance last. */
  private static Ranked ofColumn(SortedColumns.Compared group, int k, String name, double power) {
    Optional<Comparison> found = Optional.ofNullable(group.lines().get(k));
    double distance = found.map(one -> Math.pow(one.cost(), 1 / power)).orElse(Double.NaN);
    double scaled = distance == 0 ? 0 : distance / found.map(Comparison::deviation).orElse(0.0);
    Row row =
        group
            .group()
            .row(
                name,
                finite(distance),
                finite(scaled),
                group.sources().present(k),
                group.targets().present(k),
                group.sources().rows() - group.sources().present(k),
                group.targets().rows() - group.targets().present(k));
    return new Ranked(
        found.isEmpty() ? -1 : scaled,
        group.group().text() + name,
        row,
        found.map(Comparison::quantiles).orElse(List.of()));
  }

  private void sliced(int directions) {
    Tally pooled = sorted.pooled();
    boolean scales = options.isOn(Option.STANDARDIZE);
    double[] deviations =
        Vectors.of(
            pooled.present().length, k -> scales ? Math.sqrt(pooled.moments().variance(k)) : 1);
    double order = power;
    JavaRDD<List<Ranked>> rows =
        sorted
            .compare(Axes.drawn(directions, options.seed(), deviations), order, false)
            .map(group -> List.of(ofGroup(group, order)));
    Leading leading = leading(rows);
    if (leading.unknown > 0 && !options.isAlternative(Option.FAILED_GROUPS)) {
      String message =
          tables.keys().isEmpty()
              ? "A side has no row with weight."
              : "A side has no row with weight in %s. Give --failed-groups skip to go on without such groups."
                  .formatted(Numerals.count(leading.unknown, "group"));
      throw new Failure(run.summary().verdict(Status.INFEASIBLE, message), null);
    }
    run.summary()
        .put("directions", directions)
        .verdict(
            Status.DONE,
            "The sliced distance W%s over %s. Values are comparable with each other, and are never above the Wasserstein distance."
                .formatted(Numerals.plain(power, 6), Numerals.count(directions, "direction")));
    if (tables.keys().isEmpty()) {
      Row row = leading.rows.get(0).row;
      for (String name : List.of("distance", "wasserstein", "standard_error")) {
        int k = OF_GROUP.fieldIndex(name);
        run.summary().put(name, row.isNullAt(k) ? Double.NaN : row.getDouble(k));
      }
    } else {
      run.summary().put("failed_groups", leading.unknown);
      list(Distance.DISTANCES, "groups", OF_GROUP, rows, leading);
    }
  }

  /** The error of the root follows from that of the mean by the delta method. */
  private static Ranked ofGroup(SortedColumns.Compared group, double power) {
    Moments costs = new Moments(false);
    group.lines().values().forEach(line -> costs.add(new double[] {line.cost()}, 1));
    int count = group.lines().size();
    double mean = costs.mean(0);
    double root = Math.pow(mean, 1 / power);
    double error = count > 1 ? Math.sqrt(costs.variance(0) / count) : Double.NaN;
    Row row =
        group
            .group()
            .row(
                (count > 0 ? Status.DONE : Status.INFEASIBLE).toString(),
                group.sources().rows(),
                group.targets().rows(),
                finite(mean),
                finite(root),
                finite(mean > 0 ? error * root / mean / power : error));
    return new Ranked(count > 0 ? root : -1, group.group().text(), row, List.of());
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private Leading leading(JavaRDD<List<Ranked>> rows) {
    return new Parts.Spread<>(run.workers(), rows)
        .reduce("compare the columns", Leading::of, Leading::plus);
  }

  /** Puts the first rows into the summary, and all into any output. */
  private void list(
      String key, String table, StructType own, JavaRDD<List<Ranked>> rows, Leading leading) {
    StructType schema = new StructType(ArrayUtils.addAll(tables.keys().fields(), own.fields()));
    SparkSession session = run.workers().session();
    List<Ranked> first = leading.first();
    List<JsonNode> listed =
        ResultFrames.asJson(
            session.createDataFrame(first.stream().map(Ranked::row).toList(), schema));
    if (!tables.keys().isEmpty()) {
      run.summary()
          .put("format_version", SummaryJson.GROUPS_FORMAT_VERSION)
          .putTexts("by", List.of(tables.keys().fieldNames()))
          .put("groups", leading.groups);
    }
    run.summary().putAll(key, listed);
    if (run.publication().isEmpty()) {
      if (leading.size > listed.size()) {
        run.note("The summary lists only the farthest. --output writes all.");
      }
      return;
    }
    run.phase("write");
    Publication output = run.publication().get();
    JavaRDD<Row> all = rows.flatMap(group -> group.stream().map(Ranked::row).iterator());
    ResultFrames.write(
        session.createDataFrame(run.workers().inRuns(all, 1), schema), output.staging(), table);
    int keys = tables.keys().size();
    List<JsonNode> shown = listed.subList(0, Math.min(listed.size(), Listing.MOST_ROWS));
    run.commit(
        output,
        summary ->
            key.equals(COLUMNS)
                ? Report.ofColumns(
                    summary,
                    new Listing("column", keys + 1, shown, leading.size),
                    first.stream().limit(MOST_DRAWN).map(Ranked::quantiles).toList())
                : Report.of(
                    summary,
                    "Distances by group",
                    new Listing("group", keys, shown, leading.size)));
  }
}
