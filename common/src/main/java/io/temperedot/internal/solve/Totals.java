package io.temperedot.internal.solve;

import io.temperedot.internal.algebra.Tempered;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.seed.RowPlanner;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Tally;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The sums of a plan, from one pass over the entries that are written. Masses are over the source
 * total.
 */
record Totals(Tally tally, Sides sides, double t, double[] columnPotentials) {
  private static final int EXPECTED = 0;
  private static final int MEASURED = 1;
  private static final int DIVERGENCE = 2;
  private static final int BOUND = 3;
  private static final int PLAIN_BOUND = 4;

  /** Nearer to t = 1 than this, the divergence needs expm1. */
  private static final double NEAR_ONE = 1e-3;

  static Totals of(Fit fit, Sides sides, double t) {
    RowPlanner.Rule rule = fit.rule();
    double[] masked = sides.columns().masked(fit.potentials());
    Tally.Step<CostStrip> step =
        (tally, strip) -> new Adder(tally, sides, t, masked).add(strip, rule.planner());
    Tally tally = fit.pairs().reduce("summarise", Tally.pass(2, masked.length, 5, step));
    double[] potentials =
        Arrays.stream(masked).map(g -> Double.isFinite(g) ? g : Double.NaN).toArray();
    return new Totals(tally, sides, t, potentials);
  }

  double[] rowMasses() {
    return tally.rows(0);
  }

  double[] rowLinks() {
    return tally.rows(1);
  }

  double[] rowPotentials() {
    return tally.rows(2);
  }

  double[] columnMasses() {
    return tally.columns(0);
  }

  double[] columnLinks() {
    return tally.columns(1);
  }

  double mass() {
    return Arrays.stream(columnMasses()).sum();
  }

  double expectedCost() {
    return tally.totals()[EXPECTED];
  }

  double measuredCost() {
    return tally.totals()[MEASURED];
  }

  /** D in its general form, which for equal totals is the paper's. */
  double divergence() {
    double reference = sides.rows().total() * sides.columns().total();
    return tally.totals()[DIVERGENCE]
        + (sides.balanced() ? 0 : new Tempered(t).star() * (reference - mass()));
  }

  /**
   * Σ r min(M − g) + Σ c g. It bounds the unregularised cost if the pairs hold each row's minimum.
   * The same at g = 0 is often better for a seed, so it counts too when {@code allPairs} were read.
   */
  double lowerBound(boolean allPairs) {
    double[] weights = sides.columns().weights();
    double bound =
        tally.totals()[BOUND]
            + IntStream.range(0, weights.length)
                .filter(j -> weights[j] > 0)
                .mapToDouble(j -> weights[j] * columnPotentials[j])
                .sum();
    return allPairs ? Math.max(bound, tally.totals()[PLAIN_BOUND]) : bound;
  }

  private static final class Adder {
    private final Tally tally;
    private final Marginal rows;
    private final Tempered tempered;
    private final double[] potentials;
    private final double[] logWeights;
    private final double[] columnPowers;
    private final Row row = new Row();
    private double[] logs = {};

    Adder(Tally tally, Sides sides, double t, double[] potentials) {
      this.tally = tally;
      this.potentials = potentials;
      rows = sides.rows();
      tempered = new Tempered(t);
      logWeights = Arrays.stream(sides.columns().weights()).map(Math::log).toArray();
      columnPowers =
          Arrays.stream(logWeights).map(log -> Math.exp((tempered.star() - 1) * log)).toArray();
    }

    void add(CostStrip strip, RowPlanner planner) {
      double[][] byRow = new double[3][strip.rows()];
      for (RowCursor costs = strip.cursor(); costs.next(); ) {
        int k = costs.row() - strip.firstRow();
        byRow[2][k] = planner.plan(costs, row);
        byRow[1][k] = row.length;
        double weight = rows.weights()[costs.row()];
        if (weight > 0) {
          byRow[0][k] = addEntries(Math.log(weight));
          addBounds(costs, weight);
        }
      }
      tally.addRows(byRow);
    }

    private double addEntries(double logWeight) {
      if (logs.length < row.values.length) {
        logs = new double[row.values.length];
      }
      double[] masses = row.values;
      int[] columns = row.columns;
      System.arraycopy(masses, 0, logs, 0, row.length);
      Kernels.chosen().log(logs, row.length);
      double[] sums = tally.columns(0);
      double[] links = tally.columns(1);
      double mass = 0;
      double cost = 0;
      double entropy = 0;
      for (int k = 0; k < row.length; k++) {
        sums[columns[k]] += masses[k];
        links[columns[k]]++;
        mass += masses[k];
        cost += masses[k] * row.costs[k];
        logs[k] -= logWeight + logWeights[columns[k]];
        entropy += masses[k] * logs[k];
      }
      tally.totals()[EXPECTED] += cost;
      if (tempered.t() == 1) {
        tally.totals()[MEASURED] += cost;
        tally.totals()[DIVERGENCE] += entropy;
      } else {
        addTempered(logWeight);
      }
      return mass;
    }

    /** From log(P/R), since P^s = P (P/R)^(s−1) R^(s−1). */
    private void addTempered(double logWeight) {
      double excess = tempered.star() - 1;
      boolean near = Math.abs(excess) < NEAR_ONE;
      double divergence = 0;
      for (int k = 0; k < row.length; k++) {
        divergence += near ? row.values[k] * tempered.divergenceRate(logs[k]) : 0;
        logs[k] = Math.min(700, excess * logs[k]);
      }
      Kernels.chosen().exp(logs, row.length);
      double cost = 0;
      for (int k = 0; k < row.length; k++) {
        divergence += near ? 0 : row.values[k] * (logs[k] - 1) / (tempered.t() - 1);
        cost += row.values[k] * logs[k] * columnPowers[row.columns[k]] * row.costs[k];
      }
      tally.totals()[MEASURED] += cost * Math.exp(excess * logWeight);
      tally.totals()[DIVERGENCE] += divergence;
    }

    private void addBounds(RowCursor costs, double weight) {
      double least = Double.POSITIVE_INFINITY;
      double cheapest = Double.POSITIVE_INFINITY;
      int[] columns = costs.columns();
      double[] values = costs.costs();
      for (int k = 0; k < costs.length(); k++) {
        double reduced = values[k] - potentials[columns[k]];
        if (reduced < least) {
          least = reduced;
        }
        if (values[k] < cheapest) {
          cheapest = values[k];
        }
      }
      tally.totals()[BOUND] += weight * rows.clamp(least);
      tally.totals()[PLAIN_BOUND] += weight * rows.clamp(cheapest);
    }
  }
}
