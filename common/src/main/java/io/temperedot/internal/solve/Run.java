package io.temperedot.internal.solve;

import io.temperedot.internal.dual.Iterate;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** One solve's settings and counters. */
final class Run {
  /** Ends a solve that is out of iterations, or that gains nothing more. */
  static final class GaveUp extends RuntimeException {
    private static final long serialVersionUID = 1;

    GaveUp() {
      super(null, null, false, false);
    }
  }

  /** Turns the state of a solve into a point to resume from. */
  interface Snapshots {
    Start of(double lambda, double[] potentials, int iterations);
  }

  final Settings settings;
  final Workers workers;
  final List<String> notes = new ArrayList<>();
  private final Observer observer;
  private final Snapshots snapshots;
  private final DoubleStream.Builder errors = DoubleStream.builder();
  private final int earlierIterations;
  private int iterations;
  private int passes;
  private boolean warm;
  private String phase = "";
  private double lambda = Double.NaN;
  private double error = Double.NaN;

  Run(
      Settings settings,
      Workers workers,
      Observer observer,
      Snapshots snapshots,
      int earlierIterations) {
    this.settings = settings;
    this.workers = workers;
    this.observer = observer;
    this.snapshots = snapshots;
    this.earlierIterations = earlierIterations;
    if (settings.strength() instanceof Strength.Lambda given) {
      lambda = given.value();
    }
  }

  /**
   * What the iterations aim at. It leaves room for the rounding of the written plan, and keeps
   * capacities far more closely than the tolerance asks.
   */
  double goal() {
    double tolerance = settings.tolerance();
    return settings.targetCapacity()
        ? Math.min(0.9 * tolerance, Math.max(1e-3 * tolerance, 1e-12))
        : 0.9 * tolerance;
  }

  void phase(String name) {
    if (!name.equals(phase)) {
      phase = name;
      observer.phase(name);
    }
  }

  /** Counts a reading of all costs. */
  void countPass() {
    passes++;
  }

  void countPassesOf(Run other) {
    passes += other.passes;
  }

  void reached(double atLambda, double marginalError) {
    lambda = atLambda;
    error = marginalError;
  }

  /** Counts an iteration, and gives up if it was the last one allowed and fell short. */
  void countIteration(double atLambda, Iterate point, double aim) {
    if (iterations == settings.maxIterations()) {
      throw new GaveUp();
    }
    iterations++;
    reached(atLambda, point.error());
    errors.add(error);
    observer.iteration(
        iterations(), error, () -> snapshots.of(atLambda, point.potentials(), iterations()));
    if (iterations == settings.maxIterations() && error > Math.max(aim, settings.tolerance())) {
      throw new GaveUp();
    }
  }

  /** Notes that the solve starts from given potentials. */
  void startsWarm() {
    warm = true;
  }

  /** Whether the potentials that it started from are those of an earlier result. */
  boolean followsResult() {
    return warm && earlierIterations == 0;
  }

  boolean exhausted() {
    return iterations == settings.maxIterations();
  }

  /** Those of this run, and those before the checkpoint that it resumed. */
  int iterations() {
    return earlierIterations + iterations;
  }

  double error() {
    return error;
  }

  double lambda() {
    return lambda;
  }

  Solution solution(
      Solution.Status status,
      String message,
      Optional<Plan> plan,
      Optional<Proof> proof,
      Runnable release) {
    return new Solution(
        status,
        message,
        lambda,
        iterations(),
        passes,
        error,
        errors.build().toArray(),
        plan,
        proof,
        release);
  }
}
