package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;

/**
 * Turns rows of a plan into entries in the user's terms.
 *
 * @param total the source total in the unit of the strips' masses
 * @param unit the source total in the user's unit
 */
record Entries(
    int[] rowPositions,
    int[] columnPositions,
    boolean transposed,
    double total,
    double unit,
    Tempered tempered,
    CostRule rule)
    implements Strips.Mapper<MassStrip, PlanStrip> {
  private static final int BATCH = 8192;

  /** The same for a strip whose rows are their own positions. */
  PlanStrip ofShard(MassStrip strip) {
    int[] own = IntStream.range(0, strip.rows()).toArray();
    return new Entries(own, columnPositions, transposed, total, unit, tempered, rule).apply(strip);
  }

  @Override
  public PlanStrip apply(MassStrip strip) {
    return new Part(this, strip);
  }

  private record Part(Entries entries, MassStrip strip) implements PlanStrip {
    @Override
    public long bytes() {
      return strip.bytes();
    }

    @Override
    public Iterator<Links> links() {
      return links(1);
    }

    @Override
    public Iterator<Links> links(int stride) {
      return entries.new Batches(strip, stride);
    }
  }

  private final class Batches implements Iterator<Links> {
    private final MassStrip.Cursor cursor;
    private final int stride;
    private final int end;
    private final int room;
    private final Row row = new Row();
    private int current;
    private int taken;

    Batches(MassStrip strip, int stride) {
      this.stride = stride;
      cursor = strip.cursor();
      current = strip.firstRow() - 1;
      end = strip.firstRow() + strip.rows();
      room = (int) Math.min(BATCH, (long) strip.rows() * columnPositions.length);
    }

    @Override
    public boolean hasNext() {
      while (taken == row.length && current + 1 < end) {
        if (++current % stride == 0) {
          cursor.read(current, row);
          taken = 0;
        }
      }
      return taken < row.length;
    }

    @Override
    public Links next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      int[] rows = new int[room];
      int[] columns = new int[room];
      double[] masses = new double[room];
      double[] rowCosts = new double[room];
      int size = 0;
      for (; size < room && hasNext(); size++, taken++) {
        rows[size] = rowPositions[current];
        columns[size] = columnPositions[row.columns[taken]];
        masses[size] = row.values[taken];
        rowCosts[size] = row.costs[taken];
      }
      double scale = unit / total;
      return new Links(
          Arrays.copyOf(transposed ? columns : rows, size),
          Arrays.copyOf(transposed ? rows : columns, size),
          Vectors.of(size, k -> masses[k] * scale),
          Vectors.of(size, k -> tempered.toCoSimplex(masses[k] / total)),
          Vectors.of(size, k -> rule.shown(rowCosts[k])));
    }
  }
}
