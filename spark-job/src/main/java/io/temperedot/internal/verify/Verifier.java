package io.temperedot.internal.verify;

import static io.temperedot.internal.verify.SideSums.total;
import static org.apache.spark.sql.functions.abs;
import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.greatest;
import static org.apache.spark.sql.functions.least;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.pow;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.when;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.publish.Manifest;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.StoredResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;

/** Recomputes a result's marginals and costs, and holds them against its weights and summary. */
public final class Verifier {
  /** Sums taken in another order differ by far less than this share of their terms. */
  private static final double ROUNDING = 1e-9;

  /** Entries that are too small for a double add up to a smaller share. */
  private static final double UNDERFLOW = 1e-290;

  /** The column of a plan that has its problem's total source weight. */
  private static final String UNIT = "temperedot_unit";

  private final SparkSession session;
  private final StoredResult result;
  private final Claims claims;
  private final List<String> faults = new ArrayList<>();

  private Verifier(SparkSession session, StoredResult result) {
    this.session = session;
    this.result = result;
    this.claims = new Claims(result.summary());
  }

  /** Verifies the output of a solve. A folder with no plan to verify is {@code InvalidInput}. */
  public static Verdict verify(SparkSession session, String location) {
    StoredResult result =
        StoredResult.open("The output", location, SessionSettings.hadoop(session));
    try (SparkWorkers workers = new SparkWorkers(session)) {
      return new Verifier(session, result).run(workers);
    } catch (IOException failure) {
      throw new UncheckedIOException("Could not read " + location + ": " + failure, failure);
    }
  }

  private Verdict run(SparkWorkers workers) throws IOException {
    Verdict verdict;
    try {
      verdict = workers.job("verify", this::recompute);
      if (verdict.passed()) {
        return verdict;
      }
    } catch (Exception unreadable) { // Scala throws checked exceptions without declaring them.
      if (changedFiles().isEmpty() && !(unreadable instanceof AnalysisException)) {
        throw unreadable;
      }
      fault(
          "Its tables cannot be read: %s",
          String.valueOf(unreadable.getMessage()).lines().findFirst().orElse(""));
      verdict = new Verdict(faults, 0, Double.NaN, Double.NaN);
    }
    List<String> changed = changedFiles();
    if (!changed.isEmpty()) {
      fault(
          "%s is missing or has changed since it was published (%d in all).",
          changed.get(0), changed.size());
    }
    return new Verdict(
        List.copyOf(faults), verdict.nonzeros(), verdict.marginalError(), verdict.expectedCost());
  }

  private Verdict recompute() {
    Dataset<Row> plan = grouped(result.plan(session));
    Amounts amounts =
        Amounts.of(
            grouped(result.table(session, "sources")),
            grouped(result.table(session, "targets")),
            claims);
    Dataset<Row> sourceTable = priced(amounts.sources());
    SideSums sources = SideSums.of("source", sourceTable, plan, claims);
    SideSums targets = SideSums.of("target", priced(amounts.targets()), plan, claims);
    double unit = sources.weight();
    boolean single = result.groupColumns().isEmpty();
    Row totals =
        totals(
            single
                ? plan.withColumn(UNIT, lit(unit))
                : plan.join(
                    sourceTable.groupBy(SideSums.GROUP).agg(sum("weight").as(UNIT)),
                    SideSums.GROUP),
            unit);
    double moved = totals.getAs("total_mass");
    double asked =
        claims.option("mass", Double.NaN)
            * (single ? 1 : claims.figure("groups") - claims.figure("failed_groups"));
    double residual =
        sources.residual()
            + targets.residual()
            + (Double.isNaN(asked) ? 0 : Math.abs(moved - asked));
    double error =
        residual <= UNDERFLOW * unit ? 0 : residual / totals.<Double>getAs("size_of_total_mass");
    double tolerance =
        claims.isOf("match") || claims.isOf("round")
            ? 0
            : Math.min(
                claims.figure("tolerance"), claims.isVertex() && !claims.isPriced() ? ROUNDING : 1);
    if (!(error <= tolerance * (1 + ROUNDING) + 1e-14)) {
      SideSums worse = sources.residual() > targets.residual() ? sources : targets;
      fault(
          "The marginal error is %.3g, above the tolerance of %.3g; %s '%s' is furthest off.",
          error, tolerance, worse.name(), String.valueOf(worse.worst()));
    }
    check(sources, unit);
    check(targets, unit);

    long nonzeros = totals.getAs("nonzeros");
    long improper = totals.getAs("improper");
    if (improper > 0) {
      fault("%d entries lack a positive, finite mass or a finite cost.", improper);
    }
    long mistempered = totals.getAs("mistempered");
    if (mistempered > 0) {
      fault("In %d entries, tempered_mass is not the power 1/(2-t) of the mass.", mistempered);
    }
    checkWholeness(plan, totals.getAs("fractional"), totals.getAs("multiple"));
    compare("nonzeros", nonzeros, 0);
    for (String figure : List.of("total_mass", "expected_cost", "measured_cost", "total_cost")) {
      // Groups have no one measured cost, and the first release gave no total.
      boolean stated =
          figure.equals("total_cost")
              ? claims.summary().has(figure)
              : single
                  || figure.equals("total_mass")
                  || (figure.equals("expected_cost") && unit > 0);
      if (stated) {
        compare(figure, totals.getAs(figure), totals.getAs("size_of_" + figure));
      }
    }
    if (claims.summary().has("unmatched")) {
      Column wanted = claims.isDesigned() ? lit(1.0) : col(claims.has("mass") ? "max" : "min");
      compare(
          "unmatched",
          sourceTable
              .agg(total(greatest(wanted.minus(col("mass")), lit(0.0))))
              .first()
              .getDouble(0),
          unit);
    }
    return new Verdict(List.copyOf(faults), nonzeros, error, totals.getAs("expected_cost"));
  }

