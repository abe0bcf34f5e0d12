package io.temperedot.internal.verify;

import io.temperedot.internal.option.Terms;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Some points of a side as the result has them, by their positions in the inputs. */
final class StoredSide implements Serializable {
  static final String COLUMNS = "weight mass potential min max bottleneck used";

  private static final long serialVersionUID = 1;

  final Role role;
  final Ids ids;

  /** Whether the result has exactly these points. Otherwise nothing else here may be used. */
  final boolean complete;

  private final IdIndex index;
  private final Batch stored;
  private final Claims claims;

  /** What the inputs ask for: the weights, and any minima and maxima. */
  private final double[][] asked;

  /** What a unit costs by which a sum is under its minimum; +∞ if none may be. */
  private final double falling;

  /** What a unit earns towards a set amount. */
  private final double earning;

  /** Under a ratio, what a source's last place costs if it is empty; otherwise 0. */
  private final double placePrice;

  /**
   * What a side adds to a proof. Those of its parts add up.
   *
   * @param terms of the bound, and then the sum of their sizes
   * @param largest the size of any potential
   * @param scales by which the result's weights and bounds differ from the inputs'
   * @param whole whether the inputs' weights and bounds are all whole numbers
   * @param needed the minima of the sources in the bottleneck
   * @param room what the targets that those reach can take
   * @param least the minima of all points
   */
  record Totals(
      double terms,
      double size,
      double largest,
      double[] scales,
      boolean whole,
      double needed,
      double room,
      double unmatched,
      double least)
      implements Serializable {
    Totals plus(Totals more) {
      return new Totals(
          terms + more.terms,
          size + more.size,
          Math.max(largest, more.largest),
          new double[] {Math.min(scales[0], more.scales[0]), Math.max(scales[1], more.scales[1])},
          whole && more.whole,
          needed + more.needed,
          room + more.room,
          unmatched + more.unmatched,
          least + more.least);
    }
  }

  StoredSide(
      Role role, SidePoints given, List<Batch> parts, Terms terms, Claims claims, double price) {
    this.role = role;
    this.claims = claims;
    ids = given.ids();
    index = IdIndex.ofText(ids);
    Batch all = Batch.joined(parts);
    int[] rows = new int[ids.size()];
    Arrays.fill(rows, -1);
    IntStream.range(0, all.size())
        .filter(k -> position(all, 0, k) != IdIndex.ABSENT)
        .forEach(k -> rows[position(all, 0, k)] = k);
    complete = all.size() == rows.length && !ArrayUtils.contains(rows, -1);
    stored = complete ? all.select(rows) : all;
    Terms.Asked wanted = terms.asked(role, given);
    double power = claims.flag("tempered-weights") ? 2 - claims.figure("t") : 1;
    double[] weights =
        Arrays.stream(wanted.weights()).map(weight -> Math.pow(weight, power)).toArray();
    // Default bounds are the weights, and are tempered with them.
    UnaryOperator<double[]> shown = bound -> bound == wanted.weights() ? weights : bound;
    Constraints.Bounds bounds = wanted.bounds().orElse(null);
    asked =
        bounds == null
            ? new double[][] {weights}
            : new double[][] {weights, shown.apply(bounds.least()), shown.apply(bounds.most())};
    double paid = claims.isFewest() ? price : claims.option("unmatched", Double.NaN);
    falling = role == Role.SOURCE && !Double.isNaN(paid) ? paid : Double.POSITIVE_INFINITY;
    placePrice =
        role == Role.SOURCE && claims.has("ratio")
            ? Double.isNaN(price) ? Double.POSITIVE_INFINITY : price
            : 0;
    earning = role == Role.SOURCE && claims.has("mass") ? price : 0;
  }

  /** The position of the point that a row names in one of its columns of ids. */
  int position(Batch rows, int column, int row) {
    return index.numberOf(Ids.textOf(rows.ids().get(column).get(row)));
  }

  /** −∞ for a point that takes no part, and +∞ for one that is said to have no allowed pair. */
  double[] potentials() {
    double[] given = stored.number("potential");
    return Vectors.of(
        ids.size(),
        k ->
            isLoner(k)
                ? Double.POSITIVE_INFINITY
                : most(k) > 0 ? claims.sign() * given[k] : Double.NEGATIVE_INFINITY);
  }

  /** Empty unless the bounds are on sizes. */
  double[] loads() {
    return stored.number("used");
  }

