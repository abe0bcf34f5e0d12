package io.temperedot.internal.solver;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Lowest;
import io.temperedot.internal.cost.Pricer;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.NorthWestCorner;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strip.Pass;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The unregularised optimum, with the potentials that prove it.
 *
 * @param links with masses in units
 * @param units the source total
 * @param marginals with any quota at its price
 * @param bound the dual objective: no plan has a lower cost and penalty together
 * @param tolerance reduced costs up to this are ties
 * @param components by row and then by column. A tie carries mass in some optimal plan only if both
 *     its ends have one label
 * @param resolved whether doubles hold the potentials well enough to prove the optimum
 */
record Vertex(
    LinkList links,
    double units,
    Marginals marginals,
    double[] rowPotentials,
    double[] columnPotentials,
    double bound,
    double tolerance,
    int[] components,
    boolean resolved) {

  /** The simplex's plan stands in when ties give any tempered one so many times the links. */
  private static final int TOO_MANY = 3;

  /** A row with so many times too many ties is counted no further. */
  private static final int TIES_COUNTED = 16;

  /** Whether a tempered plan with so many links is too far from what was asked for. */
  static boolean areTooMany(double links, Instance instance, Settings settings) {
    return links > TOO_MANY * settings.strength().value() * (double) instance.linkedPoints();
  }

  /** How many of a row's ties are worth counting. */
  static int tiesCounted(Instance instance, Settings settings) {
    return (int)
        Math.min(instance.columns().size(), TIES_COUNTED * TOO_MANY * settings.strength().value());
  }

  /** Whether ties give any tempered plan far too many links. It takes a pass. */
  boolean hasTooManyTies(Instance instance, Settings settings, Progress progress) {
    progress.countPass();
    return areTooMany(tiedPairs(instance, tiesCounted(instance, settings)), instance, settings);
  }

  /** Whether some vertex might have as many links as are asked for. */
  static boolean mayHaveLinks(Strength strength, Instance instance) {
    long points =
        IntStream.concat(
                Arrays.stream(instance.rowRepeats()), Arrays.stream(instance.columnRepeats()))
            .asLongStream()
            .sum();
    return strength instanceof Strength.Links
        && strength.value() * instance.linkedPoints() < points;
  }

  LowerBound proof() {
    return new LowerBound(bound, resolved);
  }

  /** Whether this one has so many links for each point, which leaves tempering no room. */
  boolean hasLinks(double each, Layout layout) {
    return each <= 1
        || each * layout.instance().linkedPoints()
            <= NorthWestCorner.split(links, layout, units).size();
  }

  /** The links' pairs, with the columns of each row ascending. */
  SparseCosts pairs() {
    return links.transposed(columnPotentials.length).transposed(rowPotentials.length).pairs();
  }

  /**
   * About how many links any tempered plan has at least, since it spreads over all tied pairs and
   * repeated points. A row counts no more than {@code most} of its ties.
   */
  private double tiedPairs(Instance instance, int most) {
    Pricer pricer = instance.geometry().pricer(columnPotentials);
    double[] f = rowPotentials;
    int[] labels = components;
    int[] rowRepeats = instance.rowRepeats();
    int[] columnRepeats = instance.columnRepeats();
    double margin = tolerance;
    Pass.Adder<double[], CostStrip> counter =
        (count, strip) -> {
          Pricer.Cursor cursor = pricer.open(strip);
          Lowest ties = new Lowest();
          for (int i = strip.firstRow(); i < strip.firstRow() + strip.rows(); i++) {
            cursor.next();
            ties.reset(most, f[i] + margin);
            cursor.offerTo(ties);
            for (int k = 0; k < ties.size(); k++) {
              int j = ties.position(k);
              count[0] +=
                  labels[i] == labels[f.length + j] ? (double) rowRepeats[i] * columnRepeats[j] : 0;
            }
          }
        };
    return instance.costs().reduce("count ties", Pass.sums(1, counter))[0];
  }
}
