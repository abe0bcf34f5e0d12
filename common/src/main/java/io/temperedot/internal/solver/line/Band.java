package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Line;
import java.util.stream.IntStream;

/**
 * The pairs that a plan may use: by row, a run of columns. Neither of its ends ever moves left.
 *
 * @param first a row's first column
 * @param beyond the column after its last
 */
record Band(int[] first, int[] beyond) {
  /** All allowed pairs. */
  static Band of(Line line) {
    return new Band(line.reach(false), line.reach(true));
  }

  boolean holds(int row, int column) {
    return row < first.length && first[row] <= column && column < beyond[row];
  }

  /**
   * The part of this band that lies within so many runs of a path through runs of its points.
   *
   * @param path by run of rows, the run of columns at which the path enters it
   */
  Band around(int[] path, int[] rowStarts, int[] columnStarts, int margin) {
    Band near = new Band(first.clone(), beyond.clone());
    int columns = columnStarts.length - 1;
    for (int run = 0; run < path.length; run++) {
      int left = run < margin ? 0 : Math.max(0, path[run - margin] - margin);
      int right = run + margin + 1 < path.length ? path[run + margin + 1] + margin + 1 : columns;
      for (int i = rowStarts[run]; i < rowStarts[run + 1]; i++) {
        near.first[i] = Math.max(first[i], columnStarts[left]);
        near.beyond[i] = Math.min(beyond[i], columnStarts[Math.min(right, columns)]);
      }
    }
    return near;
  }

  /** Whether a path runs along an edge that a wider band lacks. If not, it is the best in both. */
  boolean confines(int[] path, Band wider) {
    return IntStream.range(0, path.length)
        .anyMatch(
            i ->
                (first[i] > wider.first[i] && path[i] <= first[i])
                    || (beyond[i] < wider.beyond[i]
                        && (i + 1 == path.length || path[i + 1] + 1 >= beyond[i])));
  }
}
