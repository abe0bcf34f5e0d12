package io.temperedot.internal.solver.exchange;

/**
 * What the rows of a sharded problem respond to.
 *
 * @param columns the columns' potentials
 * @param quota the price of a quota; NaN if there is none, or it is not known
 */
public record Prices(double[] columns, double quota) {}
