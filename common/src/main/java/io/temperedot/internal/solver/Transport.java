package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/** Solves once. */
public final class Transport {
  private Transport() {}

  public static Solution solve(
      Problem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer) {
    return Session.solveOnce(problem, settings, workers, start, observer);
  }
}