  /** Empty unless the side has a bottleneck. */
  boolean[] bottleneck() {
    boolean[] marked = new boolean[role == Role.SOURCE && claims.isFewest() ? ids.size() : 0];
    IntStream.range(0, marked.length).forEach(k -> marked[k] = number("bottleneck", k) > 0);
    return marked;
  }

  /**
   * @param lowered by how much each potential must fall to exceed no cost; empty for none
   * @param contacts how much the pairs can carry that join each point to the bottleneck; empty for
   *     none
   * @param beyond a sum well beyond the whole plan
   */
  Totals totals(double[] lowered, double[] contacts, double beyond) {
    double[] potentials = potentials();
    double[] terms =
        Vectors.of(
            ids.size(),
            k -> term(k, potentials[k] - (lowered.length == 0 ? 0 : lowered[k]), beyond));
    boolean[] marked = bottleneck();

    DoubleSummaryStatistics scales = scales();
    return new Totals(
        Arrays.stream(terms).sum(),
        Arrays.stream(terms).map(Math::abs).sum(),
        Arrays.stream(potentials).filter(Double::isFinite).map(Math::abs).max().orElse(0),
        new double[] {scales.getMin(), scales.getMax()},
        Arrays.stream(asked)
            .flatMapToDouble(Arrays::stream)
            .allMatch(amount -> amount == Math.rint(amount)),
        Vectors.sum(marked.length, k -> marked[k] ? least(k) : 0),
        Vectors.sum(contacts.length, k -> Math.min(contacts[k], most(k))),
        Vectors.sum(marked.length, k -> Math.max(0, least(k) - number("mass", k))),
        Vectors.sum(marked.length, this::least));
  }

  /**
   * Amounts that are equal at 0 or +∞ have any scale, and so have those that underflow when scaled.
   */
  private DoubleSummaryStatistics scales() {
    DoubleSummaryStatistics scales = new DoubleSummaryStatistics();
    List<String> names = List.of("weight", "min", "max");
    for (int column = 0; column < asked.length; column++) {
      for (int k = 0; k < ids.size(); k++) {
        double shown = number(names.get(column), k);
        double given = asked[column][k];
        boolean tiny = shown < Double.MIN_NORMAL && given < 1e-200;
        if (!tiny && !(shown == given && Double.isInfinite(given))) {
          scales.accept(shown / given);
        }
      }
    }
    return scales;
  }

  private double number(String column, int k) {
    double[] values = stored.number(column);
    return values.length == 0 ? Double.NaN : values[k];
  }

  /**
   * A weight is taken as its sum. That is known to meet it, after any scaling to the other total.
   */
  double least(int k) {
    return asked.length > 1
        ? number("min", k)
        : claims.flag(role + "-capacity") ? 0 : number("mass", k);
  }

  private boolean isLoner(int k) {
    return claims.flag("full") && number("mass", k) == 0;
  }

  double most(int k) {
    double room = claims.flag(role + "-capacity") ? number("weight", k) : 0;
    return asked.length > 1 ? number("max", k) : Math.max(room, number("mass", k));
  }

  /** What a sum pays beside the costs of its pairs. */
  private double penalty(double least, double sum) {
    return (sum < least && Double.isFinite(falling) ? falling * (least - sum) : 0) - earning * sum;
  }

  /**
   * A point's term of the bound: the least that any allowed sum pays at a potential, less what its
   * own sum pays in penalties. A missing maximum is put well beyond the whole plan, which by
   * convexity proves as much.
   */
  private double term(int k, double potential, double beyond) {
    if (most(k) == 0 || isLoner(k)) {
      return 0;
    }
    if (placePrice > 0) {
      DoubleUnaryOperator paid =
          sum -> sum == most(k) ? 0 : placePrice * (most(k) - sum) * (most(k) - sum + 1) / 2;
      return IntStream.rangeClosed(0, (int) most(k))
              .mapToDouble(sum -> potential * sum + paid.applyAsDouble(sum))
              .min()
              .orElseThrow()
          - paid.applyAsDouble(number("mass", k));
    }
    double least = least(k);
    double lowest = Double.POSITIVE_INFINITY;
    for (double sum :
        new double[] {Double.isFinite(falling) ? 0 : least, least, Math.min(most(k), beyond)}) {
      lowest = Math.min(lowest, potential * sum + penalty(least, sum));
    }
    return lowest - penalty(least, number("mass", k));
  }
}
