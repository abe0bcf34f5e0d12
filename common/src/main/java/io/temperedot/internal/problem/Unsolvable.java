package io.temperedot.internal.problem;

import java.io.Serializable;

/** A problem that has no meaning under its settings. The caller puts the fault into words. */
public final class Unsolvable extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What is wrong. */
  public sealed interface Fault extends Serializable {}

  /** Both marginals are fixed, but their totals differ. */
  public record UnequalTotals(double sources, double targets) implements Fault {}

  /** The weights add up to more than a double holds. */
  public record Overflow() implements Fault {}

  /** A pair that gains something joins two points without a maximum. */
  public record Unbounded() implements Fault {}

  /** A matching has a pair whose limit is not whole. */
  public record FractionalLimit() implements Fault {}

  /** A full matching has a pair that costs less than 0. */
  public record Gain(double cost) implements Fault {}

  /** A negative cost where the formula has none, between the points at these positions. */
  public record Negative(int source, int target, double cost) implements Fault {}

  private final Fault fault;

  public Unsolvable(Fault fault) {
    super(fault.toString());
    this.fault = fault;
  }

  public Fault fault() {
    return fault;
  }
}
