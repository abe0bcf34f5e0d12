package io.temperedot.internal.problem;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.problem.Budgets.Amount;
import io.temperedot.internal.problem.Budgets.Budget;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Budgets on mass for disjoint sets of targets, which statisticians call fine balance (Rosenbaum,
 * Ross and Silber, 2007). Each set is one more node of the network, so the simplex still applies.
 *
 * @param ofColumns whether the targets are the columns
 * @param sets each target's, in the order of the layout
 * @param bounds on what each set receives, as shares of the source total
 */
public record TargetSets(boolean ofColumns, int[] sets, Bounded bounds) {
  /** Whether a problem's budgets are all of this kind, and the resident simplex is to solve it. */
  public static boolean suit(Problem problem, Settings settings, Demands demands) {
    Constraints constraints = problem.constraints();
    List<Budget> list = constraints.budgets().map(Budgets::list).orElse(List.of());
    if (list.isEmpty()
        || constraints.budgets().get().unsplit()
        || constraints.budgets().get().sized()
        || settings.solver() != Settings.Solver.SIMPLEX
        || problem.shards().isPresent()
        || constraints.fewestUnmatched()
        || (constraints.targets().isEmpty() && !settings.targetCapacity())) {
      return false;
    }
    Amount key = list.get(0).key();
    double[] least = joined(list, Budget::least, Math::max);
    double[] most = joined(list, Budget::most, Math::min);
    double units = demands.units() / demands.unit();
    return key.of() != Budgets.Of.SOURCE
        && list.stream().allMatch(one -> one.amount().equals(Amount.MASS) && one.key().equals(key))
        && IntStream.range(0, least.length)
            .allMatch(
                k ->
                    Math.max(0, least[k]) <= most[k]
                        && !(least[k] * units % 1 > 0 || most[k] * units % 1 > 0));
  }

  /** Those of a layout whose problem {@link #suit suits}, and whose targets are not merged. */
  public static TargetSets of(Layout layout) {
    Budgets budgets = layout.problem().constraints().budgets().orElseThrow();
    Amount key = budgets.list().get(0).key();
    boolean ofColumns = !layout.transposed();
    double unit = layout.demands().unit();
    double[] least = joined(budgets.list(), Budget::least, Math::max);
    double[] most = joined(budgets.list(), Budget::most, Math::min);
    return new TargetSets(
        ofColumns,
        Arrays.stream(layout.axis(ofColumns).members())
            .map(j -> key.equals(Amount.MASS) ? 0 : (int) budgets.targets()[key.place()][j])
            .toArray(),
        Bounded.between(
            Vectors.filled(least.length, 1),
            Vectors.of(least.length, k -> Math.max(0, least[k]) / unit),
            Vectors.of(most.length, k -> most[k] / unit)));
  }

  /** The tightest bound on each key. */
  private static double[] joined(
      List<Budget> list, Function<Budget, double[]> bounds, DoubleBinaryOperator tighter) {
    return Vectors.of(
        list.stream().mapToInt(one -> one.least().length).min().orElse(0),
        k -> list.stream().mapToDouble(one -> bounds.apply(one)[k]).reduce(tighter).orElseThrow());
  }

  /** Each set's sum of a number of its targets. */
  public double[] sums(double[] ofTargets) {
    double[] sums = new double[bounds.size()];
    IntStream.range(0, sets.length).forEach(j -> sums[sets[j]] += ofTargets[j]);
    return sums;
  }

  /**
   * Some limits cannot all hold. Each has 1 if its maximum is among them, and −1 if its minimum is.
   */
  public static final class Conflict extends RuntimeException {
    private static final long serialVersionUID = 1;

    public final double[] ofSets;
    public final double[] ofTargets;

    public Conflict(double[] ofSets, double[] ofTargets) {
      super(null, null, false, false);
      this.ofSets = ofSets;
      this.ofTargets = ofTargets;
    }
  }
}
