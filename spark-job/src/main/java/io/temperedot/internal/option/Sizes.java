package io.temperedot.internal.option;

import io.temperedot.internal.problem.Census;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.ArrayUtils;

/** The least and the most that a cluster may weigh. A point without a given weight counts 1. */
public record Sizes(double least, double most) implements Serializable {
  /**
   * Unequal weights first aim at equal sizes to within this share of a size. That is kept between
   * the next two shares of the mean weight, since finer sizes would be bought with far-flung
   * points.
   */
  private static final double NEAR = 1e-3;

  private static final double FINEST = 1.0 / 16;
  private static final double COARSEST = 0.5;

  /** Where whole points miss that, the room grows by this factor until they fit. */
  private static final double WIDENING = 4;

  private static final double ROUNDING = 1e-12;

  /**
   * The sizes to try for some points, the narrowest first. Bounds that are given are the only ones.
   * It refuses what no clusters can meet.
   */
  public static List<Sizes> toTry(Posed posed, Census census) {
    int count = posed.terms().centring().search().centres();
    boolean weighted = posed.loaded().sources().weighted();
    if (census.points() < count) {
      throw new InvalidInput(
          "--clusters is %d, but there %s only %s%s. Ask for no more clusters than points.",
          count,
          census.points() == 1 ? "is" : "are",
          points(census.points()),
          weighted ? " with weight" : "");
    }
    if (!Double.isFinite(census.total())) {
      throw new InvalidInput("The weights add up to more than a double holds. Scale them down.");
    }
    Terms.Range range = posed.terms().targets();
    List<Sizes> equal = equal(census, count);
    double most = range.given() ? range.most().number() : equal.get(0).most;
    // Bounds that cannot hold the total are the graver fault, and are told first.
    boolean holds = count * most >= census.total() * (1 - ROUNDING);
    if (holds && census.heaviest() > most * (1 + ROUNDING)) {
      throw new InvalidInput(
          "The point %s weighs %s, and no cluster may weigh over %s. Give --target-max %2$s or more, ask for fewer clusters, or split the point into several rows.",
          heaviest(posed, census.heaviest()), plain(census.heaviest()), plain(most));
    }
    return range.given()
        ? List.of(checked(range.least().number(), most, census, count, weighted))
        : equal;
  }

  /** Whether the options give them. */
  public static boolean areGiven(Posed posed) {
    return posed.terms().targets().given();
  }

  private static Sizes checked(
      double least, double most, Census census, int count, boolean weighted) {
    Sizes sizes = new Sizes(up(least, census.step()), down(most, census.step()));
    double total = census.total();
    String has =
        weighted ? "the weights total " + plain(total) : "there are " + points(census.points());
    boolean stepped = weighted && (sizes.most < most || sizes.least > least);
    has += stepped ? " in multiples of " + plain(census.step()) : "";
    if (count * sizes.most < total * (1 - ROUNDING)) {
      throw new InvalidInput(
          "%d clusters of at most %s hold only %s, and %s. Raise --target-max to %s, or ask for more clusters.",
          count,
          plain(most),
          plain(count * sizes.most),
          has,
          plain(up(total / count, census.step())));
    }
    if (count * sizes.least > total * (1 + ROUNDING)) {
      throw new InvalidInput(
          "%d clusters of at least %s need %s, and %s. Lower --target-min to %s, or ask for fewer clusters.",
          count,
          plain(least),
          plain(count * sizes.least),
          has,
          plain(down(total / count, census.step())));
    }
    return sizes;
  }

  /** Whole points always fit once the room reaches the heaviest one's weight. */
  private static List<Sizes> equal(Census census, int count) {
    double share = census.total() / count;
    double step = census.step();
    Set<Sizes> all = new LinkedHashSet<>();
    double mean = census.total() / (double) census.points();
    for (double room = Math.max(FINEST * mean, Math.min(COARSEST * mean, NEAR * share));
        room < WIDENING * census.heaviest();
        room *= WIDENING) {
      all.add(
          new Sizes(
              Math.max(0, Math.min(down(share, step), up(share - room, step))),
              Math.max(up(share, step), down(share + room, step))));
    }
    return List.copyOf(all);
  }

  /** To a multiple of a step, unless that is 0. */
  private static double up(double amount, double step) {
    return step > 0 ? 0.0 + step * Math.ceil(amount / step * (1 - ROUNDING / 100)) : amount;
  }

  private static double down(double amount, double step) {
    return step > 0 ? step * Math.floor(amount / step * (1 + ROUNDING / 100)) : amount;
  }

  private static String heaviest(Posed posed, double weight) {
    Terms terms = posed.terms();
    return posed
        .loaded()
        .parts(Role.SOURCE)
        .collect(
            "name the heaviest point",
            side -> {
              int at = ArrayUtils.indexOf(terms.asked(Role.SOURCE, side).weights(), weight);
              return at < 0 ? "" : Quoted.value(side.ids().get(at));
            })
        .stream()
        .filter(name -> !name.isEmpty())
        .findFirst()
        .orElseThrow();
  }

  private static String points(long count) {
    return String.format(Locale.ROOT, count == 1 ? "%d point" : "%,d points", count);
  }

  private static String plain(double amount) {
    return Double.isFinite(amount)
        ? new BigDecimal(amount, new MathContext(15)).stripTrailingZeros().toPlainString()
        : "inf";
  }
}
