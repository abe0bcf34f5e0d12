package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.Boxes;
import io.temperedot.internal.cost.point.FloatCloud;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.point.ProductStore;
import io.temperedot.internal.cost.point.Reach;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strategy.Strategy;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Walks a strip's products in floats. They are recalled, or computed for a tile of rows at a time,
 * in the blocks of columns that any of these rows needs.
 */
final class ProductRows {
  /** A tile has about so many pairs, which then stay in the cache, and at most so many rows. */
  private static final int TILE_PAIRS = 1 << 18;

  private static final int MOST_ROWS = 64;

  /** The columns are read once a tile, so it has a row for each two of their axes, up to here. */
  private static final int FEWEST_ROWS = 16;

  /** Floats hold products up to here. */
  static final double LARGEST_SQUARE = 1e30;

  private final Kernels kernels = Kernels.chosen();
  private final PointCosts strip;
  private final FloatCloud columns;
  private final @Nullable ProductStore store;
  private final float[][] tile;
  private final double[] squares;
  private final Reach reach;

  /** By block of columns, whether the tile has its products. */
  private final boolean[] ready;

  private float[][] groups = {};
  private int[] ofTile = {};
  private int[] ofRow = {};
  private int row;
  private int inTile;

  /**
   * Stands before the strip's first row.
   *
   * @param lasting whether later passes will be given the same cloud of rows
   */
  ProductRows(PointCosts strip, boolean lasting) {
    this.strip = strip;
    columns = strip.columnPoints().inFloats();
    reach = strip.columnPoints().reach();
    boolean stored =
        lasting && reach.isWhole() && Strategy.remembersProducts(columns.centre().length);
    store = stored ? strip.rowPoints().productsWith(columns) : null;
    int fewest = Math.max(Kernels.GROUP, Math.min(FEWEST_ROWS, columns.centre().length / 2));
    int rows = Math.max(fewest, Math.min(MOST_ROWS, TILE_PAIRS / columns.squares().length));
    tile =
        new float[rows / Kernels.GROUP * Kernels.GROUP]
            [columns.panels().length * Kernels.FLOAT_PANEL];
    squares = new double[tile.length];
    ready = new boolean[columns.boxes().count()];
    row = strip.firstRow() - 1;
    inTile = tile.length - 1;
  }

  /** A product is off by less than this share of |x|² + |y|². */
  double error() {
    return columns.error() + (store == null ? 0 : ProductStore.ERROR);
  }

  /** Whether the next row needs a new tile. */
  boolean endsTile() {
    return inTile == tile.length - 1;
  }

  /** Steps to the next row, and tells whether floats hold its products. */
  boolean next() {
    row++;
    inTile = endsTile() ? 0 : inTile + 1;
    boolean held = inTile > 0 || fill();
    ofRow = reach.of(strip.rowPoints(), row, row + 1, ofTile);
    if (!reach.isWhole()) {
      reach.mask(strip.rowPoints(), row, ofRow, tile[inTile]);
    }
    return held;
  }

  /**
   * The runs of columns in this row's {@link Reach}. Only those have products, and a forbidden pair
   * has NaN.
   */
  int[] runs() {
    return ofRow;
  }

  /** Makes sure that a block of columns has its products. */
  void need(int block) {
    if (!ready[block]) {
      ready[block] = true;
      multiply(block * Boxes.SPAN, Math.min(columns.squares().length, (block + 1) * Boxes.SPAN));
    }
  }

  /** By column, −2 x·y, in the blocks that were needed. */
  float[] products() {
    return tile[inTile];
  }

  /** This row's |x|². */
  double square() {
    return squares[inTile];
  }

  private boolean fill() {
    int count = Math.min(tile.length, strip.firstRow() + strip.rows() - row);
    ofTile = reach.of(strip.rowPoints(), row, row + count, reach.all());
    groups = new float[(count + Kernels.GROUP - 1) / Kernels.GROUP][];
    for (int k = 0; k < count; k += Kernels.GROUP) {
      groups[k / Kernels.GROUP] =
          columns.interleave(strip.rowPoints(), row + k, Kernels.GROUP, -2, squares, k);
    }
    if (!Arrays.stream(squares).allMatch(square -> square < LARGEST_SQUARE)) {
      return false;
    }
    // What is remembered or masked is so for whole rows.
    boolean atOnce = store != null || !reach.isWhole();
    Arrays.fill(ready, atOnce);
    int recalled = 0;
    while (store != null
        && recalled < count
        && store.recall(row + recalled, squares[recalled], tile[recalled])) {
      recalled++;
    }
    if (atOnce && recalled < count) {
      for (int run = 0; run < ofTile.length; run += 2) {
        multiply(ofTile[run], ofTile[run + 1]);
      }
      for (int k = 0; store != null && k < count; k++) {
        store.round(row + k, squares[k], tile[k]);
      }
    }
    return true;
  }

  private void multiply(int from, int to) {
    for (int p = from / Kernels.FLOAT_PANEL; p * Kernels.FLOAT_PANEL < to; p++) {
      for (int k = 0; k < groups.length; k++) {
        kernels.products(
            groups[k], columns.panels()[p], tile, k * Kernels.GROUP, p * Kernels.FLOAT_PANEL);
      }
    }
  }
}
