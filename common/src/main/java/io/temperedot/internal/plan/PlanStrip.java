package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strip;
import java.util.Iterator;

/** Part of a plan. Entries are computed as they are asked for, so a plan may exceed the heap. */
public interface PlanStrip extends Strip {
  /** The entries, in small batches. */
  Iterator<Links> links();

  /** A sample: the entries of every so-manyth row, if that spares work, and otherwise all. */
  default Iterator<Links> links(int stride) {
    return links();
  }
}
