package io.temperedot.internal.plan;

import java.util.OptionalDouble;

/** What is proved of the optimum: no plan costs less than the value. */
public sealed interface LowerBound {
  /** Some plan reaches the value. */
  record Optimum(double cost) implements LowerBound {}

  /** The optimum may lie anywhere between the value and the cost of the plan that was found. */
  record Proved(double cost) implements LowerBound {}

  /**
   * Nothing is known, as where a side is relaxed and there is no linear problem behind the plan.
   */
  record None() implements LowerBound {}

  static LowerBound of(double cost, boolean reached) {
    return reached ? new Optimum(cost) : new Proved(cost);
  }

  default OptionalDouble value() {
    if (this instanceof Optimum optimum) {
      return OptionalDouble.of(optimum.cost);
    }
    return this instanceof Proved proved ? OptionalDouble.of(proved.cost) : OptionalDouble.empty();
  }
}
