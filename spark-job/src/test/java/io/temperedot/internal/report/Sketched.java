package io.temperedot.internal.report;

import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A made-up plan of any size, in which source i sends 1 + i mod 1,000 to target size − 1 − i at a
 * cost of i.
 */
record Sketched(int size, IntFunction<String> id, IntFunction<double[]> place, Space space) {
  static double mass(int source) {
    return 1 + source % 1000;
  }

  double total() {
    return IntStream.range(0, size).mapToDouble(Sketched::mass).sum();
  }

  /** Sketched in so many interleaved parts, which are then merged. */
  ReportInput input(int parts) {
    double total = total();
    LinkSketch links = new LinkSketch(size, total);
    for (int part = 0; part < parts; part++) {
      LinkSketch some = new LinkSketch(size, total);
      for (int i = part; i < size; i += parts) {
        some.add(i, size - 1 - i, mass(i), i);
      }
      links.merge(some);
    }
    return new ReportInput(
        space,
        side(links.ends(Link::source), parts, 0),
        side(links.ends(Link::target), parts, size),
        links,
        new double[0]);
  }

  String page(int parts) {
    String summary =
        """
        {"command": "solve", "solver": "simplex", "message": "Found <it>.", "notes": ["Used <i>."],
         "sources": %d, "targets": %1$d, "nonzeros": %1$d, "total_mass": %s, "total_cost": 1e9,
         "expected_cost": 2}""";
    return Report.of(Page.parse(String.format(Locale.ROOT, summary, size, total())), input(parts));
  }

  private SideSketch side(long[] ends, int parts, int first) {
    SideSketch all = new SideSketch(size, ends);
    for (int part = 0; part < parts; part++) {
      SideSketch some = new SideSketch(size, ends);
      for (int k = part; k < size; k += parts) {
        double mass = mass(first == 0 ? k : size - 1 - k);
        Point.Bounds room = new Point.Bounds(0, 1000);
        some.add(
            new Point(k, id.apply(k), place.apply(first + k), mass, mass, -k, room, k % 2, 0, -1));
      }
      all.merge(some);
    }
    return all;
  }
}
