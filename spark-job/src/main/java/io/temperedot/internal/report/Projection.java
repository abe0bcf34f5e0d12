package io.temperedot.internal.report;

import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses the picture by the data, and places each point in it.
 *
 * @param toScale whether both axes are to be drawn at one scale
 * @param remark what a reader must know of the axes; may be empty
 */
record Projection(Kind kind, List<Axis> axes, boolean toScale, String remark) {
  /** The principal components are found from about so many numbers of each side. */
  private static final int NUMBERS_READ = 50_000;

  private static final int FEWEST_READ = 20;

  /** The pictures, by the names that the page's script knows. */
  enum Kind {
    MAP,
    PLANE,
    LINE,
    IDS
  }

  /** One direction of the picture. */
  record Axis(String name, ToDoubleFunction<Point> place) {}

  /** For these points, which start with each side's even sample. */
  static Projection of(ReportInput input, List<Point> sources, List<Point> targets) {
    List<double[]> all =
        Stream.concat(sources.stream(), targets.stream()).map(Point::coordinates).toList();
    int dimensions = all.get(0).length;
    Space space = input.space().of(dimensions);
    int latitude = space.onEarth() ? 0 : degrees(space, Names.LATITUDE, all, 90);
    int longitude = space.onEarth() ? 1 : degrees(space, Names.LONGITUDE, all, 360);
    if (dimensions == 2 && latitude >= 0 && longitude >= 0) {
      return new Projection(Kind.MAP, along(space, longitude, latitude), true, "");
    }
    int[] varying =
        IntStream.range(0, dimensions)
            .filter(axis -> all.stream().anyMatch(point -> point[axis] != all.get(0)[axis]))
            .toArray();
    if (varying.length == 0) {
      return new Projection(Kind.IDS, List.of(new Axis("position", Point::position)), false, "");
    }
    boolean standardized = space.standardized();
    if (varying.length > 2) {
      return principal(input, dimensions, standardized);
    }
    return new Projection(
        varying.length == 1 ? Kind.LINE : Kind.PLANE,
        along(space, varying),
        !standardized,
        varying.length < dimensions ? "Coordinates that never vary are left out." : "");
  }

  /** The coordinate with one of these names, if it holds degrees; otherwise −1. */
  private static int degrees(Space space, List<String> names, List<double[]> points, int most) {
    return IntStream.range(0, Math.min(space.names().size(), points.get(0).length))
        .filter(axis -> names.contains(Names.plain(space.name(axis))))
        .filter(axis -> points.stream().allMatch(point -> Math.abs(point[axis]) <= most))
        .findFirst()
        .orElse(-1);
  }

  private static List<Axis> along(Space space, int... axes) {
    return Arrays.stream(axes)
        .mapToObj(axis -> new Axis(space.name(axis), point -> point.coordinates()[axis]))
        .toList();
  }

  private static Projection principal(ReportInput input, int dimensions, boolean standardized) {
    List<double[]> read =
        Stream.of(input.sources(), input.targets())
            .flatMap(
                side -> thinned(side.sample(), Math.max(FEWEST_READ, NUMBERS_READ / dimensions)))
            .toList();
    Moments moments = new Moments(false);
    read.forEach(point -> moments.add(point, 1));
    double[] means = Vectors.of(dimensions, moments::mean);
    double[] spreads = Vectors.of(dimensions, axis -> Math.sqrt(moments.variance(axis)));
    double widest = Arrays.stream(spreads).max().orElseThrow();
    // Unscaled rows are still divided by one number, so that their fourth powers stay finite.
    double[] scales =
        Vectors.of(
            dimensions,
            axis -> spreads[axis] == 0 ? 0 : 1 / (standardized ? spreads[axis] : widest));
    PrincipalAxes found =
        PrincipalAxes.of(
            read.stream()
                .map(point -> Vectors.of(dimensions, k -> (point[k] - means[k]) * scales[k]))
                .toArray(double[][]::new));
    List<Axis> axes = new ArrayList<>();
    for (int k = 0; k < (found.shares()[1] > 0 ? 2 : 1); k++) {
      double[] direction = found.directions()[k];
      double[] loadings =
          Vectors.of(dimensions, a -> direction[a] * (standardized ? scales[a] : 1));
      double centre = PrincipalAxes.dot(loadings, means);
      String name =
          "component %s (%s%% of the variance)"
              .formatted(k + 1, Math.round(100 * found.shares()[k]));
      axes.add(new Axis(name, point -> PrincipalAxes.dot(loadings, point.coordinates()) - centre));
    }
    String remark =
        "The %s%s are shown in their first %s."
            .formatted(
                Numerals.count(dimensions, "coordinate"),
                standardized ? ", standardised," : "",
                axes.size() == 1 ? "principal component" : "two principal components");
    return new Projection(axes.size() == 1 ? Kind.LINE : Kind.PLANE, axes, false, remark);
  }

  private static Stream<double[]> thinned(List<Point> points, int most) {
    int count = Math.min(most, points.size());
    return IntStream.range(0, count)
        .mapToObj(k -> points.get((int) ((long) k * points.size() / count)).coordinates());
  }
}
