package io.temperedot.internal.cost.point;

import java.lang.ref.SoftReference;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Remembers the products between two clouds from one pass to the next, as cosines of 16 bits. In
 * hundreds of dimensions, computing them is most of a pass.
 *
 * <p>It takes a limited share of the heap, and gives that back if the heap runs short. A row that
 * finds no room is rounded in the same way, so no result depends on the memory.
 */
public final class ProductStore {
  /** Rounding moves a product by less than this share of |x|² + |y|². */
  public static final double ERROR = 0x1p-14;

  /** The whole number that stands for a cosine of 1. */
  private static final int ONE = 30_000;

  /** Shorter vectors are given this length, so that no division overflows. */
  private static final double SHORTEST = 1e-15;

  private final FloatCloud columns;
  private final float[] lengths;
  private final SoftReference<AtomicReferenceArray<short[]>> kept;
  private final AtomicLong bytesLeft;

  public ProductStore(int rows, FloatCloud columns, long bytes) {
    this.columns = columns;
    lengths = new float[columns.squares().length];
    for (int j = 0; j < lengths.length; j++) {
      lengths[j] = lengthOf(columns.squares()[j]);
    }
    kept = new SoftReference<>(new AtomicReferenceArray<>(rows));
    bytesLeft = new AtomicLong(bytes);
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isFor(FloatCloud other) {
    return columns == other;
  }

  /** Fills in −2 x·y for a row x with this |x|², and tells whether the row was remembered. */
  public boolean recall(int row, double square, float[] products) {
    AtomicReferenceArray<short[]> rows = kept.get();
    short[] cosines = rows == null ? null : rows.get(row);
    if (cosines != null) {
      expand(cosines, square, products);
    }
    return cosines != null;
  }

  /** Rounds a row's products in place, and remembers them if there is room. */
  public void round(int row, double square, float[] products) {
    short[] cosines = new short[lengths.length];
    float step = stepOf(square);
    for (int j = 0; j < cosines.length; j++) {
      cosines[j] = (short) Math.max(-ONE, Math.min(ONE, (int) (products[j] / (step * lengths[j]))));
    }
    expand(cosines, square, products);
    AtomicReferenceArray<short[]> rows = kept.get();
    if (rows != null && rows.get(row) == null && bytesLeft.addAndGet(-2L * cosines.length) >= 0) {
      rows.set(row, cosines);
    }
  }

  private void expand(short[] cosines, double square, float[] products) {
    float step = stepOf(square);
    for (int j = 0; j < cosines.length; j++) {
      products[j] = cosines[j] * (step * lengths[j]);
    }
  }

  private static float stepOf(double square) {
    return 2 * lengthOf(square) / ONE;
  }

  private static float lengthOf(double square) {
    return (float) Math.max(SHORTEST, Math.sqrt(square));
  }
}
