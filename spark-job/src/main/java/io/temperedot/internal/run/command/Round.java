package io.temperedot.internal.run.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.plan.DependentRounding;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.report.Link;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.Point;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.ReportInput;
import io.temperedot.internal.report.SideSketch;
import io.temperedot.internal.report.Space;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.run.Solved;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Draws a whole-unit plan from a stored one. The plan is brought to the driver and put in the order
 * of its ids, so that the draw does not depend on how it was stored.
 */
public final class Round {
  /**
   * A sum further from a whole number counts as whole only if its weight or a bound is that number.
   */
  private static final double NEAR = 1e-3;

  private static final List<String> COLUMNS = List.of("weight", "mass", "potential", "min", "max");

  /** One side of the stored plan, in the order of its groups and ids. */
  private static final class Points {
    final Row[] rows;
    final Map<List<String>, Integer> places = new HashMap<>();
    final int keys;
    final StructType schema;
    final Ids ids;

    Points(Dataset<Row> table, int keys) {
      this.keys = keys;
      schema = table.schema();
      rows =
          table.collectAsList().stream()
              .map(row -> Map.entry(String.join("\0", key(row, keys)), row))
              .sorted(Map.Entry.comparingByKey())
              .map(Map.Entry::getValue)
              .toArray(Row[]::new);
      IntStream.range(0, rows.length).forEach(k -> places.put(key(rows[k], keys), k));
      ids =
          new Ids.Listed(
              Arrays.stream(rows).map(row -> row.get(keys)).toArray(),
              schema.fields()[keys].dataType());
    }

    /** The groups' columns come first in every table, and are followed by an id at this field. */
    List<String> key(Row row, int id) {
      return IntStream.concat(IntStream.range(0, keys), IntStream.of(id))
          .mapToObj(field -> row.isNullAt(field) ? "" : "=" + Ids.textOf(row.get(field)))
          .toList();
    }

    int placeOf(Row link, String end) {
      Integer place = places.get(key(link, link.fieldIndex(end)));
      if (place == null) {
        throw new InvalidInput(
            "The plan has the %s '%s', which %1$ss/ lacks. Check the folder with verify.",
            end, link.<Object>getAs(end));
      }
      return place;
    }

    /**
     * Each point's sum, made whole if it is within the slack of a whole number that it was meant to
     * be.
     */
    double[] sums(int[] ends, double[] masses, double slack) {
      double[] sums = new double[rows.length];
      IntStream.range(0, ends.length).forEach(k -> sums[ends[k]] += masses[k]);
      List<String> asked =
          Stream.of("weight", "min", "max").filter(List.of(schema.fieldNames())::contains).toList();
      return Vectors.of(
          sums.length,
          k -> {
            double whole = Math.rint(sums[k]);
            boolean meant =
                asked.stream()
                    .anyMatch(
                        name -> Math.abs(rows[k].<Double>getAs(name) - whole) <= 1e-9 * whole);
            return Math.abs(sums[k] - whole) <= (meant ? slack : Math.min(NEAR, slack))
                ? whole
                : sums[k];
          });
    }

    /** The side as the report shows it. In a group, a point is named after the group. */
    SideSketch sketch(double[] drawn, long[] ends) {
      SideSketch sketch = new SideSketch(rows.length, ends);
      for (int k = 0; k < rows.length; k++) {
        Row row = rows[k];
        Object id =
            keys == 0
                ? row.get(0)
                : IntStream.rangeClosed(0, keys)
                    .mapToObj(field -> String.valueOf(row.get(field)))
                    .collect(Collectors.joining("/"));
        Point.Bounds met = new Point.Bounds(drawn[k], drawn[k]);
        sketch.add(
            new Point(
                k,
                id,
                new double[0],
                row.<Double>getAs("weight"),
                drawn[k],
                Double.NaN,
                met,
                0,
                0,
                -1));
      }
      return sketch;
    }

