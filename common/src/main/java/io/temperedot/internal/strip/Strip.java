package io.temperedot.internal.strip;

import java.io.Serializable;

/** Some whole rows of a matrix. Immutable, so that a retried task gives the same result. */
public interface Strip extends Serializable {
  /** About how much memory this strip holds, leaving out what it shares with other strips. */
  long bytes();
}
