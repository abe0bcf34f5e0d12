package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.PointReader;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.ReferenceSystem;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TypedText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.types.DataTypes;

/** The columns that hold two tables' points, in one order. */
public record Coordinates(SideColumns source, SideColumns target) {
  private static final List<List<String>> AXES =
      List.of(
          List.of("x", Names.LONGITUDE.get(0)), List.of("y", Names.LATITUDE.get(0)), List.of("z"));

  /**
   * Finds the columns, and reads no more than their first values.
   *
   * @param features the columns that the user named; empty to find them
   */
  public static Coordinates find(
      SideColumns source,
      SideColumns target,
      List<String> features,
      Metric metric,
      Remarks remarks) {
    Function<SideColumns, SideColumns> guess =
        metric.is(Metric.HAVERSINE) ? Coordinates::onEarth : Coordinates::found;
    SideColumns from = features.isEmpty() ? guess.apply(source) : chosen(source, features);
    SideColumns to = features.isEmpty() ? guess.apply(target) : chosen(target, features);
    if (!metric.is(Metric.HAVERSINE)) {
      compareSystems(from, to, remarks);
    }
    if (!features.isEmpty() || metric.is(Metric.HAVERSINE)) {
      return new Coordinates(from, to);
    }
    if (hasGeometry(from) || hasGeometry(to)) {
      return new Coordinates(alongAxes(from), alongAxes(to));
    }
    boolean bothNamed =
        Stream.of(from, to)
            .allMatch(side -> side.coordinates().length > 0 && side.table().storage().hasHeader());
    return new Coordinates(from, bothNamed ? inOrderOf(from, to) : to);
  }

  /** Whether the points are geometries, which give x and then y. */
  public static boolean hasGeometry(SideColumns side) {
    return side.vector() != NONE && side.table().kind(side.vector()) == Kind.POINT;
  }

  /** Equal for two names of one coordinate. */
  static String key(String name) {
    return synonyms(name).stream().findFirst().orElseGet(() -> Names.plain(name));
  }

  static ReferenceSystem systemOf(SideColumns side) {
    return hasGeometry(side)
        ? side.table().columns().get(side.vector()).system()
        : ReferenceSystem.UNKNOWN;
  }

  /** Whether the coordinates are latitudes and longitudes, by their names or their system. */
  static boolean areDegrees(SideColumns side) {
    return systemOf(side).degrees() || hasAxes(side, Names.LATITUDE.get(0), Names.LONGITUDE.get(0));
  }

  static boolean hasAxes(SideColumns side, String... axes) {
    return side.coordinateNames().stream()
        .map(Coordinates::key)
        .toList()
        .containsAll(List.of(axes));
  }

  private static SideColumns chosen(SideColumns side, List<String> features) {
    Table table = side.table();
    int[] columns = new int[features.size()];
    for (int k = 0; k < columns.length; k++) {
      String name = features.get(k);
      int exact = Names.find(table, name);
      columns[k] = exact != NONE ? exact : Names.find(table, synonyms(name));
      if (columns[k] == NONE) {
        throw Names.absent(table, name, "--features");
      }
    }
    if (IntStream.of(columns).distinct().count() < columns.length) {
      throw new InvalidInput(
          "--features names a column twice: %s. Name each once.", Quoted.list(features));
    }
    if (columns.length == 1) {
      Column only = table.columns().get(columns[0]);
      if (only.kind() == Kind.VECTOR) {
        return side.withVector(columns[0]);
      }
      if (only.kind() == Kind.POINT
          || only.type().equals(DataTypes.BinaryType)
          || firstWord(table, columns[0]).filter(PointReader::isPoint).isPresent()) {
        return side.withGeometry(columns[0]);
      }
    }
    SideColumns read = side;
    for (int column : columns) {
      read = inDays(read, column);
      Optional<String> word = firstWord(table, column);
      if (read.table().kind(column) != Kind.DAYS && word.isPresent()) {
        throw new InvalidInput(
            "The column %s of %s holds text, such as %s, and coordinates must be numbers, or dates like 2024-01-31. Make a"
                + " column of 0 and 1 for each of its values, or leave it out of --features.",
            side.names(column), table.name(), Quoted.value(word.get()));
      }
    }
    return read.withCoordinates(columns);
  }

  /** The side with a column counted in days, if that holds dates. */
  static SideColumns inDays(SideColumns side, int column) {
    Table table = side.table();
    return table.kind(column) == Kind.DATE
            || firstWord(table, column).filter(TypedText::isDate).isPresent()
        ? side.with(column, table.columns().get(column).as(Kind.DAYS))
        : side;
  }

  /** The first value of a column of text, unless that is a number or says that there is none. */
  private static Optional<String> firstWord(Table table, int column) {
    if (table.kind(column) != Kind.TEXT) {
      return Optional.empty();
    }
    return table.firstValues(column, 1).stream()
        .map(Object::toString)
        .filter(text -> !DecimalMark.isNumber(text))
        .findFirst();
  }

