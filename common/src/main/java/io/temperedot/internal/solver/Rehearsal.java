package io.temperedot.internal.solver;

import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/**
 * Where the solvers of a lopsided problem start: what they found on a sample of the rows, which in
 * turn started from a smaller sample. The smallest is solved on the driver, as an ordinary problem.
 *
 * @param plain near the unregularised optimum's prices
 * @param lambda NaN if none was found. Since R = r cᵀ, it gives all rows about the sample's links
 * @param tempered the prices at that λ, if they promise to be near those of all rows
 */
record Rehearsal(Prices plain, double lambda, Optional<Prices> tempered) {
  /** Each sample has about one row of so many, at most. */
  private static final int RUN = 24;

  /** A sample is solved until its cost is this near its bound, and its marginals this near. */
  private static final double GAP = 1e-4;

  private static final double TOLERANCE = 1e-4;

  /** A sample that takes more iterations is of no help. */
  private static final int MOST_ITERATIONS = 100;

  static Rehearsal nothing(Sharded sharded) {
    return plain(new Prices(new double[sharded.outline().columns().size()], Double.NaN));
  }

  private static Rehearsal plain(Prices prices) {
    return new Rehearsal(prices, Double.NaN, Optional.empty());
  }

  /**
   * A sample tells nothing of stored costs, whose rows have no neighbours; nor where most rows stay
   * empty, since the few that are chosen are not in it.
   */
  static Rehearsal of(
      Sharded sharded, Settings settings, boolean tempers, DriverRoom room, Workers workers) {
    Instance outline = sharded.outline();
    double wanted = Vectors.sum(outline.columns().size(), outline.columns()::most);
    if (sharded.points().isEmpty()
        || (RUN * wanted < outline.rows().total() && !outline.rows().isFixed())) {
      return nothing(sharded);
    }
    double excess = (double) sharded.rows() / room.sampleRows();
    int levels = (int) Math.max(1, Math.ceil(Math.log(excess) / Math.log(RUN)));
    Settings rough = settings.within(Math.max(TOLERANCE, settings.tolerance()), MOST_ITERATIONS);
    try (Sharded sample = sharded.sampled((int) Math.ceil(Math.pow(excess, 1.0 / levels)))) {
      return levels == 1
          ? onDriver(sample.gathered(new Threads(workers.parallelism())), rough, tempers)
              .orElse(nothing(sharded))
          : of(sample, settings, tempers, room, workers).improvedOn(sample, room, rough);
    }
  }

  private static Optional<Rehearsal> onDriver(
      Instance instance, Settings settings, boolean tempers) {
    Progress aside = Progress.unobserved(Settings.builder().build());
    Vertex vertex;
    try {
      vertex = SimplexSolver.solve(instance, ColdStart.of(instance, aside), settings, aside);
    } catch (HallViolation | NotConverged noHelp) { // A caliper may leave the sample no plan.
      return Optional.empty();
    }
    Rehearsal plain = plain(new Prices(vertex.columnPotentials(), vertex.marginals().price()));
    if (!tempers
        || (settings.vertexAllowed() && vertex.hasTooManyTies(instance, settings, aside))) {
      return Optional.of(plain);
    }
    Instance priced = instance.with(instance.marginals().atPrice(plain.plain.quota()));
    try (SparseNewton newton = new SparseNewton(priced, settings, Progress.unobserved(settings))) {
      Optional<CostScale> scale =
          settings.strength() instanceof Strength.Lambda
              ? Optional.empty()
              : Optional.of(CostScale.of(priced, aside));
      Guess guess = new Guess(vertex.columnPotentials(), vertex.pairs(), Double.NaN, false);
      Fit fit = newton.solve(guess, Optional.of(vertex), scale);
      return Optional.of(plain.with(new PriceSearch.Priced(fit, plain.plain.quota())));
    } catch (NotConverged noHelp) {
      return Optional.of(plain);
    }
  }

  private Rehearsal improvedOn(Sharded sample, DriverRoom room, Settings settings) {
    Progress aside = Progress.unobserved(settings);
    Rehearsal nearer = new Rehearsal(plain, lambda, Optional.empty());
    try (Exchange exchange = new Exchange(sample, plain, room, settings, aside)) {
      boolean feasible = exchange.improve(GAP) && !exchange.hasStrandedRows();
      nearer = new Rehearsal(exchange.prices(), lambda, Optional.empty());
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
  private Rehearsal with(PriceSearch.Priced found) {
    Fit fit = found.fit();
    boolean atFloor = fit.remark().filter(remark -> remark != Remark.MOST_LINKS).isPresent();
    return new Rehearsal(
        plain,
        fit.lambda(),
        Optional.of(new Prices(fit.potentials(), found.price())).filter(any -> !atFloor));
  }
}
