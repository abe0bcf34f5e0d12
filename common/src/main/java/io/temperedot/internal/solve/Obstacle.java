package io.temperedot.internal.solve;

/**
 * Rows or columns that weigh more than all their partners: Hall's condition fails, so no plan
 * exists. Thrown, as it ends the iterations from any depth.
 */
final class Obstacle extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean ofColumns;
  private final int[] members;
  private final double weight;
  private final double reachable;

  Obstacle(boolean ofColumns, int[] members, double weight, double reachable) {
    super(null, null, false, false);
    this.ofColumns = ofColumns;
    this.members = members;
    this.weight = weight;
    this.reachable = reachable;
  }

  boolean ofColumns() {
    return ofColumns;
  }

  int[] members() {
    return members;
  }

  double weight() {
    return weight;
  }

  double reachable() {
    return reachable;
  }
}
