package io.temperedot.internal.problem;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a plan must keep to, beyond or in place of the weights. Amounts are in the weights' unit.
 *
 * @param sources bounds in place of the sources' weights
 * @param matching whether each pair carries at most 1, unless the rule says otherwise. All amounts
 *     are then whole
 * @param unmatchedPrice what a unit costs by which a source stays under its minimum; +∞ asks for as
 *     few such units as can be
 * @param mass how much to move in all
 */
public record Constraints(
    Optional<Bounds> sources,
    Optional<Bounds> targets,
    boolean matching,
    CostRule rule,
    OptionalDouble unmatchedPrice,
    OptionalDouble mass,
    Design design,
    Optional<Budgets> budgets) {

  /** The weights alone. */
  public static final Constraints NONE =
      new Constraints(
          Optional.empty(),
          Optional.empty(),
          false,
          CostRule.AS_GIVEN,
          OptionalDouble.empty(),
          OptionalDouble.empty());

  /** Constraints that a network of flows can hold. */
  public Constraints(
      Optional<Bounds> sources,
      Optional<Bounds> targets,
      boolean matching,
      CostRule rule,
      OptionalDouble unmatchedPrice,
      OptionalDouble mass) {
    this(sources, targets, matching, rule, unmatchedPrice, mass, Design.NONE);
  }

  public Constraints(
      Optional<Bounds> sources,
      Optional<Bounds> targets,
      boolean matching,
      CostRule rule,
      OptionalDouble unmatchedPrice,
      OptionalDouble mass,
      Design design) {
    this(sources, targets, matching, rule, unmatchedPrice, mass, design, Optional.empty());
  }

  /** Bounds in place of the targets' weights, and nothing else. */
  public static Constraints ofTargets(Bounds bounds) {
    return new Constraints(
        Optional.empty(),
        Optional.of(bounds),
        false,
        CostRule.AS_GIVEN,
        OptionalDouble.empty(),
        OptionalDouble.empty());
  }

  public Constraints with(Optional<Budgets> others) {
    return new Constraints(sources, targets, matching, rule, unmatchedPrice, mass, design, others);
  }

  /** The least and the most that each point's sum may be. The most may be +∞. */
  public record Bounds(double[] least, double[] most) implements Serializable {}

  /** A side's bounds on mass. Where the targets' are on sizes, any mass will do. */
  public Optional<Bounds> bounds(boolean ofTargets) {
    if (ofTargets && budgets.filter(Budgets::sized).isPresent()) {
      return targets.map(
          sized ->
              new Bounds(
                  new double[sized.most.length],
                  Vectors.filled(sized.most.length, Double.POSITIVE_INFINITY)));
    }
    return ofTargets ? targets : sources;
  }

  /** Whether as few units as possible are to stay unmatched. */
  public boolean fewestUnmatched() {
    return unmatchedPrice.orElse(0) == Double.POSITIVE_INFINITY;
  }
}
