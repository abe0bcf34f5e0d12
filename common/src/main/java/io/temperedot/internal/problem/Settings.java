package io.temperedot.internal.problem;

import java.io.Serializable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How to solve. The constructor refuses, as {@link InvalidInput}, what no solver supports.
 *
 * @param relaxSource ρ of the KL penalty on the source marginal; +∞ keeps the marginal fixed
 */
public record Settings(
    Solver solver,
    Objective objective,
    double t,
    Strength strength,
    double tolerance,
    int maxIterations,
    boolean singlePrecision,
    boolean normalize,
    boolean temperedWeights,
    boolean targetCapacity,
    double relaxSource,
    double relaxTarget)
    implements Serializable {

  /** The paper's seed and Sinkhorn, or the optimum of its Theorems 2 and 3. */
  public enum Solver {
    SINKHORN,
    EXACT
  }

  /** Whether costs are paid on the plan or on the tempered plan. */
  public enum Objective {
    EXPECTED,
    MEASURED
  }

  /** Checks each value, then the combination. */
  public Settings {
    if (!(t >= 0 && t < 2)) {
      throw new InvalidInput("--t must be at least 0 and below 2, but is %s. Try 1.5.", t);
    }
    if (!(strength.value() > 0 && Double.isFinite(strength.value()))) {
      throw new InvalidInput(
          "--%s must be a finite number above 0, but is %s.",
          strength.getClass().getSimpleName().toLowerCase(Locale.ROOT), strength.value());
    }
    if (!(tolerance > 0 && tolerance < 1)) {
      throw new InvalidInput("--tolerance must be between 0 and 1, but is %s.", tolerance);
    }
    if (maxIterations < 1) {
      throw new InvalidInput("--max-iterations must be at least 1, but is %d.", maxIterations);
    }
    if (!(relaxSource > 0 && relaxTarget > 0)) {
      throw new InvalidInput(
          "--relax-source and --relax-target must be above 0, but one is %s.",
          Math.min(relaxSource, relaxTarget));
    }
    if (solver == Solver.SINKHORN && strength instanceof Strength.Radius) {
      throw new InvalidInput("--radius needs the exact solver. Leave out --solver sinkhorn.");
    }
    if (targetCapacity && Double.isFinite(relaxTarget)) {
      throw new InvalidInput(
          "--target-capacity and --relax-target both set the targets' condition. Give one.");
    }
    boolean unequal = targetCapacity || Double.isFinite(Math.min(relaxSource, relaxTarget));
    if (unequal && t != 1 && (solver == Solver.SINKHORN || objective == Objective.MEASURED)) {
      throw new InvalidInput(
          "--target-capacity, --relax-source and --relax-target work with --solver exact"
              + " --objective expected at any t, and with Sinkhorn at --t 1. This run has the %s"
              + " solver and the %s cost at t = %s.",
          solver.name().toLowerCase(Locale.ROOT), objective.name().toLowerCase(Locale.ROOT), t);
    }
  }

  /** Whether both marginals must equal the weights. */
  public boolean balanced() {
    return !targetCapacity && Double.isInfinite(Math.min(relaxSource, relaxTarget));
  }

  /** A builder that holds the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects settings. Unless a solver is named, λ selects Sinkhorn and all else the exact one. */
  public static final class Builder {
    private @Nullable Solver solver;
    private Objective objective = Objective.EXPECTED;
    private double t = 1.5;
    private Strength strength = new Strength.Links(8);
    private double tolerance = 1e-6;
    private int maxIterations = 10_000;
    private boolean singlePrecision;
    private boolean normalize;
    private boolean temperedWeights;
    private boolean targetCapacity;
    private double relaxSource = Double.POSITIVE_INFINITY;
    private double relaxTarget = Double.POSITIVE_INFINITY;

    private Builder() {}

    public Builder solver(Solver value) {
      solver = value;
      return this;
    }

    public Builder objective(Objective value) {
      objective = value;
      return this;
    }

    public Builder t(double value) {
      t = value;
      return this;
    }

    public Builder strength(Strength value) {
      strength = value;
      return this;
    }

    public Builder tolerance(double value) {
      tolerance = value;
      return this;
    }

    public Builder maxIterations(int value) {
      maxIterations = value;
      return this;
    }

    public Builder singlePrecision(boolean value) {
      singlePrecision = value;
      return this;
    }

    public Builder normalize(boolean value) {
      normalize = value;
      return this;
    }

    public Builder temperedWeights(boolean value) {
      temperedWeights = value;
      return this;
    }

    public Builder targetCapacity(boolean value) {
      targetCapacity = value;
      return this;
    }

    public Builder relaxSource(double value) {
      relaxSource = value;
      return this;
    }

    public Builder relaxTarget(double value) {
      relaxTarget = value;
      return this;
    }

    public Settings build() {
      Solver implied = strength instanceof Strength.Lambda ? Solver.SINKHORN : Solver.EXACT;
      return new Settings(
          solver == null ? implied : solver,
          objective,
          t,
          strength,
          tolerance,
          maxIterations,
          singlePrecision,
          normalize,
          temperedWeights,
          targetCapacity,
          relaxSource,
          relaxTarget);
    }
  }
}
