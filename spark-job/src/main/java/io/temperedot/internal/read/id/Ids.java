package io.temperedot.internal.read.id;

import java.io.Serializable;
import java.sql.Timestamp;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** The user's ids of one side, by position, exactly as given. */
public sealed interface Ids extends Serializable {
  /** How many there are. */
  int size();

  /** The Spark type that they came in, and go out in. */
  DataType type();

  /** The id at a position, as a {@code Row} holds a value of {@link #type}. */
  Object get(int position);

  /** The id at a position, as text. */
  default String text(int position) {
    return textOf(get(position));
  }

  /**
   * An id as text. A local time that comes twice, as clocks go back, has its offset the second
   * time.
   */
  static String textOf(Object id) {
    if (id instanceof Timestamp time) {
      ZonedDateTime local = time.toInstant().atZone(ZoneId.systemDefault());
      return local.equals(local.withEarlierOffsetAtOverlap())
          ? time.toString()
          : time + local.getOffset().getId();
    }
    return id.toString();
  }

  /** No ids were given, so each is its 0-based position. */
  record Positions(int size) implements Ids {
    @Override
    public DataType type() {
      return DataTypes.LongType;
    }

    @Override
    public Object get(int position) {
      return (long) position;
    }
  }

  /** Ids from a table, a header or an edge list. */
  record Listed(Object[] values, DataType type) implements Ids {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public Object get(int position) {
      return values[position];
    }
  }

  /** The same, as a batch holds them. */
  record Packed(PackedIds values, DataType type) implements Ids {
    @Override
    public int size() {
      return values.size();
    }

    @Override
    public Object get(int position) {
      return values.get(position);
    }
  }
}
