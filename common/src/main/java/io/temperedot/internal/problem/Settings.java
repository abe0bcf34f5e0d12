package io.temperedot.internal.problem;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to solve. The caller has checked the values, and that some solver supports the combination.
 *
 * @param vertexAllowed whether the simplex's plan may stand in for a tempered one that cannot have
 *     as few links as are asked for
 * @param relaxSource ρ of the KL penalty on the source marginal; +∞ keeps the marginal fixed
 */
public record Settings(
    Solver solver,
    boolean vertexAllowed,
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

  /** The paper's seed and Sinkhorn, the optimum of its Theorems 2 and 3, or the plain optimum. */
  public enum Solver {
    SINKHORN,
    EXACT,
    SIMPLEX
  }

  /** Whether costs are paid on the plan or on the tempered plan. */
  public enum Objective {
    EXPECTED,
    MEASURED
  }

  /** Whether a side may miss its weights at a KL penalty. */
  public boolean relaxed() {
    return Double.isFinite(Math.min(relaxSource, relaxTarget));
  }

  /** Whether both marginals must equal the weights. */
  public boolean balanced() {
    return !targetCapacity && !relaxed();
  }

  /** Whether the plan is an optimum with a few links for each point. */
  public boolean sparse() {
    return solver == Solver.SIMPLEX
        || (solver == Solver.EXACT && objective == Objective.EXPECTED && t > 1);
  }

  /** Whether the longer side may stay in shards. */
  public boolean allowsShards() {
    return sparse() && !relaxed();
  }

  /** Whether the plan is confined to a seed with zeros. */
  public boolean confinedToSeed() {
    return objective == Objective.MEASURED ? t < 1 : t > 1 && solver == Solver.SINKHORN;
  }

  /** Weights as the plan must meet them. The paper's own are tempered, and are raised to 2 − t. */
  public double[] untempered(double[] weights) {
    return temperedWeights ? Vectors.of(weights.length, k -> Math.pow(weights[k], 2 - t)) : weights;
  }

  /** All that decides what the weights ask for. */
  public List<Object> weighting() {
    return List.of(normalize, temperedWeights ? t : 1, targetCapacity, relaxSource, relaxTarget);
  }

  /** The same with another strength. */
  public Settings with(Strength other) {
    return with(other, tolerance, maxIterations);
  }

  /** The same with other limits. */
  public Settings within(double otherTolerance, int otherMaxIterations) {
    return with(strength, otherTolerance, otherMaxIterations);
  }

  private Settings with(Strength other, double otherTolerance, int otherMaxIterations) {
    return new Settings(
        solver,
        vertexAllowed,
        objective,
        t,
        other,
        otherTolerance,
        otherMaxIterations,
        singlePrecision,
        normalize,
        temperedWeights,
        targetCapacity,
        relaxSource,
        relaxTarget);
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
      boolean vertexAllowed =
          solver == null
              && strength instanceof Strength.Links
              && objective == Objective.EXPECTED
              && Double.isInfinite(Math.min(relaxSource, relaxTarget));
      return new Settings(
          solver == null ? implied : solver,
          vertexAllowed,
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
