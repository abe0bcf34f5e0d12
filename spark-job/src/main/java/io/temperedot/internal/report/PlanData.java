package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What the page's script draws of one plan, as JSON. */
final class PlanData {
  private static final int LONGEST_ID = 200;
  private static final long ID_BYTES = 600_000;

  private static final int LINKS_IN_WORDS = 10;
  private static final int CURVE_POINTS = 1000;

  private final SummaryView summary;
  private final ReportInput input;
  private final List<Point> sources;
  private final List<Point> targets;
  private final Map<Long, Integer> sourcePlaces;
  private final Map<Long, Integer> targetPlaces;
  private final List<Link> links;
  private final Projection projection;
  private final Savings savings;

  PlanData(SummaryView summary, ReportInput input) {
    this.summary = summary;
    this.input = input;
    sources = input.sources().points(input.links().ends(Link::source));
    targets = input.targets().points(input.links().ends(Link::target));
    sourcePlaces = places(sources);
    targetPlaces = places(targets);
    links = new ArrayList<>(input.links().heaviest());
    links.removeIf(link -> !sourcePlaces.containsKey(link.source()));
    links.removeIf(link -> !targetPlaces.containsKey(link.target()));
    projection = Projection.of(input, sources, targets);
    savings = new Savings(summary, input);
  }

  boolean isMap() {
    return projection.kind() == Projection.Kind.MAP;
  }

  /** The first few links, for a reader whose viewer runs no scripts. */
  List<String> heaviestInWords() {
    List<String> sentences = new ArrayList<>();
    for (Link link : links.subList(0, Math.min(LINKS_IN_WORDS, links.size()))) {
      String sent = id(sources.get(from(link))) + " sends " + Numerals.readable(link.mass());
      sentences.add(sent + " to " + id(targets.get(to(link))) + ".");
    }
    return sentences;
  }

  ObjectNode toJson() {
    ObjectNode plan =
        JsonNodeFactory.instance
            .objectNode()
            .put("kind", projection.kind().name().toLowerCase(Locale.ROOT))
            .put("toScale", projection.toScale())
            .put("remark", projection.remark())
            .put("matching", summary.isMatching())
            .put("clustering", summary.isClustering())
            .put("tempered", summary.has("lambda"))
            .put("unpriced", !summary.isMatching() && summary.has("solver") && !savings.areKnown())
            .put("amountIsSet", savings.isAmountSet())
            .put("valueName", summary.valueName())
            .put("unit", summary.costUnit())
            .put("totalMass", summary.number("total_mass"))
            .put("totalCost", summary.number("total_cost"));
    ArrayNode axes = plan.putArray("axes");
    projection.axes().forEach(axis -> axes.add(axis.name()));
    UnaryOperator<String> fitted =
        Abridged.toFit(
            Stream.concat(sources.stream(), targets.stream()).map(PlanData::id).toList(),
            LONGEST_ID,
            ID_BYTES);
    side(plan.putObject("sources"), Role.SOURCE, fitted);
    side(plan.putObject("targets"), Role.TARGET, fitted);
    links(plan.putObject("links"));
    List<Link> sample = input.links().sample();
    plan.putObject("costs")
        .put("mass", column(sample, Link::mass))
        .put("cost", column(sample, Link::cost));

    convergence(plan.putArray("errors"));
    return plan;
  }

  private void side(ObjectNode side, Role role, UnaryOperator<String> fitted) {
    SideSketch sketch = role == Role.SOURCE ? input.sources() : input.targets();
    List<Point> points = role == Role.SOURCE ? sources : targets;
    sketch.describe(side);
    ArrayNode ids = side.putArray("ids");
    points.forEach(point -> ids.add(fitted.apply(id(point))));
    ObjectNode columns =
        side.putObject("columns")
            .put("weight", column(points, Point::weight))
            .put("mass", column(points, Point::mass));
    for (int k = 0; k < projection.axes().size(); k++) {
      columns.put(k == 0 ? "x" : "y", column(points, projection.axes().get(k).place()));
    }
    if (sketch.hasCapacities()) {
      columns.put("most", column(points, point -> point.bounds().most()));
    }
    if (sketch.fallingShort() > 0) {
      columns.put("unmatched", column(points, Point::unmatched));
    }
    if (sketch.hasMoves()) {
      columns.put("moved", column(points, Point::moved));
    }
    if (role == Role.SOURCE && summary.hasCentres()) {
      columns.put("colour", column(points, Point::colour));
    }
    savings.of(role, points).ifPresent(saving -> columns.put("saving", column(points, saving)));
  }

  private void links(ObjectNode json) {
    json.put("size", summary.count("nonzeros"))
        .put("seen", input.links().seen())
        .putObject("columns")
        .put("source", column(links, this::from))
        .put("target", column(links, this::to))
        .put("mass", column(links, Link::mass))
        .put("cost", column(links, Link::cost));
  }

  private int from(Link link) {
    return Objects.requireNonNull(sourcePlaces.get(link.source()));
  }

  private int to(Link link) {
    return Objects.requireNonNull(targetPlaces.get(link.target()));
  }

  /** The error at evenly spaced iterations, the first and the last among them. */
  private void convergence(ArrayNode curve) {
    double[] errors = input.errors();
    // A resumed run has the errors of its own iterations only.
    long earlier = Math.max(0, summary.count("iterations") - errors.length);
    int points = Math.min(CURVE_POINTS, errors.length);
    for (int point = 0; point < points; point++) {
      int k = (int) ((errors.length - 1L) * point / Math.max(1, points - 1));
      if (Double.isFinite(errors[k])) {
        curve.addArray().add(earlier + k + 1).add(errors[k]);
      }
    }
  }

  private static String id(Point point) {
    return Ids.textOf(point.id());
  }

  private static Map<Long, Integer> places(List<Point> points) {
    Map<Long, Integer> places = new HashMap<>();
    points.forEach(point -> places.put(point.position(), places.size()));
    return places;
  }

  /** Big-endian doubles, which JSON holds in base 64: shorter than digits, and far quicker. */
  private static <T> byte[] column(List<T> rows, ToDoubleFunction<T> value) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * rows.size());
    rows.forEach(row -> bytes.putDouble(value.applyAsDouble(row)));
    return bytes.array();
  }
}
