package io.temperedot.internal.solver;

import io.temperedot.internal.optim.Newton;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Counts a solve's iterations and passes, and tells the observer. */
public final class Progress {

  private final Settings settings;
  private final Observer observer;
  private final @Nullable Layout layout;
  private final DoubleStream.Builder errors = DoubleStream.builder();
  private final int earlierIterations;
  private final Map<String, String> strategy = new LinkedHashMap<>();
  private int iterations;
  private int passes;
  private long work;
  private String phase = "";
  private double lambda = Double.NaN;
  private double error = Double.NaN;
  private double[] latest = {};

  Progress(Settings settings, Observer observer, @Nullable Layout layout, int earlierIterations) {
    this.settings = settings;
    this.observer = observer;
    this.layout = layout;
    this.earlierIterations = earlierIterations;
  }

  /** For a solve that only serves another. */
  public static Progress unobserved(Settings settings) {
    return new Progress(settings, Observer.SILENT, null, 0);
  }

  /** The same under the default limits. */
  public static Progress aside() {
    return unobserved(Settings.builder().build());
  }

  /**
   * For a solve that serves this one, under limits of its own. The observer hears of it only as
   * details, which begin with the subject.
   */
  public Progress serving(String subject, Settings limits) {
    if (observer == Observer.SILENT) {
      return unobserved(limits);
    }
    Observer details =
        new Observer() {
          private String stage = subject;

          @Override
          public void phase(String name) {
            observer.detail(stage);
          }

          @Override
          public void detail(String text) {
            observer.detail(stage + ", " + text);
          }

          @Override
          public void iteration(int iteration, double marginalError, Supplier<Start> state) {
            stage = subject + ", step " + (iteration + 1);
            observer.detail(stage);
          }
        };
    return new Progress(limits, details, null, 0);
  }

  /** The same for a coarser version of the problem. */
  public Progress level(long points, Settings limits) {
    return serving(String.format(Locale.ROOT, "level of %,d points", points), limits);
  }

  /** Counts so many more pivots, sweeps or the like within an iteration, which may take long. */
  public void worked(long count, String unit) {
    work += count;
    if (observer != Observer.SILENT) {
      observer.detail(String.format(Locale.ROOT, "%s %,d", unit, work));
    }
  }

  /** Records a choice, as {@link Solution#strategy} lists them. A later one replaces it. */
  public void took(String choice, String way) {
    strategy.put(choice, way);
  }

  Map<String, String> strategy() {
    return strategy;
  }

  public void phase(String name) {
    if (!name.equals(phase)) {
      phase = name;
      work = 0;
      observer.phase(name);
    }
  }

  /** Newton's method, with each of its sweeps counted as work. */
  public Newton newton() {
    return new Newton(() -> worked(1, "sweep"));
  }

  /** Counts a reading of all costs. */
  public void countPass() {
    passes++;
  }

  void countPassesOf(Progress other) {
    passes += other.passes;
  }

  public void reached(double atLambda, double marginalError) {
    lambda = atLambda;
    error = marginalError;
  }

  /** Counts an iteration, and gives up if it was the last one allowed and fell short of the aim. */
  public void countIteration(
      double atLambda, double[] potentials, double marginalError, double aim) {
    if (exhausted()) {
      throw new NotConverged(Remark.OUT_OF_ITERATIONS);
    }
    iterations++;
    work = 0;
    latest = potentials;
    reached(atLambda, marginalError);
    errors.add(error);
    observer.iteration(
        iterations(),
        error,
        () -> Objects.requireNonNull(layout).start(atLambda, potentials, iterations()));
    if (exhausted() && error > Math.max(aim, settings.tolerance())) {
      throw new NotConverged(Remark.OUT_OF_ITERATIONS);
    }
  }

  public boolean exhausted() {
    return iterations == settings.maxIterations();
  }

  /** Those of this run, and those before the checkpoint that it resumed. */
  public int iterations() {
    return earlierIterations + iterations;
  }

  /** The column potentials of the last iteration. */
  double[] potentials() {
    return latest;
  }

  public int passes() {
    return passes;
  }

  double error() {
    return error;
  }

  double lambda() {
    return lambda;
  }

  /** The marginal error after each iteration. To be asked once. */
  double[] errors() {
    return errors.build().toArray();
  }
}
