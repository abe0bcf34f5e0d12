package io.temperedot.internal.read.column;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TableCursor;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Finds the columns of numbers, such as {@code treated}, that only say which side a row is on. */
public final class SideLabels {
  private static final Pattern LABEL =
      Pattern.compile("treat(ed|ment)?|group|arm|cohort|label|class|case|side");

  /** So many rows rule out most columns, before a whole table is read for the others. */
  private static final int FIRST_ROWS = 1000;

  /** The values of a column in some rows. They are all the same if the least is the greatest. */
  private record Range(long rows, double least, double greatest) implements Serializable {
    static final Range EMPTY = new Range(0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    Range and(Range other) {
      return new Range(
          rows + other.rows, Math.min(least, other.least), Math.max(greatest, other.greatest));
    }

    boolean varies() {
      return !(least >= greatest);
    }
  }

  private SideLabels() {}

  /** The side without the columns that its condition names and leaves with one value. */
  public static SideColumns withoutChosen(
      SparkWorkers workers, SideColumns side, SideColumns other) {
    SideColumns left = side;
    for (int column : chosenConstants(workers, side.table(), side.table().names())) {
      List<String> name = List.of(side.name(column));
      if (!other.table().names().containsAll(name)
          || !chosenConstants(workers, other.table(), name).isEmpty()) {
        left = left.reserving(column);
      }
    }
    return left;
  }

  /**
   * The coordinates without those that are 1 on one side and 0 on the other, or are named like a
   * label and have one value on each. An axis stays, and so does all beside a side of one row.
   */
  public static Coordinates without(SparkWorkers workers, Coordinates found, Remarks remarks) {
    SideColumns source = found.source();
    int[] columns = source.coordinates();
    if (columns.length != found.target().coordinates().length) {
      return found;
    }
    int[] named =
        IntStream.range(0, columns.length)
            .filter(k -> !Names.isAxis(source.name(columns[k])))
            .toArray();
    int[] likely = labels(workers, found, named, false);
    int[] labels = labels(workers, found, likely, true);
    if (labels.length == 0 || labels.length == columns.length) {
      return found;
    }
    remarks.note(
        "The column %s has one value in all sources and another in all targets, so it is left out of the coordinates. Name it in --features to use it.",
        source.names(IntStream.of(labels).map(k -> columns[k]).toArray()));
    return new Coordinates(dropping(source, labels), dropping(found.target(), labels));
  }

  /** Those of some coordinates that are labels, in the whole tables or in their first rows. */
  private static int[] labels(SparkWorkers workers, Coordinates found, int[] among, boolean whole) {
    int[] from = found.source().coordinates();
    int[] to = found.target().coordinates();
    Map<Integer, Range> first =
        constants(workers, found.source().table(), IntStream.of(among).map(k -> from[k]), whole);
    Map<Integer, Range> second =
        constants(
            workers,
            found.target().table(),
            IntStream.of(among).filter(k -> first.containsKey(from[k])).map(k -> to[k]),
            whole);
    IntStream.Builder labels = IntStream.builder();
    for (int k : among) {
      Range a = first.getOrDefault(from[k], Range.EMPTY);
      Range b = second.getOrDefault(to[k], Range.EMPTY);
      Range both = a.and(b);
      boolean named = LABEL.matcher(Names.lastWord(found.source().name(from[k]))).matches();
      boolean apart = named ? both.varies() : both.least == 0 && both.greatest == 1;
      if (apart && Math.min(a.rows, b.rows) > (whole ? 1 : 0)) {
        labels.add(k);
      }
    }
    return labels.build().toArray();
  }

  private static SideColumns dropping(SideColumns side, int[] labels) {
    int[] columns = side.coordinates();
    SideColumns left = side;
    for (int k : labels) {
      left = left.reserving(columns[k]);
    }
    return left.withCoordinates(ArrayUtils.removeAll(columns, labels));
  }

  private static Set<Integer> chosenConstants(
      SparkWorkers workers, Table table, List<String> among) {
    int[] chosen = table.positions(k -> table.kind(k) == Kind.NUMBER && table.isChosenBy(k));
    IntStream named = IntStream.of(chosen).filter(k -> among.contains(table.nameOf(k)));
    return constants(workers, table, named, true).keySet();
  }

  /**
   * Those of some columns that have one value. The rows that the storage has seen may spare a job.
   */
  private static Map<Integer, Range> constants(
      SparkWorkers workers, Table table, IntStream among, boolean whole) {
    IntPredicate seenToVary =
        k -> table.condition().isEmpty() && table.storage().firstValues(k).distinct().count() > 1;
    int[] columns = among.filter(seenToVary.negate()).toArray();
    Map<Integer, Range> found = new HashMap<>();
    if (columns.length == 0) {
      return found;
    }
    long mostRows = whole ? Long.MAX_VALUE : FIRST_ROWS;
    Scan scan = new Scan(workers, table, new Selection(new int[0], columns));
    for (Range[] part : scan.firstBatches(rows -> ranges(rows, columns.length, mostRows), whole)) {
      IntStream.range(0, columns.length).forEach(k -> found.merge(columns[k], part[k], Range::and));
    }
    found.values().removeIf(Range::varies);
    return found;
  }

  /** Stops as soon as all columns vary. */
  private static Range[] ranges(TableCursor rows, int columns, long mostRows) {
    Range[] ranges = new Range[columns];
    Arrays.fill(ranges, Range.EMPTY);
    int left = columns;
    for (long row = 0; row < mostRows && left > 0 && rows.next(); row++) {
      for (int k = 0; k < columns; k++) {
        if (!ranges[k].varies()) {
          double value = rows.number(k);
          ranges[k] = ranges[k].and(new Range(1, value, value));
          left -= ranges[k].varies() ? 1 : 0;
        }
      }
    }
    return ranges;
  }
}