    /** The side after the draw, with the floor and the ceiling of each sum as its bounds. */
    Parts<ResultParts.Slice> table(double[] sums, double[] drawn) {
      double[] floors = Arrays.stream(sums).map(Math::floor).toArray();
      double[] ceilings = Arrays.stream(sums).map(Math::ceil).toArray();
      if (IntStream.range(0, rows.length)
          .anyMatch(k -> drawn[k] < floors[k] || drawn[k] > ceilings[k])) {
        throw new InvalidInput(
            "The plan's sums are too far from whole numbers to keep them all. Solve again with a smaller --tolerance.");
      }
      List<double[]> values =
          List.of(
              Vectors.of(rows.length, k -> rows[k].<Double>getAs("weight")),
              drawn,
              Vectors.filled(rows.length, Double.NaN),
              floors,
              ceilings);
      LinkedHashMap<String, double[]> columns = new LinkedHashMap<>();
      IntStream.range(0, values.size()).forEach(k -> columns.put(COLUMNS.get(k), values.get(k)));
      PointTable table = new PointTable(ids, columns);
      return byGroup(
          IntStream.range(0, rows.length).toArray(),
          (key, run) -> new ResultParts.Slice(key, table, run[0], run[1]));
    }

    /**
     * Something of each run of these points that is in one group, given where it starts and ends.
     */
    <T> Parts<T> byGroup(int[] points, BiFunction<GroupKey, int[], T> part) {
      IntFunction<GroupKey> key =
          k ->
              new GroupKey(
                  IntStream.range(0, keys)
                      .<@Nullable Object>mapToObj(rows[points[k]]::get)
                      .toList());
      List<T> parts = new ArrayList<>();
      for (int from = 0, to = 1; to <= points.length; to++) {
        if (to == points.length || !key.apply(to).equals(key.apply(from))) {
          parts.add(part.apply(key.apply(from), new int[] {from, to}));
          from = to;
        }
      }
      return new Parts.Here<>(parts);
    }
  }

  private record StoredLink(int source, int target, Row row) {}

  private Round() {}

  /** The result that is drawn from, and what a message calls it. */
  public record Earlier(
      String name,
      JsonNode summary,
      Dataset<Row> plan,
      Dataset<Row> sources,
      Dataset<Row> targets) {
    /** The output folder of a solve. */
    public static Earlier stored(SparkSession session, String location) {
      StoredResult result =
          StoredResult.open("The result", location, SessionSettings.hadoop(session));
      return new Earlier(
          result.folder().toString(),
          result.summary(),
          result.plan(session),
          result.table(session, "sources"),
          result.table(session, "targets"));
    }
  }

  /** Runs {@code round}. What it gives does not depend on the earlier result staying open. */
  public static Solved of(Request request, Supplier<Earlier> given) {
    return Run.execute(request, Command.ROUND, run -> round(run, given));
  }

