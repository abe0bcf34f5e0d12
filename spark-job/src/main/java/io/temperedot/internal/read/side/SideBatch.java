package io.temperedot.internal.read.side;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows of a source or target table, each checked. The array of a column that is not
 * read is empty.
 *
 * @param coordinates how many numbers all points have together
 * @param ids the values of each candidate for the ids, and then of any further columns read as such
 * @param bounds the values of each column of bounds
 */
public record SideBatch(
    int rows,
    long coordinates,
    Object[][] ids,
    double[] weights,
    double[] index,
    double[][] bounds,
    double[][] points)
    implements Serializable {
  private static final int BATCH_NUMBERS = 1 << 16;

  /** Beyond this, squared distances could overflow. */
  private static final double LARGEST = 1e100;

  /** The rows at these places. */
  public SideBatch select(int[] places) {
    UnaryOperator<double[]> pick =
        values -> values.length == 0 ? values : Vectors.pick(values, places);
    return new SideBatch(
        places.length,
        coordinates / rows * places.length,
        Arrays.stream(ids)
            .map(values -> Arrays.stream(places).mapToObj(k -> values[k]).toArray())
            .toArray(Object[][]::new),
        pick.apply(weights),
        pick.apply(index),
        Arrays.stream(bounds).map(pick).toArray(double[][]::new),
        points.length == 0
            ? points
            : Arrays.stream(places).mapToObj(k -> points[k]).toArray(double[][]::new));
  }

  /** Some batches, of which there is at least one, end to end. */
  public static SideBatch joined(List<SideBatch> batches) {
    SideBatch first = batches.get(0);
    return new SideBatch(
        batches.stream().mapToInt(SideBatch::rows).sum(),
        batches.stream().mapToLong(SideBatch::coordinates).sum(),
        IntStream.range(0, first.ids.length)
            .mapToObj(k -> batches.stream().flatMap(batch -> Arrays.stream(batch.ids[k])).toArray())
            .toArray(Object[][]::new),
        Vectors.joined(batches, SideBatch::weights),
        Vectors.joined(batches, SideBatch::index),
        IntStream.range(0, first.bounds.length)
            .mapToObj(k -> Vectors.joined(batches, batch -> batch.bounds[k]))
            .toArray(double[][]::new),
        batches.stream().flatMap(batch -> Arrays.stream(batch.points)).toArray(double[][]::new));
  }

  /** Reads the selection of some {@link SideColumns}. */
  public static final class Packer implements Rows.Packer<SideBatch> {
    private static final long serialVersionUID = 1;
    private final Metric metric;
    private final @Nullable Shared<Limits.RunningCount> count;
    private final int keys;
    private final String[] bounds;
    private final int candidates;
    private final boolean needsId;
    private final boolean hasWeight;
    private final boolean hasIndex;
    private final boolean hasVector;
    private final boolean longitudeFirst;
    private final boolean spreadsheet;
    private final String[] coordinates;

    /**
     * Reads so many further columns after the ids.
     *
     * @param count of what the driver is to hold; null if the rows stay on the executors
     */
    public Packer(
        SideColumns columns, Metric metric, int keys, @Nullable Shared<Limits.RunningCount> count) {
      this.keys = keys;
      bounds = IntStream.of(columns.bounds()).mapToObj(columns::name).toArray(String[]::new);
      this.metric = metric;
      this.count = count;
      candidates = columns.ids().size();
      needsId = candidates == 1 && columns.ids().get(0).evidence() == IdCandidate.Evidence.NAME;
      hasWeight = columns.weight() != NONE;
      hasIndex = columns.index() != NONE;
      hasVector = columns.vector() != NONE;
      longitudeFirst = metric == Metric.HAVERSINE && Coordinates.hasGeometry(columns);
      spreadsheet = columns.table().storage().isSpreadsheet();
      coordinates =
          IntStream.of(columns.coordinates()).mapToObj(columns::name).toArray(String[]::new);
    }

    @Override
    public SideBatch pack(Rows rows) {
      List<List<@Nullable Object>> ids =
          Stream.<List<@Nullable Object>>generate(ArrayList::new).limit(candidates + keys).toList();
      List<DoubleStream.Builder> limits =
          Stream.generate(DoubleStream::builder).limit(bounds.length).toList();
      DoubleStream.Builder weights = DoubleStream.builder();
      DoubleStream.Builder index = DoubleStream.builder();
      List<double[]> points = new ArrayList<>();
      int size = 0;
      long numbers = 0;
      for (; size + numbers < BATCH_NUMBERS && rows.next(); size++) {
        if (needsId && rows.key(0) == null) {
          throw new InvalidInput(
              "%s: an id is missing. Fill it in, or remove the row.", rows.place());
        }
        for (int k = 0; k < ids.size(); k++) {
          ids.get(k).add(rows.id(k));
        }
        for (int k = 0; k < bounds.length; k++) {
          limits.get(k).add(bound(rows, k));
        }
        if (hasWeight) {
          weights.add(weight(rows));
        }
        if (hasIndex) {
          index.add(rows.number(coordinates.length + (hasWeight ? 1 : 0)));
        }
        if (hasVector || coordinates.length > 0) {
          double[] point = point(rows);
          points.add(point);
          numbers += point.length;
        }
      }
      if (count != null) {
        count.get().add(size, numbers);
      }
      return new SideBatch(
          size,
          numbers,
          ids.stream().map(List::toArray).toArray(Object[][]::new),
          weights.build().toArray(),
          index.build().toArray(),
          limits.stream().map(values -> values.build().toArray()).toArray(double[][]::new),
          points.toArray(double[][]::new));
    }

    private double weight(Rows rows) {
      double weight = rows.number(coordinates.length);
      if (!(weight >= 0 && Double.isFinite(weight))) {
        throw fault(
            rows,
            "the weight is %s. Give a finite number that is 0 or more, or remove the row"
                .formatted(text(weight)));
      }
      return weight + 0.0; // Turns -0 into 0.
    }

    private double bound(Rows rows, int k) {
      double bound = rows.number(coordinates.length + (hasWeight ? 1 : 0) + (hasIndex ? 1 : 0) + k);
      if (!(bound >= 0)) {
        throw fault(
            rows,
            "the bound %s is %s. Give a number that is 0 or more, or inf for no maximum"
                .formatted(Quoted.value(bounds[k]), text(bound)));
      }
      return bound + 0.0;
    }

    private double[] point(Rows rows) {
      double[] point = hasVector ? rows.vector() : new double[coordinates.length];
      for (int k = 0; k < coordinates.length; k++) {
        point[k] = rows.number(k);
      }
      if (longitudeFirst && point.length > 1) {
        point = new double[] {point[1], point[0]};
      }
      Optional<String> flaw = flawOf(point);
      if (flaw.isPresent()) {
        throw fault(rows, flaw.get());
      }
      return point;
    }

    /** What is wrong with a point under the metric, with the remedy. */
    private Optional<String> flawOf(double[] point) {
      double squares = 0;
      for (int k = 0; k < point.length; k++) {
        if (!(Math.abs(point[k]) <= LARGEST)) {
          return Optional.of(
              "coordinate %s is %s. Give a finite number up to 1e100, or remove the row"
                  .formatted(hasVector ? k + 1 : Quoted.value(coordinates[k]), text(point[k])));
        }
        squares += point[k] * point[k];
      }
      if (point.length == 0) {
        return Optional.of(
            "the vector or point is missing or empty. Fill it in, or remove the row");
      }
      if (metric == Metric.COSINE && squares == 0) {
        return Optional.of(
            "the zero vector has no direction, so no cosine. Remove it, or choose another --metric");
      }
      if (metric == Metric.HAVERSINE && point.length != 2) {
        return Optional.of(
            "haversine needs two coordinates, not %s. Give --features LATITUDE,LONGITUDE"
                .formatted(point.length));
      }
      if (metric == Metric.HAVERSINE && (Math.abs(point[0]) > 90 || Math.abs(point[1]) > 360)) {
        return Optional.of(
            ("latitude %s, longitude %s is not on Earth. Give degrees, the latitude from -90 to 90"
                    + " and the longitude from -360 to 360; the two may be swapped")
                .formatted(point[0], point[1]));
      }
      return Optional.empty();
    }

    private InvalidInput fault(Rows rows, String flaw) {
      Object id = candidates > 0 ? rows.id(0) : null;
      if (id == null) {
        return new InvalidInput("%s: %s.", rows.place(), flaw);
      }
      return spreadsheet && SpreadsheetTotals.isLabel(id.toString())
          ? new InvalidInput(
              "%s: %s looks like a row of totals. Remove it. If it is data, %s.",
              rows.place(), Quoted.value(id), flaw)
          : new InvalidInput("%s, id %s: %s.", rows.place(), Quoted.value(id), flaw);
    }

    private static String text(double value) {
      return Double.isNaN(value) ? "missing or NaN" : Double.toString(value);
    }
  }
}
