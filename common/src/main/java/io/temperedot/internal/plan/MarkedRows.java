package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strip;

/** Some rows of a shard, ascending. */
public record MarkedRows(int[] rows) implements Strip {
  @Override
  public long bytes() {
    return 4L * rows.length;
  }
}
