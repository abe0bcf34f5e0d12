package io.temperedot.internal.drift;

import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.side.ColumnChunk;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a first reading finds of one group on one side.
 *
 * @param present by column, how many rows have a value
 * @param sample some of the rows, drawn at random
 * @param moments of all rows, if they were asked for
 */
public record Tally(
    Role side, GroupKey group, long rows, long[] present, List<ColumnChunk> sample, Moments moments)
    implements Serializable {
  static Tally none(Role side, GroupKey group) {
    return new Tally(side, group, 0, new long[0], new ArrayList<>(), new Moments(false));
  }

  static Tally of(Role side, ColumnChunk chunk, int[] drawn, boolean withMoments) {
    double[][] columns = chunk.columns();
    long[] present = new long[columns.length];
    for (int k = 0; k < columns.length; k++) {
      for (double value : columns[k]) {
        present[k] += Double.isNaN(value) ? 0 : 1;
      }
    }
    Moments moments = new Moments(false);
    for (int row : IntStream.range(0, withMoments ? chunk.rows() : 0).toArray()) {
      moments.add(Vectors.of(columns.length, k -> columns[k][row]), 1);
    }
    List<ColumnChunk> sample = new ArrayList<>();
    if (drawn.length > 0 && columns.length > 0) {
      sample.add(chunk.select(drawn));
    }
    return new Tally(side, chunk.group(), chunk.rows(), present, sample, moments);
  }

  /** How many rows have a value in a column. */
  public long present(int column) {
    return column < present.length ? present[column] : 0;
  }

  /** The rows of both. This one may not be used again. */
  Tally plus(Tally more) {
    int width = Math.max(present.length, more.present.length);
    int other = Math.min(present.length, more.present.length);
    if (other > 0 && other != width) {
      throw new InvalidInput(
          "Some points have %d coordinates, and others %d. Give all the same number.",
          width, other);
    }
    sample.addAll(more.sample);
    moments.merge(more.moments);
    long[] both = IntStream.range(0, width).mapToLong(k -> present(k) + more.present(k)).toArray();
    return new Tally(side, group, rows + more.rows, both, sample, moments);
  }

  Tally withoutSample() {
    return new Tally(side, group, rows, present, new ArrayList<>(), moments);
  }
}
