package io.temperedot.internal.read.side;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The sources or the targets, on the driver.
 *
 * @param table where they came from, for messages
 * @param index each row's position in a matrix as its table gives it; empty if it does not
 * @param points empty beside a cost matrix
 * @param idColumn the column that the ids are from, if any
 */
public record SidePoints(
    String table,
    Ids ids,
    double[] weights,
    Loaded.Amounts amounts,
    double[] index,
    double[][] points,
    Optional<IdCandidate> idColumn) {
  /** A side that is known only from the costs, so its weights are uniform. */
  public static SidePoints of(String table, Ids ids) {
    return new SidePoints(
        table,
        ids,
        uniform(ids.size()),
        Loaded.Amounts.NONE,
        new double[0],
        new double[0][],
        Optional.empty());
  }

  /** A side from all its rows. Without a weight column its weights are uniform. */
  public static SidePoints of(
      String table, Ids ids, SideBatch rows, Optional<IdCandidate> idColumn) {
    boolean weighted = rows.weights().length > 0;
    return new SidePoints(
        table,
        ids,
        weighted ? rows.weights() : uniform(rows.rows()),
        new Loaded.Amounts(weighted, rows.bounds()),
        rows.index(),
        rows.points(),
        idColumn);
  }

  /** The same, but with uniform weights taken as none: {@code convert} stores them so. */
  public SidePoints asConverted() {
    return Arrays.equals(weights, uniform(size()))
        ? new SidePoints(table, ids, weights, Loaded.Amounts.NONE, index, points, idColumn)
        : this;
  }

  /** Equal weights with a total of 1. */
  static double[] uniform(int size) {
    double[] weights = new double[size];
    Arrays.fill(weights, 1.0 / size);
    return weights;
  }

  public int size() {
    return weights.length;
  }

  public boolean hasIds() {
    return ids instanceof Ids.Listed;
  }

  /** The position of the column of ids, or {@code NONE}. */
  public int idPosition() {
    return idColumn.map(IdCandidate::column).orElse(NONE);
  }

  /** Whether the ids only look like a key, so that the costs need not know them. */
  public boolean isKeyed() {
    return idColumn.filter(id -> id.evidence() == IdCandidate.Evidence.KEY).isPresent();
  }

  public boolean knowsAll(Ids others) {
    IdIndex own = IdIndex.ofText(ids);
    return IntStream.range(0, others.size())
        .allMatch(k -> own.numberOf(others.text(k)) != IdIndex.ABSENT);
  }

  /** The same side with these weights. */
  public SidePoints withWeights(double[] given) {
    return new SidePoints(
        table, ids, given, new Loaded.Amounts(true, amounts.bounds()), index, points, idColumn);
  }

  /** The same weights under other ids. */
  public SidePoints named(Ids others) {
    return new SidePoints(table, others, weights, amounts, index, points, Optional.empty());
  }

  /** The ids and weights in another order: the k-th is from row {@code rows[k]}. */
  SidePoints reordered(int[] rows) {
    return new SidePoints(
        table,
        hasIds()
            ? new Ids.Listed(Arrays.stream(rows).mapToObj(ids::get).toArray(), ids.type())
            : ids,
        Vectors.pick(weights, rows),
        new Loaded.Amounts(
            amounts.weighted(),
            Arrays.stream(amounts.bounds())
                .map(values -> Vectors.pick(values, rows))
                .toArray(double[][]::new)),
        new double[0],
        new double[0][],
        Optional.empty());
  }
}
