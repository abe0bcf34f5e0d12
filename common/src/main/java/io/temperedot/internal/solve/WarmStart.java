package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.candidate.Survey;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns earlier potentials, some of them unknown, into potentials for every column. */
final class WarmStart {
  private WarmStart() {}

  /** Empty if nothing is known. */
  static Optional<double[]> of(Start start, Layout layout, Scene scene, Run run) {
    boolean transposed = layout.transposed();
    double[] rows =
        Layout.pick(
            transposed ? start.targetPotentials() : start.sourcePotentials(),
            layout.rowPositions());
    double[] known =
        Layout.pick(
            transposed ? start.sourcePotentials() : start.targetPotentials(),
            layout.columnPositions());
    Marginal columns = scene.sides().columns();
    if (Stream.of(rows, known).flatMapToDouble(Arrays::stream).noneMatch(Double::isFinite)) {
      return Optional.empty();
    }
    boolean lacking =
        IntStream.range(0, known.length)
            .anyMatch(j -> columns.weights()[j] > 0 && !Double.isFinite(known[j]));
    double[] guesses = new double[known.length];
    Settings settings = run.settings;
    // Where potentials are in the unit of cost, a new column starts as far from its cheapest row as
    // the others are.
    if (lacking
        && (settings.t() == 1
            || (settings.solver() == Settings.Solver.EXACT
                && settings.objective() == Settings.Objective.EXPECTED))) {
      run.countPass();
      double[] minima = Survey.columnMinima(scene, rows);
      Arrays.setAll(guesses, j -> Double.isFinite(minima[j]) ? minima[j] : 0);
    }
    double offset =
        IntStream.range(0, known.length)
            .mapToDouble(j -> known[j] - guesses[j])
            .filter(Double::isFinite)
            .average()
            .orElse(0);
    double[] potentials = new double[known.length];
    Arrays.setAll(
        potentials, j -> columns.clamp(Double.isFinite(known[j]) ? known[j] : guesses[j] + offset));
    return Optional.of(potentials);
  }
}
