package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.Boxes;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.FloatCloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strip.Row;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Pricing in many dimensions, for the Euclidean distance and multiples of its square. Products in
 * floats bound every pair's cost from both sides, several times faster than the costs are computed.
 * Only the pairs that the bounds cannot rule out get their true cost, so the same are found.
 *
 * <p>The rule never lowers a cost as the distance grows, so it turns bounds into bounds. The vector
 * filter before them knows only the charges, and the runs of columns that calipers leave open. It
 * passes over the blocks of columns whose {@link Boxes} are too far away.
 */
public record ScreenedScan(double[] potentials) implements Pricer {

  /** How many columns before the last row's best a scan begins. */
  private static final int LEAD = 128;

  /** Covers the rounding of a value to a float, and of one subtraction. */
  private static final double ROUNDING = 0x1p-21;

  /** Covers what floats lose by underflow. */
  private static final double TINY = 1e-30;

  /** One true cost takes as long as about so many in a row that is computed whole. */
  private static final int DEARER = 16;

  /** Whether a cloud's costs can be screened. */
  public static boolean suits(Cloud columns) {
    return (columns.metric().curvature() > 0 || columns.metric().equals(Metric.EUCLIDEAN))
        && columns.isDistance();
  }

  @Override
  public String search() {
    return "screen";
  }

  @Override
  public Cursor open(CostStrip strip) {
    return new Screening(PointCosts.of(strip), strip instanceof PointCosts);
  }

  private final class Screening implements Cursor {
    private final Kernels kernels = Kernels.chosen();
    private final PointCosts strip;
    private final Cloud columns;
    private final CostRule rule;
    private final boolean complete;
    private final FloatCloud floats;

    /** Turns a cost into the unit of the floats, or of their squares if it is a square. */
    private final double unit;

    private final ProductRows rows;
    private final double error;
    private final Filter byPotentials;

    /** By block of columns, a cost that none of this row's distances is under. */
    private final double[] nearest;

    /** Where the cost is a root, the offsets are lengths, and these stand in for the squares. */
    private final float @Nullable [] squares;

    private final int[] hits;
    private final Lowest upper = new Lowest();
    private @Nullable Filter byBars;
    private @Nullable PendingPicks pending;
    private int row;
    private double[] point = {};

    /** Where a scan begins: a little before the last row's best column, which is a neighbour's. */
    private int start;

    /** The time saved so far, in pairs of whole rows. In tight clusters the bounds save none. */
    private long saved;

    private @Nullable Cursor whole;

    Screening(PointCosts strip, boolean lasting) {
      this.strip = strip;
      columns = strip.columnPoints();
      rule = columns.rule();
      complete = columns.isComplete();
      floats = columns.inFloats();
      double curvature = columns.metric().curvature();
      unit = floats.scale() * (curvature > 0 ? floats.scale() / curvature : 1);
      rows = new ProductRows(strip, lasting);
      error = rows.error();
      squares = curvature > 0 ? null : new float[columns.size()];
      for (int j = 0; squares != null && j < squares.length; j++) {
        squares[j] = raised(0, floats.squares()[j]);
      }
      nearest = new double[floats.boxes().count()];
      byPotentials = new Filter(potentials);
      hits = new int[columns.size()];
      row = strip.firstRow() - 1;
      saved = 256L * columns.size();
    }

    @Override
    public void next() {
      point = strip.rowPoints().point(++row);
      saved += columns.size();
      boolean worthwhile = Double.isFinite(unit) && (saved > 0 || !rows.endsTile());
      if (whole == null && !(worthwhile && rows.next())) {
        int left = strip.firstRow() + strip.rows() - row;
        whole = new RowScan(potentials).open(new PointCosts(strip.rowPoints(), columns, row, left));
      }
      if (whole != null) {
        whole.next();
        return;
      }
      floats.boxes().squaredGaps(point, nearest);
      for (int block = 0; block < nearest.length; block++) {
        nearest[block] = columns.metric().costOf(nearest[block]);
      }
    }

    /** First finds a bar from upper bounds alone, so that few true costs are needed. */
    @Override
    public void offerTo(Lowest lowest) {
      if (whole != null) {
        whole.offerTo(lowest);
        return;
      }
      upper.reset(lowest.capacity(), lowest.bar());
      int count = screen(0, start, screen(start, hits.length, 0));
      double least = Double.POSITIVE_INFINITY;
      for (int k = 0; k < count; k++) {
        int j = hits[k];
        if (bound(j, -1) - potentials[j] <= upper.bar()) {
          double cost = cost(j);
          if (cost - potentials[j] <= lowest.bar()) {
            lowest.offer(cost - potentials[j], j, cost);
          }
          start = cost - potentials[j] < least ? Math.max(0, j - LEAD) : start;
          least = Math.min(least, cost - potentials[j]);
        }
      }
    }

    /**
     * Adds the columns of a range that may be under the bar to so many hits, and lowers the bar.
     */
    private int screen(int from, int to, int earlier) {
      int count = earlier;
      for (int j = from; (j = byPotentials.next(upper.bar(), j, to)) < to; j++) {
        hits[count++] = j;
        double most = bound(j, 1) - potentials[j];
        if (most < upper.bar()) {
          upper.offer(most, j, 0);
        }
      }
      return count;
    }

