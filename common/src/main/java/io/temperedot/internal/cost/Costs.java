package io.temperedot.internal.cost;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.Transposition;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;

/** The costs of a whole problem, as a reader hands them over. */
public sealed interface Costs {
  Traits traits();

  /** The same values between points with these traits. */
  Costs with(Traits others);

  /** Every pair's cost under a rule, computed at each use. The caller closes the strips. */
  Strips<CostStrip> under(CostRule rule, Workers workers);

  /** What the {@link PairRules} read, by position. A side that stays in shards has none here. */
  record Traits(double[][] sources, double[][] targets) {
    /** For a problem without rules on pairs. */
    public static final Traits NONE = new Traits(new double[0][], new double[0][]);

    public double[][] of(boolean ofTargets) {
      return ofTargets ? targets : sources;
    }

    /** One side's traits, sent to the workers if there are any. */
    public Workers.Resident<double[][]> residentOn(Workers workers, boolean ofTargets) {
      double[][] side = of(ofTargets);
      return side.length == 0 ? new CostRule.Carried(side) : workers.resident(side);
    }
  }

  /**
   * A stored matrix. The strips cover all rows in order, and none is without rows.
   *
   * @param transposed whether the rows are the targets. The longer side should be the rows, since
   *     every pass broadcasts a vector over the columns
   * @param entries at most how many costs the strips hold
   */
  record Stored(Strips<CostStrip> strips, boolean transposed, long entries, Traits traits)
      implements Costs {
    public Stored(Strips<CostStrip> strips, boolean transposed, long entries) {
      this(strips, transposed, entries, Traits.NONE);
    }

    /** The same with the sources as rows. If they are not, the pairs are turned on the driver. */
    public Stored bySources(int sources, Workers workers) {
      return transposed
          ? new Stored(Transposition.of(strips, sources, workers), false, entries, traits)
          : this;
    }

    /** A matrix that may hold a cost for every pair. */
    public Stored(Strips<CostStrip> strips, boolean transposed) {
      this(strips, transposed, Long.MAX_VALUE);
    }

    @Override
    public Costs with(Traits others) {
      return new Stored(strips, transposed, entries, others);
    }

    @Override
    public Strips<CostStrip> under(CostRule rule, Workers workers) {
      double[][] ofRows = traits.of(transposed);
      rule.check(ofRows, Math.max(1, ofRows.length));
      Workers.Resident<double[][]> rows = traits.residentOn(workers, transposed);
      Workers.Resident<double[][]> columns = traits.residentOn(workers, !transposed);
      return strips.view(strip -> new CostRule.Ruled(strip, rule, rows, columns));
    }
  }

  /** Finite coordinates, one array for each point, all of one length. */
  record Points(double[][] sources, double[][] targets, Metric metric, Traits traits)
      implements Costs {
    public Points(double[][] sources, double[][] targets, Metric metric) {
      this(sources, targets, metric, Traits.NONE);
    }

    @Override
    public Costs with(Traits others) {
      return new Points(sources, targets, metric, others);
    }

    /** One side's points, with their traits. */
    public Cloud cloud(boolean ofTargets, CostRule rule) {
      return Cloud.of(ofTargets ? targets : sources, metric, rule, traits.of(ofTargets));
    }

    /** The sources are the rows, in the order given. */
    @Override
    public Strips<CostStrip> under(CostRule rule, Workers workers) {
      int most = PointCosts.denseRows(targets.length);
      return PointCosts.strips(cloud(false, rule), cloud(true, rule), most, workers);
    }
  }
}
