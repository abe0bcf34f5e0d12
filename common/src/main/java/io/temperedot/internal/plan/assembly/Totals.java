package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.function.Function;

/** The sums of a plan, from one pass over the entries that are written, in the entries' unit. */
final class Totals implements Serializable {
  private static final long serialVersionUID = 1;

  /** Nearer to t = 1 than this, the divergence needs expm1. */
  private static final double NEAR_ONE = 1e-3;

  /** A plan of shorter rows is summed before the vector kernels would have been compiled. */
  private static final int LONG_ROW = 256;

  /**
   * One strip's vectors over its rows.
   *
   * @param minima the lowest cost − column potential, if the row was made from its costs
   * @param cheapest the lowest cost, likewise; NaN if only some of them were seen
   */
  record ByRow(
      double[] masses, double[] links, double[] potentials, double[] minima, double[] cheapest)
      implements Serializable {}

  final double[] columnMasses;
  final double[] columnLinks;
  double expectedCost;
  double measuredCost;

  /** Σ P × {@link Tempered#divergenceRate}, which for equal totals is the divergence. */
  double divergence;

  private final ArrayList<ByRow> rows = new ArrayList<>();

  Totals(int columns) {
    columnMasses = new double[columns];
    columnLinks = new double[columns];
  }

  /**
   * Sums a plan.
   *
   * @param total the source total in the unit of the masses
   * @param potentials the columns', with −∞ where there is no weight
   */
  static Totals of(
      Strips<MassStrip> plan, Marginals marginals, double total, double t, double[] potentials) {
    return plan.reduce(
        "summarise",
        Pass.<MassStrip, Totals>of(
            () -> new Totals(potentials.length),
            (totals, strip) -> totals.new Adder(marginals, total, t, potentials).add(strip),
            (earlier, later) -> earlier.addAll(later)));
  }

  /** A vector over all rows. */
  double[] byRow(Function<ByRow, double[]> vector) {
    return Vectors.joined(rows, vector);
  }

  double mass() {
    return Arrays.stream(columnMasses).sum();
  }

  /** Lets go of the vectors over the rows. */
  void forgetRows() {
    rows.clear();
  }

  void addAll(Totals later) {
    Vectors.addInto(columnMasses, later.columnMasses);
    Vectors.addInto(columnLinks, later.columnLinks);
    expectedCost += later.expectedCost;
    measuredCost += later.measuredCost;
    divergence += later.divergence;
    rows.addAll(later.rows);
  }

  private final class Adder {
    private final double[] rowWeights;
    private final double logTotal;
    private final Tempered tempered;
    private final double[] potentials;
    private final double[] logWeights;
    private final double[] columnPowers;
    private final Row row = new Row();
    private double[] logs = {};

    Adder(Marginals marginals, double total, double t, double[] potentials) {
      this.potentials = potentials;
      rowWeights = marginals.rows().weights();
      logTotal = Math.log(total);
      tempered = new Tempered(t);
      logWeights = Arrays.stream(marginals.columns().weights()).map(Math::log).toArray();
      columnPowers =
          Arrays.stream(logWeights).map(log -> Math.exp((tempered.star() - 1) * log)).toArray();
    }

    void add(MassStrip strip) {
      int size = strip.rows();
      ByRow part =
          new ByRow(
              new double[size],
              new double[size],
              new double[size],
              new double[size],
              new double[size]);
      MassStrip.Cursor cursor = strip.cursor();
      for (int k = 0; k < size; k++) {
        int place = k;
        double weight = rowWeights[strip.firstRow() + k];
        part.potentials[k] = cursor.read(strip.firstRow() + k, row);
        part.links[k] = row.length;
        if (weight > 0) {
          part.masses[k] = addEntries(Math.log(weight));
          cursor.costs().ifPresent(costs -> findMinima(costs, part, place));
        }
      }
      rows.add(part);
    }

    private Kernels kernels() {
      return row.length < LONG_ROW ? Kernels.scalar() : Kernels.chosen();
    }

    private double addEntries(double logWeight) {
      if (logs.length < row.values.length) {
        logs = new double[row.values.length];
      }
      double[] masses = row.values;
      int[] columns = row.columns;
      System.arraycopy(masses, 0, logs, 0, row.length);
      kernels().log(logs, row.length);
      double mass = 0;
      double cost = 0;
      double entropy = 0;
      for (int k = 0; k < row.length; k++) {
        columnMasses[columns[k]] += masses[k];
        columnLinks[columns[k]]++;
        mass += masses[k];
        cost += masses[k] * row.costs[k];
        logs[k] -= logTotal + logWeight + logWeights[columns[k]];
        entropy += masses[k] * logs[k];
      }
      expectedCost += cost;
      if (tempered.t() == 1) {
        measuredCost += cost;
        divergence += entropy;
      } else {
        addTempered(logWeight);
      }
      return mass;
    }

    /** From log(P/R), since P^s = P (P/R)^(s−1) R^(s−1). */
    private void addTempered(double logWeight) {
      double excess = tempered.star() - 1;
      boolean near = Math.abs(excess) < NEAR_ONE;
      double sum = 0;
      for (int k = 0; k < row.length; k++) {
        sum += near ? row.values[k] * tempered.divergenceRate(logs[k]) : 0;
        logs[k] = Math.min(700, excess * logs[k]);
      }
      kernels().exp(logs, row.length);
      double cost = 0;
      for (int k = 0; k < row.length; k++) {
        sum += near ? 0 : row.values[k] * (logs[k] - 1) / (tempered.t() - 1);
        cost += row.values[k] * logs[k] * columnPowers[row.columns[k]] * row.costs[k];
      }
      measuredCost += cost * Math.exp(excess * logWeight);
      divergence += sum;
    }

    private void findMinima(RowCursor costs, ByRow part, int place) {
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
      part.minima[place] = least;
      part.cheapest[place] = costs.isPartial() ? Double.NaN : cheapest;
    }
  }
}
