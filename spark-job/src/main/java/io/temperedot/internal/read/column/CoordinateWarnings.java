package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TypedText;
import io.temperedot.internal.strip.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Warns where coordinates that were found, and not named, may not be the ones that were meant. */
public record CoordinateWarnings(Coordinates coordinates, Remarks remarks) {
  private static final Pattern CODES =
      Pattern.compile(
          "(zip|post|postal|area|phone)(code|number|\\d)?|plz|fips|geoid|ssn|sku|ean|isbn");
  private static final Pattern CALENDAR =
      Pattern.compile("year|yr|quarter|month|week|day|date|timestamp|y{2,4}mm(dd)?");

  /** From this share of the variance on, the other columns hardly bear on the plan. */
  private static final double NEARLY_ALL = 0.99;

  /** Warns of costs in squared degrees, which are seldom meant. */
  public void ofDegrees() {
    if (Coordinates.areDegrees(coordinates.source())
        || Coordinates.areDegrees(coordinates.target())) {
      remarks.warn(
          "Costs are squared differences of degrees; --metric haversine gives kilometres, and --metric sqeuclidean keeps these.");
    }
  }

  /**
   * Warns of columns whose names or values speak against their role.
   *
   * @param ids the columns that proved to hold the source's and the target's ids
   * @param moments of both sides; empty if the coordinates will be brought to one scale
   */
  public void ofColumns(int[] ids, Optional<Supplier<List<Moments>>> moments) {
    int earlier = remarks.warnings().size();
    List<SideColumns> sides = List.of(coordinates.source(), coordinates.target());
    for (int k = 0; k < sides.size(); k++) {
      if (sides.get(k).vector() == NONE) {
        ofUsed(sides.get(k));
        ofUnused(sides.get(k), ids[k]);
      }
    }
    if (remarks.warnings().size() == earlier && coordinates.source().coordinates().length > 1) {
      moments.ifPresent(both -> ofScale(coordinates.source(), both.get()));
    }
  }

  /** Warns only of the columns that are left out. */
  public void ofUnused(int[] ids) {
    if (coordinates.source().vector() == NONE) {
      ofUnused(coordinates.source(), ids[0]);
    }
  }

  private void ofUsed(SideColumns side) {
    for (int column : side.coordinates()) {
      String name = side.name(column);
      String others = featuresWithout(side, column);
      if (CODES.matcher(Names.plain(name)).matches()
          || IdCandidate.isKey(side.table(), column)
          || IdCandidate.holdsCodes(side.table(), column)) {
        remarks.warn(
            "The column %s looks like a code, but is used as a coordinate. Name the coordinates, as in %s.",
            side.names(column), others);
      } else if (side.weight() == NONE && Names.isAmount(name)) {
        remarks.warn(
            "The column %s looks like a weight, but is used as a coordinate. Give --weight-column %s, or name the coordinates with --features.",
            side.names(column), name);
      } else if (Names.WEIGHT.contains(Names.plain(name))) {
        remarks.note(
            "The column %s gives no weights, so it is a coordinate. Name the coordinates, as in %s, to leave it out.",
            side.names(column), others);
      }
    }
  }

  private void ofUnused(SideColumns side, int id) {
    Table table = side.table();
    IntStream keys =
        IntStream.of(side.spare(Kind.NUMBER)).filter(k -> k != id && !side.isCoordinate(k));
    IntStream truths = IntStream.of(side.spare(Kind.BOOLEAN)).filter(k -> !table.isChosenBy(k));
    int[] unused = IntStream.concat(keys, truths).toArray();
    if (unused.length > 0) {
      remarks.warn(
          "Keys and truth values are not taken for coordinates, which leaves out %s. Give %s to use them, or %s to go without.",
          side.names(unused), featuresWith(side, unused), featuresWith(side));
    }
    IntStream texts =
        IntStream.of(side.spare(Kind.TEXT))
            .filter(k -> table.storage().firstValues(k).anyMatch(TypedText::isDate));
    IntStream all = IntStream.concat(IntStream.of(side.spare(Kind.DATE)), texts);
    int[] dates = all.filter(k -> k != id && !table.isChosenBy(k)).toArray();
    if (dates.length > 0) {
      remarks.note(
          "Dates are not taken for coordinates, which leaves out %s. Give %s to count them in days.",
          side.names(dates), featuresWith(side, dates));
    }
    int[] geometries = Coordinates.geometries(table);
    if (geometries.length > 0
        && !Coordinates.areDegrees(side)
        && !Coordinates.hasAxes(side, "x", "y")) {
      remarks.warn(
          "The coordinates are %s, and not the geometry in %s. Give %s to use that.",
          side.names(side.coordinates()),
          side.names(geometries[0]),
          features(side, IntStream.of(geometries[0])));
    }
  }

  private void ofScale(SideColumns side, List<Moments> both) {
    double[] spread =
        Vectors.of(
            side.coordinates().length, k -> both.get(0).variance(k) + both.get(1).variance(k));
    double total = DoubleStream.of(spread).sum();
    for (int k = 0; k < spread.length; k++) {
      int column = side.coordinates()[k];
      if (spread[k] > total / 2 && CALENDAR.matcher(Names.lastWord(side.name(column))).matches()) {
        remarks.warn(
            "The column %s looks like a calendar number, but is used as a coordinate and has most of the variance. Name the coordinates, as in %s.",
            side.names(column), featuresWithout(side, column));
      } else if (spread[k] >= NEARLY_ALL * total
          && DoubleStream.of(spread).filter(part -> part > 0).count() > 1) {
        remarks.warn(
            "The column %s makes nearly all the cost: it has over %.0f%% of the coordinates' variance. Bring the columns to one scale with --standardize, or name those that are meant with --features.",
            side.names(column), 100 * NEARLY_ALL);
      }
    }
  }

  private static String featuresWith(SideColumns side, int... more) {
    return features(side, IntStream.concat(IntStream.of(side.coordinates()), IntStream.of(more)));
  }

  private static String featuresWithout(SideColumns side, int column) {
    return features(side, IntStream.of(side.coordinates()).filter(k -> k != column));
  }

  private static String features(SideColumns side, IntStream columns) {
    List<String> names = columns.mapToObj(side::name).toList();
    return "--features "
        + (names.isEmpty() || names.size() > Quoted.MAX_VALUES ? "A,B" : String.join(",", names));
  }
}
