package io.temperedot.internal.plan;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A plan as a list of links, by row.
 *
 * @param masses in the order of the pairs, in any one unit
 */
public record LinkList(SparseCosts pairs, double[] masses) implements Serializable {
  private static final int STRIP_LINKS = 1 << 18;

  public int size() {
    return masses.length;
  }

  /** The list as strips. It is sent to the workers once. */
  public Strips<MassStrip> strips(double[] rowPotentials, Workers workers) {
    long rows = pairs.rows();
    int count = (int) Math.min(rows, Math.max(workers.parallelism(), size() / STRIP_LINKS));
    return workers.generate(
        count, k -> strip(rowPotentials, (int) (rows * k / count), (int) (rows * (k + 1) / count)));
  }

  /** The list as one strip. */
  public MassStrip strip(double[] rowPotentials) {
    return strip(rowPotentials, 0, pairs.rows());
  }

  private MassStrip strip(double[] rowPotentials, int from, int to) {
    return new MassStrip(from, to - from, 0, () -> (row, into) -> read(row, into, rowPotentials));
  }

  private double read(int row, Row into, double[] rowPotentials) {
    into.reset(pairs.starts()[row + 1] - pairs.starts()[row]);
    for (int at = pairs.starts()[row]; at < pairs.starts()[row + 1]; at++) {
      into.add(pairs.columns()[at], pairs.values()[at], masses[at]);
    }
    return rowPotentials[row];
  }

  /** The sum of each column, or else of each row. */
  public double[] sums(boolean ofColumns, int size) {
    double[] sums = new double[size];
    forEach((row, column, cost, mass) -> sums[ofColumns ? column : row] += mass);
    return sums;
  }

  /** Takes links. */
  public interface Visitor {
    void visit(int row, int column, double cost, double mass);
  }

  /** Lists the links by row. */
  public void forEach(Visitor visitor) {
    for (int row = 0; row < pairs.rows(); row++) {
      for (int at = pairs.starts()[row]; at < pairs.starts()[row + 1]; at++) {
        visitor.visit(row, pairs.columns()[at], pairs.values()[at], masses[at]);
      }
    }
  }

  /** The same links with rows and columns exchanged. */
  public LinkList transposed(int columns) {
    Builder built = new Builder();
    forEach((row, column, cost, mass) -> built.visit(column, row, cost, mass));
    return built.build(columns);
  }

  /** Takes links in any order of rows. Within a row they keep their order. */
  public static final class Builder implements Visitor {
    private int size;
    private int[] rows = {};
    private int[] columns = {};
    private double[] costs = {};
    private double[] masses = {};

    @Override
    public void visit(int row, int column, double cost, double mass) {
      if (size == rows.length) {
        int room = Math.addExact(size, size / 2 + 32);
        rows = Arrays.copyOf(rows, room);
        columns = Arrays.copyOf(columns, room);
        costs = Arrays.copyOf(costs, room);
        masses = Arrays.copyOf(masses, room);
      }
      rows[size] = row;
      columns[size] = column;
      costs[size] = cost;
      masses[size++] = mass;
    }

    public LinkList build(int rowCount) {
      int[] starts = new int[rowCount + 1];
      for (int k = 0; k < size; k++) {
        starts[rows[k] + 1]++;
      }
      Vectors.accumulate(starts);
      int[] next = starts.clone();
      int[] order = new int[size];
      int[] sorted = new int[size];
      for (int k = 0; k < size; k++) {
        int place = next[rows[k]]++;
        order[place] = k;
        sorted[place] = columns[k];
      }
      return new LinkList(
          new SparseCosts(0, starts, sorted, Vectors.pick(costs, order)),
          Vectors.pick(masses, order));
    }
  }
}
