package io.temperedot.internal.read.table;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A cursor over the selected columns of some consecutive rows. */
public interface Rows extends AutoCloseable {
  /** Packs rows into batches. */
  interface Packer<T> extends Serializable {
    /** Reads some rows into a batch, or returns null when none is left. */
    @Nullable T pack(Rows rows);

    /** All batches, each read when it is asked for. */
    default Iterator<T> batches(Rows rows) {
      return Stream.generate(() -> pack(rows)).takeWhile(Objects::nonNull).iterator();
    }
  }

  /** Steps to the next row, and tells whether there is one. May be called again after the end. */
  boolean next();

  /** The k-th selected id, as a Spark {@code Row} would hold it. */
  @Nullable Object id(int k);

  /** The k-th selected number; NaN when it is missing. */
  double number(int k);

  /** The selected vector as a new array, with NaN for a missing element. */
  default double @Nullable [] vector() {
    return null;
  }

  /** Where this row is, for a message. May be slow. */
  String place();

  @Override
  void close();
}
