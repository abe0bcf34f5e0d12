package io.temperedot.internal.solver.start;

import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.CostScale;
import io.temperedot.internal.solver.NotConverged;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.solver.exchange.Exchange;
import io.temperedot.internal.solver.exchange.Prices;
import io.temperedot.internal.solver.exchange.SamplePlan;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.PriceSearch;
import io.temperedot.internal.solver.tempered.ShardNewton;
import io.temperedot.internal.solver.tempered.SparseNewton;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.solver.vertex.Ties;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/**
 * Where the solvers of a sharded problem start: what they found on a sample of the rows, which in
 * turn started from a smaller sample. The smallest is solved on the driver, as an ordinary problem.
 *
 * @param plain near the unregularised optimum's prices
 * @param plan the sample's, if it has one. The exchange that starts from here closes it
 * @param lambda NaN if none was found. Since R = r cᵀ, it gives all rows about the sample's links
 * @param tempered the prices at that λ, if they promise to be near those of all rows
 */
public record SampleStart(
    Prices plain, Optional<SamplePlan> plan, double lambda, Optional<Prices> tempered) {
  /** Each sample has about one row of so many, at most. */
  private static final int RUN = 24;

  /** A sample is solved until its cost is this near its bound, and its marginals this near. */
  private static final double GAP = 1e-4;

  private static final double TOLERANCE = 1e-4;

  /** Where a tempered plan is in sight, the sample's only has to leave room for a tight bound. */
  private static final double GAP_FOR_BOUND = Precision.TIGHT / 10;

  /** A sample that takes more iterations is of no help. */
  private static final int MOST_ITERATIONS = 100;

  public static SampleStart nothing(Sharded sharded) {
    Prices prices = new Prices(new double[sharded.outline().columns().size()], Double.NaN);
    return new SampleStart(prices, Optional.empty(), Double.NaN, Optional.empty());
  }

  /**
   * A sample tells nothing of stored costs, whose rows have no neighbours; nor where most rows stay
   * empty, since the few that are chosen are not in it.
   */
  public static SampleStart of(
      Sharded sharded,
      Settings settings,
      boolean tempers,
      DriverLimits limits,
      Workers workers,
      Progress progress) {
    Instance outline = sharded.outline();
    double wanted = Vectors.sum(outline.columns().size(), outline.columns()::most);
    if (sharded.points().isEmpty()
        || (!Strategy.samplesOptionalRows(wanted, outline.rows().total())
            && !outline.rows().isFixed())) {
      return nothing(sharded);
    }
    double excess = (double) sharded.rows() / limits.sampleRows();
    int levels = (int) Math.max(1, Math.ceil(Math.log(excess) / Math.log(RUN)));
    Settings rough = settings.within(Math.max(TOLERANCE, settings.tolerance()), MOST_ITERATIONS);
    int run = (int) Math.ceil(Math.pow(excess, 1.0 / levels));
    try (Sharded sample = sharded.sampled(run)) {
      return levels == 1
          ? onDriver(
              sharded,
              sample.gathered(new Threads(workers.parallelism())),
              run,
              rough,
              tempers,
              progress)
          : of(sample, settings, tempers, limits, workers, progress)
              .improvedOn(sample, run, limits, rough, progress);
    }
  }

  private static SampleStart onDriver(
      Sharded all,
      Sharded.Gathered sample,
      int run,
      Settings settings,
      boolean tempers,
      Progress progress) {
    Instance instance = sample.instance();
    Progress aside = progress.level(instance.points(), Settings.builder().build());
    Vertex vertex;
    try {
      vertex = ColdStart.optimum(instance, aside);
    } catch (HallViolation | NotConverged noHelp) { // A caliper may leave the sample no plan.
      return nothing(all);
    }
    SampleStart plain =
        new SampleStart(
            new Prices(vertex.columnPotentials(), vertex.marginals().price()),
            Optional.of(SamplePlan.of(vertex, sample, all, run)),
            Double.NaN,
            Optional.empty());
    if (!tempers
        || (settings.vertexAllowed()
            && Ties.areTooMany(
                Ties.of(vertex, instance, Ties.worthCounting(instance, settings)),
                instance,
                settings))) {
      return plain;
    }
    Instance priced = instance.with(instance.marginals().atPrice(plain.plain.quota()));
    try (SparseNewton newton =
        new SparseNewton(priced, settings, progress.level(instance.points(), settings))) {
      Optional<CostScale> scale =
          settings.strength() instanceof Strength.Lambda
              ? Optional.empty()
              : Optional.of(CostScale.of(priced, aside));

      Fit fit = newton.solve(vertex.guess(Double.NaN, false), Optional.of(vertex), scale);
      return plain.with(new PriceSearch.Priced(fit, plain.plain.quota()));
    } catch (NotConverged noHelp) {
      return plain;
    }
  }

  private SampleStart improvedOn(
      Sharded sample, int run, DriverLimits limits, Settings settings, Progress progress) {
    Progress aside = progress.level(sample.rows() + sample.outline().columns().size(), settings);
    SampleStart nearer = new SampleStart(plain, Optional.empty(), lambda, Optional.empty());
    try (Exchange exchange = new Exchange(sample, this, limits, aside)) {
      boolean feasible =
          exchange.improve(tempered.isPresent() ? GAP_FOR_BOUND : GAP, aside)
              && !exchange.hasStrandedRows();
      Optional<SamplePlan> reached =
          feasible ? Optional.of(SamplePlan.of(exchange, run)) : Optional.empty();
      nearer = new SampleStart(exchange.prices(), reached, lambda, Optional.empty());
      ShardNewton newton =
          new ShardNewton(sample, settings, aside, exchange, () -> CostScale.of(sample, aside));
      return feasible ? newton.attempt(this).map(nearer::with).orElse(nearer) : nearer;
    } catch (NotConverged noHelp) {
      return nearer;
    }
  }

  /**
   * A plan that is as sharp as ties allow hangs on the very optimum, so its prices are not kept.
   */
  private SampleStart with(PriceSearch.Priced found) {
    Fit fit = found.fit();
    boolean atFloor = fit.remark().filter(remark -> remark != Remark.MOST_LINKS).isPresent();
    return new SampleStart(
        plain,
        plan,
        fit.lambda(),
        Optional.of(new Prices(fit.potentials(), found.price())).filter(any -> !atFloor));
  }
}
