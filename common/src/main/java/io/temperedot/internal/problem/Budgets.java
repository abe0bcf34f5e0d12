package io.temperedot.internal.problem;

import java.io.Serializable;
import java.util.List;

/**
 * The limits that take a problem out of the network of flows: sizes, budgets, and sources that may
 * not be split.
 *
 * @param size what a unit of a pair takes of its target's bounds
 * @param gap the search may stop within this share of the optimum
 * @param sources the columns that amounts name, each by position. Shards hold their own
 */
public record Budgets(
    boolean unsplit,
    Amount size,
    List<Budget> list,
    double gap,
    double[][] sources,
    double[][] targets) {
  /** Where a pair's number is found. */
  public enum Of {
    MASS,
    PAIR,
    SOURCE,
    TARGET
  }

  /** A number for each pair: 1, or else the one in the column at this place. */
  public record Amount(Of of, int place) implements Serializable {
    public static final Amount MASS = new Amount(Of.MASS, 0);
  }

  /**
   * Bounds on the sum of mass × amount, which may be infinite.
   *
   * @param key tells which of the bounds a pair counts against, from 0. With {@link Amount#MASS}
   *     there is only one
   */
  public record Budget(Amount amount, Amount key, double[] least, double[] most)
      implements Serializable {}

  /** Whether the targets' bounds are on sizes, and not on mass. */
  public boolean sized() {
    return size.of != Of.MASS;
  }
}
