package io.temperedot.internal.solver;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Instance;
import java.util.Optional;

/**
 * Where a solver starts.
 *
 * @param potentials the columns'
 * @param pairs worth trying first, since they are known to hold a plan; may be none
 * @param lambda that of an earlier tempered plan that the potentials are from; otherwise NaN
 * @param fromResult whether they are a finished result's, and not a checkpoint's or an estimate
 * @param accuracy how far the optimal potentials are thought to be; +∞ if that is not known
 * @param plan a vertex, or nearly one, for the simplex to start from. Its masses are shares of the
 *     source total
 */
public record Guess(
    double[] potentials,
    SparseCosts pairs,
    double lambda,
    boolean fromResult,
    double accuracy,
    Optional<LinkList> plan) {
  public Guess(double[] potentials, SparseCosts pairs, double lambda, boolean fromResult) {
    this(potentials, pairs, lambda, fromResult, Double.POSITIVE_INFINITY, Optional.empty());
  }

  public Guess within(double distance) {
    return new Guess(potentials, pairs, lambda, fromResult, distance, plan);
  }

  public Guess from(LinkList links) {
    return new Guess(potentials, pairs, lambda, fromResult, accuracy, Optional.of(links));
  }

  public static Guess nothing(Instance instance) {
    return of(instance, new double[instance.columns().size()]);
  }

  public static Guess of(Instance instance, double[] potentials) {
    return new Guess(potentials, SparseCosts.empty(instance.rows().size()), Double.NaN, false);
  }
}
