package io.temperedot.internal.strip;

import java.io.Serializable;
import java.util.ArrayList;

/**
 * The partial result that most passes need: some vectors over the columns, some over the rows, and
 * some totals. Column vectors and totals add up. Row vectors join end to end, so a strip sends only
 * its own rows.
 */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 1;

  /** Adds one strip to a tally. */
  public interface Step<S> extends Serializable {
    void add(Tally tally, S strip);
  }

  private final double[][] columns;
  private final double[] totals;
  private final ArrayList<double[][]> rows = new ArrayList<>();

  private Tally(int columnVectors, int width, int totalCount) {
    columns = new double[columnVectors][width];
    totals = new double[totalCount];
  }

  /** A pass that fills so many column vectors of the given width, and so many totals. */
  public static <S> Pass<S, Tally> pass(int columnVectors, int width, int totals, Step<S> step) {
    return new Pass<>() {
      @Override
      public Tally start() {
        return new Tally(columnVectors, width, totals);
      }

      @Override
      public void add(Tally partial, S strip) {
        step.add(partial, strip);
      }

      @Override
      public void merge(Tally earlier, Tally later) {
        for (int k = 0; k < columnVectors; k++) {
          addInto(earlier.columns[k], later.columns[k]);
        }
        addInto(earlier.totals, later.totals);
        earlier.rows.addAll(later.rows);
      }
    };
  }

  /** A pass that only collects row vectors. */
  public static <S> Pass<S, Tally> rowPass(Step<S> step) {
    return pass(0, 0, 0, step);
  }

  /** The k-th column vector, to read or to add to. */
  public double[] columns(int k) {
    return columns[k];
  }

  /** The totals, to read or to add to. */
  public double[] totals() {
    return totals;
  }

  /** Appends this strip's part of each row vector. */
  public void addRows(double[]... parts) {
    rows.add(parts);
  }

  /** The k-th row vector, whole. */
  public double[] rows(int k) {
    double[] whole = new double[rows.stream().mapToInt(parts -> parts[k].length).sum()];
    int at = 0;
    for (double[][] parts : rows) {
      System.arraycopy(parts[k], 0, whole, at, parts[k].length);
      at += parts[k].length;
    }
    return whole;
  }

  private static void addInto(double[] sums, double[] more) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += more[j];
    }
  }
}
