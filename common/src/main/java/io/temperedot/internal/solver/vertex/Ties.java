package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.strip.Pass;
import java.io.Serializable;
import java.util.function.IntBinaryOperator;
import java.util.function.ToDoubleBiFunction;

/**
 * Counts the pairs that tie in the unregularised optimum. Any tempered plan spreads over them and
 * over repeated points, so it has about as many links at least.
 *
 * @param margin reduced costs up to this are ties
 * @param most a row counts no more of its ties
 */
public record Ties(Pricer pricer, int[] columnRepeats, double margin, int most)
    implements Serializable {
  /** The simplex's plan stands in when ties give any tempered one so many times the links. */
  private static final int TOO_MANY = 3;

  /** A row with so many times too many ties is counted no further. */
  private static final int COUNTED = 16;

  /** Whether a tempered plan with so many links is too far from what was asked for. */
  public static boolean areTooMany(double links, Instance instance, Settings settings) {
    return links > TOO_MANY * settings.strength().value() * (double) instance.linkedPoints();
  }

  /** How many of a row's ties are worth counting. */
  public static int worthCounting(Instance instance, Settings settings) {
    return (int)
        Math.min(instance.columns().size(), COUNTED * TOO_MANY * settings.strength().value());
  }

  /** Of resident rows. Only the ties that some optimal plan uses count. */
  public static double of(Vertex vertex, Instance instance, int most) {
    Ties ties =
        new Ties(
            instance.geometry().pricer(vertex.columnPotentials()),
            instance.columnRepeats(),
            vertex.tolerance(),
            most);
    double[] f = vertex.rowPotentials();
    int[] labels = vertex.components();
    int[] repeats = instance.rowRepeats();
    Pass.Adder<double[], CostStrip> counter =
        (count, strip) ->
            count[0] +=
                ties.in(
                    strip,
                    (i, cursor) -> f[i],
                    (i, j) -> labels[i] == labels[f.length + j] ? repeats[i] : 0);
    return instance.costs().reduce("count ties", Pass.sums(1, counter))[0];
  }

  /** Of rows in shards, at the columns' potentials and the price of any quota. */
  public static double of(
      Sharded sharded, double[] potentials, double price, double margin, int most) {
    Ties ties =
        new Ties(
            sharded.outline().geometry().pricer(potentials),
            sharded.outline().columnRepeats(),
            margin,
            most);
    Pass.Adder<double[], Shard> counter =
        (count, shard) -> {
          Marginal side = shard.marginal().atPrice(price);
          Lowest best = new Lowest();
          count[0] +=
              ties.in(
                  shard.costs(),
                  (i, cursor) -> {
                    best.reset(1);
                    cursor.offerTo(best);
                    return side.clamp(i, best.least());
                  },
                  (i, j) -> side.weights()[i] > 0 ? 1 : 0);
        };
    return sharded.shards().reduce("count ties", Pass.sums(1, counter))[0];
  }

  private double in(
      CostStrip strip,
      ToDoubleBiFunction<Integer, Pricer.Cursor> potential,
      IntBinaryOperator rowCopies) {
    Pricer.Cursor cursor = pricer.open(strip);
    Lowest ties = Lowest.ofAnyUnderTheBar();
    double count = 0;
    for (int i = strip.firstRow(); i < strip.firstRow() + strip.rows(); i++) {
      cursor.next();
      ties.reset(most, potential.applyAsDouble(i, cursor) + margin);
      cursor.offerTo(ties);
      for (int k = 0; k < ties.size(); k++) {
        count +=
            (double) rowCopies.applyAsInt(i, ties.position(k)) * columnRepeats[ties.position(k)];
      }
    }
    return count;
  }
}
