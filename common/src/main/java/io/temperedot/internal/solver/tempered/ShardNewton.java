package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.CostScale;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.NotConverged;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.exchange.Exchange;
import io.temperedot.internal.solver.exchange.Prices;
import io.temperedot.internal.solver.start.SampleStart;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/** The sparse tempered optimum of rows that lie in shards, from a start that is near. */
public final class ShardNewton implements PriceSearch.Solver {
  private final Sharded sharded;
  private final Progress progress;
  private final Settings asked;
  private final Exchange exchange;
  private final boolean knowsTies;
  private final Supplier<CostScale> scale;
  public final ShardDual dual;

  /** Takes no pass yet. If the exchange has reached the optimum, its ties are counted. */
  public ShardNewton(
      Sharded sharded,
      Settings settings,
      Progress progress,
      Exchange exchange,
      Supplier<CostScale> scale) {
    this.sharded = sharded;
    this.progress = progress;
    this.exchange = exchange;
    this.scale = scale;
    asked = settings;
    knowsTies = exchange.isOptimal();
    double[] optimum = knowsTies ? exchange.prices().columns() : new double[0];
    dual = new ShardDual(sharded, settings, progress, optimum, exchange.tolerance());
  }

  /**
   * Solves from a sample's tempered prices. Empty if it has none, or if the steps crawl, as they do
   * where repeated rows make the dual turn sharply.
   */
  public Optional<PriceSearch.Priced> attempt(SampleStart sample) {
    dual.insistOnProgress();
    try {
      return sample.tempered().map(prices -> from(prices, sample.lambda()));
    } catch (NotConverged slow) {
      if (progress.exhausted()) {
        throw slow;
      }
      return Optional.empty();
    }
  }

  /** Solves from some prices, and from a λ that may be NaN. */
  public PriceSearch.Priced from(Prices prices, double lambda) {
    double price = Double.isNaN(prices.quota()) ? exchange.prices().quota() : prices.quota();
    Guess guess = new Guess(prices.columns(), SparseCosts.empty(0), lambda, true);
    return PriceSearch.find(sharded.outline(), price, asked, guess, this);
  }

  /** Keeps the guess's λ if that gives about the links that are asked for. */
  @Override
  public Fit solve(Instance priced, Settings settings, Guess guess) {
    NewtonSolver solver = new NewtonSolver(priced, settings, progress, dual);
    double goal = NewtonSolver.goal(priced, settings);
    double[] start =
        Arrays.stream(guess.potentials()).map(g -> Double.isFinite(g) ? g : 0).toArray();
    if (settings.strength() instanceof Strength.Lambda given) {
      return solver.solve(given.value(), start, goal);
    }
    boolean byRadius = settings.strength() instanceof Strength.Radius;
    double lambda = guess.lambda();
    if (Double.isNaN(lambda)) {
      // Row solves alone give the first estimate.
      double gap = Double.isNaN(scale.get().gap()) ? 1 : scale.get().gap();
      Settings counted =
          byRadius ? settings.with(new Strength.Links(SparseNewton.USUAL_LINKS)) : settings;
      double rough = SparseNewton.roughLambda(settings.t(), gap, start.length);
      lambda = search(priced, counted, 1 / gap).estimate(solver, rough, start).lambda();
    }
    double countable = byRadius ? goal : Math.max(goal, SparseNewton.COUNTABLE);
    Fit found = search(priced, settings, lambda).find(solver, lambda, start, countable, true).fit();
    return solver.solve(found.lambda(), found.potentials(), goal).with(found.remark());
  }

  @Override
  public double taken(Instance instance, Fit fit) {
    return dual.taken(fit);
  }

  private LambdaSearch search(Instance priced, Settings settings, double anchor) {
    double allowed =
        priced.geometry().isComplete()
            ? (double) Arrays.stream(priced.rowRepeats()).asLongStream().sum()
                * Arrays.stream(priced.columnRepeats()).sum()
            : scale.get().allowed();
    long points = sharded.rows() + priced.columns().size();
    LambdaSearch.Counting counting = new LambdaSearch.Counting(dual::count, knowsTies, points);
    return new LambdaSearch(priced, settings, counting, anchor, allowed);
  }
}