    @Override
    public void offerTo(ColumnPicks picks, double rowPotential) {
      if (whole != null) {
        whole.offerTo(picks, rowPotential);
        return;
      }
      if (pending == null || byBars == null) {
        pending = new PendingPicks(picks, (i, j, potential) -> offer(picks, i, j, potential));
        byBars = new Filter(picks.bars());
      }
      int end = hits.length;
      for (int j = 0; (j = byBars.next(rowPotential, j, end)) < end; j++) {
        double most = bound(j, 1) - rowPotential;
        if (most < pending.bar(j)) {
          // Such pairs grow rare by themselves, so they do not count against the screen.
          pending.add(row, j, rowPotential, bound(j, -1) - rowPotential, most);
        } else if (bound(j, -1) - rowPotential <= Math.min(pending.bar(j), Double.MAX_VALUE)) {
          saved -= DEARER;
          offer(picks, row, j, rowPotential);
        }
        byBars.set(j, Math.min(pending.bar(j), picks.bars()[j]));
      }
    }

    private void offer(ColumnPicks picks, int i, int j, double rowPotential) {
      double cost = columns.cost(strip.rowPoints().point(i), j);
      picks.offer(j, i, cost, cost - rowPotential);
    }

    @Override
    public void finish() {
      if (pending != null) {
        pending.settle();
      }
    }

    /** A pair's cost is no more than this for a side of 1, and no less for −1. */
    private double bound(int column, int side) {
      double both = rows.square() + floats.squares()[column];
      double square = rows.products()[column] + (1 + side * error) * both + side * TINY;
      double cost = squares == null ? square : Math.sqrt(square > 0 ? square : 0);
      return rule.costOf(cost / unit, point, columns.point(column));
    }

    @Override
    public void addPair(int random, Row into) {
      int j = random % columns.size();
      double cost = cost(j);
      if (Double.isFinite(cost - potentials[j])) {
        into.add(j, cost, 0);
      }
    }

    @Override
    public int allowed() {
      if (complete) {
        return columns.size();
      }
      if (whole != null) {
        return whole.allowed();
      }
      int[] runs = rows.runs();
      return (int)
          IntStream.range(0, runs.length / 2)
              .flatMap(run -> IntStream.range(runs[2 * run], runs[2 * run + 1]))
              .filter(this::isAllowed)
              .count();
    }

    private boolean isAllowed(int column) {
      rows.need(column / Boxes.SPAN);
      return Double.isFinite(bound(column, -1) - potentials[column])
          && (Double.isFinite(bound(column, 1)) || Double.isFinite(cost(column)));
    }

    private double cost(int column) {
      saved -= DEARER;
      return columns.cost(point, column);
    }

    /**
     * Finds the columns whose cost may be at most a + b, with a given for the row, and b by column.
     */
    private final class Filter {
      /** The b less their columns' charges, and the same as the kernels take them. */
      private final double[] values = new double[columns.size()];

      private final float[] offsets = new float[values.length];

      /** By block, the highest value; NaN if it must be found again. */
      private final double[] tops = new double[nearest.length];

      Filter(double[] given) {
        Arrays.fill(tops, Double.NaN);
        for (int j = 0; j < given.length; j++) {
          set(j, given[j]);
        }
      }

      void set(int column, double b) {
        int block = column / Boxes.SPAN;
        double value = b - rule.leastCharge(columns.point(column));
        boolean stays = value == values[column] || Math.max(value, values[column]) < tops[block];
        tops[block] = stays ? tops[block] : Double.NaN;
        values[column] = value;
        offsets[column] = raised(value * unit, squares == null ? floats.squares()[column] : 0);
      }

      /** The next such column of a range, or its end. */
      int next(double a, int from, int to) {
        double own = a - rule.leastCharge(point);
        int[] runs = rows.runs();
        int place = Arrays.binarySearch(runs, from);
        for (int run = (place < 0 ? ~place : place + 1) & ~1;
            run < runs.length && runs[run] < to;
            run += 2) {
          int end = Math.min(to, runs[run + 1]);
          int found = nextInRun(own, Math.max(from, runs[run]), end);
          if (found < end) {
            return found;
          }
        }
        return to;
      }

      private int nextInRun(double own, int from, int to) {
        float bar = raised(own * unit, squares == null ? rows.square() : 0);
        float rowSquare = raised(0, rows.square());
        for (int block = from / Boxes.SPAN; block * Boxes.SPAN < to; block++) {
          int first = Math.max(from, block * Boxes.SPAN);
          if (first == block * Boxes.SPAN && nearest[block] > TileBounds.raised(own, top(block))) {
            continue;
          }
          rows.need(block);
          int end = Math.min(to, (block + 1) * Boxes.SPAN);
          int found =
              squares == null
                  ? kernels.nextAtMost(rows.products(), offsets, bar, first, end)
                  : kernels.nextWithin(
                      rows.products(), squares, rowSquare, offsets, bar, first, end);
          if (found < end) {
            return found;
          }
        }
        return to;
      }

      private double top(int block) {
        if (Double.isNaN(tops[block])) {
          double top = -Double.MAX_VALUE;
          int end = Math.min(values.length, (block + 1) * Boxes.SPAN);
          for (int j = block * Boxes.SPAN; j < end; j++) {
            top = values[j] > top ? values[j] : top;
          }
          tops[block] = top;
        }
        return tops[block];
      }
    }

    /** Never −∞ for a finite value, and so large a one lets everything pass. */
    private float raised(double value, double square) {
      if (value == Double.NEGATIVE_INFINITY) {
        return Float.NEGATIVE_INFINITY;
      }
      double raised = value + ROUNDING * Math.abs(value) + TINY - (1 - error) * square;
      return (float) Math.max(-ProductRows.LARGEST_SQUARE, raised);
    }
  }
}