  private static SideColumns onEarth(SideColumns side) {
    Table table = side.table();
    int latitude = Names.find(table, Names.LATITUDE);
    int longitude = Names.find(table, Names.LONGITUDE);
    if (latitude != NONE && longitude != NONE) {
      return side.withCoordinates(latitude, longitude);
    }
    int[] geometries = geometries(table);
    if (geometries.length != 1) {
      IntStream.of(side.spare(Kind.UNREADABLE_NUMBERS)).forEach(table::requireReadable);
      throw new InvalidInput(
          "--metric haversine needs the columns 'lat' and 'lon', or one column of points, but %s has"
              + " %s. Name them with --features LATITUDE,LONGITUDE or --features GEOMETRY.",
          table.name(), Quoted.list(table.names()));
    }
    return side.withGeometry(geometries[0]);
  }

  private static SideColumns found(SideColumns side) {
    Table table = side.table();
    int[] vectors = side.spare(Kind.VECTOR);
    int named = Names.find(table, Names.FEATURES);
    if (named != NONE && table.kind(named) == Kind.VECTOR) {
      return side.withVector(named);
    }
    IntStream.of(side.spare(Kind.UNREADABLE_NUMBERS)).forEach(table::requireReadable);
    if (vectors.length == 1) {
      return side.withVector(vectors[0]);
    }
    int[] numbers = side.spare(Kind.NUMBER);
    int[] measures = IntStream.of(numbers).filter(k -> !IdCandidate.isKey(table, k)).toArray();
    int[] geometries = geometries(table);
    if (vectors.length == 0 && measures.length == 0 && geometries.length == 1) {
      return side.withGeometry(geometries[0]);
    }
    if (table.columns().stream().allMatch(column -> column.kind() == Kind.EMPTY)) {
      throw table.noRows();
    }
    boolean featuresUnusable = named != NONE && !ArrayUtils.contains(numbers, named);
    if (vectors.length > 1 || numbers.length == 0 || featuresUnusable) {
      throw new InvalidInput(
          "%s needs coordinates: a 'features' column of arrays or vectors, or columns of numbers."
              + " Its columns are %s. Name them with --features, or give the costs with --cost.",
          table.name(), Quoted.list(table.names()));
    }
    return side.withCoordinates(measures.length > 0 ? measures : numbers);
  }

  static int[] geometries(Table table) {
    return table.positions(k -> table.kind(k) == Kind.POINT);
  }

  /**
   * Columns of plain numbers are taken to be in the other side's system, unless they are degrees.
   */
  private static void compareSystems(SideColumns source, SideColumns target, Remarks remarks) {
    ReferenceSystem from = systemOf(source);
    ReferenceSystem to = systemOf(target);
    String both =
        "The points of %s are in %s, and those of %s in %s"
            .formatted(source.table().name(), from, target.table().name(), to);
    if (from.differsFrom(to)) {
      throw new InvalidInput("%s. Write both in one reference system.", both);
    }
    boolean comparable =
        (hasGeometry(source) || areDegrees(source)) && (hasGeometry(target) || areDegrees(target));
    if (comparable && !from.isSameAs(to) && !(areDegrees(source) && areDegrees(target))) {
      remarks.warn(
          "%s, so they may not be comparable. Write both in one reference system, and state its code in both.",
          both);
    }
  }

  /** Beside a geometry, columns of numbers must be its axes. */
  private static SideColumns alongAxes(SideColumns side) {
    int[] given = side.coordinates();
    int[] ordered =
        AXES.stream()
            .flatMapToInt(
                axis -> IntStream.of(given).filter(k -> axis.contains(key(side.name(k)))).limit(1))
            .toArray();
    if (ordered.length < given.length) {
      throw new InvalidInput(
          "The other table's points are geometries, so %s needs 'x' and 'y' or 'lon' and 'lat', but"
              + " its columns of numbers are %s. Remove the others, name the weights with"
              + " --weight-column, or give --features GEOMETRY.",
          side.table().name(), side.names(given));
    }
    return given.length == 0 ? side : side.withCoordinates(ordered);
  }

  private static SideColumns inOrderOf(SideColumns source, SideColumns target) {
    List<String> wanted = source.coordinateNames();
    List<String> given = target.coordinateNames();
    if (wanted.equals(given)) {
      return target;
    }
    boolean exact = wanted.stream().sorted().toList().equals(given.stream().sorted().toList());
    Map<String, Integer> columns = new HashMap<>();
    for (int column : target.coordinates()) {
      columns.put(exact ? target.name(column) : key(target.name(column)), column);
    }
    int[] ordered =
        wanted.stream()
            .map(name -> columns.remove(exact ? name : key(name)))
            .filter(column -> column != null)
            .mapToInt(Integer::intValue)
            .toArray();
    if (ordered.length != wanted.size() || ordered.length != given.size()) {
      throw new InvalidInput(
          "The columns of numbers differ: %s has %s, and %s has %s. Name the coordinates with"
              + " --features, and the weights with --weight-column.",
          source.table().name(), Quoted.list(wanted), target.table().name(), Quoted.list(given));
    }
    return target.withCoordinates(ordered);
  }

  private static List<String> synonyms(String name) {
    String plain = Names.plain(name);
    return Names.LATITUDE.contains(plain)
        ? Names.LATITUDE
        : Names.LONGITUDE.contains(plain) ? Names.LONGITUDE : List.of();
  }
}
