package io.temperedot.internal.read;

import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** The columns that hold two tables' points, in one order. */
record Coordinates(SideColumns source, SideColumns target) {
  /** Beyond this, squared distances could overflow. */
  private static final double LARGEST = 1e100;

  /**
   * @param features the columns that the user named; empty to find them
   */
  static Coordinates find(
      SideColumns source, SideColumns target, List<String> features, Metric metric) {
    if (!features.isEmpty()) {
      return new Coordinates(chosen(source, features), chosen(target, features));
    }
    if (metric == Metric.HAVERSINE) {
      return new Coordinates(onEarth(source), onEarth(target));
    }
    SideColumns from = found(source);
    SideColumns to = found(target);
    boolean bothNamed =
        from.coordinates().length > 0
            && to.coordinates().length > 0
            && from.table().hasHeader()
            && to.table().hasHeader();
    return new Coordinates(from, bothNamed ? inOrderOf(from, to) : to);
  }

  /** Whether the columns are named as a latitude and a longitude. */
  boolean areDegrees() {
    return IntStream.of(source.coordinates())
        .mapToObj(column -> key(source.name(column)))
        .toList()
        .containsAll(List.of(Names.LATITUDE.get(0), Names.LONGITUDE.get(0)));
  }

  /** What is wrong with a point under a metric, with the remedy. */
  static Optional<String> fault(double[] point, Metric metric) {
    double squares = 0;
    for (int k = 0; k < point.length; k++) {
      if (!(Math.abs(point[k]) <= LARGEST)) {
        String value = Double.isNaN(point[k]) ? "missing or NaN" : Double.toString(point[k]);
        return Optional.of(
            "coordinate %s is %s. Give a finite number up to 1e100, or remove the row"
                .formatted(k + 1, value));
      }
      squares += point[k] * point[k];
    }
    if (point.length == 0) {
      return Optional.of("the vector is missing or empty. Fill it in, or remove the row");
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

  private static SideColumns chosen(SideColumns side, List<String> features) {
    Table table = side.table();
    List<String> names = table.names();
    int[] columns = new int[features.size()];
    for (int k = 0; k < columns.length; k++) {
      String name = features.get(k);
      List<String> spellings = new ArrayList<>(List.of(name));
      spellings.addAll(synonyms(name));
      columns[k] =
          Names.find(table.name(), names, spellings)
              .orElseThrow(() -> Names.absent(table.name(), names, name, "--features"));
    }
    if (IntStream.of(columns).distinct().count() < columns.length) {
      throw new InvalidInput(
          "--features names a column twice: %s. Name each once.", Quoted.list(features));
    }
    return columns.length == 1 && table.columns().get(columns[0]).kind() == Kind.VECTOR
        ? side.withVector(columns[0])
        : side.withCoordinates(columns);
  }

  private static SideColumns onEarth(SideColumns side) {
    Table table = side.table();
    OptionalInt latitude = Names.find(table.name(), table.names(), Names.LATITUDE);
    OptionalInt longitude = Names.find(table.name(), table.names(), Names.LONGITUDE);
    if (latitude.isEmpty() || longitude.isEmpty()) {
      throw new InvalidInput(
          "--metric haversine needs the columns 'lat' and 'lon', but %s has %s. Name them with"
              + " --features LATITUDE,LONGITUDE.",
          table.name(), Quoted.list(table.names()));
    }
    return side.withCoordinates(new int[] {latitude.getAsInt(), longitude.getAsInt()});
  }

  private static SideColumns found(SideColumns side) {
    Table table = side.table();
    int[] vectors = side.spare(Kind.VECTOR);
    OptionalInt named = Names.find(table.name(), table.names(), Names.FEATURES);
    if (named.isPresent() && table.columns().get(named.getAsInt()).kind() == Kind.VECTOR) {
      return side.withVector(named.getAsInt());
    }
    if (vectors.length == 1) {
      return side.withVector(vectors[0]);
    }
    int[] numbers = side.spare(Kind.NUMBER);
    if (table.columns().stream().allMatch(column -> column.kind() == Kind.EMPTY)) {
      throw SideReader.noRows(table);
    }
    boolean featuresUnusable =
        named.isPresent() && IntStream.of(numbers).noneMatch(k -> k == named.getAsInt());
    if (vectors.length > 1 || numbers.length == 0 || featuresUnusable) {
      throw new InvalidInput(
          "%s needs coordinates: a 'features' column of arrays or vectors, or columns of numbers."
              + " Its columns are %s. Name them with --features, or give the costs with --cost.",
          table.name(), Quoted.list(table.names()));
    }
    return side.withCoordinates(numbers);
  }

  private static SideColumns inOrderOf(SideColumns source, SideColumns target) {
    List<String> wanted = IntStream.of(source.coordinates()).mapToObj(source::name).toList();
    List<String> given = IntStream.of(target.coordinates()).mapToObj(target::name).toList();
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

  /** Equal for two names of one coordinate. */
  private static String key(String name) {
    return synonyms(name).stream().findFirst().orElseGet(() -> Names.plain(name));
  }

  private static List<String> synonyms(String name) {
    String plain = Names.plain(name);
    return Names.LATITUDE.contains(plain)
        ? Names.LATITUDE
        : Names.LONGITUDE.contains(plain) ? Names.LONGITUDE : List.of();
  }
}
