package io.temperedot.internal.plan;

import java.io.Serializable;
import java.util.List;

/**
 * What a plan uses of each limit. Where no whole plan was found, it is of the nearest one. Where no
 * plan exists, the limits that conflict are those with a price.
 *
 * @param targets by position
 * @param budgets in their order, each by key
 * @param mass the amount to move; it has no entry unless that is set
 */
public record Ledger(Account targets, List<Account> budgets, Account mass) implements Serializable {
  /**
   * Some limits of one kind.
   *
   * @param prices what raising each limit by one unit would save. A minimum's is not positive
   */
  public record Account(double[] least, double[] most, double[] used, double[] prices)
      implements Serializable {}
}
