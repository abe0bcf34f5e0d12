package io.temperedot.internal.regularizer;

/** A negative cost where the formula has no meaning. It travels from a task to the driver. */
public final class NegativeCost extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Where it is, among rows and columns. */
  public final int row;

  public final int column;
  public final double cost;

  NegativeCost(int row, int column, double cost) {
    super("Negative cost");
    this.row = row;
    this.column = column;
    this.cost = cost;
  }
}
