package io.temperedot.internal.read.side;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.BatchPacker;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.TableCursor;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads one row of a source or target table, and refuses a value that is at fault. */
final class SideCells implements BatchPacker.Cells {
  private static final long serialVersionUID = 1;

  /** Beyond this, squared distances could overflow. */
  private static final double LARGEST = 1e100;

  private final Metric metric;
  private final double largest;
  private final boolean gaps;
  private final int candidates;
  private final boolean needsId;
  private final boolean hasWeight;
  private final NamedColumn.Use[] uses;
  private final boolean hasVector;
  private final boolean longitudeFirst;
  private final boolean spreadsheet;
  private final String[] coordinates;

  /** The selection's numbers after the coordinates. */
  private final String[] others;

  /** With {@code gaps}, a coordinate or a whole vector may be missing. */
  SideCells(SideColumns columns, Metric metric, boolean gaps) {
    this.gaps = gaps;
    this.metric = metric;
    largest = Math.min(LARGEST, Math.pow(10, Math.floor(200 / metric.exponent())));
    candidates = columns.ids().size();
    needsId = candidates == 1 && columns.ids().get(0).evidence() == IdCandidate.Evidence.NAME;
    hasWeight = columns.weight() != NONE;
    hasVector = columns.vector() != NONE;
    longitudeFirst = metric.is(Metric.HAVERSINE) && Coordinates.hasGeometry(columns);
    spreadsheet = columns.table().storage().isSpreadsheet();
    coordinates = columns.coordinateNames().toArray(String[]::new);
    others =
        IntStream.of(columns.selection().numbers())
            .skip(coordinates.length)
            .mapToObj(columns::name)
            .toArray(String[]::new);
    uses = columns.named(false).stream().map(NamedColumn.At::use).toArray(NamedColumn.Use[]::new);
  }

  List<String> names() {
    return List.of(others);
  }

  @Override
  public void missing(TableCursor rows, int k) {
    if (needsId) {
      throw new InvalidInput("%s: an id is missing. Fill it in, or remove the row.", rows.place());
    }
  }

  @Override
  public double number(TableCursor rows, int k) {
    if (k == 0 && hasWeight) {
      return weight(rows);
    }
    double value = rows.number(coordinates.length + k);
    int named = k - (others.length - uses.length);
    Optional<String> flaw = named < 0 ? Optional.empty() : uses[named].flawOf(value, others[k]);
    if (flaw.isPresent()) {
      throw fault(rows, flaw.get());
    }
    return value + 0.0;
  }

  private double weight(TableCursor rows) {
    double weight = rows.number(coordinates.length);
    if (!(weight >= 0 && Double.isFinite(weight))) {
      throw fault(
          rows,
          "the weight is %s. Give a finite number that is 0 or more, or remove the row"
              .formatted(text(weight)));
    }
    return weight + 0.0; // Turns -0 into 0.
  }

  @Override
  public double @Nullable [] point(TableCursor rows) {
    if (!hasVector && coordinates.length == 0) {
      return null;
    }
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
      if (!(Math.abs(point[k]) <= largest) && !(gaps && Double.isNaN(point[k]))) {
        return Optional.of(
            "coordinate %s is %s. Give a finite number up to 1e%d, or remove the row"
                .formatted(
                    hasVector ? k + 1 : Quoted.value(coordinates[k]),
                    text(point[k]),
                    Math.round(Math.log10(largest))));
      }
      squares += point[k] * point[k];
    }
    if (point.length == 0 && !gaps) {
      return Optional.of("the vector or point is missing or empty. Fill it in, or remove the row");
    }
    if (metric.is(Metric.COSINE) && squares == 0) {
      return Optional.of(
          "the zero vector has no direction, so no cosine. Remove it, or choose another --metric");
    }
    if (metric.is(Metric.HAVERSINE) && point.length != 2) {
      return Optional.of(
          "haversine needs two coordinates, not %s. Give --features LATITUDE,LONGITUDE"
              .formatted(point.length));
    }
    if (metric.is(Metric.HAVERSINE) && (Math.abs(point[0]) > 90 || Math.abs(point[1]) > 360)) {
      return Optional.of(
          ("latitude %s, longitude %s is not on Earth. Give degrees, the latitude from -90 to 90"
                  + " and the longitude from -360 to 360; the two may be swapped")
              .formatted(point[0], point[1]));
    }
    return Optional.empty();
  }

  private InvalidInput fault(TableCursor rows, String flaw) {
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