  /** Adds the column that tells each row's group, in place of the groups' own columns. */
  private Dataset<Row> grouped(Dataset<Row> table) {
    Column[] keys =
        result.groupColumns().stream()
            .map(name -> ResultFrames.column(name).cast("string"))
            .toArray(Column[]::new);
    return table
        .withColumn(SideSums.GROUP, keys.length == 0 ? lit("") : to_json(array(keys)))
        .drop(result.groupColumns().toArray(String[]::new));
  }

  private Dataset<Row> priced(Dataset<Row> side) {
    if (result.groupColumns().isEmpty() || !(claims.has("mass") || claims.isFewest())) {
      double price = claims.figure("price");
      return side.withColumn(
          SideSums.PRICE, lit(Double.isNaN(price) ? null : price).cast("double"));
    }
    return side.join(
        grouped(result.table(session, "groups"))
            .select(col(SideSums.GROUP), col("price").as(SideSums.PRICE)),
        SideSums.GROUP);
  }

  private void checkWholeness(Dataset<Row> plan, long fractional, long multiple) {
    if ((claims.isOf("round") || (claims.isOf("match") && claims.has("pair-max")))
        && fractional > 0) {
      fault("%d entries have a mass that is not whole.", fractional);
    }
    if (claims.flag("full")) {
      Function<String, Column> links =
          end -> count(lit(1)).over(Window.partitionBy(SideSums.GROUP, end));
      long needless =
          plan.withColumn("fewer", least(links.apply("source"), links.apply("target")))
              .where("fewer > 1")
              .count();
      if (needless > 0) {
        fault("%d pairs join two points that both have other partners.", needless);
      }
    }
    if (claims.isOf("match") && !claims.has("pair-max")) {
      long repeated =
          plan.groupBy(SideSums.GROUP, "source", "target").count().where("count > 1").count();
      if (multiple + repeated > 0) {
        fault("%d pairs are not chosen exactly once, with a mass of 1.", multiple + repeated);
      }
    }
  }

  private Row totals(Dataset<Row> plan, double unit) {
    Column mass = col("mass");
    Column share = mass.divide(col(UNIT));
    Column tempered = col("tempered_mass");
    // Spark orders NaN above every number.
    Column proper = mass.gt(0).and(mass.plus(abs(col("cost"))).lt(Double.POSITIVE_INFINITY));
    Column tempering = abs(tempered.minus(pow(share, 1 / (2 - claims.figure("t")))));
    Column paid = mass.multiply(col("cost"));
    Column expected = paid.multiply(1 / unit);
    Column measured = tempered.multiply(col("cost"));
    return plan.agg(
            count(lit(1)).as("nonzeros"),
            countUnless(proper).as("improper"),
            countUnless(tempering.leq(tempered.multiply(1e-6).plus(Double.MIN_NORMAL)))
                .as("mistempered"),
            countUnless(mass.mod(1).equalTo(0)).as("fractional"),
            countUnless(mass.equalTo(1)).as("multiple"),
            total(paid).as("total_cost"),
            total(abs(paid)).as("size_of_total_cost"),
            total(mass).as("total_mass"),
            total(abs(mass)).as("size_of_total_mass"),
            total(expected).as("expected_cost"),
            total(abs(expected)).as("size_of_expected_cost"),
            total(measured).as("measured_cost"),
            total(abs(measured)).as("size_of_measured_cost"))
        .first();
  }

  private static Column countUnless(Column holds) {
    return count(when(coalesce(holds, lit(false)).equalTo(false), 1));
  }

  private void check(SideSums side, double unit) {
    compare(side.name() + "s", side.points(), 0);
    if (side.stranger() != null) {
      fault(
          "The plan has %s '%s', which %1$ss/ lacks.",
          side.name(), String.valueOf(side.stranger()));
    }
    if (side.dropped() != null && !claims.isOf("round")) {
      fault(
          "The plan gives %s '%s' no mass, though it must have some.", side.name(), side.dropped());
    }
    if (!(side.misreported() <= ROUNDING * unit)) {
      fault(
          "The mass column of %ss/ differs from the plan's sums by %.3g in all.",
          side.name(), side.misreported());
    }
  }

  private void compare(String figure, double found, double sizeOfTerms) {
    if (!(Math.abs(found - claims.figure(figure)) <= ROUNDING * sizeOfTerms)) {
      fault(
          "The summary gives %s as %s, but the files give %s.",
          figure,
          claims.summary().path(figure),
          found == (long) found ? Long.toString((long) found) : found);
    }
  }

  /** Only a hint at the cause: a plan that was merely compacted still holds. */
  private List<String> changedFiles() throws IOException {
    var manifest = Manifest.of(result.folder());
    return manifest.isPresent() ? manifest.get().changedIn(result.folder()) : List.of();
  }

  private void fault(String format, Object... arguments) {
    faults.add(String.format(Locale.ROOT, format, arguments));
  }
}
