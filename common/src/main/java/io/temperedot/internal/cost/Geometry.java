package io.temperedot.internal.cost;

import io.temperedot.internal.cost.point.Line;
import io.temperedot.internal.cost.point.Strata;
import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.pricing.RowScan;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The costs between the rows and the columns, however they are held. */
public interface Geometry extends AutoCloseable {
  Strips<CostStrip> strips();

  /** Finds each row's lowest cost − potential. A potential of −∞ rules its column out. */
  default Pricer pricer(double[] columnPotentials) {
    return new RowScan(columnPotentials);
  }

  /**
   * Each column's rows with the lowest cost − row potential.
   *
   * @param offered what the {@link #pricer} offered the columns on its way, if it read whole rows
   * @param bars the value that a column's picks must be below
   */
  default List<ColumnPicks> columnPicks(
      Supplier<ColumnPicks> offered, double[] rowPotentials, double[] bars, int each) {
    return List.of(offered.get());
  }

  /** The same problem with neighbours merged; empty if it is small, or has no neighbours. */
  default Optional<Coarsening> coarsen(double[] rowWeights, double[] columnWeights) {
    return Optional.empty();
  }

  /** Whether the costs follow from points, whose cheap pairs are local. */
  default boolean hasPoints() {
    return false;
  }

  /** Whether the rows are known to be the columns, at a cost that is a distance. */
  default boolean isSymmetric() {
    return false;
  }

  /** The points, if they lie in order on a line under a convex cost. */
  default Optional<Line> line() {
    return Optional.empty();
  }

  /**
   * The workers of rows whose runs are compact cells, which takes few dimensions; otherwise empty.
   */
  default Optional<Workers> orderedOn() {
    return Optional.empty();
  }

  /** The points, if sorting them tells which pairs are allowed. */
  default Optional<Strata> strata() {
    return Optional.empty();
  }

  /** Whether pairs differ in the most that they may carry. */
  default boolean hasOwnLimits() {
    return false;
  }

  /** The most that a pair may carry, as a fraction of the usual. The first call may take a pass. */
  default double limit(int row, int column) {
    return 1;
  }

  /** Whether every pair is known to be allowed. */
  default boolean isComplete() {
    return false;
  }

  /** About how many stored costs can be read in the time that pricing one row takes, at most. */
  double workPerRow();

  @Override
  void close();

  /** A stored matrix of values under a rule. Its own strips stay open. */
  static Geometry stored(Costs.Stored costs, CostRule rule, double entriesPerRow, Workers workers) {
    Strips<CostStrip> values = costs.strips();
    boolean asGiven = rule.equals(CostRule.AS_GIVEN) && costs.traits().sources().length == 0;
    Strips<CostStrip> strips = asGiven ? values : costs.under(rule, workers);
    return new Geometry() {
      private @Nullable SparseCosts limits;

      @Override
      public boolean hasOwnLimits() {
        return rule.most().varies();
      }

      @Override
      public double limit(int row, int column) {
        if (limits == null && hasOwnLimits()) {
          Pass.Reader<CostStrip, SparseCosts> reader = strip -> strip.limits().orElseThrow();
          limits = SparseCosts.joined(strips.reduce("gather the limits", Pass.listing(reader)));
        }
        return limits == null ? 1 : limits.valueAt(row, column);
      }

      @Override
      public Strips<CostStrip> strips() {
        return strips;
      }

      @Override
      public double workPerRow() {
        return entriesPerRow;
      }

      @Override
      public void close() {
        if (strips != values) {
          strips.close();
        }
      }
    };
  }
}
