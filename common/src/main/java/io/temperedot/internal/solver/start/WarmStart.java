package io.temperedot.internal.solver.start;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns earlier potentials, some of them unknown, into potentials for every column. */
public final class WarmStart {
  private WarmStart() {}

  /** Empty if nothing is known. */
  public static Optional<Guess> of(
      Start start, Layout layout, Settings settings, Progress progress) {
    Instance instance = layout.instance();
    double[] rows = layout.potentials(start, false);
    double[] known = layout.potentials(start, true);
    Marginal columns = instance.columns();
    if (Stream.of(rows, known).flatMapToDouble(Arrays::stream).noneMatch(Double::isFinite)) {
      return Optional.empty();
    }
    boolean lacking =
        IntStream.range(0, known.length)
            .anyMatch(j -> columns.weights()[j] > 0 && !Double.isFinite(known[j]));
    boolean inUnitOfCost =
        settings.t() == 1
            || (settings.solver() != Settings.Solver.SINKHORN
                && settings.objective() == Settings.Objective.EXPECTED);

    if (layout.sharded().isPresent()) {
      // The rows' potentials are not here, so a new column gets that of its neighbour.
      double neighbour = Arrays.stream(known).filter(Double::isFinite).findFirst().orElse(0);
      for (int j = 0; j < known.length; j++) {
        known[j] = Double.isFinite(known[j]) ? known[j] : neighbour;
        neighbour = known[j];
      }
      lacking = false;
    }
    // A new column starts as far from its cheapest row as the others are.
    double[] guesses =
        lacking && inUnitOfCost ? columnMinima(instance, rows, progress) : new double[known.length];
    double offset =
        IntStream.range(0, known.length)
            .mapToDouble(j -> known[j] - guesses[j])
            .filter(Double::isFinite)
            .average()
            .orElse(0);
    double[] potentials =
        Vectors.of(
            known.length,
            j -> columns.clamp(j, Double.isFinite(known[j]) ? known[j] : guesses[j] + offset));
    return Optional.of(
        new Guess(
            potentials,
            SparseCosts.empty(rows.length),
            start.lambda() > 0 ? start.lambda() : Double.NaN,
            start.iterations() == 0));
  }

  /** Each column's lowest cost less row potential, over the rows whose potential is known. */
  private static double[] columnMinima(Instance instance, double[] rows, Progress progress) {
    progress.countPass();
    double[] zeros = new double[instance.columns().size()];
    Pricing.Query query = Pricing.Query.minima(ColumnPicks.finite(rows), zeros, Double.MAX_VALUE);
    return Arrays.stream(Pricing.of(instance.geometry(), query).columnMinima())
        .map(minimum -> Double.isFinite(minimum) ? minimum : 0)
        .toArray();
  }
}
