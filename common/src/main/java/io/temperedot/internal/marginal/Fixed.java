package io.temperedot.internal.marginal;

/** Every sum must equal its weight. */
public record Fixed(double[] weights) implements Marginal {
  @Override
  public boolean isFixed() {
    return true;
  }

  @Override
  public double least(int k) {
    return weights[k];
  }

  @Override
  public double most(int k) {
    return weights[k];
  }

  @Override
  public double demand(int k, double potential, double sum) {
    return weights[k];
  }

  @Override
  public double value(int k, double potential) {
    return weights[k] * potential;
  }

  @Override
  public Marginal grouped(int[] members, int[] starts) {
    return new Fixed(Marginal.sums(weights, members, starts));
  }

  @Override
  public Bounded steps(double otherTotal) {
    return new Bounded(weights, new double[][] {weights}, new double[0], Double.NaN);
  }

  @Override
  public double settle(int k, double balancing, double rate) {
    return balancing;
  }
}
