package io.temperedot.internal.option;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Needs;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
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
    Rules rules,
    Study study,
    Spending spending,
    Centring centring,
    double unmatchedPrice,
    double mass,
    boolean standardizes,
    boolean whitens)
    implements Serializable {
  static final String FEWEST = "fewest";
  static final String NUMBER = "[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?";

  /** A minimum or a maximum: a column if that has a name, and otherwise a number. */
  record Bound(double number, String column) implements Serializable {
    double[] of(SidePoints side) {
      return column.isEmpty() ? Vectors.filled(side.size(), number) : side.column(column);
    }
  }

  /** One side's bounds. If they are not {@code given}, the side has its default. */
  record Range(boolean given, Bound least, Bound most) implements Serializable {
    static Range between(double least, double most) {
      return new Range(true, new Bound(least, ""), new Bound(most, ""));
    }

    /** The columns to read, the minimum's first. */
    List<String> columns() {
      return Stream.of(least.column, most.column).filter(name -> !name.isEmpty()).toList();
    }

    Constraints.Bounds of(SidePoints side) {
      return new Constraints.Bounds(least.of(side), most.of(side));
    }
  }

  /**
   * What a side's points ask for. With bounds, their weights are only what a tempered plan leans
   * to.
   */
  public record Asked(double[] weights, Optional<Constraints.Bounds> bounds) {}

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
            || options.metric().orElse(Metric.SQEUCLIDEAN).is(Metric.HAVERSINE))) {
      throw new InvalidInput(
          "--standardize scales coordinates, so it goes with neither --cost nor --metric haversine. Leave it out.");
    }
    Study study = Study.of(options);
    Range sources = range(options, Role.SOURCE);
    if (options.has(Option.UNMATCHED) && sources.given && !options.has(Option.SOURCE_MIN)) {
      throw new InvalidInput(
          "With --source-max alone no source needs a partner, so none is unmatched. Add --source-min, or leave out --unmatched.");
    }
    Rules rules = Rules.of(options);
    if (matching && rules.pairMax().number() % 1 > 0) {
      throw new InvalidInput(
          "--pair-max is %s, but match counts whole partners. Give a whole number.",
          rules.pairMax().number());
    }
    return new Terms(
        matching,
        study.range(Role.SOURCE, sources),
        study.range(Role.TARGET, range(options, Role.TARGET)),
        new CostRule(maximize, limit, rules.ofTraits()),
        rules,
        study,
        Spending.of(options),
        Centring.of(options),
        unmatchedPrice(options),
        mass,
        standardizes,
        options.whitens());
  }

  /** These terms for clusters of some sizes, among which a point may or may not be split. */
  Terms with(Sizes sizes, boolean unsplit) {
    return new Terms(
        matching,
        sources,
        Range.between(sizes.least(), sizes.most()),
        rule,
        rules,
        study,
        new Spending(unsplit, null, List.of(), spending.gap(), false),
        centring,
        unmatchedPrice,
        mass,
        standardizes,
        whitens);
  }

  /** The columns that the options name, beside those of the bounds. */
  static List<NamedColumn> columns(Options options) {
    List<NamedColumn> named = new ArrayList<>(Rules.of(options).columns());
    named.addAll(Study.of(options).compared());
    named.addAll(Spending.of(options).columns());
    return named;
  }

  static Range range(Options options, Role role) {
    Option least = role == Role.SOURCE ? Option.SOURCE_MIN : Option.TARGET_MIN;
    Option most = role == Role.SOURCE ? Option.SOURCE_MAX : Option.TARGET_MAX;
    return new Range(
        options.has(least) || options.has(most),
        bound(options, least, 0),
        bound(options, most, Double.POSITIVE_INFINITY));
  }

  static Bound bound(Options options, Option option, double absent) {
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

  /** Whether a point without a given weight counts 1. Otherwise such a side totals 1. */
  boolean countsRows() {
    return matching || centring.clusters();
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
        || range(role).given
        || (role == Role.TARGET && centring.clusters());
  }

  /** Whether the sources' weights are what they would send, if not all is moved. */
  public boolean leavesWeight() {
    return !Double.isNaN(mass) && !sources.given;
  }

  /** Whether the coordinates are standardised or whitened. */
  public boolean scales() {
    return standardizes || whitens;
  }

  /**
   * Whether the sources have maxima alone and nothing else wants a pair, so that none is cheapest.
   */
  public boolean asksForNothing() {
    return sources.given
        && !study.design().isSet()
        && sources.least.number == 0
        && targets.least.number == 0
        && Double.isNaN(mass)
        && spending.budgets().isEmpty()
        && !rule.maximize();
  }

  /** How a problem under these terms is to be read, with or without shards. */
  public Needs needs(boolean shards) {
    boolean pairsFree =
        rules.pairMax().equals(new Bound(Double.POSITIVE_INFINITY, ""))
            && (!matching
                || Stream.of(sources, targets)
                    .anyMatch(side -> !side.given || side.most.equals(new Bound(1, ""))));
    boolean sorts = pairsFree && !rule.maximize() && rule.pairs() == null && !spending.isAsked();
    return new Needs(
        shards,
        scales(),
        whitens,
        rule.maximize(),
        spending.isAsked() || centring.isAsked(),
        sorts);
  }

  Range range(Role role) {
    return role == Role.SOURCE ? sources : targets;
  }

  /** Of a whole side or of one shard. It refuses bounds that no plan could keep. */
  public Asked asked(Role role, SidePoints side) {
    double[] weights =
        countsRows() && !side.weighted() ? Vectors.filled(side.size(), 1) : side.weights();
    if (!bounds(role)) {
      return new Asked(weights, Optional.empty());
    }
    boolean inFull = role == Role.SOURCE && Double.isNaN(mass);
    Range range = range(role);
    Constraints.Bounds bounds =
        range.given
            ? range.of(side)
            : new Constraints.Bounds(inFull ? weights : new double[weights.length], weights);
    check(bounds, role, range.given ? "bound" : "weight", side.ids());
    return new Asked(weights, Optional.of(bounds));
  }

  /** Whether some point's bounds rule out its own weight. */
  boolean discardsWeights(Role role, SidePoints side) {
    Constraints.Bounds bounds = range(role).of(side);
    double[] weights = side.weights();
    return IntStream.range(0, weights.length)
        .anyMatch(k -> weights[k] < bounds.least()[k] || weights[k] > bounds.most()[k]);
  }

  Constraints constraints(Asked sent, Asked received, NamedColumns named) {
    return new Constraints(
        sent.bounds,
        received.bounds,
        matching,
        rule.with(rules.most(named)),
        DoubleStream.of(unmatchedPrice).filter(price -> !Double.isNaN(price)).findFirst(),
        DoubleStream.of(mass).filter(Double::isFinite).findFirst(),
        study.design());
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
      if (matching
          && !(role == Role.TARGET && spending.sized())
          && (least % 1 > 0 || most % 1 > 0)) {
        throw new InvalidInput(
            "The %s %s has the %s %s, but match counts whole partners. Give whole numbers, or use solve and then round.",
            role, Quoted.value(ids.get(k)), kind, least % 1 > 0 ? least : most);
      }
    }
  }
}
