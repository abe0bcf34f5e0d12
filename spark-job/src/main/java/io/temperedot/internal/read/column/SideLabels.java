package io.temperedot.internal.read.column;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/** Finds the columns of numbers, such as {@code treated}, that only say which side a row is on. */
public final class SideLabels {
  private static final Pattern LABEL =
      Pattern.compile("treat(ed|ment)?|group|arm|cohort|label|class|case|side");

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
    SideColumns target = found.target();
    int[] from = source.coordinates();
    int[] to = target.coordinates();
    if (from.length != to.length) {
      return found;
    }
    Map<Integer, Range> first =
        constants(
            workers, source.table(), IntStream.of(from).filter(k -> !Names.isAxis(source.name(k))));
    int[] twins = IntStream.range(0, from.length).filter(k -> first.containsKey(from[k])).toArray();
    Map<Integer, Range> second =
        constants(workers, target.table(), IntStream.of(twins).map(k -> to[k]));
    List<Integer> kept = new ArrayList<>(IntStream.range(0, from.length).boxed().toList());
    for (int k : twins) {
      Range a = first.getOrDefault(from[k], Range.EMPTY);
      Range b = second.getOrDefault(to[k], Range.EMPTY);
      Range both = a.and(b);
      boolean labels =
          (both.least == 0 && both.greatest == 1)
              || (both.varies() && LABEL.matcher(Names.lastWord(source.name(from[k]))).matches());
      if (labels && a.rows > 1 && b.rows > 1 && kept.size() > 1) {
        kept.remove((Integer) k);
        remarks.note(
            "The column %s has one value in all sources and another in all targets, so it is left out of the coordinates. Name it in --features to use it.",
            source.names(from[k]));
      }
    }
    return kept.size() == from.length
        ? found
        : new Coordinates(keeping(source, kept), keeping(target, kept));
  }

  private static SideColumns keeping(SideColumns side, List<Integer> kept) {
    SideColumns left = side;
    for (int k = 0; k < side.coordinates().length; k++) {
      left = kept.contains(k) ? left : left.reserving(side.coordinates()[k]);
    }
    return left.withCoordinates(kept.stream().mapToInt(k -> side.coordinates()[k]).toArray());
  }

  private static Set<Integer> chosenConstants(
      SparkWorkers workers, Table table, List<String> among) {
    return constants(
            workers,
            table,
            IntStream.range(0, table.columns().size())
                .filter(
                    k ->
                        table.kind(k) == Kind.NUMBER
                            && table.isChosenBy(k)
                            && among.contains(table.columns().get(k).name())))
        .keySet();
  }

  /**
   * Those of some columns that have one value. Most are ruled out by the rows that the storage has
   * seen or by the first partition's first rows, so a whole table is read only for a likely one.
   */
  private static Map<Integer, Range> constants(
      SparkWorkers workers, Table table, IntStream candidates) {
    int[] columns =
        candidates
            .filter(
                k ->
                    table.condition().isPresent()
                        || table.storage().firstValues(k).distinct().limit(2).count() < 2)
            .toArray();
    Map<Integer, Range> found = new HashMap<>();
    if (columns.length == 0) {
      return found;
    }
    int count = columns.length;
    JavaRDD<Range[]> parts =
        new Scan(workers, table, new Selection(new int[0], columns))
            .batches(rows -> ranges(rows, count))
            .mapPartitions(
                all ->
                    (all.hasNext() ? List.<Range[]>of(all.next()) : List.<Range[]>of()).iterator());
    String job = "read " + table.name();
    List<Range[]> seen = workers.job(job, () -> parts.take(1));
    if (parts.getNumPartitions() > 1
        && seen.stream().flatMap(Stream::of).anyMatch(range -> !range.varies())) {
      seen = workers.collect(job, parts);
    }
    for (Range[] part : seen) {
      IntStream.range(0, count).forEach(k -> found.merge(columns[k], part[k], Range::and));
    }
    found.values().removeIf(Range::varies);
    return found;
  }

  /** Stops as soon as all columns vary. */
  private static Range[] ranges(Rows rows, int columns) {
    Range[] ranges = new Range[columns];
    Arrays.fill(ranges, Range.EMPTY);
    for (int left = columns; left > 0 && rows.next(); ) {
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
