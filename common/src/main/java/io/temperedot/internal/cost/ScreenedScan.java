package io.temperedot.internal.cost;

import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strip.Row;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Pricing in many dimensions, for costs that are a multiple of the squared distance. Products in
 * floats bound every pair's cost from both sides, several times faster than the costs are computed.
 * Only the pairs that the bounds cannot rule out get their true cost, so the same are found.
 */
record ScreenedScan(double[] potentials) implements Pricer {
  /** A tile has about so many pairs, which then stay in the cache, and at most so many rows. */
  private static final int TILE_PAIRS = 1 << 18;

  private static final int MOST_ROWS = 64;
  private static final int FEWEST_ROWS = 16;

  /** How many columns before the last row's best a scan begins. */
  private static final int LEAD = 128;

  /** Covers the rounding of a value to a float, and of one subtraction. */
  private static final double ROUNDING = 0x1p-21;

  /** Covers what floats lose by underflow. */
  private static final double TINY = 1e-30;

  /** Floats hold products up to here. */
  private static final double LARGEST_SQUARE = 1e30;

  /** One true cost takes as long as about so many in a row that is computed whole. */
  private static final int DEARER = 16;

  /** Whether a cloud's costs can be screened. */
  static boolean suits(Cloud columns) {
    return columns.metric().curvature() > 0 && columns.rule().equals(CostRule.AS_GIVEN);
  }

  @Override
  public Cursor open(CostStrip strip) {
    return new Screening(PointCosts.of(strip));
  }

  private final class Screening implements Cursor {
    private final Kernels kernels = Kernels.chosen();
    private final PointCosts strip;
    private final Cloud columns;
    private final FloatCloud floats;

    /** Turns a cost into the unit of the floats' squares. */
    private final double unit;

    /** By row and column, −2 x·y. */
    private final float[][] tile;

    private final double[] squares;
    private final float[] offsets;
    private final int[] hits;
    private final Lowest upper = new Lowest();
    private float[] columnBars = {};
    private int row;
    private int inTile;

    /** Where a scan begins: a little before the last row's best column, which is a neighbour's. */
    private int start;

    /** The time saved so far, in pairs of whole rows. In tight clusters the bounds save none. */
    private long saved;

    private @Nullable Cursor whole;

    Screening(PointCosts strip) {
      this.strip = strip;
      columns = strip.columnPoints();
      floats = columns.inFloats();
      unit = floats.scale() * floats.scale() / columns.metric().curvature();
      int rows = Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, TILE_PAIRS / columns.size()));
      tile =
          new float[rows / Kernels.GROUP * Kernels.GROUP]
              [floats.panels().length * Kernels.FLOAT_PANEL];
      squares = new double[tile.length];
      offsets = offsetsOf(potentials);
      hits = new int[columns.size()];
      row = strip.firstRow() - 1;
      inTile = tile.length - 1;
      saved = 256L * columns.size();
    }

    @Override
    public void next() {
      row++;
      saved += columns.size();
      if (whole == null && ++inTile == tile.length && !(saved > 0 && fill())) {
        int left = strip.firstRow() + strip.rows() - row;
        whole = new RowScan(potentials).open(new PointCosts(strip.rowPoints(), columns, row, left));
      }
      if (whole != null) {
        whole.next();
      }
    }

    /** Computes the next tile, and tells whether floats hold it. */
    private boolean fill() {
      inTile = 0;
      int count = Math.min(tile.length, strip.firstRow() + strip.rows() - row);
      float[][] groups = new float[(count + Kernels.GROUP - 1) / Kernels.GROUP][];
      Arrays.setAll(
          groups,
          k ->
              floats.interleave(
                  strip.rowPoints(),
                  row + k * Kernels.GROUP,
                  Kernels.GROUP,
                  -2,
                  squares,
                  k * Kernels.GROUP));
      for (int p = 0; p < floats.panels().length; p++) {
        for (int k = 0; k < groups.length; k++) {
          kernels.products(
              groups[k], floats.panels()[p], tile, k * Kernels.GROUP, p * Kernels.FLOAT_PANEL);
        }
      }
      return Double.isFinite(unit)
          && Arrays.stream(squares).allMatch(square -> square < LARGEST_SQUARE);
    }

    /** First finds a bar from upper bounds alone, so that few true costs are needed. */
    @Override
    public void offerTo(Lowest lowest) {
      if (whole != null) {
        whole.offerTo(lowest);
        return;
      }
      float[] products = tile[inTile];
      upper.reset(lowest.capacity(), lowest.bar());
      int count = screen(0, start, screen(start, hits.length, 0));
      float bar = barOf(upper.bar());
      double least = Double.POSITIVE_INFINITY;
      for (int k = 0; k < count; k++) {
        int j = hits[k];
        if (products[j] - offsets[j] <= bar) {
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
      float[] products = tile[inTile];
      double own = (1 + floats.error()) * squares[inTile] + TINY;
      float bar = barOf(upper.bar());
      int count = earlier;
      for (int j = from; (j = kernels.nextAtMost(products, offsets, bar, j, to)) < to; j++) {
        hits[count++] = j;
        double most =
            (products[j] + own + (1 + floats.error()) * floats.squares()[j]) / unit - potentials[j];
        if (most < upper.bar()) {
          upper.offer(most, j, 0);
          bar = barOf(upper.bar());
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
      double[] bars = picks.bars();
      columnBars = columnBars.length == 0 ? offsetsOf(bars) : columnBars;
      float bar = barOf(rowPotential);
      for (int j = 0;
          (j = kernels.nextAtMost(tile[inTile], columnBars, bar, j, hits.length)) < hits.length;
          j++) {
        double cost = cost(j);
        double before = bars[j];
        picks.offer(j, row, cost, cost - rowPotential);
        columnBars[j] = offsetOf(j, bars[j]);
        // Picks that are taken grow rare by themselves.
        saved += cost - rowPotential <= before ? DEARER : 0;
      }
    }

    @Override
    public void addPair(int random, Row into) {
      int j = random % columns.size();
      if (Double.isFinite(potentials[j])) {
        into.add(j, cost(j), 0);
      }
    }

    @Override
    public int allowed() {
      return columns.size();
    }

    private double cost(int column) {
      saved -= DEARER;
      return columns.cost(strip.rowPoints().point(row), column);
    }

    /** A pair's cost is at most a + b only if its product less b's offset is at most a's bar. */
    private float barOf(double a) {
      return raised(a * unit, squares[inTile]);
    }

    private float offsetOf(int column, double b) {
      return raised(b * unit, floats.squares()[column]);
    }

    private float[] offsetsOf(double[] values) {
      float[] made = new float[values.length];
      for (int j = 0; j < made.length; j++) {
        made[j] = offsetOf(j, values[j]);
      }
      return made;
    }

    /** Never −∞ for a finite value, and so large a one lets everything pass. */
    private float raised(double value, double square) {
      if (value == Double.NEGATIVE_INFINITY) {
        return Float.NEGATIVE_INFINITY;
      }
      double raised = value + ROUNDING * Math.abs(value) + TINY - (1 - floats.error()) * square;
      return (float) Math.max(-LARGEST_SQUARE, raised);
    }
  }
}
