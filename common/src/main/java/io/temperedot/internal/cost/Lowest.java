package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Row;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Keeps the entries with the lowest values among those offered. Ties go to the lower position. */
public final class Lowest {
  private int capacity;
  private int size;
  private double[] values = {};
  private double[] costs = {};
  private int[] positions = {};
  private double bar;

  /** Makes a number from a row's lowest entries. */
  public interface Reader extends Serializable {
    double read(int row, Lowest lowest);
  }

  /**
   * Reads the lowest reduced costs of each row of a strip.
   *
   * @param search finds them, for a strip of points; without it the rows are read whole
   */
  public static double[] ofRows(
      CostStrip strip,
      double[] potentials,
      @Nullable PointSearch search,
      int count,
      Reader reader) {
    double[] results = new double[strip.rows()];
    Lowest lowest = new Lowest();
    RowCursor costs = search == null ? strip.cursor() : null;
    for (int k = 0; k < results.length; k++) {
      lowest.reset(count);
      if (search != null) {
        search.find(((PointCosts) strip).rowPoints().point(strip.firstRow() + k), lowest);
      } else if (costs != null && costs.next()) {
        lowest.offerRow(costs, potentials);
      }
      results[k] = reader.read(strip.firstRow() + k, lowest);
    }
    return results;
  }

  /** Replaces a row's entries by these, and leaves room for so many more. */
  public void copyTo(Row row, int room) {
    row.reset(size + room);
    for (int k = 0; k < size; k++) {
      row.add(positions[k], costs[k], values[k]);
    }
  }

  /** Forgets all entries, and keeps so many from now on. */
  public void reset(int count) {
    capacity = count;
    size = 0;
    bar = Double.MAX_VALUE;
    if (values.length < count) {
      values = new double[count];
      costs = new double[count];
      positions = new int[count];
    }
  }

  /** No entry with a value above this can get in. It is finite, so +∞ never does. */
  public double bar() {
    return bar;
  }

  /** Whether some entry may have been turned away. */
  public boolean full() {
    return size == capacity;
  }

  public int size() {
    return size;
  }

  /** The value of the k-th entry kept, in no order. */
  public double value(int k) {
    return values[k];
  }

  public double cost(int k) {
    return costs[k];
  }

  public int position(int k) {
    return positions[k];
  }

  /** The lowest value, or +∞. */
  public double least() {
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < size; k++) {
      least = values[k] < least ? values[k] : least;
    }
    return least;
  }

  /** Offers the reduced costs, cost − potential, of a whole row. */
  public void offerRow(RowCursor row, double[] potentials) {
    int[] columns = row.columns();
    double[] rowCosts = row.costs();
    for (int k = 0; k < row.length(); k++) {
      double value = rowCosts[k] - potentials[columns[k]];
      if (value <= bar) {
        offer(value, columns[k], rowCosts[k]);
      }
    }
  }

  /** Offers an entry whose value is at most {@link #bar}. The entries form a max-heap. */
  public void offer(double value, int position, double cost) {
    int at;
    if (size < capacity) {
      at = size++;
      while (at > 0 && !above((at - 1) / 2, value, position)) {
        move((at - 1) / 2, at);
        at = (at - 1) / 2;
      }
    } else if (above(0, value, position)) {
      at = 0;
      for (int child = 1; child < size; child = 2 * at + 1) {
        if (child + 1 < size && above(child + 1, values[child], positions[child])) {
          child++;
        }
        if (!above(child, value, position)) {
          break;
        }
        move(child, at);
        at = child;
      }
    } else {
      return;
    }
    values[at] = value;
    positions[at] = position;
    costs[at] = cost;
    if (size == capacity) {
      bar = values[0];
    }
  }

  private boolean above(int k, double value, int position) {
    return values[k] > value || (values[k] == value && positions[k] > position);
  }

  private void move(int from, int to) {
    values[to] = values[from];
    positions[to] = positions[from];
    costs[to] = costs[from];
  }
}
