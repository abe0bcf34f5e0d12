package io.temperedot.internal.read.batch;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.id.TextIndex;
import io.temperedot.internal.read.id.TextList;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TableCursor;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows into batches.
 *
 * @param types of the selection's ids, and then of the keys that follow them
 * @param ids how many of those are ids
 * @param repeating whether ids stand in many rows, as in an edge list, so that each is held once
 * @param names of the numbers that the cells yield
 * @param labels the names of the columns between the ids and the keys
 */
public record BatchPacker(
    List<DataType> types,
    int ids,
    boolean repeating,
    List<String> names,
    List<String> labels,
    Cells cells)
    implements TableCursor.Packer<Batch> {
  /** A batch has about so many rows and coordinates. Large ones keep a shuffle's packets few. */
  private static final int NUMBERS = 1 << 19;

  private static final int REPEATING_ROWS = 1 << 21;

  /** Reads one row's values, and refuses those that are at fault. */
  public interface Cells extends Serializable {
    /** The number with the k-th name. */
    double number(TableCursor row, int k);

    /** The row's point, if the table has points. */
    default double @Nullable [] point(TableCursor row) {
      return null;
    }

    /** Hears that the k-th id is missing. */
    default void missing(TableCursor row, int k) {}
  }

  /** Plans the scan of some columns, and of the keys after the ids. */
  public static Scan scan(SparkWorkers workers, Table table, Selection selection, KeyColumns keys) {
    IntStream.of(selection.ids()).forEach(table::requireIds);
    int[] ids = ArrayUtils.addAll(selection.ids(), keys.positions());
    return new Scan(
        workers, keys.in(table), new Selection(ids, selection.numbers(), selection.vector()));
  }

  /** For such a scan. */
  public static BatchPacker of(
      Table table, int[] ids, KeyColumns keys, boolean repeating, List<String> names, Cells cells) {
    List<Column> columns = keys.in(table).columns();
    List<DataType> types =
        IntStream.of(ArrayUtils.addAll(ids, keys.positions()))
            .mapToObj(k -> columns.get(k).type())
            .toList();
    return new BatchPacker(types, ids.length, repeating, names, List.of(), cells);
  }

  /** The same, where the last of the selection's ids are labels of these names. */
  public BatchPacker labelling(List<String> named) {
    return new BatchPacker(types, ids - named.size(), repeating, names, named, cells);
  }

  @Override
  public Batch pack(TableCursor rows) {
    IdPacker[] columns = new IdPacker[types.size()];
    Arrays.setAll(
        columns,
        k ->
            repeating && k < ids && PairEnds.TYPES.contains(types.get(k))
                ? new PairEnds(types.get(k))
                : new AnyIds(types.get(k), repeating || k >= ids));
    DoubleStream.Builder[] numbers = new DoubleStream.Builder[names.size()];
    Arrays.setAll(numbers, k -> DoubleStream.builder());
    List<double[]> points = new ArrayList<>();
    int size = 0;
    for (long room = repeating ? REPEATING_ROWS : NUMBERS; size < room && rows.next(); size++) {
      for (int k = 0; k < columns.length; k++) {
        Object key = rows.key(k);
        if (key == null && k < ids) {
          cells.missing(rows, k);
        }
        columns[k].add(key);
      }
      for (int k = 0; k < numbers.length; k++) {
        numbers[k].add(cells.number(rows, k));
      }
      double[] point = cells.point(rows);
      if (point != null) {
        points.add(point);
        room -= point.length;
      }
    }
    Map<String, double[]> named = new HashMap<>();
    IntStream.range(0, numbers.length)
        .forEach(k -> named.put(names.get(k), numbers[k].build().toArray()));
    List<PackedIds> packed = Arrays.stream(columns).map(IdPacker::packed).toList();
    Map<String, PackedIds> labelled = new HashMap<>();
    IntStream.range(0, labels.size())
        .forEach(k -> labelled.put(labels.get(k), packed.get(ids + k)));
    return new Batch(
        size,
        List.copyOf(packed.subList(0, ids)),
        List.copyOf(packed.subList(ids + labels.size(), columns.length)),
        named,
        labelled,
        PackedCoordinates.of(points));
  }

  /** Packs one column. */
  private interface IdPacker {
    void add(@Nullable Object key);

    PackedIds packed();
  }

  /**
   * Values that repeat are numbered as Spark holds them, and are made objects of a {@code Row} only
   * at the end.
   */
  private record AnyIds(
      DataType type, boolean repeats, List<Object> all, IntStream.Builder codes, IdIndex distinct)
      implements IdPacker {
    AnyIds(DataType type, boolean repeats) {
      this(type, repeats, new ArrayList<>(), IntStream.builder(), new IdIndex());
    }

    @Override
    public void add(@Nullable Object key) {
      Object held =
          key == null ? PackedIds.Missing.ID : key instanceof UTF8String ? key.toString() : key;
      if (repeats) {
        codes.add(distinct.add(held));
      } else {
        all.add(held);
      }
    }

    @Override
    public PackedIds packed() {
      Object[] values = repeats ? distinct.toArray() : all.toArray();
      Arrays.setAll(
          values,
          k ->
              values[k] instanceof String || values[k] == PackedIds.Missing.ID
                  ? values[k]
                  : TableCursor.idOf(values[k], type));
      PackedIds packed = PackedIds.of(values);
      return repeats ? new PackedIds.Coded(packed, codes.build().toArray()) : packed;
    }
  }

  /**
   * The texts or whole numbers of an edge list, none of them missing, which are never kept as
   * objects.
   */
  private record PairEnds(DataType type, TextList pending, TextIndex distinct, List<int[]> codes)
      implements IdPacker {
    private static final Set<DataType> TYPES =
        Set.of(DataTypes.StringType, DataTypes.LongType, DataTypes.IntegerType);
    private static final int MOST_PENDING = 1 << 11;

    PairEnds(DataType type) {
      this(type, new TextList(), new TextIndex(), new ArrayList<>());
    }

    @Override
    public void add(@Nullable Object key) {
      if (key instanceof UTF8String text) {
        pending.add(text);
      } else {
        pending.add(((Number) Objects.requireNonNull(key)).longValue());
      }
      if (pending.size() == MOST_PENDING) {
        number();
      }
    }

    private void number() {
      codes.add(distinct.addAll(pending.packed()));
      pending.clear();
    }

    @Override
    public PackedIds packed() {
      number();
      int[] all = new int[codes.stream().mapToInt(part -> part.length).sum()];
      for (int k = 0; k < codes.size(); k++) {
        System.arraycopy(codes.get(k), 0, all, k * MOST_PENDING, codes.get(k).length);
      }
      PackedIds.Texts texts = distinct.packed();
      IntStream places = IntStream.range(0, texts.size());
      PackedIds ids =
          type.equals(DataTypes.StringType)
              ? texts
              : type.equals(DataTypes.LongType)
                  ? new PackedIds.Longs(
                      places.mapToLong(k -> texts.text(k).toLongExact()).toArray())
                  : new PackedIds.Ints(places.map(k -> texts.text(k).toIntExact()).toArray());
      return new PackedIds.Coded(ids, all);
    }
  }
}
