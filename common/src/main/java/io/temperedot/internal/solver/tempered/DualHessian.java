package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.Clique;
import io.temperedot.internal.optim.Graph;
import io.temperedot.internal.optim.Hessian;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The derivative of the column sums with respect to the column potentials, the rows staying solved.
 * If h is the derivative of a row's entries, the row adds diag(h) − gain × h hᵀ, where the gain is
 * 1/Σh for a fixed row and less otherwise. So this is a graph Laplacian plus a diagonal.
 */
public final class DualHessian implements Hessian {
  /** Rows longer than this are thinned before they go into the preconditioner's graph. */
  private static final int LONG_ROW = 32;

  private static final double SAMPLES = 12;

  /**
   * A row that outweighs all others in more than so many columns stays whole, as a hub. A random
   * tree does for a clique only where many others overlap it.
   */
  private static final int HUB = 4;

  /** How a stored row becomes h: its entries times the column factors, times {@code scale}. */
  public interface RowFactors extends Serializable {
    double scale(Matrix strip, int k);

    double gain(Matrix strip, int k);
  }

  private final Strips<Matrix> strips;
  private final double[] factors;
  private final RowFactors rows;
  private final Runnable release;
  private final double[] totals;
  private final double[] diagonal;
  private final double[] surplus;
  private final double[] widths;

  /** What a column's own condition adds to the diagonal, and a little against rounding. */
  private final double[] stiffness;

  /** Vectors over the columns: Σh, the diagonal, and the part of it that is no Laplacian's. */
  private record Diagonals(double[] totals, double[] diagonal, double[] surplus)
      implements Serializable {
    void addAll(Diagonals later) {
      Vectors.addInto(totals, later.totals);
      Vectors.addInto(diagonal, later.diagonal);
      Vectors.addInto(surplus, later.surplus);
    }
  }

  /** Takes one pass, for the diagonal. {@code release} runs at closing. */
  public DualHessian(
      Marginal columns,
      DualPoint point,
      Strips<Matrix> strips,
      double[] factors,
      RowFactors rows,
      Runnable release) {
    this.strips = strips;
    this.factors = factors;
    this.rows = rows;
    this.release = release;
    int width = factors.length;
    Diagonals found =
        strips.reduce(
            "diagonal",
            Pass.<Matrix, Diagonals>of(
                () -> new Diagonals(new double[width], new double[width], new double[width]),
                (sums, strip) -> addDiagonals(strip, factors, rows, sums),
                (earlier, later) -> earlier.addAll(later)));
    totals = found.totals;
    diagonal = found.diagonal;
    surplus = found.surplus;
    double[] own = Vectors.of(width, j -> columns.stiffness(j, point.position()[j]));
    Arrays.setAll(own, j -> Double.isFinite(own[j]) ? own[j] : 0);
    widths = Vectors.of(width, j -> totals[j] > 0 ? point.sums()[j] / totals[j] : Double.NaN);
    stiffness = Vectors.of(width, j -> own[j] + 1e-13 * totals[j]);
    Vectors.addInto(diagonal, stiffness);
    Vectors.addInto(surplus, stiffness);
  }

  private static void addDiagonals(
      Matrix strip, double[] factors, RowFactors rows, Diagonals sums) {
    double[] totals = sums.totals;
    double[] diagonal = sums.diagonal;
    double[] surplus = sums.surplus;
    Row row = new Row();
    for (int k = 0; k < strip.rows(); k++) {
      double gain = rows.gain(strip, k);
      double loose = 1 - gain * read(strip, k, factors, rows, row);
      for (int at = 0; at < row.length; at++) {
        int j = row.columns[at];
        double h = row.values[at];
        totals[j] += h;
        diagonal[j] += h * Math.max(0, 1 - gain * h);
        if (loose > 1e-12) {
          surplus[j] += h * loose;
        }
      }
    }
  }

  /** Fills in h and returns its sum. */
  private static double read(Matrix strip, int k, double[] factors, RowFactors rows, Row row) {
    strip.read(k, row);
    double scale = rows.scale(strip, k);
    double sum = 0;
    for (int at = 0; at < row.length; at++) {
      row.values[at] *= scale * factors[row.columns[at]];
      sum += row.values[at];
    }
    return sum;
  }

  /** The change of potential over which a column's sum changes by its own size. */
  @Override
  public double[] widths() {
    return widths;
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public double[] surplus() {
    return surplus;
  }

  /** One pass, in the shape of a Sinkhorn iteration. */
  @Override
  public double[] times(double[] x) {
    double[] scaled = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      scaled[j] = factors[j] * x[j];
    }
    RowFactors shape = rows;
    Pass.Adder<double[], Matrix> step =
        (sums, strip) ->
            strip.sweep(
                scaled,
                sums,
                (k, product) -> {
                  double scale = shape.scale(strip, k);
                  return scale * product * shape.gain(strip, k) * scale;
                });
    double[] product = strips.reduce("product", Pass.sums(x.length, step));
    for (int j = 0; j < x.length; j++) {
      product[j] = (totals[j] + stiffness[j]) * x[j] - factors[j] * product[j];
    }
    return product;
  }

  /** A graph with a few edges for each row, whose Laplacian is this one's in expectation. */
  @Override
  public Graph sample() {
    return strips.reduce("preconditioner", new Sampling(factors, rows, totals, diagonal));
  }

  @Override
  public void close() {
    release.run();
  }

  private record Sampling(double[] factors, RowFactors rows, double[] totals, double[] diagonal)
      implements Pass<Matrix, Graph> {
    @Override
    public Graph start() {
      return new Graph();
    }

    @Override
    public void add(Graph graph, Matrix strip) {
      Row row = new Row();
      Clique clique = new Clique(strip.firstRow());
      Lowest largest = new Lowest();
      for (int k = 0; k < strip.rows(); k++) {
        double sum = read(strip, k, factors, rows, row);
        if (rows.gain(strip, k) > 0 && ownedColumns(row) > HUB) {
          int hub = graph.hub();
          double share = rows.gain(strip, k) * sum;
          for (int at = 0; at < row.length; at++) {
            graph.add(hub, row.columns[at], share * row.values[at]);
          }
          continue;
        }
        // One entry that outweighs the others only follows the row, and sets no scale for them.
        double rest = row.length > LONG_ROW ? sum - row.max() : 0;
        clique.clear();
        // The largest entries always stay: in a sharp plan, weak ones are all that joins clusters.
        largest.reset(LONG_ROW / 2);
        for (int at = 0; row.length > LONG_ROW && at < row.length; at++) {
          if (-row.values[at] < largest.bar()) {
            largest.offer(-row.values[at], at, 0);
          }
        }
        for (int at = 0; at < row.length; at++) {
          int j = row.columns[at];
          double h = row.values[at];
          // An entry counts by its share of its row or its column, whichever is larger.
          double sure = row.length > LONG_ROW ? Math.min(rest, diagonal[j]) / SAMPLES : 0;
          if (h >= sure || -h < largest.bar()) {
            clique.add(j, h, 0);
          } else if (clique.random() * sure < h) {
            clique.add(j, sure, 0);
          }
        }
        clique.sample(rows.gain(strip, k), (a, tag, b, weight) -> graph.add(a, b, weight));
      }
    }

    /** How many columns' worth of the diagonal a row gives. Each column counts once in all. */
    private double ownedColumns(Row row) {
      double owned = 0;
      for (int at = 0; at < row.length; at++) {
        owned += row.values[at] / totals[row.columns[at]];
      }
      return owned;
    }

    @Override
    public void merge(Graph earlier, Graph later) {
      earlier.addAll(later);
    }
  }
}
