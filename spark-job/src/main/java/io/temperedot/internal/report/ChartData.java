package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.function.IntFunction;

/** The numbers behind each chart, as JSON of bounded size. */
final class ChartData {
  private static final int CURVE_POINTS = 1000;
  private static final int BARS = 40;
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private ChartData() {}

  /** The error at evenly spaced iterations, the first and the last among them. */
  static JsonNode convergence(double[] errors, int iterations) {
    ObjectNode curve = JSON.objectNode();
    ArrayNode steps = curve.putArray("iterations");
    ArrayNode values = curve.putArray("errors");
    // A resumed run has the errors of its own iterations only.
    int earlier = Math.max(0, iterations - errors.length);
    int points = Math.min(CURVE_POINTS, errors.length);
    for (int point = 0; point < points; point++) {
      int k = (int) ((errors.length - 1L) * point / Math.max(1, points - 1));
      if (Double.isFinite(errors[k])) {
        steps.add(earlier + k + 1);
        values.add((float) errors[k]);
      }
    }
    return curve;
  }

  /** How many sources have each number of links, in bars of equal width. */
  static JsonNode linksPerSource(int[] links) {
    IntSummaryStatistics range = Arrays.stream(links).summaryStatistics();
    int width = (range.getMax() - range.getMin()) / BARS + 1;
    int[] counts = new int[(range.getMax() - range.getMin()) / width + 1];
    for (int count : links) {
      counts[(count - range.getMin()) / width]++;
    }
    ObjectNode histogram = JSON.objectNode().put("least", range.getMin()).put("width", width);
    Arrays.stream(counts).forEach(histogram.putArray("counts")::add);
    return histogram;
  }

  /** Each bin's share of the sketched mass, and the ids at which the bins start and end. */
  static JsonNode picture(
      PlanSketch sketch, IntFunction<String> sourceName, IntFunction<String> targetName) {
    ObjectNode picture = JSON.objectNode();
    double total = Arrays.stream(sketch.masses()).flatMapToDouble(Arrays::stream).sum();
    ArrayNode shares = picture.putArray("shares");
    for (double[] masses : sketch.masses()) {
      ArrayNode row = shares.addArray();
      Arrays.stream(masses).forEach(mass -> row.add(mass > 0 ? (float) (mass / total) : 0));
    }
    picture.set("sources", ends(sketch.sources(), sourceName));
    picture.set("targets", ends(sketch.targets(), targetName));
    return picture;
  }

  private static JsonNode ends(PlanSketch.Bins bins, IntFunction<String> name) {
    ArrayNode ends = JSON.arrayNode();
    for (int bin = 0; bin < bins.count(); bin++) {
      ends.addArray().add(name.apply(bins.first(bin))).add(name.apply(bins.first(bin + 1) - 1));
    }
    return ends;
  }
}
