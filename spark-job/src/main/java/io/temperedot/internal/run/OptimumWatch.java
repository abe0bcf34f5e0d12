package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import java.util.function.Supplier;

/**
 * Tells whether a plan's lower bound is the unregularised optimum itself, as it is when the simplex
 * gave it. In doubt the answer is no.
 */
final class OptimumWatch implements Observer {
  /** The key of the summary. */
  static final String KEY = "optimal_cost";

  /** Within these sizes the solvers of dense plans run the simplex aside, unobserved. */
  private static final long SMALL_POINTS = 100_000;

  private static final double SMALL_WORK = 1e7;

  private final Observer next;
  private String phase = "";
  private boolean simplexRan;

  OptimumWatch(Observer next) {
    this.next = next;
  }

  @Override
  public void phase(String name) {
    phase = name;
    next.phase(name);
  }

  @Override
  public void iteration(int iteration, double marginalError, Supplier<Start> state) {
    simplexRan |= phase.equals("simplex");
    next.iteration(iteration, marginalError, state);
  }

  /** The optimum's cost per unit of source weight; NaN if only a bound is known. */
  double optimum(Problem problem, Settings settings, Plan plan) {
    double sources = problem.sourceWeights().length;
    double targets = problem.targetWeights().length;
    int dimensions = problem.costs() instanceof Costs.Points at ? at.sources()[0].length : 1;
    boolean small =
        sources + targets <= SMALL_POINTS && sources * targets * dimensions <= SMALL_WORK;
    boolean ran = settings.sparse() ? simplexRan : small;
    return ran && paysOnlyCosts(problem.constraints().unmatchedPrice().orElse(Double.NaN))
        ? plan.costLowerBound().orElse(Double.NaN)
        : Double.NaN;
  }

  /** With a price on the unmatched, the bound is only for plans that leave as many. */
  static boolean paysOnlyCosts(double unmatchedPrice) {
    return !Double.isFinite(unmatchedPrice);
  }
}
