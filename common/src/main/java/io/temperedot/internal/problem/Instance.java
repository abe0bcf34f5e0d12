package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Coarsening;
import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A problem as the solvers see it: rows and columns, with weights over the source total.
 *
 * @param rowRepeats how many of the user's points each row stands for
 * @param units how many whole units the source total is, if all weights are whole; otherwise NaN
 * @param pairLimit how many of those units a pair may carry, or without them what share of the
 *     total; +∞ if any amount. The geometry knows any fraction of it that a pair has as its own
 */
public record Instance(
    Marginals marginals,
    Geometry geometry,
    int[] rowRepeats,
    int[] columnRepeats,
    double units,
    double pairLimit) {

  public Marginal rows() {
    return marginals.rows();
  }

  public Marginal columns() {
    return marginals.columns();
  }

  public Strips<CostStrip> costs() {
    return geometry.strips();
  }

  /** How many rows and columns there are. */
  public long points() {
    return (long) rows().size() + columns().size();
  }

  /** Whether this is a set against itself, whose unregularised optimum costs nothing. */
  public boolean isSymmetric() {
    return rows().isFixed()
        && columns().isFixed()
        && Double.isInfinite(pairLimit)
        && geometry.isSymmetric()
        && Arrays.equals(rows().weights(), columns().weights());
  }

  public boolean isWhole() {
    return !Double.isNaN(units);
  }

  /** The {@link #pairLimit} as a share of the source total. */
  public double pairShare() {
    return isWhole() ? pairLimit / units : pairLimit;
  }

  /** The units of a problem in which some of these points are merged. */
  double mergedUnits() {
    return units > Demands.SUMMED_UNITS && Double.isInfinite(pairLimit) ? Double.NaN : units;
  }

  /** The same costs under other marginals. */
  public Instance with(Marginals others) {
    return new Instance(others, geometry, rowRepeats, columnRepeats, units, pairLimit);
  }

  /** The same marginals under other costs. */
  Instance with(Geometry other) {
    return new Instance(marginals, other, rowRepeats, columnRepeats, units, pairLimit);
  }

  /** The same problem on merged neighbours. */
  public Instance coarsened(Coarsening coarsening) {
    Marginal rows = Axis.inRuns(rows(), coarsening.run(false)).ofGroups();
    Marginal columns = Axis.inRuns(columns(), coarsening.run(true)).ofGroups();
    return new Instance(
        new Marginals(rows, columns),
        coarsening.coarse(),
        ones(rows.size()),
        ones(columns.size()),
        mergedUnits(),
        pairLimit * coarsening.run(false) * coarsening.run(true));
  }

  /** The points that links are counted for: those of the side served in full, or of the larger. */
  public long linkedPoints() {
    long ofRows = repeated(rows(), rowRepeats);
    long ofColumns = repeated(columns(), columnRepeats);
    boolean rowsFull = isFilled(rows(), columns());
    if (marginals.relaxed() || rowsFull == isFilled(columns(), rows())) {
      return Math.max(ofRows, ofColumns);
    }
    return rowsFull ? ofRows : ofColumns;
  }

  /** Whether some vertex might have as many links as are asked for. */
  public boolean mayHaveVertexWith(Strength strength) {
    long points =
        Stream.of(rowRepeats, columnRepeats).flatMapToInt(Arrays::stream).asLongStream().sum();
    return strength instanceof Strength.Links
        && strength.value() * (double) linkedPoints() < (double) points;
  }

  /** Whether every point of a side must send or receive something. */
  private static boolean isFilled(Marginal side, Marginal other) {
    double room = Vectors.sum(side.size(), side::most);
    return room <= (1 + 1e-9) * Vectors.sum(other.size(), other::least)
        || IntStream.range(0, side.size()).allMatch(k -> side.least(k) > 0 || side.most(k) == 0);
  }

  private static long repeated(Marginal side, int[] repeats) {
    return IntStream.range(0, side.size())
        .mapToLong(k -> side.weights()[k] > Marginal.LIGHT ? repeats[k] : 0)
        .sum();
  }

  /** The repeats of so many points that stand for themselves. */
  public static int[] ones(int size) {
    int[] ones = new int[size];
    Arrays.fill(ones, 1);
    return ones;
  }
}
