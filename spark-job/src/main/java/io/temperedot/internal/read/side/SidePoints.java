package io.temperedot.internal.read.side;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The sources or the targets: all of them, or those of one shard.
 *
 * @param table where they came from, for messages
 * @param weighted whether it has a weight column. Otherwise the whole side's weights total 1
 * @param columns its other columns of numbers, such as bounds, by name
 * @param labels its columns of keys that options name
 * @param index each row's position in a matrix as its table gives it; empty if it does not
 * @param points empty beside stored costs
 * @param marks of each point, as columns, if there are {@link ListedPairs}
 * @param isKeyed whether the ids only look like a key, so that the costs need not know them
 */
public record SidePoints(
    String table,
    Ids ids,
    double[] weights,
    boolean weighted,
    Map<String, double[]> columns,
    Map<String, PackedIds> labels,
    double[] index,
    double[][] points,
    SparseCosts marks,
    boolean isKeyed)
    implements Serializable {
  /** A side that is known only from the costs, so its weights are uniform. */
  public static SidePoints of(String table, Ids ids) {
    return new SidePoints(
        table,
        ids,
        uniform(ids.size()),
        false,
        Map.of(),
        Map.of(),
        new double[0],
        new double[0][],
        SparseCosts.empty(0),
        false);
  }

  public SidePoints withWeights(double[] others) {
    return new SidePoints(table, ids, others, true, columns, labels, index, points, marks, isKeyed);
  }

  public SidePoints at(double[][] others) {
    return new SidePoints(
        table, ids, weights, weighted, columns, labels, index, others, marks, isKeyed);
  }

  /** The same, but with uniform weights taken as none: {@code convert} stores them so. */
  public SidePoints asConverted() {
    boolean uniform = Arrays.equals(weights, uniform(size()));
    return new SidePoints(
        table, ids, weights, weighted && !uniform, columns, labels, index, points, marks, isKeyed);
  }

  SidePoints withMarks(SparseCosts others) {
    return new SidePoints(
        table, ids, weights, weighted, columns, labels, index, points, others, isKeyed);
  }

  public int size() {
    return weights.length;
  }

  /** The column that an option names. A side without points has every column. */
  public double[] column(String name) {
    return size() == 0 ? weights : named(columns, name);
  }

  /** The keys that an option names, as {@link PackedIds#coded coded} values of their own type. */
  public PackedIds labels(String name) {
    return size() == 0
        ? new PackedIds.Coded(PackedIds.of(new Object[0]), new int[0])
        : named(labels, name);
  }

  private <T> T named(Map<String, T> among, String name) {
    List<String> names = List.copyOf(among.keySet());
    return Objects.requireNonNull(
        among.get(names.get(Names.named(table, names, name).orElseThrow())));
  }

  public boolean hasIds() {
    return !(ids instanceof Ids.Positions);
  }

  public boolean knowsAll(Ids others) {
    IdIndex own = IdIndex.ofText(ids);
    return IntStream.range(0, others.size())
        .allMatch(k -> own.numberOf(others.text(k)) != IdIndex.ABSENT);
  }

  /** The same weights under other ids. */
  public SidePoints named(Ids others) {
    return new SidePoints(
        table, others, weights, weighted, columns, labels, index, points, marks, false);
  }

  /** The ids and weights in another order: the k-th is from row {@code rows[k]}. */
  SidePoints reordered(int[] rows) {
    Map<String, double[]> picked = new HashMap<>(columns);
    picked.replaceAll((name, values) -> Vectors.pick(values, rows));
    Map<String, PackedIds> keys = new HashMap<>(labels);
    keys.replaceAll((name, values) -> values.select(rows));
    return new SidePoints(
        table,
        hasIds()
            ? new Ids.Listed(Arrays.stream(rows).mapToObj(ids::get).toArray(), ids.type())
            : ids,
        Vectors.pick(weights, rows),
        weighted,
        picked,
        keys,
        new double[0],
        new double[0][],
        SparseCosts.empty(0),
        false);
  }

  private static double[] uniform(int size) {
    return Vectors.filled(size, 1.0 / size);
  }
}
