package io.temperedot.internal.candidate;

import io.temperedot.internal.problem.Sides;
import java.io.Serializable;

/**
 * The pairs of the north-west corner plan. With them among the candidates, some plan always exists.
 *
 * @param steps row i has the columns from {@code steps[i]} to {@code steps[i + 1]}, both included
 */
record Staircase(int[] steps) implements Serializable {
  static Staircase of(Sides sides) {
    double[] rows = sides.rows().weights();
    double[] columns = sides.columns().weights();
    double scale = sides.columns().total() / sides.rows().total();
    int[] steps = new int[rows.length + 1];
    double sent = 0;
    double received = columns[0];
    for (int i = 0, j = 0; i < rows.length; i++) {
      sent += scale * rows[i];
      while (j < columns.length - 1 && received < sent) {
        received += columns[++j];
      }
      steps[i + 1] = j;
    }
    return new Staircase(steps);
  }
}
