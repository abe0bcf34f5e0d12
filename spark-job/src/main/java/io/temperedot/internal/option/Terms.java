package io.temperedot.internal.option;

import io.temperedot.internal.cost.CostRule;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.Moments;
import io.temperedot.internal.cost.Standardization;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * What the options ask of a plan beyond its weights, and of the points before costs are taken. It
 * is applied to a problem once that is read, on the driver or in a group's task.
 *
 * @param matching whether pairs are chosen whole, each at most once
 * @param unmatchedPrice +∞ for as few as possible; NaN if no source may fall short
 * @param mass NaN if all is to be moved
 */
public record Terms(
    boolean matching,
    Range sources,
    Range targets,
    CostRule rule,
    double unmatchedPrice,
    double mass,
    boolean standardizes,
    boolean whitens)
    implements Serializable {
  static final String FEWEST = "fewest";
  private static final String NUMBER = "[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?";

  /** A minimum or a maximum: a column if that has a name, and otherwise a number. */
  record Bound(double number, String column) implements Serializable {}

  /** One side's bounds. If they are not {@code given}, the side has its default. */
  record Range(boolean given, Bound least, Bound most) implements Serializable {
    /** The columns to read, the minimum's first. */
    List<String> columns() {
      return Stream.of(least.column, most.column).filter(name -> !name.isEmpty()).toList();
    }

    Constraints.Bounds of(int size, double[][] columns) {
      return new Constraints.Bounds(
          least.column.isEmpty() || size == 0 ? Vectors.filled(size, least.number) : columns[0],
          most.column.isEmpty() || size == 0
              ? Vectors.filled(size, most.number)
              : columns[columns.length - 1]);
    }
  }

  /** Reads and checks the options. */
  public static Terms of(Options options, boolean matching) {
    boolean maximize = options.isOn(Option.MAXIMIZE);
    if (options.has(maximize ? Option.MAX_COST : Option.MIN_SCORE)) {
      throw new InvalidInput(
          maximize
              ? "With --maximize the values are scores. Give --min-score in place of --max-cost."
              : "--min-score needs --maximize. For costs, give --max-cost.");
    }
    double limit =
        options
            .number(Option.MAX_COST)
            .or(() -> options.number(Option.MIN_SCORE).map(score -> 0 - score))
            .orElse(Double.POSITIVE_INFINITY);
    double mass = options.number(Option.MASS).orElse(Double.NaN);
    if (mass <= 0 || Double.isInfinite(mass) || (matching && mass % 1 > 0)) {
      throw new InvalidInput(
          "--mass must be a %s above 0, but is %s.",
          matching ? "whole number of pairs" : "finite number", mass);
    }
    boolean standardizes = options.isOn(Option.STANDARDIZE);
    if (standardizes
        && (options.has(Option.COST)
            || options.metric().orElse(Metric.SQEUCLIDEAN) == Metric.HAVERSINE)) {
      throw new InvalidInput(
          "--standardize scales coordinates, so it goes with neither --cost nor --metric haversine. Leave it out.");
    }
    Range sources = range(options, Role.SOURCE);
    if (options.has(Option.UNMATCHED) && sources.given && !options.has(Option.SOURCE_MIN)) {
      throw new InvalidInput(
          "With --source-max alone no source needs a partner, so none is unmatched. Add --source-min, or leave out --unmatched.");
    }
    return new Terms(
        matching,
        sources,
        range(options, Role.TARGET),
        new CostRule(maximize, limit),
        unmatchedPrice(options),
        mass,
        standardizes,
        options.whitens());
  }

  static Range range(Options options, Role role) {
    Option least = role == Role.SOURCE ? Option.SOURCE_MIN : Option.TARGET_MIN;
    Option most = role == Role.SOURCE ? Option.SOURCE_MAX : Option.TARGET_MAX;
    return new Range(
        options.has(least) || options.has(most),
        bound(options, least, 0),
        bound(options, most, Double.POSITIVE_INFINITY));
  }

  private static Bound bound(Options options, Option option, double absent) {
    Optional<String> text = options.text(option).map(String::strip);
    if (text.isEmpty() || (text.get().matches("(?i)inf(inity)?") && absent > 0)) {
      return new Bound(absent, "");
    }
    if (!text.get().matches(NUMBER)) {
      return new Bound(Double.NaN, text.get());
    }
    double number = options.number(option).orElseThrow();
    if (number < 0) {
      throw new InvalidInput(
          "%s must be 0 or more, or a column's name, but is %s.", option, text.get());
    }
    return new Bound(number, "");
  }

  private static double unmatchedPrice(Options options) {
    Optional<String> text = options.text(Option.UNMATCHED).map(Options::word);
    if (text.isEmpty() || text.get().equals(FEWEST)) {
      return text.isEmpty() ? Double.NaN : Double.POSITIVE_INFINITY;
    }
    double price = text.get().matches(NUMBER) ? Double.parseDouble(text.get()) : Double.NaN;
    if (!(price >= 0 && Double.isFinite(price))) {
      throw new InvalidInput(
          "--unmatched must be fewest, or a price of 0 or more, but is '%s'.", text.get());
    }
    return price;
  }

  /** Whether sources may stay under their minima. */
  public boolean allowsUnmatched() {
    return !Double.isNaN(unmatchedPrice);
  }

  /** Whether a side has bounds, given or implied, in place of its weights. */
  public boolean bounds(Role role) {
    return matching
        || allowsUnmatched()
        || !Double.isNaN(mass)
        || (role == Role.SOURCE ? sources : targets).given;
  }

  /** Whether the sources' weights are what they would send, if not all is moved. */
  public boolean leavesWeight() {
    return !Double.isNaN(mass) && !sources.given;
  }

  /**
   * The problem under these terms.
   *
   * @param notes hears what the user may not expect, a sentence each
   */
  public Problem apply(Loaded loaded, Consumer<String> notes) {
    Problem read = loaded.problem();
    double[] supply = weights(read.sourceWeights(), loaded.sourceAmounts());
    double[] demand = weights(read.targetWeights(), loaded.targetAmounts());

    Constraints.Bounds sent =
        sources.given
            ? sources.of(supply.length, loaded.sourceAmounts().bounds())
            : new Constraints.Bounds(
                Double.isNaN(mass) ? supply : new double[supply.length], supply);
    Constraints.Bounds received =
        targets.given
            ? targets.of(demand.length, loaded.targetAmounts().bounds())
            : new Constraints.Bounds(new double[demand.length], demand);
    check(sent, Role.SOURCE, sources.given ? "bound" : "weight", loaded.sourceIds());
    check(received, Role.TARGET, targets.given ? "bound" : "weight", loaded.targetIds());
    if (!matching
        && (bounds(Role.SOURCE) || bounds(Role.TARGET))
        && !loaded.sourceAmounts().weighted()) {
      notes.accept(
          "The sources have no weights, so they total 1, and bounds and amounts are shares of that. To count rows, use match.");
    }
    Constraints constraints =
        new Constraints(
            Optional.of(sent).filter(bounds -> bounds(Role.SOURCE)),
            Optional.of(received).filter(bounds -> bounds(Role.TARGET)),
            matching,
            rule,
            DoubleStream.of(unmatchedPrice).filter(price -> !Double.isNaN(price)).findFirst(),
            DoubleStream.of(mass).filter(Double::isFinite).findFirst());
    return new Problem(
        supply,
        demand,
        scaled(read.costs(), notes),
        read.sourceName(),
        read.targetName(),
        constraints);
  }

  private double[] weights(double[] read, Loaded.Amounts amounts) {
    return matching && !amounts.weighted() ? Vectors.filled(read.length, 1) : read;
  }

  private void check(Constraints.Bounds bounds, Role role, String kind, Ids ids) {
    for (int k = 0; k < ids.size(); k++) {
      double least = bounds.least()[k];
      double most = bounds.most()[k];
      if (!(least <= most && Double.isFinite(least))) {
        throw new InvalidInput(
            "The %s %s has the minimum %s and the maximum %s. Give a finite --%1$s-min that is no higher than --%1$s-max.",
            role, Quoted.value(ids.get(k)), least, most);
      }
      if (matching && (least % 1 > 0 || most % 1 > 0)) {
        throw new InvalidInput(
            "The %s %s has the %s %s, but match counts whole partners. Give whole numbers, or use solve and then round.",
            role, Quoted.value(ids.get(k)), kind, least % 1 > 0 ? least : most);
      }
    }
  }

  private Costs scaled(Costs costs, Consumer<String> notes) {
    if (!(costs instanceof Costs.Points points)
        || points.sources().length == 0
        || points.targets().length == 0) {
      return costs;
    }
    if (!standardizes && !whitens) {
      return scaled(points, Optional.empty(), notes);
    }
    Moments pooled = Moments.of(points.sources(), whitens);
    pooled.merge(Moments.of(points.targets(), whitens));
    return scaled(points, Optional.of(Standardization.of(pooled, whitens)), notes);
  }

  /** Points under any scaling that was found for them. */
  public Costs.Points scaled(
      Costs.Points points, Optional<Standardization> found, Consumer<String> notes) {
    Metric metric = points.metric();
    if (metric == Metric.DOT && !rule.maximize()) {
      notes.accept(
          "With --metric dot the smallest products are the cheapest. For the largest, add --maximize.");
    }
    if (found.isEmpty()) {
      return points;
    }
    Standardization scaling = found.get();
    leftOut(scaling.constant(), "constant", notes);
    leftOut(scaling.collinear(), "collinear with earlier ones", notes);
    return new Costs.Points(
        scaled(points.sources(), scaling, metric),
        scaled(points.targets(), scaling, metric),
        metric);
  }

  /** Scales some points, and refuses one that the metric can then make nothing of. */
  public static double[][] scaled(double[][] given, Standardization scaling, Metric metric) {
    double[][] points = scaling.apply(given);
    if (metric == Metric.COSINE
        && Arrays.stream(points).anyMatch(point -> Arrays.stream(point).allMatch(x -> x == 0))) {
      throw new InvalidInput(
          "A point lies at the mean, so --standardize leaves it no direction for a cosine. Choose another --metric.");
    }
    return points;
  }

  private static void leftOut(int[] axes, String why, Consumer<String> notes) {
    if (axes.length > 0) {
      String numbers =
          Arrays.stream(axes)
              .limit(20)
              .mapToObj(axis -> Integer.toString(axis + 1))
              .collect(Collectors.joining(", "));
      notes.accept(
          "Left out of the costs as %s: coordinate %s%s, counted from 1."
              .formatted(why, numbers, axes.length > 20 ? ", ..." : ""));
    }
  }
}