  private static Solved round(Run run, Supplier<Earlier> given) {
    long seed = run.options().seed();
    run.phase("read");
    Earlier result = given.get();
    JsonNode earlier = result.summary;
    if (earlier.path("options").has("budget") || earlier.path("options").has("size")) {
      throw new InvalidInput(
          "A draw would not keep the sizes and budgets of this plan. For a whole plan that does, use match or solve --unsplit.");
    }
    Dataset<Row> plan = result.plan;
    int keys = ResultFrames.groupColumns(plan).size();
    Points sources = new Points(result.sources, keys);
    Points targets = new Points(result.targets, keys);
    List<StoredLink> links =
        plan.collectAsList().stream()
            .map(
                row ->
                    new StoredLink(
                        sources.placeOf(row, "source"), targets.placeOf(row, "target"), row))
            .sorted(
                Comparator.comparingInt(StoredLink::source).thenComparingInt(StoredLink::target))
            .toList();

    run.phase("round");
    int[] from = links.stream().mapToInt(StoredLink::source).toArray();
    int[] to = links.stream().mapToInt(StoredLink::target).toArray();
    double[] masses = links.stream().mapToDouble(link -> link.row.<Double>getAs("mass")).toArray();
    double slack = earlier.path("tolerance").asDouble() * Arrays.stream(masses).sum();
    double[] sent = sources.sums(from, masses, slack);
    double[] received = targets.sums(to, masses, slack);
    double[] drawn = DependentRounding.draw(from, to, masses, sent, received, seed);
    if (Arrays.stream(masses).sum() < 1.5 && sources.rows.length > 1) {
      run.note(
          "The plan moves about one unit in all, so the draw is about one link. Solve with weights that count units.");
    }

    double unit = Arrays.stream(sources.rows).mapToDouble(row -> row.<Double>getAs("weight")).sum();
    Links kept = kept(links, drawn, 1 / (2 - earlier.path("t").asDouble()));
    summarise(run.summary(), result, kept, unit);
    run.summary().put("sources", sent.length).put("targets", received.length).put("seed", seed);
    double[] drawnFrom = sources.sums(from, drawn, 0);
    double[] drawnTo = targets.sums(to, drawn, 0);
    ResultParts.Ends senders = new ResultParts.Ends(sources.ids);
    ResultParts.Ends receivers = new ResultParts.Ends(targets.ids);
    ResultParts parts =
        new ResultParts(
            sources.byGroup(
                kept.sources(),
                (key, some) ->
                    new ResultParts.Linked(
                        key, between(kept, some[0], some[1]), senders, receivers)),
            sources.table(sent, drawnFrom),
            targets.table(received, drawnTo));
    StructType columns = new StructType(Arrays.copyOf(sources.schema.fields(), keys));
    BiFunction<JsonNode, Supplier<LinkSketch>, String> report =
        (summary, written) -> {
          LinkSketch sketch = written.get();
          SideSketch left = sources.sketch(drawnFrom, sketch.ends(Link::source));
          SideSketch right = targets.sketch(drawnTo, sketch.ends(Link::target));
          return Report.of(
              summary, new ReportInput(Space.NONE, left, right, sketch, new double[0]));
        };
    List<DataType> ids = List.of(sources.ids.type(), targets.ids.type());
    Solved.Found found =
        new Solved.Found(parts, columns, ids, Optional.empty(), List.of(), report, () -> {});
    return Solved.finish(run, found, role -> COLUMNS, Optional.empty());
  }

  /** The links that were drawn. A tempered mass is a power of the mass, and scales with it. */
  private static Links kept(List<StoredLink> links, double[] drawn, double power) {
    int[] kept = IntStream.range(0, drawn.length).filter(k -> drawn[k] > 0).toArray();
    Function<String, double[]> stored =
        name -> Vectors.of(kept.length, k -> links.get(kept[k]).row.<Double>getAs(name));
    double[] before = stored.apply("mass");
    double[] tempered = stored.apply("tempered_mass");
    return new Links(
        Arrays.stream(kept).map(k -> links.get(k).source).toArray(),
        Arrays.stream(kept).map(k -> links.get(k).target).toArray(),
        Vectors.pick(drawn, kept),
        Vectors.of(kept.length, k -> tempered[k] * Math.pow(drawn[kept[k]] / before[k], power)),
        stored.apply("cost"));
  }

  private static PlanStrip between(Links links, int from, int to) {
    return new ResultParts.Listed(
        List.of(
            new Links(
                Arrays.copyOfRange(links.sources(), from, to),
                Arrays.copyOfRange(links.targets(), from, to),
                Arrays.copyOfRange(links.masses(), from, to),
                Arrays.copyOfRange(links.temperedMasses(), from, to),
                Arrays.copyOfRange(links.costs(), from, to))));
  }

  private static void summarise(SummaryJson summary, Earlier result, Links links, double unit) {
    int count = links.masses().length;
    ToDoubleFunction<double[]> paid =
        masses -> Vectors.sum(count, k -> masses[k] * links.costs()[k]);
    double mass = Arrays.stream(links.masses()).sum();
    JsonNode earlier = result.summary;
    summary
        .verdict(
            Status.DONE,
            String.format(
                Locale.ROOT,
                "Drew %,.0f whole units on %,d links, from %s.",
                mass,
                count,
                result.name))
        .put("format_version", earlier.path("format_version").asLong())
        .put("command", Command.ROUND.toString())
        .put("t", earlier.path("t").asDouble())
        .put("tolerance", earlier.path("tolerance").asDouble())
        .put("nonzeros", count)
        .put("total_mass", mass)
        .put("total_cost", paid.applyAsDouble(links.masses()))
        .put("expected_cost", paid.applyAsDouble(links.masses()) / unit)
        .put("measured_cost", paid.applyAsDouble(links.temperedMasses()));
    if (earlier.has("by")) {
      summary.putTexts("by", new SummaryView(earlier).texts("by"));
    }
  }
}
